"""The reified forms of the paper's constraints, on each sort of subject."""

import json
from importlib.util import find_spec

import jsonschema
import pytest

from propagators import (
    UNSUPPORTED,
    Constraint,
    InputError,
    Instance,
    IntDomain,
    Var,
    implied,
    instance_from_json,
    reified,
    to_json,
)
from propagators.formats.constraint_json import constraint_from_json, constraint_to_json
from propagators.formats.flatzinc.names import constraint_spelled, posted_name
from propagators.formats.schema import instance_schema
from tests.support import need, need_gecode, target
from verify.engine.subjects.blackbox.route import Route
from verify.engine.subjects.blackbox.solver import BlackBox
from verify.engine.subjects.spec import SubjectSpec, stop_subjects
from verify.oracles import exact

OWN = Constraint("at-most-2", pair="<=", built_in_k=2)
CONSTRAINTS = [reified("disjoint"), implied("ne-intersect-le"), reified(OWN), implied(Constraint("disjoint"))]


def instance_of(constraint, kind="set"):
    variables = [Var([1, 2], [1, 2, 3], name="A"), Var(ub=[1, 2, 3], name="B"), IntDomain([1], "r")]
    k = [1] if "intersect" in constraint.name else []
    return Instance(constraint, variables, kind=kind, args=[["A", "B", {4}], *k, "r"])


@pytest.fixture(autouse=True)
def no_subject_left():
    yield
    stop_subjects()


@pytest.mark.parametrize("constraint", [*CONSTRAINTS, OWN], ids=str)
def test_a_description_gives_the_constraint_back(constraint):
    assert constraint_from_json(json.loads(json.dumps(constraint_to_json(constraint))), None) == constraint


@pytest.mark.parametrize("kind", ["set", "multiset"])
def test_a_file_holds_one_and_meets_the_schema(kind):
    for constraint in CONSTRAINTS[:3]:
        document = to_json(instance := instance_of(constraint, kind))
        jsonschema.validate(document, instance_schema(), jsonschema.Draft202012Validator)
        assert instance_from_json(document, [constraint]) == instance


def test_a_mistyped_name_gets_the_reified_form_suggested():
    with pytest.raises(InputError, match="did you mean 'fc-partition_imp'"):
        instance_from_json({"constraint": "fc-partiton_imp", "vars": [], "args": []})


def test_flatzinc_has_none_and_keeps_gecodes_meaning_of_the_name():
    assert posted_name(reified("disjoint")) is None
    assert constraint_spelled("disjoint_reif", [reified("disjoint")]).name == "set_disjoint_reif"
    listing = BlackBox("false", Route("flatzinc"), 1).solutions(instance_of(reified("disjoint")))
    assert listing.status == "lacking"


@pytest.mark.slow
def test_a_python_subject_gets_the_meaning_in_its_own_process(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from verify.oracles import exact\ndef propagate(instance): return exact(instance, 'enum')"
    )
    subject = SubjectSpec(f"{tmp_path / 'mine.py'}:propagate").subject()
    for instance in map(instance_of, CONSTRAINTS):
        assert subject.ask("propagate", instance) == exact(instance, "enum")


@pytest.mark.slow
def test_choco_posts_them():
    need(find_spec("pychoco"), "pychoco")
    spec = SubjectSpec("choco")
    for instance in map(instance_of, CONSTRAINTS):
        assert spec.has([instance.target])
        assert exact(instance, "enum").within(spec.subject().ask("propagate", instance))
    assert spec.subject().ask("propagate", instance_of(CONSTRAINTS[0])).vars[1].ub.support == {3}


@pytest.mark.parametrize("name", ["gecode", "gecode-gcc"])
@pytest.mark.slow
def test_gecode_declines_them(name):
    need_gecode()
    for instance in map(instance_of, CONSTRAINTS):
        assert SubjectSpec(name).subject().ask("propagate", instance) == UNSUPPORTED
    targets = [target(each) for each in ("disjoint", "set_eq_reif", "disjoint_reif", "set_union_reif")]
    assert SubjectSpec("gecode").has(targets) == targets[:2]

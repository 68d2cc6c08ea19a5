"""The names under which constraints are posted to a FlatZinc solver."""

import json
import shlex
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from propagators import (
    Array,
    InputError,
    Instance,
    IntDomain,
    IntVar,
    SetVar,
    Var,
    instance_from_json,
    to_json,
)
from propagators.formats.files import read_file
from propagators.formats.flatzinc.names import _ROWS, constraint_spelled, usual_name
from propagators.formats.flatzinc.writing import FlatZincWriter
from propagators.formats.writer import CannotState
from propagators.model.catalogue import as_constraint
from propagators.model.predicate import Predicate
from tests.support import DATA, LIBRARY_TARGETS, SET_LIBRARY, need
from verify.engine.generation.cases import generate
from verify.engine.generation.models import Models
from verify.engine.subjects.blackbox.route import Route
from verify.engine.subjects.blackbox.solver import BlackBox
from verify.oracles.frame import Frame
from verify.runtime.budget import NEVER

A, B, R = Var(ub=[1, 2], name="A"), Var(ub=[1], name="B"), IntDomain([0, 1], "r")
SET, SETS = "var set of int", "array [int] of var set of int"


def written(instance):
    return list(FlatZincWriter.of(instance).lines())


@pytest.fixture
def gecode():
    need(shutil.which("fzn-gecode"), "fzn-gecode")
    return "--flatzinc", "fzn-gecode"


@pytest.mark.parametrize(
    ("name", "args", "declared", "posted"),
    [
        ("set_eq", ["A", "B"], None, "set_eq(A, B)"),
        ("set_eq_reif", ["A", "B", True], None, "set_eq_reif(A, B, true)"),
        ("set_eq_imp", ["A", "B", True], f"{SET}: s, {SET}: t, var bool: r", "set_eq_imp(A, B, true)"),
        ("set_disjoint", ["A", "B"], f"{SET}: s, {SET}: t", "fzn_disjoint(A, B)"),
        ("set_min", ["A", 1], f"{SET}: s, var int: i", "set_min(A, 1)"),
        ("set_card_reif", ["A", 1, True], f"{SET}: s, var int: n, var bool: r", "set_card_reif(A, 1, true)"),
        ("decreasing_set", [["A", "B"]], f"{SETS}: sets", "fzn_increasing_set([B, A])"),
        ("partition_set", [["A"], {1}], f"{SETS}: sets, set of int: universe", "fzn_partition_set([A], {1})"),
        ("set_convex", ["A"], f"{SET}: s", "set_convex(A)"),
    ],
)
def test_the_usual_name_is_minizincs_and_is_declared_unless_it_is_standard(name, args, declared, posted):
    lines = written(Instance(name, [A, B] if "B" in posted else [A], args=args))
    assert lines[-2] == f"constraint {posted};"
    declarations = [f"predicate {posted.partition('(')[0]}({declared});"] if declared else []
    assert (
        [line for line in lines if line.startswith("predicate")] == declarations == lines[: len(declarations)]
    )


def test_every_prefixed_name_is_one_that_minizinc_has():
    need(shutil.which("minizinc"), "MiniZinc")
    library = Path(shutil.which("minizinc")).resolve().parent.parent / "share" / "minizinc" / "std"
    known = {file.stem for file in library.glob("fzn_*.mzn")}
    since_2_6 = {"fzn_count_eq_set", "fzn_strictly_increasing_set"}
    posted = {
        usual_name(entry.constraint) for entry in SET_LIBRARY.values() if "set" in entry.constraint.kinds
    }
    assert len(posted & known) > 25 and {x for x in posted - known if x.startswith("fzn_")} <= since_2_6


def test_a_users_predicate_is_declared_with_names_that_flatzinc_allows():
    def small(set: SetVar, _most: IntVar) -> bool:
        return len(set) <= _most

    assert written(Instance(small, [A], args=["A", 1]))[0] == f"predicate small({SET}: p1, var int: p2);"
    with pytest.raises(CannotState, match="subset is not a name"):
        written(Instance(Predicate.of(small, "subset"), [A], args=["A", 1]))


ON_SETS = [each for each in LIBRARY_TARGETS if each.kind == "set"]
SPELLED = [
    ON_SETS[0]._replace(constraint=constraint_spelled(name + end))
    for name, row in _ROWS.items()
    if row.split()[0] in SET_LIBRARY
    for end in ("", "_imp")
]


def sample(target):
    """A case with a set variable, no empty array, and nothing that takes a further constraint to state."""
    for number in range(200):
        instance = generate(0, target, number, NEVER, Models(offsets=False)).case.instance
        if "set" in instance.types and all(each for each in instance.layout if isinstance(each, Array)):
            variables = [
                Var(ub=var.ub, name=var.name)
                if type == "set"
                else replace(var, dom=[0, 1])
                if type == "bool"
                else var
                for var, type in zip(instance.vars, instance.types, strict=True)
            ]
            return replace(instance, vars=variables)
    raise AssertionError(target)


@pytest.mark.parametrize("target", [*ON_SETS, *SPELLED], ids=lambda target: target.key)
@pytest.mark.thorough(keep_every=5)
def test_what_is_written_is_read_back_and_written_the_same(tmp_path, target):
    instance = sample(target)
    (file := tmp_path / "m.fzn").write_text("\n".join(lines := written(instance)))
    [(_, again)] = read_file(file, as_spelled=True).instances
    assert sorted(written(again)) == sorted(lines)
    assert again.constraint == instance.constraint or "decreasing" in target.key
    assert instance_from_json(to_json(instance)) == instance


def test_an_offset_is_passed_only_under_a_name_that_takes_one():
    instance = Instance("inverse_set", [A, B], args=[Array(["A"], 0), Array(["B"], 2)])
    with pytest.raises(CannotState, match="start at index 1"):
        written(instance)
    spelled = replace(instance, constraint=constraint_spelled("gecode_inverse_set"))
    assert written(spelled)[-2] == "constraint gecode_inverse_set([A], [B], 0, 2);"
    with pytest.raises(InputError, match="'disjoint' is not a name of inverse_set"):
        instance_from_json(to_json(instance) | {"flatzinc_name": "disjoint"})
    assert spelled.constraint != as_constraint("inverse_set")


def test_a_files_constraints_are_posted_as_it_spells_them(run, gecode, tmp_path):
    model = DATA / "flatzinc" / "gecode-own-names.fzn"
    audits = run("solver", model, *gecode, "--instances", 5, "--json", "--log", "log").json["audits"]
    assert [each["verdict"] for each in audits] == ["pass"] * 3
    assert "fzn_" not in (log := (tmp_path / "log").read_text()) and log.count("constraint disjoint(") >= 5


def test_gecode_agrees_with_our_reading_of_its_names(gecode, tmp_path):
    model = """var set of 1..2: a; var set of 0..1: b; var set of 1..3: c; var 1..2: i; var 0..3: j;
        constraint gecode_array_set_element_union(a, [b, c], {1});
        constraint gecode_int_set_channel([i, j], 0, [b, c], 1);
        constraint gecode_inverse_set([a, c], [b, {0}], 0, 1);
        constraint gecode_precede_set([a, b, c], 2, 1);
        constraint gecode_range([i, j], 0, b, c);
        solve satisfy;"""
    (file := tmp_path / "m.fzn").write_text(model)
    solver, found = BlackBox("fzn-gecode", Route("flatzinc"), 30), read_file(file, as_spelled=True).instances
    assert len(found) == 5
    for place, instance in found:
        assert solver.solutions(instance).solutions == set(Frame(instance).solutions.assignments) != set(), (
            place
        )


def renaming(tmp_path, old, new):
    """Gecode, behind a script that renames one predicate. With the wrong new name, that is a fault."""
    (script := tmp_path / "solver.sh").write_text(
        f'[ -f "$2" ] && sed "s/ {old}(/ {new}(/" "$2" > "$2.fzn" && exec fzn-gecode -a "$2.fzn"\n'
    )
    return "--flatzinc", shlex.join(["sh", str(script)])


@pytest.mark.slow
def test_each_spelling_is_audited_apart_and_survives_in_a_finding(run, gecode, tmp_path):
    model = (
        "var set of 1..2: a; constraint disjoint(a, {1}); constraint jacop_disjoint(a, {1}); solve satisfy;"
    )
    wrong = renaming(tmp_path, "jacop_disjoint", "set_subset")
    right, spelled = run("solver", "-", *wrong, "--instances", 5, "--json", stdin=model, status=1).json[
        "audits"
    ]
    assert (right["verdict"], spelled["verdict"]) == ("pass", "fail")
    finding = spelled["findings"][0]
    assert "constraint jacop_disjoint(" in (tmp_path / finding["reproducer"]).read_text()
    run("bc", "replay", finding["file"], *wrong, status=1)
    run("bc", "replay", finding["file"], *renaming(tmp_path, "jacop_disjoint", "disjoint"))


@pytest.mark.slow
def test_a_finding_that_states_no_name_is_replayed_under_the_name_that_it_was_found_with(
    run, gecode, tmp_path
):
    old = DATA / "flatzinc" / "finding-fzn-set-disjoint.json"
    run("bc", "replay", old, *renaming(tmp_path, "fzn_set_disjoint", "set_subset"), status=1)
    wrong = renaming(tmp_path, "fzn_disjoint", "set_subset")
    [audit] = run(
        "solver", "--constraint", "set_disjoint", *wrong, "--instances", 5, "--json", status=1
    ).json["audits"]
    new = audit["findings"][0]["file"]
    assert json.loads((tmp_path / new).read_text())["posted_as"] == "fzn_disjoint"
    run("bc", "replay", new, *wrong, status=1)


def test_the_manual_lists_every_name_that_is_read():
    text = (DATA.parent.parent / "docs" / "flatzinc-files.md").read_text()
    assert [name for name in _ROWS if f"`{name}" not in text] == []

import pytest

import verify
from propagators import InputError, SetVar
from propagators.model.catalogue import CONSTRAINTS
from propagators.model.extras import with_solutions
from tests.support import SET_LIBRARY, target
from verify.cli import print_version
from verify.cli.auditing import instances_from
from verify.cli.targets import constraints_from, constraints_in


@with_solutions(lambda rng, scope: [frozenset()])
def is_empty(a: SetVar) -> bool:
    return not a


def test_a_constraint_that_plants_its_solutions_gets_more_instances():
    counts = {"disjoint": 500, is_empty: 500, "set_union": 100, "disjoint_reif": 100, "set_union_imp": 100}
    targets = list(map(target, counts))
    wanted = instances_from(None, None, targets + list(map(target, SET_LIBRARY)), has_quick_cases=False)
    assert [wanted[each] for each in targets] == list(counts.values())


def test_the_released_families_have_no_reified_form_of_the_papers_constraints():
    paper, library, reified = (constraints_in([name]) for name in ("paper", "library", "paper-reified"))
    assert (len(paper), len(library), len(reified)) == (31, 3 * len(SET_LIBRARY), 2 * len(CONSTRAINTS))
    assert constraints_in(["all"]) == paper + library


def test_a_constraint_may_be_named_beside_its_reified_forms():
    names = ["disjoint", "disjoint_reif", "disjoint_imp", "set_in", "set_in_reif"]
    assert constraints_from(names) == names


@pytest.mark.parametrize("built_in", ["disjoint", "disjoint_reif"])
def test_a_predicate_may_not_share_a_name_with_a_built_in_constraint_beside_it(tmp_path, built_in):
    file = tmp_path / f"beside_{built_in}.py"
    file.write_text("from propagators import SetVar\ndef disjoint(a: SetVar) -> bool: return not a\n")
    with pytest.raises(InputError, match="two different constraints are named disjoint"):
        constraints_from([f"{file}:disjoint", built_in])


def test_the_version_is_the_sources_own(capsys):
    """An editable install's metadata has the version of the day when it was installed."""
    with pytest.raises(SystemExit):
        print_version()
    assert capsys.readouterr().out == f"setverify {verify.__version__}\n"

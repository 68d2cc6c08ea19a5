"""Many cases in one call: what is packed, and what becomes of a solver that is wrong or cannot take packs."""

import re
import shutil
from collections import Counter

import pytest

from propagators import satisfies
from tests.support import need, sabotaged, target
from verify.engine.generation.features import features_of
from verify.engine.generation.models import ALONE, Models
from verify.engine.generation.packed import LAP, packed_lap
from verify.engine.subjects.blackbox.packs import Pack
from verify.engine.subjects.blackbox.route import Route
from verify.engine.subjects.blackbox.solver import BlackBox
from verify.oracles.frame import Frame
from verify.runtime.budget import NEVER

BOTH = ("--constraint", "set_union", "--constraint", "set_subset", "--json")


def lap_of(name, number=0, other_order=None):
    return list(packed_lap(0, target(name), number, Models(offsets=False), other_order, NEVER))


def test_a_lap_has_hard_cases_and_each_rests_at_a_solution():
    cases = [case for number in range(3) for case in lap_of("set_union", number)]
    assert len(cases) > 2.4 * LAP and sum(not each.right[0] for each in cases) > len(cases) / 7
    assert 0.3 < sum(bool(each.case.search) for each in cases) / len(cases) < 0.7
    features = Counter(name for each in cases for name in features_of(each.case.instance))
    for name in ("empty set", "constant for a variable", "repeated variable", "negative value", "size"):
        assert features[name] >= 2
    for each in cases:
        assert satisfies(each.frame.instance, each.frame.instance.assignment(each.rests))
        assert each.right == (frozenset(Frame(each.case.instance).solutions.assignments),)


def test_a_case_rests_at_a_solution_of_both_orders():
    for each in lap_of("set_lt", other_order="characteristic"):
        other = each.frame.instance.in_order("characteristic")
        assert satisfies(other, other.assignment(each.rests))


def test_every_family_gets_a_call_of_its_own_in_time():
    source = Models(offsets=True)
    alone = [source.turns[x % 30] for x in range(30 * 30) if source.needs_a_call(x)]
    assert set(alone[: len(ALONE)]) == set(ALONE) and set(alone) == set(source.turns)


@pytest.mark.parametrize(("language", "solver"), [("flatzinc", "fzn-gecode"), ("minizinc", "gecode")])
def test_a_packs_solutions_are_the_sum_of_its_cases_and_any_change_to_them_shows(language, solver):
    need(shutil.which("minizinc") and shutil.which("fzn-gecode"), "MiniZinc and fzn-gecode")
    cases, route = [*lap_of("set_subset_reif"), *lap_of("set_card")], Route(language)
    pack, blackbox = Pack(cases, route), BlackBox(solver, route, 60)
    listing = blackbox.solutions_of(pack.writer, NEVER, 10_000)
    assert listing.status == "complete" and len(listing.solutions) == sum(len(x.right[0]) for x in cases)
    assert not pack.wrong_in(listing.solutions)
    first = next(each for each in listing.solutions if each[0] == 1)
    assert pack.wrong_in(listing.solutions - {first}) == cases[:1]
    # With no constraint posted, each case that has no solution shows an invented one.
    clashes = Pack([each for each in cases if not each.right[0]], route, posts=False)
    assert (
        clashes.inventing_in(blackbox.solutions_of(clashes.writer, NEVER, 10_000).solutions) == clashes.cases
    )


@pytest.mark.slow
def test_a_right_solver_gets_few_calls_and_one_report_whatever_the_jobs(run, tmp_path):
    flags = ("--flatzinc", sabotaged("none"), *BOTH, "--instances", 120)
    report = run("solver", *flags, "--log", "log.txt").json
    assert run("solver", *flags, "--jobs", 2).json == report
    for audit in report["audits"]:
        assert audit["instances"] == 120 and 100 < audit["packed"] <= 106 and audit["solutions_per_case"] > 5
        assert all(
            audit["families"].get(family) for family in ("constants that break it", "far", "empty array")
        )
    log = (tmp_path / "log.txt").read_text()
    assert log.count("started") < 45 and "turn :: output_var" in log


@pytest.mark.slow
@pytest.mark.parametrize(
    ("quirk", "due"), [("wrong-in-company", "checking"), ("crash-in-company", "responsive")]
)
def test_a_fault_that_needs_company_is_shrunk_as_a_whole_model(run, tmp_path, quirk, due):
    solver = ("--flatzinc", sabotaged(quirk))
    *own, whole = run("solver", *solver, *BOTH, "--instances", 20, status=1).json["audits"]
    assert [(each["instances"], each["findings"]) for each in own] == [(20, [])] * 2
    [finding] = whole["findings"]
    assert finding["property"] == due
    assert (
        re.findall(r"^constraint (\w+)", (tmp_path / finding["reproducer"]).read_text(), re.M)
        == ["set_union"] * 2
    )
    run("bc", "replay", finding["file"], *solver, status=1)
    run("bc", "replay", finding["file"], "--flatzinc", sabotaged("none"))


@pytest.mark.slow
@pytest.mark.parametrize(("quirk", "due"), [("wrong-alone", "checking"), ("loses-negatives", "sound")])
def test_a_fault_of_one_case_is_an_ordinary_finding_and_spoils_no_later_pack(run, tmp_path, quirk, due):
    flags = ("--flatzinc", sabotaged(quirk), *BOTH, "--instances", 60, "--log", "log.txt")
    union, subset = run("solver", *flags, status=1).json["audits"]
    assert [each["property"] for each in union["findings"]] == [due] and "instance" in union["findings"][0]
    assert subset["verdict"] == "pass" and subset["packed"] > 40
    assert (tmp_path / "log.txt").read_text().count("turn :: output_var") < 15


@pytest.mark.slow
@pytest.mark.parametrize("quirk", ["lacks-clauses", "limit-in-company", "hangs-in-company"])
def test_a_solver_that_cannot_take_packs_is_judged_by_single_calls(run, quirk):
    flags = ("--flatzinc", sabotaged(quirk), *BOTH, "--instances", 20, "--timeout", 2)
    union, _ = run("solver", *flags).json["audits"]
    assert (union["verdict"], union["instances"]) == ("pass", 20) and union["packed"] < 5

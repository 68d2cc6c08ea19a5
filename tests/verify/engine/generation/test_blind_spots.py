"""Sizes that narrow, deep dives, large cases and constants: the audit makes them, and judges them fairly."""

import json
from dataclasses import replace
from itertools import permutations

import pytest

from propagators import Bounds, InputError, Instance, IntDomain, SetVar, Var
from propagators.model.layout import Ref
from tests import detection, large_faults
from tests import predicates as p
from tests.large_faults import FAULTS, KeepsThePostedSizes, Right
from tests.support import DATA, audit_of, target
from verify.engine.findings.instance_finding import header
from verify.engine.findings.saved import read_finding, saved_from_json
from verify.engine.generation.case import Case, Decision, narrow, to_depth
from verify.engine.generation.cases import generate
from verify.engine.judging.judge import Judge
from verify.engine.judging.properties import Expectation
from verify.engine.runs.replay import examine_once, replay
from verify.runtime.budget import NEVER
from verify.testing import assert_sound
from verify.testing.subjects import spec_of


def broken(subject, case, expect="sound"):
    audit = examine_once(spec_of(subject), Expectation(expect), case, NEVER)
    return [finding.violation.property for finding in audit.findings]


@pytest.mark.parametrize("title", FAULTS)
@pytest.mark.thorough(keep_every=4)
@pytest.mark.slow
def test_the_audit_catches(title):
    fault = FAULTS[title]
    assert detection.first_sighting(fault.subject, fault.name, fault.kind, fault.expect, limit=3000)


@pytest.mark.parametrize("correct", detection.CORRECT_LARGE, ids=lambda each: str(target(each[1]).constraint))
def test_no_false_alarm(correct):
    assert detection.first_sighting(*correct, limit=100) is None


@pytest.mark.parametrize(
    ("title", "version", "variables", "steps"),
    [
        ("FailsAtDepth16, disjoint", 3, 1, 2),
        ("ReadsSizesOnlyWhenPosted, set_union", 3, 3, 2),
        ("items_past_32_are_not_checked, ne-disjoint", 1, 33, 0),
        ("accepts from 256 copies, occurs", 2, 3, 0),
        pytest.param("fails when the weights overflow, sum_set", 2, 2, 0, marks=pytest.mark.slow),
        pytest.param("AWideIntegerNeverWakesIt, total", 2, 2, 1, marks=pytest.mark.slow),
    ],
)
@pytest.mark.slow
def test_a_finding_is_shrunk_and_replays(title, version, variables, steps):
    fault = FAULTS[title]
    [finding] = audit_of(fault.subject, fault.name, fault.kind, instances=60).findings
    case, document = finding.violation.case, json.loads(json.dumps(finding.to_json()))
    assert document["version"] == version
    assert len(case.instance.vars) <= variables and len(case.steps) <= steps
    saved = saved_from_json(document, [fault.name])
    assert replay(spec_of(fault.subject), saved, NEVER).verdict == "fail"
    assert replay(spec_of(Right), saved, NEVER).verdict == "pass"


def test_a_stored_finding_of_version_3_replays():
    saved = read_finding(str(DATA / "finding-v3.json"))
    assert {decision.side for step in saved.case.steps for decision in step} == {"depth", "min size", "ub"}
    assert replay(spec_of(large_faults.ReadsSizesOnlyWhenPosted), saved, NEVER).verdict == "fail"
    assert replay(spec_of(Right), saved, NEVER).verdict == "pass"
    plain = replace(saved.case, steps=((Decision(0, 1, "lb", 1),),))
    assert header(plain, saved.expectation)["version"] == 2


@pytest.mark.parametrize("step", [-1, 10**9, [[0, 0, "depth", 10**9]], [[7, 0, "min size", 1]]])
def test_a_bad_step_in_a_file_is_an_input_error(step):
    with pytest.raises(InputError, match="steps"):
        saved_from_json(json.loads((DATA / "finding-v3.json").read_text()) | {"steps": [step]})


def test_a_size_narrows_but_never_empties_a_general_domain():
    instance = Instance("set_in", [Var([1], [1, 2, 3], name="A")], args=[1, "A"])
    assert narrow(instance, (Decision(0, 0, "max size", 2),)).vars[0].card == (0, 2)
    assert narrow(instance, (Decision(0, 0, "max size", 0),)) == instance
    unsized = Instance("disjoint", [Var(ub=[1, 2])])
    assert narrow(unsized, (Decision(0, 0, "max size", 1),)) == unsized


class StatesThePostedSizes(KeepsThePostedSizes):
    def post(self, i):
        result = super().post(i)
        return replace(result, vars=[Bounds(x.lb, x.ub, (0, 2)) for x in result.vars])


def test_the_papers_sizes_bind_a_subject_once_it_shows_that_it_follows_them():
    instance = Instance("fc-disjoint", [Var(ub=[1], card=(0, 1))])
    empty, filled = (Decision(0, 0, "max size", 0),), (Decision(0, 1, "lb", 1),)
    sleeping = Case(instance, (filled, empty), dive=True)
    assert broken(KeepsThePostedSizes, sleeping, "bc") == broken(Right, sleeping, "bc") == []
    assert broken(StatesThePostedSizes, sleeping) == ["stateful"]
    shown = replace(sleeping, steps=(empty + filled, to_depth(0), *sleeping.steps))
    assert broken(large_faults.SleepsThroughASize, shown) == ["stateful"]
    assert broken(KeepsThePostedSizes, shown, "bc") == []


def test_a_pop_may_not_widen_a_size():
    class Forgets(Right):
        def restored(self, i, undone):
            return replace(i.bounds, vars=[Bounds([1], [1, 2, 3], (1, 3))])

    instance = Instance("set_in", [Var([1], [1, 2, 3], (1, 2), "A")], args=[1, "A"])
    assert broken(Forgets, Case(instance, (to_depth(1), to_depth(0)), dive=True)) == ["stateful"]


def test_a_value_lost_from_a_wide_integer_is_found_beside_the_planted_solution():
    instance = Instance(p.knapsack, [Var(name="A"), IntDomain(range(70_001), "x")], args=[[], "A", "x"])

    def sixteen_bits(i):
        return i.pruned(capacity=range(2**16))

    assert broken(sixteen_bits, Case(instance, planted=instance.assignment([[], 0]))) == ["sound"]


@pytest.mark.parametrize("constraint", ["fc-disjoint", "set_union", p.spread])
def test_a_dive_goes_40_deep_and_comes_back(constraint):
    depths = []

    class Logs(Right):
        def pop(self):
            depths.append(len(self.trail) - 1)
            return super().pop()

    cases = (generate(0, target(constraint), number) for number in range(20, 40))
    [case] = [each.case for each in cases if each.family == "deep"]
    assert broken(Logs, case) == []
    assert set(depths[depths.index(40) :]) >= set(range(1, 41))


@pytest.mark.parametrize("constraint", ["set_in", "all_disjoint_imp", "sum_set", "set_lt_reif", p.tiling])
def test_a_short_audit_has_no_solution_and_constants_alone_and_outside(constraint):
    cases = [generate(0, target(constraint), number) for number in range(100) if number % 20 < 8]
    failed = {each.case.instance: Judge().exact(each.case.instance, NEVER).failed for each in cases}
    assert any(has_none and not instance.is_fixed for instance, has_none in failed.items())
    assert {has_none for instance, has_none in failed.items() if not instance.vars} == {True, False}

    def is_outside(instance):
        constants = [x for each, x in instance.places if each.is_variable and not isinstance(x, Ref)]
        values = {v for x in constants for v in ([x] if isinstance(x, int) else x)}
        return instance.vars and values - set(instance.values)

    assert any(is_outside(each.case.instance) for each in cases if each.family == "outside")


def test_a_slow_predicate_gets_no_long_array():
    def some_order_rises(sets: list[SetVar]) -> bool:
        return all([len(each) > 0 for each in permutations(sets)])  # noqa: C419

    instances = [generate(0, target(some_order_rises), number).case.instance for number in (12, 32, 52)]
    assert max(len(each.vars) for each in instances) < 12


@pytest.mark.slow
def test_a_subject_that_never_follows_the_papers_sizes_passes_with_a_warning():
    with pytest.warns(UserWarning, match="kept the sizes of the `post`"):
        assert_sound(KeepsThePostedSizes, "fc-disjoint", instances=300)

"""The engine on constraints that are given only as predicates."""

import re
import time
from collections import Counter
from functools import partial
from itertools import combinations, count
from types import SimpleNamespace
from typing import Annotated

import pytest
from hypothesis import given
from hypothesis import strategies as st

from propagators import (
    FAILED,
    UNSUPPORTED,
    Bounds,
    InputError,
    Instance,
    IntDomain,
    IntVar,
    SetVar,
    Var,
    implied,
    propagate,
    reified,
    requires,
    satisfies,
    to_json,
)
from propagators.model.catalogue import as_constraint
from propagators.model.domains import is_empty
from propagators.model.predicate import predicate_in
from tests import brute_force, detection, general_faults
from tests import predicates as p
from tests.support import audit_of, target
from verify.engine.findings import cuts
from verify.engine.findings.refine import Refined
from verify.engine.findings.saved import saved_from_json
from verify.engine.generation.cases import generate
from verify.engine.generation.features import features_of
from verify.engine.generation.limits import MAGNITUDES, SCOPES, limits_of
from verify.engine.judging.judge import Judge
from verify.engine.judging.promise import promised
from verify.engine.runs.replay import replay
from verify.oracles import exact
from verify.runtime.budget import NEVER
from verify.testing import (
    assert_bound_consistent,
    assert_equivalent,
    assert_hybrid_consistent,
    assert_mended,
    assert_sound,
    assert_weaker,
)
from verify.testing.subjects import spec_of

VARIED = [p.spread, reified(p.element), implied(p.occurs), p.weighted, p.bag_sum, p.indicators]
each_varied = pytest.mark.parametrize("constraint", VARIED, ids=lambda each: str(as_constraint(each)))


@pytest.mark.parametrize(
    "title",
    [
        pytest.param(x, marks=[pytest.mark.thorough] * (x == "SleepsThroughHoles"))
        for x in general_faults.FAULTS
    ],
)
@pytest.mark.slow
def test_the_default_audit_catches(title):
    fault = general_faults.FAULTS[title]
    assert detection.first_sighting(fault.subject, fault.name, fault.kind, fault.expect)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.thorough(keep_every=3)
@pytest.mark.slow
def test_no_false_alarm_on_the_weakest_right_propagators(seed):
    for correct in detection.CORRECT_GENERAL:
        assert detection.first_sighting(*correct, seed, limit=60) is None


@each_varied
def test_the_oracles_and_the_levels_agree_with_a_separate_brute_force(constraint):
    predicate = predicate_in(as_constraint(constraint))
    for number in (start + turn for start in range(0, 160, 20) for turn in range(9)):
        _, case, frame = generate(5, target(constraint), number)
        instance, judge = case.instance, Judge()
        judge.use(frame)
        request = to_json(instance)
        assert (
            to_json(judge.exact(instance, NEVER))
            == to_json(exact(instance))
            == brute_force.exact(request, predicate)
        )
        if not instance.is_fixed and not any(p.values for p in predicate.parameters if p.is_variable):
            assert to_json(
                promised(instance, "hybrid", partial(judge.exact, deadline=NEVER))
            ) == brute_force.weakest_hybrid(request, predicate)
            assert to_json(
                promised(instance, "bc", partial(judge.exact, deadline=NEVER))
            ) == brute_force.weakest_bc(request, predicate)


@pytest.mark.parametrize("seed", range(4))
def test_a_short_audit_reaches_every_feature_and_no_empty_domain(seed):
    instances = [generate(seed, target(reified(p.element)), number).case.instance for number in range(100)]
    assert {name for instance in instances for name in features_of(instance)} == {
        *("empty array", "empty set", "constant for a variable", "repeated variable", "hole", "size"),
        *("index offset", "negative value", "far-apart values", "reified as true", "reified as false"),
    }
    assert not any(is_empty(domain) for instance in instances for domain in instance.domains)


@pytest.mark.parametrize("constraint", [p.needle, p.haystack, p.channel, p.tiling, p.weighted])
@pytest.mark.slow
def test_no_outcome_is_starved_however_rare_one_side_is(constraint):
    outcomes = Counter()
    for number in range(200):
        _, case, frame = generate(0, target(constraint), number)
        judge = Judge()
        judge.use(frame)
        right = judge.exact(case.instance, NEVER)
        outcomes["failed" if right.failed else right == case.instance.bounds] += 1
    assert len(outcomes) == 3 and min(outcomes.values()) >= 8


def test_the_seed_alone_decides_the_cases(monkeypatch):
    def cases(seed, numbers):
        monkeypatch.setattr("verify.engine.generation.cases._frames", {})
        return {number: generate(seed, target(p.spread), number).case for number in numbers}

    assert cases(7, range(14)) == cases(7, reversed(range(14))) != cases(8, range(14))
    # A pause in one call of the predicate, as for the garbage collector, changes nothing.
    undisturbed, ticks = cases(7, range(14)), count()
    clock = SimpleNamespace(thread_time=lambda: min(next(ticks), 1))
    monkeypatch.setattr("verify.engine.generation.stretched.time", clock)
    assert cases(7, range(14)) == undisturbed


@given(st.sampled_from(VARIED), st.integers(0, 13), st.randoms())
def test_any_cuts_give_a_valid_case_or_none(constraint, number, rng):
    case = generate(0, target(constraint), number).case
    options = [*cuts.fine_cuts(case), *cuts.plainer_cuts(case)]
    options += [each for what in ("step", "item", "value") for each in cuts.coarse_cuts(case, what)]
    if (smaller := cuts.apply(case, rng.sample(options, min(3, len(options))))) is not None:
        assert len(smaller.instance.places) <= len(case.instance.places)
        assert all(each.row < len(smaller.instance.vars) for step in smaller.steps for each in step)


@pytest.mark.parametrize(
    ("title", "broken", "call", "values"),
    [
        ("the_largest_of_no_sets_is_undefined", "sound", "spread([], 0, _)", 0),
        ("a_constant_result_is_not_checked", "checking", "symdiff(_, _, {})", 1),
        ("a_repeated_operand_fails", "sound", "symdiff(_, _, _)", 0),
        ("a_size_is_read_as_its_low_end", "sound", "subset(_, _)", 1),
        ("every_array_starts_at_one", "sound", "element(_, [_] from 0, _)", 0),
        ("members_wrap_at_64", "sound", "symdiff(_, _, _)", 2),
        ("hall_sets_of_four_are_missed", "complete", "packing([_, _, _, _, _], 1)", 5),
        ("the_ninth_set_is_ignored", "sound", "tiling([_, _, _, _, _, _, _, _, _], {1})", 1),
        ("SleepsThroughTheBoolean", "stateful", "member_reif(_, _, _)", 1),
    ],
)
@pytest.mark.thorough(keep_every=5)
@pytest.mark.slow
def test_a_finding_is_shrunk_and_replays(title, broken, call, values):
    fault = general_faults.FAULTS[title]
    audit = audit_of(fault.subject, fault.name, expect=fault.expect, instances=160)
    [finding] = [each for each in audit.findings if each.violation.property == broken]
    seen, instance = finding.violation, finding.violation.case.instance
    assert finding.shrunk and len(cuts.set_values(instance)) <= values
    as_small = (call, call.replace("from 0", "from 2"), call.replace("{}", "{1}"))
    assert re.sub(r"\b[A-Za-z]\d?\b", "_", instance.call) in as_small
    if broken == "sound":
        assert satisfies(seen.given, seen.lost) and not seen.got.admits(seen.lost)
    saved = saved_from_json(finding.to_json(), [fault.name])
    assert broken in [
        each.violation.property for each in replay(spec_of(fault.subject), saved, NEVER).findings
    ]
    assert_mended(
        brute_force.Trailed(),
        finding.to_json() | {"repeats": {"shown": 1, "tries": 1}},
        constraints=fault.name,
    )


def findings(subject, instance, assertion, **options):
    try:
        assertion(subject, instance, **options)
    except AssertionError as error:
        return str(error).partition("\n")[0].partition(": ")[2]
    return None


HOLE = Instance("set_card", [Var(ub=[1, 2], name="A"), IntDomain([0, 2, 3], "n")], args=["A", "n"])
INSIDE = Instance("set_in", [IntDomain([1, 2, 3], "x")], args=["x", {1, 3}])
TWICE = Instance(p.symdiff, [Var(ub=[1], name="A"), Var(ub=[1], name="B")], args=["A", "A", "B"])
SIZED = Instance("set_in", [Var([1], [1, 2], 1, "A")], args=[1, "A"])


@pytest.mark.parametrize(
    ("instance", "bc", "hybrid"),
    [
        (HOLE, "not complete", "not complete"),
        (INSIDE, None, "not complete"),
        (TWICE, None, None),
        (SIZED, None, None),
    ],
)
def test_what_each_level_asks_of_a_propagator_that_prunes_nothing(instance, bc, hybrid):
    assert exact(instance) != instance.bounds
    levels = (assert_sound, assert_bound_consistent, assert_hybrid_consistent)
    assert [findings(lambda i: i.bounds, instance, level) for level in levels] == [None, bc, hybrid]


def test_checking_is_judged_with_the_size():
    too_large = Instance("set_in", [Var([1, 2], [1, 2], 1, "A")], args=[1, "A"])
    assert findings(lambda i: i.bounds, too_large, assert_sound) == "not checking"


def test_completeness_that_no_oracle_can_settle_is_no_pass():
    far = Instance(
        "set_card", [Var([1], [1, 2, 3], name="A"), IntDomain([1, 2, 2**40], "n")], args=["A", "n"]
    )
    assert findings(lambda i: i.bounds, far, assert_bound_consistent) == "undecided, so nothing was shown"
    assert_bound_consistent(exact, far)


def with_size(instance, card):
    first, *rest = exact(instance).domains
    return instance.bounds.with_domains([Bounds(first.lb, first.ub, card), *rest])


@pytest.mark.parametrize(
    "instance",
    [
        Instance("set_card", [Var(ub=[1, 2, 3], name="A"), IntDomain([1, 2], "n")], args=["A", "n"]),
        Instance("ne-disjoint", [Var(ub=[1, 2, 3]), Var(ub=[1, 2, 3])]),
    ],
    ids=["general", "paper"],
)
def test_a_size_that_a_subject_adds_must_lose_no_solution(instance):
    for card, verdict in (((1, 2), None), ((0, 3), None), ((1, 1), "not sound"), ((2, 3), "not sound")):
        assert findings(lambda i, card=card: with_size(i, card), instance, assert_bound_consistent) == verdict


def test_a_size_may_not_widen_the_domains():
    sized = Instance("set_in", [Var([1], [1, 2, 3], (1, 2), "A")], args=[1, "A"])
    assert findings(lambda i: with_size(i, (1, 3)), sized, assert_sound) == "not contracting"


class KeepsAStaleSize(brute_force.Trailed):
    """After a pop, it still gives the sizes of the level that it has left."""

    def pop(self):
        undone, restored = self.trail.pop(), self.trail[-1]
        rows = zip(undone.get("vars", restored["vars"]), restored["vars"], strict=True)
        return restored | {"vars": [old | {"card": [len(new["lb"]), len(new["ub"])]} for new, old in rows]}


def test_a_size_must_be_restored_at_a_pop():
    assert [x.violation.property for x in audit_of(KeepsAStaleSize, p.subset, instances=20).findings] == [
        "stateful"
    ]


def test_the_assertions_take_the_function_itself():
    assert_hybrid_consistent(brute_force.Trailed, reified(p.member), instances=60, require=["stateful"])
    assert_equivalent(brute_force.exact_subject, "enum", p.subset, instances=40)
    assert_weaker(brute_force.bc_subject, brute_force.exact_subject, p.member, instances=60, strictly=True)
    with pytest.raises(AssertionError, match=r"(?s)not complete.*member\(x, A\)"):
        assert_hybrid_consistent(brute_force.bc_subject, p.member, instances=60)
    with pytest.raises(AssertionError, match="nothing was shown"):
        assert_sound(propagate, p.member)


def test_dodging_is_noticed_on_a_constraint_with_one_variable():
    def only_what_is_fixed(instance):
        return exact(instance) if instance.is_fixed else UNSUPPORTED

    with pytest.raises(AssertionError, match=r"declined .* instances that need pruning"):
        assert_sound(only_what_is_fixed, p.convex, instances=100)


@pytest.mark.parametrize(("truth", "untested"), [(False, "soundness"), (True, "checking")])
def test_a_side_of_the_predicate_that_was_never_reached_is_no_pass(monkeypatch, truth, untested):
    def hidden(s: SetVar) -> bool:
        return (sum(s) == len("a total") ** len("out of reach")) != truth

    monkeypatch.setattr("verify.engine.runs.sampling.MORE_TO_TELL", 20)
    with pytest.raises(AssertionError, match=f"{untested} was not tested"):
        assert_sound(lambda i: i.bounds if truth else FAILED, hidden, instances=20)


@pytest.mark.slow
def test_preconditions_and_stated_values_hold_in_every_call_and_request():
    @requires(lambda sets, sizes: len(sets) == len(sizes) >= 2)
    @requires(lambda sets: all(0 not in s.ub for s in sets))
    def strict(
        sets: list[SetVar], sizes: list[Annotated[int, range(1, 3)]], step: Annotated[IntVar, (10, 20, 40)]
    ) -> bool:
        assert len(sets) >= 2 and set(sizes) <= {1, 2} and step in (10, 20, 40)
        return all(len(s) == n and all(step % v == 0 for v in s) for s, n in zip(sets, sizes, strict=True))

    def checked(instance):
        Instance(strict, instance.vars, args=instance.args)
        return FAILED if len(instance.arguments[0]) > 2 else brute_force.checking_subject(instance)

    [finding] = audit_of(checked, strict, instances=100).findings
    assert finding.shrunk and not finding.note and len(finding.violation.given.arguments[0]) == 3


def test_a_precondition_that_nothing_meets_is_an_input_error():
    @requires(lambda n: str(n) == "a word")
    def remote(s: SetVar, n: int) -> bool:
        return len(s) < n

    with pytest.raises(InputError, match="state the values"):
        assert_sound(exact, remote)


def test_a_predicate_is_not_given_what_would_take_it_long():
    def subset_sum(s: SetVar, n: IntVar) -> bool:
        return n in [sum(some) for size in range(len(s) + 1) for some in combinations(s, size)]

    assert limits_of(as_constraint(p.convex), NEVER).largest_value <= 2**20
    assert limits_of(as_constraint(subset_sum), NEVER).largest_scope.values <= 18
    assert limits_of(as_constraint(p.subset), NEVER)[:2] == (MAGNITUDES[-1], SCOPES[-1])


def test_a_subject_in_this_process_that_the_budget_interrupts_has_not_crashed():
    seen = detection.first_sighting(lambda instance: time.sleep(30), "disjoint", "set", "sound", seconds=0.1)
    assert seen is None


def test_a_predicate_whose_answers_change_leaves_the_audit_undecided(monkeypatch):
    calls = Counter()

    def fickle(s: SetVar) -> bool:
        calls[s] += 1
        return calls[s] % 3 == 0

    monkeypatch.setattr("verify.engine.runs.refining.refine", lambda first, *_: Refined(first))
    suspects = audit_of(lambda i: i.bounds, fickle, instances=100).suspects
    assert "answers change" in suspects[0].message

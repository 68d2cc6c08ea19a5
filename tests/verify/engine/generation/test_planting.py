"""Any constraint may bring a planter, and then gets the families around a planted solution too."""

from collections import Counter
from itertools import combinations, permutations
from typing import Annotated

import pytest

from propagators import (
    FAILED,
    Array,
    BoolVar,
    InputError,
    Instance,
    IntVar,
    Multiset,
    MultisetVar,
    SetVar,
    reified,
    requires,
    satisfies,
    with_solutions,
)
from tests import brute_force, detection
from tests import predicates as p
from tests.support import LIBRARY_TARGETS, target
from verify.engine.generation.cases import generate
from verify.engine.generation.features import features_of
from verify.engine.generation.planted.families import FAMILIES
from verify.engine.generation.rounds import ROUND
from verify.engine.generation.simple import simplest
from verify.oracles import exact
from verify.oracles.enumeration import has_at_most
from verify.runtime.budget import NEVER


def dealt(rng, scope):
    deck = rng.sample(range(1, scope.values + 1), scope.values)
    size = scope.values // max(scope.variables, 1)
    return [frozenset(deck[i * size : (i + 1) * size]) for i in range(scope.variables)], size


@with_solutions(dealt)
def packing(sets: list[SetVar], size: int) -> bool:
    return p.packing(sets, size)


@with_solutions(lambda rng, scope: [rng.sample(range(scope.variables + 1), scope.variables)])
def different(xs: list[IntVar]) -> bool:
    return len(set(xs)) == len(xs)


def chosen_item(rng, scope):
    sets = Array([frozenset(rng.sample(range(9), 2)) for _ in range(scope.variables)], rng.choice((0, 1)))
    i = rng.choice(sets.indices or [1])
    return i, sets, sets[i] if sets else frozenset(), True


@with_solutions(chosen_item)
@requires(lambda sets: len(sets) > 0)
def element(i: IntVar, sets: Array[SetVar], chosen: Annotated[SetVar, range(12)], holds: BoolVar) -> bool:
    assert len(sets) > 0 and chosen <= set(range(12))
    return holds == p.element(i, sets, chosen)


@with_solutions(lambda rng, scope: (2, Multiset([2] * scope.copies + [1]), scope.copies))
def occurs(v: int, bag: MultisetVar, n: IntVar) -> bool:
    return bag.count(v) == n


def planted_cases(constraint, kind=None, laps=6):
    """For a predicate, every second round is planted."""
    numbers = [(2 * lap + 1) * ROUND + place for lap in range(laps) for place in range(ROUND)]
    return [generate(0, target(constraint, kind), number) for number in numbers]


@pytest.mark.parametrize("constraint", [packing, different, element, occurs, reified(packing)])
@pytest.mark.slow
def test_any_signature_gets_every_family_in_valid_instances_that_a_table_can_judge(constraint):
    cases, outcomes = planted_cases(constraint), Counter()
    assert {each.family for each in cases} >= set(FAMILIES)
    for family, case, _ in cases:
        instance = case.instance
        assert Instance(instance.constraint, instance.vars, args=instance.args) == instance
        assert not instance.has_an_empty_domain
        if family in FAMILIES:
            assert has_at_most(4096, instance)
            right = exact(instance)
            outcomes["failed" if right.failed else right == instance.bounds] += 1
    assert len(outcomes) == 3 and min(outcomes.values()) >= 5


@pytest.mark.slow
def test_a_planter_adds_large_cases_and_takes_no_feature_away():
    cases = [generate(0, target(packing), number) for number in range(12 * ROUND)]
    large = [each.case for each in cases if each.family in ("large", "embedded")]
    solved = [case.instance for case in large if satisfies(case.instance, case.planted)]
    assert max(len(each.vars) for each in solved) > 32 and max(len(each.values) for each in solved) > 128
    plain = [generate(0, target(p.packing), number) for number in range(6 * ROUND)]
    has, had = ({x for each in some for x in features_of(each.case.instance)} for some in (cases, plain))
    assert has >= had


@pytest.mark.slow
def test_a_fault_that_needs_a_large_tight_case_is_caught():
    def loses_solutions_among_many_values(instance):
        is_hit = len(instance.values) > 128 and 1 < len(instance.vars) < 9 and not instance.is_fixed
        return FAILED if is_hit else brute_force.checking_subject(instance)

    assert detection.first_sighting(loses_solutions_among_many_values, packing, "set", "sound", limit=400)
    assert not detection.first_sighting(brute_force.bc_subject, packing, "set", "bc", limit=80)


@pytest.mark.slow
def test_a_planter_stands_in_where_a_search_finds_no_solution():
    def secret(scope):
        return frozenset(hash((i, 5)) % 997 for i in range(4))

    @with_solutions(lambda rng, scope: [secret(scope)])
    def guessed(s: SetVar) -> bool:
        return s == secret(None)

    frames = [generate(0, target(guessed), number).frame for number in range(ROUND)]
    assert any(frame and frame.solutions.assignments for frame in frames)


@pytest.mark.slow
def test_a_slow_predicate_gets_no_large_planted_case():
    @with_solutions(lambda rng, scope: [[frozenset({i}) for i in range(scope.variables)]])
    def some_order_rises(sets: list[SetVar]) -> bool:
        return all(sets) and all([len(each) >= 0 for each in permutations(sets)])  # noqa: C419

    numbers = [(2 * lap + 1) * ROUND + place for lap in range(2) for place in (7, 12, 14)]
    assert max(len(generate(0, target(some_order_rises), n).case.instance.vars) for n in numbers) < 10


def test_a_planter_that_always_breaks_the_precondition_does_no_harm():
    @with_solutions(lambda rng, scope: [frozenset(), -1])
    @requires(lambda n: n >= 0)
    def sized(s: SetVar, n: int) -> bool:
        return len(s) == n

    assert all(generate(0, target(sized), ROUND + place).case.instance.args[1] >= 0 for place in range(10))


@pytest.mark.parametrize(
    ("planter", "words"),
    [
        (lambda rng, scope: 1 // 0, "the planter of apart raised ZeroDivisionError"),
        (lambda rng, scope: None, r"one value for each of \(sets: \[var set\], gap: int\), not None"),
        (lambda rng, scope: [[]], "one value for each of"),
        (lambda rng, scope: [frozenset(), 1], "sets: expected a list or an Array"),
        (lambda rng, scope: [[[1]], 1], r"expected a set for sets, not \[1\]"),
        (lambda rng, scope: [[{"a"}], 1], "must be an integer"),
        (lambda rng, scope: [[Multiset([1, 1])], 1], "repeats a value"),
        (lambda rng, scope: [[], True], "the planter of apart returned .* expected an integer for gap"),
    ],
)
def test_a_planter_that_goes_wrong_is_named(planter, words):
    @with_solutions(planter)
    def apart(sets: list[SetVar], gap: int) -> bool:
        return all(len(a ^ b) >= gap for a, b in combinations(sets, 2))

    with pytest.raises(InputError, match=words):
        generate(0, target(apart), ROUND)


@pytest.mark.parametrize(("name", "kind"), [("disjoint_reif", "set"), ("fc-cover-le_imp", "multiset")])
@pytest.mark.slow
def test_the_papers_reified_constraints_get_every_outcome_and_both_truths(name, kind):
    instances = [each.case.instance for each in planted_cases(name, kind)]
    assert {x for each in instances for x in features_of(each)} >= {"reified as true", "reified as false"}
    results = [(each, exact(each)) for each in instances if has_at_most(2**14, each)]
    outcomes = Counter("failed" if right.failed else right == each.bounds for each, right in results)
    assert len(outcomes) == 3 and min(outcomes.values()) >= 8


@pytest.mark.parametrize("each", [target("fc-cover-le"), target(element), LIBRARY_TARGETS[0]], ids=str)
def test_every_target_has_some_simple_instances(each):
    instances = simplest(each, NEVER)
    assert len(instances) >= 4 and len(instances[0].domains) <= 4
    assert all(x.target == each and not x.broken_precondition for x in instances)

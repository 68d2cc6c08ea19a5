"""The parts of the filters that whole instances rarely reach, against brute force."""

from itertools import product
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from propagators import Instance, Var, propagate
from propagators.filters.distinct import _Candidates
from propagators.filters.flow import Shares, share, strong_components
from propagators.filters.rows import Failure, SetRow
from verify.oracles import exact
from verify.oracles.enumeration import solutions


@given(st.lists(st.sets(st.integers(0, 6)), min_size=7, max_size=7))
def test_components_are_the_classes_of_mutual_reach(edges):
    reach = [{i, *successors} for i, successors in enumerate(edges)]
    for _ in edges:
        reach = [set().union(*(reach[j] for j in seen)) for seen in reach]
    label = strong_components(edges)
    assert all(
        (label[i] == label[j]) == (j in reach[i] and i in reach[j]) for i in range(7) for j in range(7)
    )


def shares_by_brute_force(candidates, low, high, required):
    values, sets = sorted(required.union(*candidates)), range(len(candidates))
    owners = [[i for i in sets if v in candidates[i]] + [None] * (v not in required) for v in values]
    sharings = [
        [frozenset(v for v, owner in zip(values, chosen, strict=True) if owner == i) for i in sets]
        for chosen in product(*owners)
        if all(low[i] <= chosen.count(i) <= high[i] for i in sets)
    ]
    if not sharings:
        return None
    columns = list(zip(*sharings, strict=True))
    used = frozenset.intersection(*(frozenset.union(*sharing) for sharing in sharings))
    return Shares([frozenset.union(*c) for c in columns], [frozenset.intersection(*c) for c in columns], used)


def test_sharing_finds_what_holds_in_all_valid_sharings():
    rng = Random(0)
    for _ in range(1500):
        candidates = [frozenset(rng.sample(range(7), rng.randint(2, 5))) for _ in range(rng.randint(2, 3))]
        low = [rng.randint(0, 2) for _ in candidates]
        high = [least + rng.choice((0, 0, 1, 2)) for least in low]
        offered = sorted(frozenset.union(*candidates))
        required = frozenset(rng.sample(offered, rng.randint(0, min(len(offered), sum(high)))))
        try:
            found = share(candidates, low, high, required)
        except Failure:
            found = None
        assert found == shares_by_brute_force(candidates, low, high, required)


def test_a_path_gives_a_set_no_more_than_it_has_room_for():
    with pytest.raises(Failure):
        share([frozenset(range(4)), frozenset(range(2))], [2, 0], [2, 1], frozenset(range(4)))


def test_candidates_are_counted_and_listed_as_enumeration_does():
    for counts, low, spread in product(product(range(4), repeat=3), range(7), range(3)):
        variable = Var(
            [0], [0, *(v for v, count in enumerate(counts) for _ in range(count))], (low, low + spread)
        )
        instance = Instance("distinct", [variable], kind="multiset")
        if (right := exact(instance, "enum")).failed or not right.vars[0].undecided:
            continue
        domain, every = (
            _Candidates(SetRow(right.vars[0].lb, right.vars[0].ub), *variable.card),
            [s.vars[0] for s in solutions(instance)],
        )
        assert sorted(map(list, domain.listed())) == sorted(map(list, every))
        assert [domain.count(cap) for cap in (2, 99)] == [2, len(every)]
        for v, gap in domain.gaps.items():
            for extra in range(gap + 1):
                assert domain.count(99, v, extra) == sum(
                    x.count(v) == domain.lb.count(v) + extra for x in every
                )


def test_a_variable_served_last_keeps_a_count_while_one_candidate_has_it():
    taken = [Var([1, v], [1, v], 2) for v in (2, 3, 4)]
    for others, keeps in ((taken[:2], True), (taken, False)):
        assert (
            1 in propagate(Instance("distinct", [*others, Var(ub=[1, 2, 3, 4], card=2)])).vars[-1].ub
        ) == keeps


def test_a_variable_served_last_avoids_its_own_upper_bound_and_counts_from_its_lower_one():
    for variables, last in (
        ([Var([1], [1], 1), Var(ub=[1], card=(0, 1))], "{}"),
        ([Var([1, 1], [1, 1], 2), Var(ub=[1, 1, 1, 2], card=2)], "{1, 2}"),
    ):
        assert str(propagate(Instance("distinct", variables, kind="multiset")).vars[-1]) == last


def test_a_top_is_never_below_a_value_of_the_lower_bound():
    variables = [Var([1, 4], [1, 4]), Var(ub=[2, 5])]
    assert str(propagate(Instance("ordered-disjoint", variables))) == "X1 = {1, 4}, X2 = {5}..{2, 5}"

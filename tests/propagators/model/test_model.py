import pickle
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from propagators import (
    CONSTRAINTS,
    FAILED,
    UNDECIDED,
    Assignment,
    Bounds,
    InputError,
    Instance,
    Multiset,
    Result,
    Var,
    satisfies,
)
from propagators.model.multiset import union_of
from verify.testing import instances

bags = st.lists(st.integers(-2, 3), max_size=8)


@given(bags, bags)
def test_multiset_operations_agree_with_counter(a, b):
    x, y, p, q = Multiset(a), Multiset(b), Counter(a), Counter(b)
    assert list(x) == sorted(a)
    assert len(x) == len(a)
    assert x.counts() == p
    assert x & y == Multiset((p & q).elements())
    assert x | y == Multiset((p | q).elements()) == union_of([x, y])
    assert x - y == Multiset((p - q).elements())
    assert (x <= y) == (p <= q)
    assert (x == y) == (p == q)
    assert hash(x) == hash(Multiset(reversed(a)))
    assert x.only(set(b)) == Multiset(v for v in a if v in b)
    assert x.without(set(b)) == Multiset(v for v in a if v not in b)
    assert x.with_counts({0: 2, 1: 0}) == Multiset([0, 0, *(v for v in a if v not in (0, 1))])
    assert x.precedes(y) == (sorted(a, reverse=True) < sorted(b, reverse=True))


@given(instances())
def test_instances_are_immutable_hashable_and_picklable(instance):
    assert len({instance, pickle.loads(pickle.dumps(instance))}) == 1
    with pytest.raises(AttributeError):
        instance.k = None
    with pytest.raises(AttributeError):
        Multiset().support = frozenset()


def test_each_of_the_papers_constraints_has_its_own_formula():
    assert len({row.formula for row in CONSTRAINTS.values()}) == len(CONSTRAINTS)
    assert CONSTRAINTS["fc-cover-le"].formula == "|Xi| = card, |Xi ∩ Xj| ≤ k, X1 ∪ … ∪ Xn = union"
    assert CONSTRAINTS["atmost1"].formula == "|Xi| = card, |Xi ∩ Xj| ≤ 1"
    assert CONSTRAINTS["ordered-disjoint"].formula == "Xi ∩ Xj = {}, X1 < … < Xn"


def test_an_instance_prints_like_the_maths():
    variables = [Var([1], [1, 1, 2], 2, "A"), Var([3], [3], (0, 1))]
    instance = Instance("fc-cover-le", variables, kind="multiset", union=Bounds([], [1, 3]), k=(0, 1))
    assert str(instance) == (
        "fc-cover-le on multisets: A = {1}..{1, 1, 2} of size 2, X2 = {3} of size 0..1, "
        "union = {}..{1, 3}, k = 0..1"
    )
    assert str(instance.bounds) == "X1 = {1}..{1, 1, 2}, X2 = {3}, union = {}..{1, 3}, k = 0..1"


@pytest.mark.parametrize(
    ("name", "values", "union", "k", "holds"),
    [
        ("disjoint", [[1, 1], [2]], None, None, True),
        ("disjoint", [[1, 1], [2], [1]], None, None, False),
        ("ne-disjoint", [[1], []], None, None, False),
        ("cover-ge", [[1, 1], [1]], [1, 1], 1, True),
        ("cover-ge", [[1, 1], [1]], [1, 1, 1], 1, False),
        ("intersect-eq", [[1, 1, 2], [1, 1]], None, 2, True),
        ("intersect-le", [[1, 1, 2], [1, 1]], None, 1, False),
        ("intersect-le", [[1, 2], [1, 3]], None, 1, True),
        ("intersect-ge", [[1, 2], [1, 3]], None, 2, False),
        ("chain-le", [[1], [2], [1]], None, None, False),
        ("chain-lt", [[1, 2, 2], [3]], None, None, True),
        ("chain-lt", [[3], [3]], None, None, False),
        ("chain-le", [[3], [3], [1, 3]], None, None, True),
    ],
)
def test_the_definition(name, values, union, k, holds):
    anything = [1, 2, 3] * 3
    instance = Instance(
        name, [Var(ub=anything)] * len(values), kind="multiset", union=union and Bounds(ub=anything), k=k
    )
    assert (
        satisfies(instance, Assignment(tuple(map(Multiset, values)), union and Multiset(union), k)) == holds
    )


@pytest.mark.parametrize(
    ("values", "k"), [([[], []], 1), ([[1, 3], []], 1), ([[1], []], 2), ([[1], []], None), ([[1]], 1)]
)
def test_an_assignment_outside_the_bounds_is_no_solution(values, k):
    instance = Instance("intersect-le", [Var([1], [1, 2]), Var()], k=(0, 1))
    assert satisfies(instance, Assignment((Multiset([1]), Multiset()), None, 1))
    assert not satisfies(instance, Assignment(tuple(map(Multiset, values)), None, k))


@pytest.mark.parametrize(
    ("values", "holds"),
    [([[1], [1, 2]], True), ([[1], [1]], False), ([[], [1]], False), ([[1], [1, 2, 3]], False)],
)
def test_distinct_and_a_range_of_sizes(values, holds):
    instance = Instance("distinct", [Var(ub=[1, 2, 3], card=(1, 2))] * 2)
    assert satisfies(instance, Assignment(tuple(map(Multiset, values)))) == holds


def test_narrowing_keeps_sizes_and_names_and_every_row_counts():
    wide = Instance("fc-disjoint", [Var([3], [3], 1), Var(ub=[1, 2], card=1, name="A")])
    narrow = Instance("fc-disjoint", [Var([3], [3], 1), Var([1], [1, 2], 1, "A")])
    assert wide.narrowed(narrow.bounds) == narrow and narrow.vars[1].bounds.undecided == Multiset([2])
    assert not wide.is_fixed and not wide.bounds.within(narrow.bounds)
    with pytest.raises(ValueError, match="no bounds"):
        wide.narrowed(FAILED)


def test_the_short_ways_to_build_agree_with_the_long_one():
    instance = Instance("cover-le", [Var(ub=[1])], union=Bounds(ub=[1]), k=1)
    assert Instance.unchecked(instance.target, instance.domains, instance.layout) == instance
    assert Result.consistent([Bounds(ub=[1])], instance.union, 1) == instance.bounds


def test_results_are_ordered_by_what_they_prune():
    wide = Instance("intersect-le", [Var(ub=[1, 2])], k=(0, 2)).bounds
    for var, k in (
        (Var([1], [1, 2]), (0, 2)),
        (Var(ub=[1]), (0, 2)),
        (Var(ub=[1, 2]), (1, 2)),
        (Var(ub=[1, 2]), (0, 1)),
    ):
        narrow = Instance("intersect-le", [var], k=k).bounds
        assert narrow.within(wide) and not wide.within(narrow)
    assert FAILED.within(wide) and FAILED.within(FAILED) and not wide.within(FAILED)
    for pair in ((UNDECIDED, wide), (wide, UNDECIDED)):
        with pytest.raises(ValueError, match="compared"):
            pair[0].within(pair[1])


@pytest.mark.parametrize(
    ("variable", "k", "fixed"),
    [(Var([1], [1]), 1, True), (Var([1], [1]), (0, 1), False), (Var([], [1]), 1, False)],
)
def test_fixed_means_every_row_and_k(variable, k, fixed):
    assert Instance("intersect-le", [variable], k=k).is_fixed == fixed


@pytest.mark.parametrize(
    "build",
    [
        lambda: Var(ub=["a"]),
        lambda: Var(ub=[True]),
        lambda: Var(ub=[1.0]),
        lambda: Var(card=(1, 2, 3)),
        lambda: Var(card=1.5),
        lambda: Var(card=(1, 2.5)),
        lambda: Var(ub=[1, True]),
        lambda: Instance("disjoint", [{1, 2}]),
        lambda: Instance("partition", [], union={1}),
    ],
)
def test_the_python_api_refuses_wrong_types(build):
    with pytest.raises(InputError):
        build()

"""The public types, as a Python user would try them."""

import copy
import operator
import pickle
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from propagators import (
    CONSTRAINTS,
    FAILED,
    Assignment,
    Bounds,
    InputError,
    Instance,
    Multiset,
    Range,
    Result,
    Var,
    decomposition,
    propagate,
    satisfies,
    to_json,
)
from reductions import Formula, build

COMPARISONS = [operator.le, operator.lt, operator.ge, operator.gt, operator.eq, operator.ne]
OPERATORS = [operator.and_, operator.or_, operator.sub, operator.xor]
METHODS = [
    "isdisjoint",
    "issubset",
    "issuperset",
    "intersection",
    "union",
    "difference",
    "symmetric_difference",
]

sets = st.sets(st.integers(-1, 2))
bags = st.lists(st.integers(-1, 2), max_size=6)

PLAIN = Instance("disjoint", [Var(ub=[1, 2]), Var(ub=[2, 3])])
FULL = Instance("fc-cover-le", [Var([1], [1, 2], (1, 2), "A")], union=Bounds(ub=[1, 2]), k=(0, 1))


def test_a_range_holds_its_integers_and_stays_a_pair():
    assert [n for n in range(-1, 8) if n in Range(1, 5)] == [1, 2, 3, 4, 5]
    assert np.int64(3) in Range(1, 10**30) and 3.0 in Range(1, 5)
    assert not any(other in Range(1, 5) for other in (2.5, "3", None, (1, 5), float("nan"), float("inf")))
    low, high = Range(1, 5)
    assert Range(1, 5) == (low, high) == (1, 5) and hash(Range(1, 5)) == hash((1, 5))
    assert Range(1, 2).within((0, 2)) and not Range(1, 2).within(range(2))


@pytest.mark.parametrize(
    ("given", "ends"),
    [
        (np.int64(2), (2, 2)),
        ((np.uint8(1), 3), (1, 3)),
        (np.array([1, 3]), (1, 3)),
        (Range(np.int64(1), 3), (1, 3)),
        (range(1, 3), (1, 2)),
        (range(1, 2), (1, 1)),
        (range(10**30), (0, 10**30 - 1)),
    ],
)
def test_sizes_may_be_numpy_integers_or_python_ranges(given, ends):
    for read in (
        Var(card=given).card,
        Instance("intersect-le", [], k=given).k,
        Result.consistent([], k=given).k,
        Result("consistent", k=given).k,
    ):
        assert read == ends and type(read) is Range and set(map(type, read)) == {int}


@pytest.mark.parametrize(
    "given",
    [
        range(0, 4, 2),
        range(2, 0, -1),
        range(2, 2),
        range(-1, 1),
        {1, 2},
        "12",
        b"12",
        True,
        np.True_,
        np.ones(2),
    ],
)
def test_what_is_no_range_of_sizes_is_refused(given):
    with pytest.raises(InputError, match=r"^card"):
        Var(card=given)


@given(sets, sets)
def test_a_multiset_without_repeats_does_as_a_set_does(a, b):
    x = Multiset(a)
    for other in (b, frozenset(b), Multiset(b)):
        for op in COMPARISONS + OPERATORS:
            assert op(x, other) == op(a, b) and op(other, x) == op(b, a)
        for op in OPERATORS:
            assert type(op(x, other)) is Multiset and type(op(other, x)) is type(other)
    for name in METHODS:
        for other in (b, list(b), iter(b), Multiset(b)):
            assert getattr(x, name)(other) == getattr(a, name)(b)
    assert x.union(b, [7]) == a.union(b, [7]) and x.intersection() == x.copy() == a
    assert {frozenset(a): "found"}[x] == {x: "found"}[frozenset(a)]


@given(bags, bags)
def test_repeats_count_against_sets_and_multisets(a, b):
    x, p = Multiset(a), Counter(a)
    for other, q in ((set(b), Counter(set(b))), (Multiset(b), Counter(b))):
        for op in COMPARISONS:
            assert op(x, other) is op(p, q) and op(other, x) is op(q, p)
        for op in OPERATORS[:3]:
            assert Counter(op(x, other)) == op(p, q) and Counter(op(other, x)) == op(q, p)
        assert Counter(x ^ other) == Counter(other ^ x) == (p - q) + (q - p)


def test_a_set_that_gathers_bounds_stays_a_set():
    taken = set()
    taken |= Multiset([1, 2])
    taken -= Multiset([2])
    taken.add(3)
    assert taken == {1, 3}


def test_a_set_may_hold_other_things_unless_they_would_enter_a_multiset():
    x, other = Multiset([1]), {1.0, "a"}
    assert x < other and x != other and not x - other and other - x == {"a"}
    assert repr(x & other) == "Multiset([1])"
    with pytest.raises(InputError, match="must be an integer"):
        x | other


@pytest.mark.parametrize("other", [1, None, [1], (1,), "1", {1: 1}, Bounds(), Range(1, 1)], ids=repr)
def test_other_operands_are_a_type_error(other):
    x = Multiset([1])
    assert x != other
    for op in COMPARISONS[:4] + OPERATORS:
        for operands in ((x, other), (other, x)):
            with pytest.raises(TypeError):
                op(*operands)


def test_a_counter_is_read_as_counts():
    counts = {np.int64(1): np.int64(2), 2: 0, 3: -1}
    assert repr(Multiset(Counter(counts))) == repr(Multiset.from_counts(counts)) == "Multiset([1, 1])"


@pytest.mark.parametrize(
    "item",
    [
        Multiset([1, 1, 2]),
        Range(1, 2),
        FULL,
        FULL.vars[0],
        FULL.union,
        FULL.bounds,
        FULL.constraint,
        FAILED,
        Assignment([[1]], [1], 0),
        Formula([[1, -2]]),
    ],
    ids=lambda item: type(item).__name__,
)
def test_copies_and_pickles_are_equal(item):
    for twin in (copy.copy(item), copy.deepcopy(item), pickle.loads(pickle.dumps(item))):
        assert (
            twin == item and hash(twin) == hash(item) and type(twin) is type(item) and str(twin) == str(item)
        )


def test_a_multiset_cannot_lose_its_values():
    with pytest.raises(AttributeError, match="support"):
        del Multiset([1]).support


def test_replace_builds_anew():
    [var] = FULL.vars
    assert replace(var, ub=[1, 3]) == Var([1], [1, 3], (1, 2), "A")
    assert replace(var, ub=[1, 3]).bounds == replace(var.bounds, ub={1, 3}) == Bounds([1], [1, 3])
    assert replace(var, card=1).card == replace(FULL, k=1).k == replace(FULL.bounds, k=1).k == (1, 1)
    assert replace(PLAIN, constraint="chain-lt").constraint is CONSTRAINTS["chain-lt"]
    assert replace(FULL.bounds, status="failed") == FAILED
    assert Assignment([])._replace(vars=[[2, 1]]).vars == (Multiset([1, 2]),)
    assert replace(Formula([]), clauses=[[1]]) == Formula([[1]])


def test_plain_sets_and_lists_will_do_for_values():
    var = Var([1], [1, 2, 3], 2)
    assert {1} in var.bounds and var.bounds.admits([1, 3]) and [1, 1] not in var.bounds
    assert {1, 2} in var and {1} not in var and {2, 3} not in var
    assert Bounds([1], [1]).within(var) and var.lb.precedes({2}) and not var.ub.precedes([2, 2])
    assert Assignment([{1}, [2, 2]], {1}, np.int64(1)) == (
        (Multiset([1]), Multiset([2, 2])),
        Multiset([1]),
        1,
    )
    assert satisfies(FULL, Assignment([{1}], [1], 0))
    assert satisfies(PLAIN, [{1}, [2]]) and not satisfies(PLAIN, Assignment([{2}, [2]]))
    assert PLAIN.bounds.admits([{2}, {2}]) and not PLAIN.bounds.admits([{3}, {2}])


def test_a_result_takes_lists_and_vars():
    for result in (
        Result("consistent", list(FULL.vars), FULL.union, [0, 1]),
        Result.consistent(FULL.vars, Var(ub=[1, 2]), (0, 1)),
    ):
        assert result == FULL.bounds and hash(result) == hash(FULL.bounds)


def test_nothing_is_within_or_admitted_by_another_shape():
    shapes = [(n, union, k) for n in range(3) for union in (None, Bounds()) for k in (None, 0)]
    for shape in shapes:
        result = Result.consistent([Bounds()] * shape[0], *shape[1:])
        for n, union, k in shapes:
            same = shape == (n, union, k)
            assert result.within(Result.consistent([Bounds()] * n, union, k)) is same
            assert result.admits(Assignment([[]] * n, union and [], k)) is same


def test_a_formula_and_its_models_may_be_written_in_several_ways():
    built = build("atmost1", Formula([[1, -2], [2, 3]]))
    assert build(CONSTRAINTS["atmost1"], np.array([[1, -2], [2, 3]]), np.int64(1)) == built
    solution = built.solution({3})
    for model in ([3], [-1, -2, 3], {1: False, 2: False, 3: True}, np.array([3])):
        assert built.solution(model) == built.solution(iter([3])) == solution
    assert not built.formula.holds({1: False, 2: False, 3: False})
    assert built.model([set(value) for value in solution.vars]) == {3}


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Multiset({1: 2}), "its keys or its counts"),
        (lambda: Multiset(Counter({1: 0.5})), "the count of 1 must be an integer"),
        (lambda: Multiset.from_counts({1: 1.5}), "the count of 1 must be an integer"),
        (lambda: Multiset.from_counts({1: True}), "the count of 1 must be an integer"),
        (lambda: Multiset.from_counts({"a": 1}), "a value must be an integer"),
        (lambda: Multiset.from_counts([1]), "expected a mapping"),
        (lambda: Multiset([np.array(1.5)]), "a value must be an integer"),
        (lambda: Var(ub=Range(1, 5)), "ub: a Range is a pair of ends; for the values 1..5, give range(1, 6)"),
        (lambda: Var(lb=5), "lb: expected a collection of integers, not 5"),
        (lambda: Var(name=1), "name: expected a string"),
        (lambda: 1 in Bounds(ub=[1]), "expected a collection of integers, not 1"),
        (lambda: Bounds().within({1}), "expected Bounds or a Var"),
        (lambda: Assignment([1.5]), "vars[0]: expected a collection"),
        (lambda: satisfies(PLAIN, [1, 2]), "vars[0]: expected a collection"),
        (lambda: Assignment({frozenset([1])}), "vars: expected a list"),
        (lambda: Assignment([], k=1.5), "k must be an integer"),
        (lambda: satisfies(FULL, [{1}]), "union needs a value too"),
        (lambda: satisfies(Assignment([]), PLAIN), "expected an Instance"),
        (lambda: Result("fail"), "unknown status 'fail'; did you mean 'failed'?"),
        (lambda: Result([Bounds()]), "unknown status"),
        (lambda: Result.consistent([Bounds(), ({1}, {1})]), "vars[1]: expected Bounds or a Var"),
        (lambda: Result.consistent(Bounds()), "vars: expected a list"),
        (lambda: Result.consistent([], union={1}), "union: expected Bounds"),
        (lambda: FAILED.within(PLAIN), "expected a Result"),
        (lambda: PLAIN.narrowed(Result.consistent([])), "vars: the result has 0, and the instance has 2"),
        (lambda: PLAIN.narrowed(replace(PLAIN.bounds, k=1)), "disjoint takes no k"),
        (lambda: FULL.narrowed(replace(FULL.bounds, union=None)), "union is missing"),
        (lambda: PLAIN.narrowed([Bounds()] * 2), "expected a Result"),
        (lambda: replace(PLAIN, k=1), "disjoint takes no k"),
        (lambda: Instance(["disjoint"], []), "expected a constraint's name"),
        (lambda: Instance("chain-lt", set(PLAIN.vars)), "vars: expected a list"),
        (lambda: Instance("disjoint", Var()), "vars: expected a list"),
        (lambda: propagate(to_json(PLAIN)), "expected an Instance"),
        (lambda: decomposition([PLAIN]), "expected an Instance"),
        (lambda: to_json(Bounds()), "expected an Instance, a Result or an Assignment"),
        (lambda: Formula([1, 2]), "clauses[0]: expected a list of literals"),
        (lambda: Formula("a.cnf"), "expected a list of clauses"),
        (lambda: Formula([[1], [1.5]]), "clauses[1]: a literal must be an integer"),
        (lambda: Formula([[1, 0]]), "clauses[0]: literals are integers other than 0"),
        (lambda: Formula([[1]]).holds([False, True]), "model: a literal must be an integer"),
        (lambda: Formula([[1]]).holds([1, -1]), "both 1 and -1"),
        (lambda: Formula([[1]]).holds({1: "no"}), "model[1]: expected True or False"),
        (lambda: build("intersect-eq", [[1]], 1.5), "k must be an integer"),
        (lambda: build(replace(CONSTRAINTS["atmost1"], built_in_k=2), [[1]]), "has other parts"),
        (lambda: build("atmost1", [[1]]).model([]), "the solution has 0"),
        (lambda: (b := build("atmost1", [[1]])).model([[]] * len(b.instance.vars)), "not a solution"),
    ],
)
def test_a_mistake_is_named(mistake, message):
    with pytest.raises(InputError) as caught:
        mistake()
    assert message in str(caught.value)


def test_a_wrong_type_is_a_type_error_too():
    with pytest.raises(TypeError):
        Multiset(5)


def test_many_copies_of_a_value_print_as_a_count():
    wide = Multiset.from_counts({2: 10**9, 1: 4, 3: 5})
    assert str(wide) == "{1, 1, 1, 1, 2×1000000000, 3×5}"
    assert eval(repr(wide)) == wide and len(repr(wide)) < 60

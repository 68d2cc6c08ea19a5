"""The library's meanings, and its reference propagators."""

import pytest

from propagators import (
    Array,
    InputError,
    Instance,
    IntDomain,
    Multiset,
    Var,
    instance_from_json,
    satisfies,
    strength,
    to_json,
)
from propagators.model import Target
from propagators.model.catalogue import LIBRARY, as_constraint, families, targets_of
from propagators.model.orders import DEFAULT_ORDER, SET_ORDERS, rank
from propagators.reference import propagate
from tests.support import WITH_A_REFERENCE, audit_of, whole_scope
from verify.oracles import exact


def holds(name, *arguments, kind=None):
    return satisfies(Instance(name, [], kind=kind, args=arguments), [])


@pytest.mark.parametrize(
    ("order", "rising"),
    [
        ("sorted", [[], [1], [1, 2], [2]]),
        ("characteristic", [[], [2], [1], [1, 2]]),
        ("multiset", [[], [1], [2], [1, 2]]),
    ],
)
def test_the_three_orders(order, rising):
    assert sorted([[1, 2], [2], [], [1]], key=lambda members: rank(members, order)) == rising
    chain = as_constraint("increasing_set").in_order(order)
    assert holds(chain, list(map(set, rising))) and not holds(chain, list(map(set, rising[::-1])))
    instance = Instance(chain, [Var(ub=[1], name="A")], args=[["A"]])
    assert instance_from_json(to_json(instance)).constraint.set_order == order


@pytest.mark.parametrize(
    ("truth", "name", "arguments"),
    [
        (False, "set_min", [set(), 0]),
        (False, "array_set_intersect", [[], set()]),
        (True, "array_set_union", [[], set()]),
        (False, "array_set_element", [2, [{1}], {1}]),
        (True, "array_var_set_element", [0, Array([{1}], 0), {1}]),
        (False, "at_least_set", [1, [{1, 2}], {1}]),
        (True, "global_cardinality_set", [[{1, 2}, {1}], [1, 1], [2, 2]]),
        (False, "global_cardinality_closed_set", [[{1, 2}], [1], [1]]),
        (False, "roots", [[5, 5], {1}, {5}]),
        (True, "range", [[5, 5], {1}, {5}]),
        (True, "sum_set", [[1], [7], {1, 2}, 7]),
        (True, "if_then_else_var_set", [[False], [{1}], {2}]),
        (True, "at_most1", [[{1}, {1, 2, 3}]]),
        (True, "lex_less_set", [[{1}], [{1}, set()]]),
        (False, "value_precede_set", [1, 2, [{1, 2}, {2}, {1}]]),
        (False, "seq_precede_chain_set", [[{1, 2}]]),
        (False, "array_set_seq", [[{2}, set(), {1}]]),
        (True, "set_convex", [set()]),
        (False, "int_set_channel", [[2], [set()]]),
    ],
)
def test_the_corners_that_the_manual_lists(truth, name, arguments):
    assert holds(name, *arguments) is truth


def test_the_algebra_on_multisets_has_the_papers_meaning():
    s, t = Multiset([1, 1, 2]), Multiset([1, 3])
    results = {"set_union": [1, 1, 2, 3], "set_intersect": [1], "set_diff": [1, 2], "set_symdiff": [1, 2, 3]}
    assert all(holds(name, s, t, Multiset(r), kind="multiset") for name, r in results.items())
    assert holds("multiset_sum", s, t, Multiset([1, 1, 1, 2, 3]))
    assert holds("set_card", s, 3, kind="multiset") and holds("occurs", 1, s, 2)


def test_just_four_families_have_references_and_nothing_is_claimed_of_the_rest(run):
    covered = [
        each for name in ("membership", "relations", "algebra", "element") for each in families()[name]
    ]
    assert set(WITH_A_REFERENCE) == set(targets_of(covered))
    listed = {row["name"]: row for row in run("bc", "list", "--json").json["library"]}
    assert listed.keys() == LIBRARY.keys() and all(
        row["formula"] and row["source"] for row in listed.values()
    )
    assert listed["roots"]["set"] == {"complexity": None, "reference": None}
    with pytest.raises(InputError, match="no reference"):
        strength("roots")


IN_OTHER_ORDERS = [
    Target(as_constraint(name).in_order(order), "set")
    for name in ("set_lt", "set_le_reif")
    for order in SET_ORDERS
    if order != DEFAULT_ORDER
]


@pytest.mark.parametrize("target", [*WITH_A_REFERENCE, *IN_OTHER_ORDERS], ids=lambda target: target.key)
def test_a_reference_is_exact_on_a_whole_scope(target):
    domains = list(whole_scope(target, at_most=2500))
    assert len(domains) > 20
    for instance, right in domains:
        assert propagate(instance) == right, instance


def test_a_repeated_variable_is_propagated_again():
    variables = [IntDomain(range(7), "x"), Var([1, 1], [1, 1], name="M")]
    assert propagate(Instance("occurs", variables, args=["x", "M", "x"])).vars[0] == IntDomain([0])


def test_a_repeated_variable_reaches_a_fixpoint_and_loses_nothing():
    instance = Instance(
        "set_diff", [Var(ub=[1, 2], name="A"), Var([1], [1, 2], name="B")], args=["A", "B", "A"]
    )
    result = propagate(instance)
    assert exact(instance).within(result) and 1 not in result.vars[0].ub
    assert (
        audit_of("reference", "array_var_set_element_reif", expect="hybrid", instances=100).verdict == "pass"
    )

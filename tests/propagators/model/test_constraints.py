"""Constraints made from parts, in and out of the catalogue."""

from dataclasses import replace
from itertools import product
from random import Random
from typing import get_args

import numpy as np
import pytest

from propagators import CONSTRAINTS, Bounds, Constraint, InputError, Instance, Var, propagate, strength
from propagators.model import KINDS
from propagators.model.catalogue import is_catalogued
from propagators.model.parts_definition import Order, Pair, Size
from tests.propagators.test_reference import check
from verify.oracles import exact

RELATIONS = [(pair, None) for pair in get_args(Pair)] + list(product(("<=", ">=", "="), (0, 1, 2)))
COMBINATIONS = [
    Constraint("disjoint", size, pair, cover, order, k)
    for size, (pair, k), cover, order in product(get_args(Size), RELATIONS, (False, True), get_args(Order))
]


def small_instance(rng, constraint, kind):
    def bounds(keep, need):
        ub = [v for v in ([1, 2, 3] if kind == "set" else [1, 1, 2, 2]) if rng.random() < keep]
        return [v for v in ub if rng.random() < need], ub

    def sizes(wanted):
        return sorted(rng.choices(range(3), k=2)) if wanted else None

    need = rng.choice((0, 0.2, 0.5, 1))
    variables = [
        Var(*bounds(0.75, need), sizes(constraint.has_card))
        for _ in range(rng.choice((0, 1, 2, 2, 2, 3, 3, 3)))
    ]
    union = Bounds(*bounds(0.9, need)) if constraint.cover else None
    return Instance(constraint, variables, kind=kind, union=union, k=sizes(constraint.has_k))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_every_combination_of_parts_means_the_same_to_all(kind):
    rng = Random(0)
    for constraint in COMBINATIONS:
        for turn in range(8):
            instance = small_instance(rng, constraint, kind)
            right = exact(instance, "enum")
            assert exact(instance, "sat") == right, repr(instance)
            assert turn or exact(instance, "smt") == right, repr(instance)
            check(instance, right)


def test_the_reference_is_chosen_by_meaning():
    ordered = Constraint("disjoint", pair="empty", order="<")
    variables = [Var(ub=[1, 3]), Var(ub=[2, 3]), Var(ub=[1, 2, 3])]
    assert propagate(Instance(ordered, variables)) == exact(Instance("ordered-disjoint", variables))
    overlapping = Instance(Constraint("disjoint", order="<"), [Var([1], [1]), Var([1], [1, 2])])
    assert str(propagate(overlapping)) == "X1 = {1}, X2 = {1, 2}"
    for row, kind in product(CONSTRAINTS.values(), KINDS):
        assert strength(replace(row, name="mine"), kind) == strength(row, kind)
    assert strength(Constraint("disjoint", "fixed", "<=", built_in_k=1)) == "sound"
    assert strength(Constraint("atmost0", "fixed", "<=", built_in_k=0)) == "bc"


def test_a_constraint_equals_its_name_but_no_namesake():
    row, namesake = CONSTRAINTS["disjoint"], Constraint("disjoint", order="<")
    assert row == "disjoint" and row != "partition" and row in {"disjoint"} and "disjoint" in {row}
    assert f"{row:>9}" == " disjoint"
    assert (
        row == Constraint("disjoint", pair="empty") and row != namesake and row != replace(row, name="mine")
    )
    assert len(set(COMBINATIONS)) == len(COMBINATIONS)
    assert Instance(row, []) != Instance(namesake, [])
    assert is_catalogued(replace(row))
    assert not is_catalogued(namesake) and not is_catalogued(replace(row, name="mine"))


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"order": ">"}, "unknown order '>'; choose from none, <=, <"),
        ({"order": None}, "unknown order 'None'; did you mean 'none'"),
        ({"size": "nonempty"}, "unknown size 'nonempty'; did you mean 'non-empty'"),
        ({"pair": "<"}, "unknown pair '<'"),
        ({"cover": "no"}, "cover: expected True or False"),
        ({"name": None}, "name: expected a string"),
        ({"pair": "<=", "built_in_k": -1}, "cannot be negative"),
        ({"pair": "<=", "built_in_k": 1.0}, "built_in_k must be an integer"),
        ({"pair": "<=", "built_in_k": True}, "built_in_k must be an integer"),
        ({"pair": "empty", "built_in_k": 0}, "the pair 'empty' has no k"),
        ({"built_in_k": 1}, "the pair 'none' has no k"),
    ],
)
def test_a_wrong_part_is_refused(parts, message):
    with pytest.raises(InputError, match=message):
        Constraint(**{"name": "x"} | parts)


def test_a_built_in_k_becomes_a_plain_integer():
    assert type(Constraint("x", pair="=", built_in_k=np.int64(2)).built_in_k) is int

"""What the constraints mean. Every oracle, certificate and reduction answers to this file."""

from collections.abc import Callable, Iterable
from itertools import combinations, pairwise
from typing import Any

from propagators.model.catalogue import Order, Pair, Size
from propagators.model.errors import expected
from propagators.model.instance import Instance
from propagators.model.multiset import Multiset, union_of
from propagators.model.result import Assignment, as_assignment

SIZE: dict[Size, Callable[[Multiset, Any], bool]] = {
    "free": lambda x, card: True,
    "non-empty": lambda x, card: len(x) > 0,
    "fixed": lambda x, card: card.low <= len(x) <= card.high,
}
PAIR: dict[Pair, Callable[[Multiset, Multiset, Any], bool]] = {
    "empty": lambda x, y, k: x.support.isdisjoint(y.support),
    "<=": lambda x, y, k: len(x & y) <= k,
    ">=": lambda x, y, k: len(x & y) >= k,
    "=": lambda x, y, k: len(x & y) == k,
    "different": lambda x, y, k: x != y,
}
ORDER: dict[Order, Callable[[Multiset, Multiset], bool]] = {
    "<=": lambda x, y: x == y or x.precedes(y),
    "<": lambda x, y: x.precedes(y),
}


def holds(instance: Instance, assignment: Assignment) -> bool:
    """Whether the constraint is true of `assignment`, whatever the bounds."""
    c, xs = instance.constraint, assignment.vars
    k = assignment.k if c.built_in_k is None else c.built_in_k
    return (
        all(SIZE[c.size](x, var.card) for x, var in zip(xs, instance.vars, strict=True))
        and (c.pair == "none" or all(PAIR[c.pair](x, y, k) for x, y in combinations(xs, 2)))
        and (not c.cover or union_of(xs) == assignment.union)
        and (c.order == "none" or all(ORDER[c.order](x, y) for x, y in pairwise(xs)))
    )


def satisfies(instance: Instance, assignment: Assignment | Iterable[Iterable[int]]) -> bool:
    """Whether `assignment` is a solution: inside the bounds, and the constraint is true of it."""
    if not isinstance(instance, Instance):
        raise expected("an Instance", instance)
    bounds = instance.bounds
    assignment = as_assignment(assignment, bounds)
    return bounds.admits(assignment) and holds(instance, assignment)

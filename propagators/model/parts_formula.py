"""The formula of the paper's constraints, written apart from their definition.

It grows with the pairs of variables that can share a value. The stored certificates of the reified forms
depend on its exact terms.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise
from math import comb

from propagators.model.parts_definition import Order, Pair, Size
from propagators.model.terms import (
    FALSE,
    TRUE,
    ZERO,
    Condition,
    Least,
    SetTerm,
    Term,
    all_of,
    any_of,
    possible,
    total,
)


def parts_condition(
    size: Size, pair: Pair, order: Order, xs: Sequence[SetTerm], union: SetTerm | None, k: Term | int
) -> Condition:
    holders: defaultdict[int, list[int]] = defaultdict(list)
    for i, x in enumerate(xs):
        for v in possible(x):
            holders[v].append(i)
    conditions = [x.size >= 1 for x in xs] if size == "non-empty" else []
    if pair == "empty":
        conditions += [total(xs[i].has(v) for i in holders[v]) <= 1 for v in sorted(holders)]
    elif pair != "none":
        meeting = {both for column in set(map(tuple, holders.values())) for both in combinations(column, 2)}
        conditions += _pairs(pair, xs, sorted(meeting), k)
    if union is not None:
        conditions += [x <= union for x in xs]
        for v in possible(union):
            conditions.append(
                any_of([~union.has(v), *(xs[i].count(v) >= union.count(v) for i in holders[v])])
            )
    conditions += [_before(x, y, order) for x, y in pairwise(xs) if order != "none"]
    return all_of(conditions)


def _pairs(
    pair: Pair, xs: Sequence[SetTerm], meeting: Sequence[tuple[int, int]], k: Term | int
) -> list[Condition]:
    """Two variables that cannot meet share nothing, and are equal only if both are empty."""
    if pair == "different":
        return [*(xs[i] != xs[j] for i, j in meeting), total(x.size < 1 for x in xs) <= 1]
    sizes = [_shared(xs[i], xs[j]) for i, j in meeting]
    sizes += [ZERO] if len(meeting) < comb(len(xs), 2) else []
    return [size <= k if pair == "<=" else size >= k if pair == ">=" else size == k for size in sizes]


def _shared(x: SetTerm, y: SetTerm) -> Term:
    return total(Least(x.count(v), y.count(v)) for v in sorted(x.counts.keys() & y.counts.keys()))


def _before(x: SetTerm, y: SetTerm, order: Order) -> Condition:
    """Each value overrules all the smaller ones, unless the two have as many copies of it."""
    decided = TRUE if order == "<=" else FALSE
    for v in possible(x, y):
        decided = (x.count(v) < y.count(v)) | ((x.count(v) <= y.count(v)) & decided)
    return decided

"""The formula of the paper's constraints, written apart from their definition.

Their reified forms are encoded from it. Stored certificates depend on its exact terms.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

from propagators.model.parts_definition import Order, Pair, Size
from propagators.model.terms import FALSE, TRUE, Condition, SetTerm, Term, all_of, any_of, possible, total


def parts_condition(
    size: Size, pair: Pair, order: Order, xs: Sequence[SetTerm], union: SetTerm | None, k: Term | int
) -> Condition:
    conditions = [x.size >= 1 for x in xs] if size == "non-empty" else []
    conditions += _pairs(pair, xs, k)
    if union is not None:
        conditions += [x <= union for x in xs]
        conditions += [
            any_of([~union.has(v), *(x.count(v) >= union.count(v) for x in xs)]) for v in possible(union)
        ]
    conditions += [_before(x, y, order) for x, y in pairwise(xs) if order != "none"]
    return all_of(conditions)


def _pairs(pair: Pair, xs: Sequence[SetTerm], k: Term | int) -> Iterator[Condition]:
    if pair == "empty":
        yield from (total(x.has(v) for x in xs) <= 1 for v in possible(*xs))
    elif pair == "different":
        yield from (x != y for x, y in combinations(xs, 2))
    elif pair != "none":
        for x, y in combinations(xs, 2):
            shared = total(_least(x.count(v), y.count(v)) for v in possible(x))
            yield shared <= k if pair == "<=" else shared >= k if pair == ">=" else shared == k


def _least(a: Term, b: Term) -> Term:
    certain, possibly = min(a.low, b.low), min(a.high, b.high)
    return total((a >= copies) & (b >= copies) for copies in range(certain + 1, possibly + 1)) + certain


def _before(x: SetTerm, y: SetTerm, order: Order) -> Condition:
    """Each value overrules all the smaller ones, unless the two have as many copies of it."""
    decided = TRUE if order == "<=" else FALSE
    for v in possible(x, y):
        decided = (x.count(v) < y.count(v)) | ((x.count(v) <= y.count(v)) & decided)
    return decided

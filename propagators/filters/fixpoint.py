"""A constraint's parts, each taken alone: their fixpoint, and whether they are all entailed.

Sizes are unary constraints, the pairwise relation and the order are binary, and the union is one more.
The fixpoint is sound, and exact on fixed variables. Every round but the last moves a bound, so there are at
most as many as undecided occurrences; a round costs O(n²d), and revisits only what the one before changed.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations, pairwise
from typing import Any

from propagators.filters.chain import chain_bc
from propagators.filters.pairs import at_least_bc, at_most_bc, different_bc, overlapping
from propagators.filters.rows import Number, RangeRow, SetRow
from propagators.filters.size import size_bc, sizes
from propagators.filters.union import Suppliers, union_bc, union_is_entailed
from propagators.model import PaperConstraint
from propagators.model.parts_definition import Pair

_PAIR_RULES: dict[Pair, tuple[Callable[[SetRow, SetRow, Number], None], ...]] = {
    "none": (),
    "empty": (at_most_bc,),
    "<=": (at_most_bc,),
    ">=": (at_least_bc,),
    "=": (at_most_bc, at_least_bc),
    "different": (different_bc,),
}


def k_among(parts: PaperConstraint, rest: Sequence[Any]) -> Number:
    """`rest` is what follows the variables in the arguments: the union and then k, where there are such.

    A constraint with no k of its own bounds intersections by its built-in one, or by zero.
    """
    constant = parts.built_in_k or 0
    return rest[-1] if len(rest) > parts.cover else RangeRow(constant, constant)


def parts_fixpoint(parts: PaperConstraint, xs: list[SetRow], *rest: Any) -> None:
    k, rules, n = k_among(parts, rest), _PAIR_RULES[parts.pair], len(xs)
    neighbours = _neighbours(parts.pair, xs, k)
    if parts.cover:
        union_bc(xs, rest[0])
    suppliers = Suppliers(xs, rest[0]) if parts.cover else None
    changed = set(range(n))
    for i, x in enumerate(xs):
        x.on_change = partial(changed.add, i)
    while changed:
        woken, ends = changed.copy(), (k.low, k.high)
        changed.clear()
        for i in sorted(woken):
            x = xs[i]
            if parts.size != "free":
                size_bc(x, *sizes(parts, x))
            for j in neighbours[i]:
                if j > i or j not in woken:
                    for rule in rules:
                        rule(x, xs[j], k)
            if parts.order != "none":
                if i + 1 < n:
                    chain_bc(parts, (x, xs[i + 1]))
                if i > 0 and i - 1 not in woken:
                    chain_bc(parts, (xs[i - 1], x))
            if suppliers is not None:
                suppliers.revise(i)
        if parts.pair == "=" and (k.low, k.high) != ends:
            changed.update(range(n))  # Only equality both reads and moves each end of k.
    if parts.cover:
        union_bc(xs, rest[0])  # Only the union's own bounds are left to narrow.


def _neighbours(pair: Pair, xs: list[SetRow], k: Number) -> Sequence[Sequence[int]]:
    """The pairs worth a visit. Variables that cannot meet say only that their intersection is empty."""
    n = len(xs)
    if pair == "none":
        return [()] * n
    if pair == "different":
        return [[j for j in range(n) if j != i] for i in range(n)]
    neighbours = overlapping(xs)
    if k.low < 0 and pair != ">=" and n > 1:  # Only the k of a reified form can be negative.
        k.narrow(0, k.high)
    if pair in (">=", "=") and any(len(met) < n - 1 for met in neighbours):
        k.narrow(k.low, 0)
    return neighbours


_ENTAILED: dict[Pair, Callable[[SetRow, SetRow, Number], bool]] = {
    "empty": lambda x, y, k: x.ub.isdisjoint(y.ub),
    "<=": lambda x, y, k: len(x.ub & y.ub) <= k.low,
    ">=": lambda x, y, k: len(x.lb & y.lb) >= k.high,
    "=": lambda x, y, k: len(x.ub & y.ub) <= k.low and len(x.lb & y.lb) >= k.high,
    "different": lambda x, y, k: not x.may_equal(y),
}


def parts_are_entailed(parts: PaperConstraint, xs: list[SetRow], *rest: Any) -> bool:
    """Whether the constraint holds of every assignment, which its reified form asks. O(n²d).

    Each part is tried on its worst case. A `card` holds whether the constraint does or not.
    """
    k, is_strict = k_among(parts, rest), parts.order == "<"

    def in_order(x: SetRow, y: SetRow) -> bool:
        return x.ub.precedes(y.lb) if is_strict else not y.lb.precedes(x.ub)

    return (
        (parts.size != "non-empty" or all(x.lb for x in xs))
        and (parts.order == "none" or all(in_order(x, y) for x, y in pairwise(xs)))
        and (not parts.cover or union_is_entailed(xs, rest[0]))
        and (parts.pair == "none" or all(_ENTAILED[parts.pair](x, y, k) for x, y in combinations(xs, 2)))
    )

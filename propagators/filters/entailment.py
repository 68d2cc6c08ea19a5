"""Whether one of the paper's constraints holds of every assignment, which its reified form asks. O(n²d)."""

from collections.abc import Callable
from itertools import combinations, pairwise
from typing import Any

from propagators.filters.fixpoint import k_among
from propagators.filters.rows import Number, SetRow
from propagators.filters.union import union_is_entailed
from propagators.model import PaperConstraint
from propagators.model.parts_definition import Pair

_PAIR: dict[Pair, Callable[[SetRow, SetRow, Number], bool]] = {
    "empty": lambda x, y, k: x.ub.isdisjoint(y.ub),
    "<=": lambda x, y, k: len(x.ub & y.ub) <= k.low,
    ">=": lambda x, y, k: len(x.lb & y.lb) >= k.high,
    "=": lambda x, y, k: len(x.ub & y.ub) <= k.low and len(x.lb & y.lb) >= k.high,
    "different": lambda x, y, k: not x.may_equal(y),
}


def parts_are_entailed(parts: PaperConstraint, xs: list[SetRow], *rest: Any) -> bool:
    """Each part is tried on its worst case. A `card` holds whether the constraint does or not."""
    k, is_strict = k_among(parts, rest), parts.order == "<"

    def in_order(x: SetRow, y: SetRow) -> bool:
        return x.ub.precedes(y.lb) if is_strict else not y.lb.precedes(x.ub)

    return (
        (parts.size != "non-empty" or all(x.lb for x in xs))
        and (parts.order == "none" or all(in_order(x, y) for x, y in pairwise(xs)))
        and (not parts.cover or union_is_entailed(xs, rest[0]))
        and (parts.pair == "none" or all(_PAIR[parts.pair](x, y, k) for x, y in combinations(xs, 2)))
    )

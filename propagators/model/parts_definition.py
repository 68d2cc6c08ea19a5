"""What the paper's constraints mean. Every oracle, certificate and reduction answers to this file.

A value is a `frozenset` or a `Multiset`. The sizes that `card` fixes are checked with each variable's bounds.
"""

from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from typing import Any, Literal

Size = Literal["free", "non-empty", "fixed"]
Pair = Literal["none", "empty", "<=", ">=", "=", "different"]
Order = Literal["none", "<=", "<"]

PAIR: dict[Pair, Callable[[Any, Any, Any], bool]] = {
    "empty": lambda x, y, k: x.isdisjoint(y),
    "<=": lambda x, y, k: len(x & y) <= k,
    ">=": lambda x, y, k: len(x & y) >= k,
    "=": lambda x, y, k: len(x & y) == k,
    "different": lambda x, y, k: x != y,
}
# The multiset order compares the occurrences from the largest down.
ORDER: dict[Order, Callable[[Any, Any], bool]] = {
    "<=": lambda x, y: sorted(x, reverse=True) <= sorted(y, reverse=True),
    "<": lambda x, y: sorted(x, reverse=True) < sorted(y, reverse=True),
}


def parts_hold(size: Size, pair: Pair, order: Order, xs: Sequence[Any], union: Any, k: int | None) -> bool:
    """`union` is None for a constraint with no cover, and `k` for one that compares no size."""
    if pair != "none":
        related = PAIR[pair]
        for x, y in combinations(xs, 2):
            if not related(x, y, k):
                return False
    return (
        (size != "non-empty" or all(xs))
        and (union is None or type(union)().union(*xs) == union)
        and (order == "none" or all(ORDER[order](x, y) for x, y in pairwise(xs)))
    )

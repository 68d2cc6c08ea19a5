"""The paper's constraints on Choco, made from their four parts."""

from collections.abc import Iterator
from itertools import combinations
from math import comb
from typing import Any

from propagators.model import PaperConstraint
from verify.engine.subjects.choco.library import Declined, size_of

MAX_TOTAL_SPAN = 2_000_000  # over our model's intersection variables; ten times that takes Choco 20 s


def conjuncts(parts: PaperConstraint, model: Any, xs: list[Any], *further: Any) -> Iterator[Any]:
    """Choco's constraints that together say it, for the caller to post or to reify.

    `further` has the union and k, where it takes them. What only defines a new variable is posted here.
    """
    values = sorted(set[int]().union(*(x.get_ub() for x in (*xs, *further[: parts.cover])))) or [0]
    k = further[-1] if parts.has_k else model.intvar(parts.built_in_k or 0)
    if parts.size == "non-empty":
        yield from map(model.set_not_empty, xs)
    if parts.cover:
        yield (model.set_partition if parts.pair == "empty" else model.set_union)(xs, further[0])
    if len(xs) < 2:
        return
    if parts.pair == "empty" and not parts.cover:
        yield model.set_all_disjoint(xs)
    elif parts.pair == "different":
        yield model.set_all_different(xs)
    elif parts.pair in ("<=", ">=", "="):
        if (values[-1] - values[0]) * comb(len(xs), 2) > MAX_TOTAL_SPAN:
            raise Declined
        for x, y in combinations(xs, 2):
            possible = x.get_ub() & y.get_ub()
            shared, size = model.setvar(set(), possible), model.intvar(0, len(possible))
            model.set_intersection([x, y], shared, True).post()
            size_of(model, shared, size).post()
            yield model.arithm(size, parts.pair, k)
    if parts.order != "none":
        # Choco's own order on sets is another one, so the occurrence vectors are ordered instead.
        vectors = [[model.set_bool_view(x, v) for v in reversed(values)] for x in xs]
        yield (model.lex_chain_less if parts.order == "<" else model.lex_chain_less_eq)(*vectors)

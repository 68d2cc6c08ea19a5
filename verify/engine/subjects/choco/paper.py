"""The paper's constraints on Choco, posted from their four parts."""

from itertools import combinations
from typing import Any

from propagators.model import Instance
from verify.engine.subjects.choco.library import size_of


def post_parts(model: Any, instance: Instance, rows: list[Any]) -> None:
    """`rows` has Choco's variable for each of the instance's domains."""
    constraint, xs = instance.parts, rows[: len(instance.vars)]
    k = model.intvar(constraint.built_in_k or 0) if instance.k is None else rows[-1]
    if constraint.size == "non-empty":
        for x in xs:
            model.set_not_empty(x).post()
    if constraint.cover:
        (model.set_partition if constraint.pair == "empty" else model.set_union)(xs, rows[len(xs)]).post()
    if len(xs) < 2:
        return
    if constraint.pair == "empty" and not constraint.cover:
        model.set_all_disjoint(xs).post()
    elif constraint.pair == "different":
        model.set_all_different(xs).post()
    elif constraint.pair in ("<=", ">=", "="):
        for x, y in combinations(xs, 2):
            possible = x.get_ub() & y.get_ub()
            shared, size = model.setvar(set(), possible), model.intvar(0, len(possible))
            model.set_intersection([x, y], shared, True).post()
            size_of(model, shared, size).post()
            model.arithm(size, constraint.pair, k).post()
    if constraint.order != "none":
        # Choco's own order on sets is another one, so the occurrence vectors are ordered instead.
        falling = (instance.values or [0])[::-1]
        vectors = [[model.set_bool_view(x, v) for v in falling] for x in xs]
        (model.lex_chain_less if constraint.order == "<" else model.lex_chain_less_eq)(*vectors).post()

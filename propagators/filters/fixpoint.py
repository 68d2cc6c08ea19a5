"""The fixpoint of a constraint's parts, each filtered alone. Sound, and exact on fixed variables.

Sizes are unary constraints, the pairwise relation and the order are binary, and the union is one more.
Every round but the last moves a bound, so there are at most as many as undecided occurrences; a round
costs O(n²d), and revisits only the variables that the one before it changed.
"""

from collections.abc import Callable, Sequence

from propagators.filters.chain import chain_bc
from propagators.filters.pairs import at_least_bc, at_most_bc, different_bc, overlapping
from propagators.filters.size import size_bc
from propagators.filters.store import Store
from propagators.filters.union import Suppliers, union_bc
from propagators.model.parts_definition import Pair

_PAIR_RULES: dict[Pair, tuple[Callable[[Store, int, int], None], ...]] = {
    "none": (),
    "empty": (at_most_bc,),
    "<=": (at_most_bc,),
    ">=": (at_least_bc,),
    "=": (at_most_bc, at_least_bc),
    "different": (different_bc,),
}


def parts_fixpoint(store: Store) -> None:
    constraint, everyone = store.instance.parts, range(store.n)
    rules = _PAIR_RULES[constraint.pair]
    neighbours = _neighbours(store)
    if constraint.cover:
        union_bc(store)
    suppliers = Suppliers(store) if constraint.cover else None
    store.changed = set(everyone)
    while store.changed:
        woken, k = store.changed, store.k
        store.changed = set()
        for i in sorted(woken - {store.n}):
            if constraint.size != "free":
                size_bc(store, i)
            for j in neighbours[i]:
                if j > i or j not in woken:
                    for rule in rules:
                        rule(store, i, j)
            if constraint.order != "none":
                if i + 1 < store.n:
                    chain_bc(store, (i, i + 1))
                if i > 0 and i - 1 not in woken:
                    chain_bc(store, (i - 1, i))
            if suppliers is not None:
                suppliers.revise(i)
        if store.k != k and constraint.pair == "=":
            store.changed.update(everyone)  # Only equality both reads and moves each end of k.
    if constraint.cover:
        union_bc(store)  # Only the union's own bounds are left to narrow.


def _neighbours(store: Store) -> Sequence[Sequence[int]]:
    """The pairs worth a visit. Variables that cannot meet say only that their intersection is empty."""
    pair, n = store.instance.parts.pair, store.n
    if pair == "none":
        return [()] * n
    if pair == "different":
        return [[j for j in range(n) if j != i] for i in range(n)]
    neighbours = overlapping(store)
    if pair in (">=", "=") and any(len(met) < n - 1 for met in neighbours):
        store.narrow_k(0, 0)
    return neighbours

"""Disjoint variables with X1 < … < Xn, which the paper leaves open. Bound consistent, in O(nd).

Disjoint multisets are ordered by their largest values, their *tops*. So the constraint asks only for
rising tops, and the lower bounds with those tops added are a solution. See docs/proofs.md.
"""

from math import inf

from propagators.filters.disjoint import disjoint_bc
from propagators.filters.store import Failure, Store
from propagators.model.multiset import set_of

_EMPTY = -inf  # the top of the empty multiset


def ordered_disjoint_bc(store: Store) -> None:
    disjoint_bc(store)
    options = [_tops(store, i) for i in range(store.n)]

    # The lowest rising tops, from the left; then the highest, from the right.
    lowest: list[float] = []
    for tops in options:
        above = [top for top in tops if not lowest or top > lowest[-1]]
        if not above:
            raise Failure
        lowest.append(min(above))
    highest: list[float] = []
    for tops in reversed(options):
        highest.append(max(top for top in tops if not highest or top < highest[-1]))
    highest.reverse()

    # A variable with one possible top has it, and nobody else does. Any other value can be avoided.
    for i, (low, high) in enumerate(zip(lowest, highest, strict=True)):
        store.restrict(i, store.ub[i].only({v for v in store.ub[i].support if v <= high}))
        if low == high != _EMPTY:
            store.include(i, set_of([int(high)]))
    disjoint_bc(store)


def _tops(store: Store, i: int) -> list[float]:
    floor = max(store.lb[i].support, default=_EMPTY)
    return [top for top in (_EMPTY, *store.ub[i].support) if top >= floor]

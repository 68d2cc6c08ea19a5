"""low ≤ |X| ≤ high, for one variable. Bound consistent, in O(d)."""

from propagators.filters.store import Failure, Store
from propagators.model.multiset import Multiset, counted


def size_bc(store: Store, i: int) -> None:
    """A count can rise only by the room above lb, and fall only by what ub has to spare."""
    low, high = store.sizes(i)
    lb, ub = store.lb[i], store.ub[i]
    room, spare = high - len(lb), len(ub) - low
    if room < 0 or spare < 0:
        raise Failure
    widest = widest_gap(lb, ub)
    if room < widest:
        store.restrict(i, counted({v: lb.count(v) + room for v in ub.support}))
    if spare < widest:
        store.include(i, counted({v: count - spare for v, count in ub.counts().items()}))


def widest_gap(lb: Multiset, ub: Multiset) -> int:
    """An upper limit, found in constant time on sets, on how far any one count can move."""
    return min(len(ub) - len(lb), len(ub) - len(ub.support) + 1)

"""The binary relations between two variables. Each is bound consistent, in O(d)."""

from collections import defaultdict

from propagators.filters.size import widest_gap
from propagators.filters.store import Failure, Store
from propagators.model.multiset import counted


def at_most_bc(store: Store, i: int, j: int) -> None:
    """|Xi ∩ Xj| ≤ k. The lower bounds are the best case, so each count is tried against them."""
    shared = len(store.lb[i] & store.lb[j])
    store.narrow_k(shared, store.k.high)
    room = store.k.high - shared
    for mine, other in ((i, j), (j, i)):
        lb, ub, theirs = store.lb[mine], store.ub[mine], store.lb[other]
        if room < widest_gap(lb, ub):
            # Copies beyond the other's count add nothing to the intersection.
            caps = {
                v: cap for v in theirs.support & ub.support if (cap := lb.count(v) + room) < theirs.count(v)
            }
            store.restrict(mine, ub.with_counts(caps))


def at_least_bc(store: Store, i: int, j: int) -> None:
    """|Xi ∩ Xj| ≥ k. The upper bounds are the best case, and can lose only what they have to spare."""
    if len(store.lb[i] & store.lb[j]) >= store.k.high:
        return
    possible = store.ub[i] & store.ub[j]
    store.narrow_k(store.k.low, len(possible))
    spare = len(possible) - store.k.low
    if spare <= len(possible) - len(possible.support):
        needed = counted({v: count - spare for v, count in possible.counts().items()})
        store.include(i, needed)
        store.include(j, needed)


def different_bc(store: Store, i: int, j: int) -> None:
    """Xi ≠ Xj. A bound loses its support only if it is the one candidate that the other has taken."""
    for fixed, other in ((i, j), (j, i)):
        taken, lb, ub = store.lb[fixed], store.lb[other], store.ub[other]
        if taken != store.ub[fixed] or taken not in (lb, ub):
            continue
        undecided = (ub - lb).support
        if not undecided:
            raise Failure
        if len(undecided) == 1:
            [v] = undecided
            if taken == lb:
                store.include(other, lb.with_counts({v: lb.count(v) + 1}))
            else:
                store.restrict(other, ub.with_counts({v: ub.count(v) - 1}))


def overlapping(store: Store) -> list[list[int]]:
    """For each variable, the others whose upper bounds meet its own."""
    holders: defaultdict[int, int] = defaultdict(int)  # value -> a bitset of variables
    for i in range(store.n):
        bit = 1 << i
        for v in store.ub[i].support:
            holders[v] |= bit
    neighbours = []
    for i in range(store.n):
        met = 0
        for v in store.ub[i].support:
            met |= holders[v]
        neighbours.append(_members(met & ~(1 << i)))
    return neighbours


def _members(bitset: int) -> list[int]:
    members = []
    while bitset:
        lowest = bitset & -bitset
        members.append(lowest.bit_length() - 1)
        bitset ^= lowest
    return members

"""The binary relations between two variables. Each is bound consistent, in O(d)."""

from collections import defaultdict

from propagators.filters.rows import Failure, Number, SetRow
from propagators.filters.size import widest_gap
from propagators.model.multiset import counted


def at_most_bc(x: SetRow, y: SetRow, k: Number) -> None:
    """|Xi ∩ Xj| ≤ k. The lower bounds are the best case, so each count is tried against them."""
    if x.lb.isdisjoint(y.ub) and y.lb.isdisjoint(x.ub):
        k.narrow(0, k.high)
        return
    shared = len(x.lb & y.lb)
    k.narrow(shared, k.high)
    room = k.high - shared
    for mine, other in ((x, y), (y, x)):
        lb, ub, theirs = mine.lb, mine.ub, other.lb
        if room < widest_gap(lb, ub):
            # Copies beyond the other's count add nothing to the intersection.
            common = theirs.support & ub.support
            caps = {v: cap for v in common if (cap := lb.count(v) + room) < theirs.count(v)}
            mine.restrict(ub.with_counts(caps))


def at_least_bc(x: SetRow, y: SetRow, k: Number) -> None:
    """|Xi ∩ Xj| ≥ k. The upper bounds are the best case, and can lose only what they have to spare."""
    if len(x.lb & y.lb) >= k.high:
        return
    possible = x.ub & y.ub
    k.narrow(k.low, len(possible))
    spare = len(possible) - k.low
    if spare <= len(possible) - len(possible.support):
        needed = counted({v: count - spare for v, count in possible.counts().items()})
        x.include(needed)
        y.include(needed)


def different_bc(x: SetRow, y: SetRow, _k: Number) -> None:
    """Xi ≠ Xj. A bound loses its support only if it is the one candidate that the other has taken."""
    for fixed, other in ((x, y), (y, x)):
        taken, lb, ub = fixed.lb, other.lb, other.ub
        if taken != fixed.ub or taken not in (lb, ub):
            continue
        undecided = (ub - lb).support
        if not undecided:
            raise Failure
        if len(undecided) == 1:
            [v] = undecided
            if taken == lb:
                other.include(lb.with_counts({v: lb.count(v) + 1}))
            else:
                other.restrict(ub.with_counts({v: ub.count(v) - 1}))


def overlapping(xs: list[SetRow]) -> list[list[int]]:
    """For each variable, the others whose upper bounds meet its own."""
    holders: defaultdict[int, int] = defaultdict(int)  # value -> a bitset of variables
    for i, x in enumerate(xs):
        bit = 1 << i
        for v in x.ub.support:
            holders[v] |= bit
    neighbours = []
    for i, x in enumerate(xs):
        met = 0
        for v in x.ub.support:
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

"""low ≤ |X| ≤ high, for one variable. Bound consistent, in O(d)."""

from propagators.filters.rows import Failure, SetRow
from propagators.model import PaperConstraint
from propagators.model.multiset import Multiset, counted


def sizes(parts: PaperConstraint, x: SetRow) -> tuple[int, int]:
    """The least and the greatest size that the constraint allows a variable."""
    if parts.size == "fixed" and x.card:
        return x.card
    return 1 if parts.size == "non-empty" else 0, len(x.ub)


def size_bc(x: SetRow, low: int, high: int) -> None:
    """A count can rise only by the room above lb, and fall only by what ub has to spare."""
    lb, ub = x.lb, x.ub
    room, spare = high - len(lb), len(ub) - low
    if room < 0 or spare < 0:
        raise Failure
    widest = widest_gap(lb, ub)
    if room < widest:
        x.restrict(counted({v: lb.count(v) + room for v in ub.support}))
    if spare < widest:
        x.include(counted({v: count - spare for v, count in ub.counts().items()}))


def widest_gap(lb: Multiset, ub: Multiset) -> int:
    """An upper limit, found in constant time on sets, on how far any one count can move."""
    return min(len(ub) - len(lb), len(ub) - len(ub.support) + 1)

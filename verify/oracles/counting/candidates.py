"""Counting the *candidates* of a variable, the multisets within its bounds and size, without listing them."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache

from propagators.model import Bounds, Var


class Candidates:
    """Each is `lb` with `low` to `high` extra copies in all, of which a value has no more than its gap."""

    def __init__(self, x: Var) -> None:
        assert x.card is not None
        self.lb, self.ub, self.gaps = x.lb, x.ub, (x.ub - x.lb).counts()
        self.total = sum(self.gaps.values())
        self.low, self.high = max(x.card.low - len(x.lb), 0), min(x.card.high - len(x.lb), self.total)

    def count(self, cap: int, gap: int = 0, extra: int = 0) -> int:
        """How many there are, up to `cap`; or how many have `extra` copies of one value with this `gap`."""
        low, high, later = self.low - extra, self.high - extra, self.total - gap
        if max(low, 0) > min(high, later):
            return 0
        if high == 0 or low == later:
            return 1
        if len(self.gaps) > cap:
            return cap  # Any size but the least and the greatest has as many candidates as values, or more.
        others = list(self.gaps.values())
        if gap:
            others.remove(gap)
        ways = {0: 1}  # by the copies so far, the choices that can be completed
        for other in others:
            later -= other
            before, ways, found = ways, defaultdict(int), 0
            for copies, choices in before.items():
                more = _extras(other, later, low - copies, high - copies)
                if (found := found + choices * len(more)) >= cap:
                    return cap
                for each in more:
                    ways[copies + each] += choices
        return sum(ways.values())

    def bounds_without(self, lost: int, lost_with: Callable[[int, int], int]) -> Bounds:
        """The bounds of the rest, when some candidates but not all are `lost`.

        Of those, `lost_with(v, c)` have c copies of v. That count stays if more candidates have it.
        """
        ways = cache(lambda gap, extra: self.count(lost + 1, gap, extra))

        def first_to_stay(v: int, extras: range) -> int:
            base, gap = self.lb.count(v), self.gaps[v]
            for extra in extras:
                if (found := ways(gap, extra)) > lost or found > lost_with(v, base + extra):
                    break
            return base + extra

        at_risk = {
            gap: _extras(gap, self.total - gap, self.low, self.high)
            for gap in set(self.gaps.values())
            if min(ways(gap, 0), ways(gap, gap)) <= lost
        }
        rising = {v: at_risk[gap] for v, gap in self.gaps.items() if gap in at_risk}
        return Bounds(
            self.lb.with_counts({v: first_to_stay(v, extras) for v, extras in rising.items()}),
            self.ub.with_counts({v: first_to_stay(v, extras[::-1]) for v, extras in rising.items()}),
        )


def _extras(gap: int, others: int, low: int, high: int) -> range:
    """The extra copies that a value may have, if up to `others` more must bring the sum from low to high."""
    return range(max(low - others, 0), min(high, gap) + 1)

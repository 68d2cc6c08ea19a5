"""Xi ≠ Xj for all i < j, with fixed sizes. Bound consistent, in O(n⁴ + n³d) for bounded counts.

The paper calls this NP-hard, but it is alldifferent over *candidates*, the multisets that a variable
could be. A variable with n candidates or more can always be served last, so only those with fewer
take part in a matching; the others just avoid the candidates that the matching cannot spare.
"""

from collections import Counter
from collections.abc import Iterable
from functools import reduce

from propagators.filters.flow import share
from propagators.filters.rows import SetRow
from propagators.filters.size import size_bc, sizes
from propagators.model import Multiset, PaperConstraint
from propagators.model.multiset import counted, union_of


def distinct_bc(parts: PaperConstraint, xs: list[SetRow]) -> None:
    for x in xs:
        size_bc(x, *sizes(parts, x))
    domains, n = [_Candidates(x, *sizes(parts, x)) for x in xs], len(xs)
    narrow = {i: domain.listed() for i, domain in enumerate(domains) if domain.count(n) < n}

    names = list({candidate for listed in narrow.values() for candidate in listed})
    number = {candidate: place for place, candidate in enumerate(names)}
    choices = [frozenset(number[candidate] for candidate in listed) for listed in narrow.values()]
    shares = share(choices, [1] * len(choices), [1] * len(choices), required=frozenset())

    for i, possible in zip(narrow, shares.possible, strict=True):
        left = [names[place] for place in possible]
        xs[i].narrow(reduce(Multiset.__and__, left), union_of(left))
    used_up = [names[place] for place in shares.used]
    for i, domain in enumerate(domains):
        if i not in narrow:
            _avoid(xs[i], domain, [candidate for candidate in used_up if candidate in domain])


class _Candidates:
    """The multisets within a variable's bounds and size, as numbers of extra copies on top of lb."""

    def __init__(self, x: SetRow, least: int, most: int) -> None:
        self.lb, self.ub = x.lb, x.ub
        self.gaps = (self.ub - self.lb).counts()
        self.total = sum(self.gaps.values())
        self.low, self.high = least - len(self.lb), most - len(self.lb)

    def __contains__(self, candidate: Multiset) -> bool:
        return self.lb <= candidate <= self.ub and self.low <= len(candidate) - len(self.lb) <= self.high

    def _extras(self, added: int, gap: int, later: int) -> range:
        """How many copies of a value still allow a right size, with `later` copies to come."""
        return range(max(0, self.low - added - later), min(gap, self.high - added) + 1)

    def count(self, cap: int, value: int | None = None, extra: int = 0) -> int:
        """How many there are, up to `cap`; or how many have just `extra` more copies of `value`."""
        later = self.total - (0 if value is None else self.gaps[value])
        if extra == self.high or extra + later == self.low:
            return 1  # All the other values are forced.
        ways = Counter({extra: 1})  # copies added so far -> choices, each of which can be completed
        for v, gap in self.gaps.items():
            if v != value:
                later -= gap
                before, ways = ways, Counter()
                for added, choices in before.items():
                    for more in self._extras(added, gap, later)[:cap]:
                        ways[added + more] += choices
                if ways.total() >= cap:
                    return cap
        return ways.total()

    def listed(self) -> list[Multiset]:
        """Decide the values one by one. A choice is finished as soon as the rest of it is forced."""
        finished, later, to_come = [], self.total, set(self.gaps)
        partial = [(0, self.lb)]
        for v, gap in self.gaps.items():
            later -= gap
            to_come.remove(v)
            before, partial = partial, []
            for added, chosen in before:
                for more in self._extras(added, gap, later):
                    longer = chosen.with_counts({v: self.lb.count(v) + more}) if more else chosen
                    if added + more == self.high:
                        finished.append(longer)
                    elif added + more + later == self.low:
                        finished.append(longer | self.ub.only(to_come))
                    else:
                        partial.append((added + more, longer))
        return finished + [chosen for _, chosen in partial]


def _avoid(x: SetRow, domain: _Candidates, forbidden: list[Multiset]) -> None:
    """Move each bound past the counts that only forbidden candidates have."""

    def first_supported(v: int, extras: Iterable[int]) -> int:
        base: int = domain.lb.count(v)
        lost = Counter(candidate.count(v) - base for candidate in forbidden)
        return base + next(e for e in extras if not lost[e] or domain.count(lost[e] + 1, v, e) > lost[e])

    if forbidden:
        rising = {v: range(gap + 1) for v, gap in domain.gaps.items()}
        x.include(counted({v: first_supported(v, e) for v, e in rising.items()}))
        x.restrict(domain.ub.with_counts({v: first_supported(v, e[::-1]) for v, e in rising.items()}))

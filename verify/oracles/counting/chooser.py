"""Choosing different candidates for the variables, by augmenting paths. Nothing here is trusted."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from propagators.model import Multiset
from propagators.model.multiset import counted
from verify.oracles.counting.candidates import Candidates
from verify.runtime.budget import Deadline


def choices(domains: Sequence[Candidates], deadline: Deadline) -> list[list[tuple[int, int]]]:
    """A choice for each variable, up to the first that cannot be served with those before it."""
    matching = _Matching(domains, deadline)
    served = next((j for j in range(len(domains)) if not matching.serve(j)), len(domains))
    chosen = (matching.found[matching.choice[j]] for j in range(served))
    return [
        [(v, choice.count(v)) for v in sorted((choice - domain.lb).support)]
        for choice, domain in zip(chosen, domains, strict=False)
    ]


class _Matching:
    """A candidate is numbered when it is first `found`, and from then on it always has a holder."""

    def __init__(self, domains: Sequence[Candidates], deadline: Deadline) -> None:
        self.deadline = deadline
        self.unseen = [_listed(domain, j) for j, domain in enumerate(domains)]
        self.seen: list[set[int]] = [set() for _ in domains]
        self.found: list[Multiset] = []
        self.number: dict[Multiset, int] = {}
        self.holder: dict[int, int] = {}
        self.choice: dict[int, int] = {}

    def serve(self, last: int) -> bool:
        taker_of, queue, reached = dict[int, int](), [last], set[int]()
        for j in queue:
            if (item := self._new_for(j)) is not None:
                while j != last:
                    self.holder[item], self.choice[j], item = j, item, self.choice[j]
                    j = taker_of[item]
                self.holder[item], self.choice[j] = j, item
                return True
            reached |= (new := self.seen[j] - reached)
            taker_of |= dict.fromkeys(new, j)
            queue += [self.holder[each] for each in new]
        return False

    def _new_for(self, j: int) -> int | None:
        for candidate in self.unseen[j]:
            self.deadline.check()
            item = self.number.setdefault(candidate, len(self.found))
            self.seen[j].add(item)
            if item == len(self.found):
                self.found.append(candidate)
                return item
        return None


def _listed(domain: Candidates, turn: int) -> Iterator[Multiset]:
    """The smallest come first. Each `turn` starts at another value, so that like variables seldom collide."""
    values = sorted(domain.gaps)
    turn %= len(values) or 1
    values = values[turn:] + values[:turn]
    gaps = list(map(domain.gaps.__getitem__, values))
    for size in range(domain.low, domain.high + 1):
        for picks in _spreads(gaps, size):
            yield domain.lb | counted({values[at]: domain.lb.count(values[at]) + more for at, more in picks})


def _spreads(gaps: Sequence[int], left: int) -> Iterator[list[tuple[int, int]]]:
    """Each way to spread so many copies over the gaps, as the places that get some and how many they get."""
    so_far, picks, place = list(accumulate(gaps)), list[tuple[int, int]](), 0
    while True:
        while left:
            picks.append((place, more := min(left, gaps[place])))
            place, left = place + 1, left - more
        yield picks
        while picks and left >= so_far[-1] - so_far[picks[-1][0]]:
            left += picks.pop()[1]
        if not picks:
            return
        place, more = picks.pop()
        if more > 1:
            picks.append((place, more - 1))
        place, left = place + 1, left + 1

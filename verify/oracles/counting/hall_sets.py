"""Small sets of owners that show why an allocation has no solution, or why an item cannot change hands."""

from collections import Counter
from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from verify.oracles.counting.checker import Allocation, Exchanges, Items, Overflow, Shortage, union
from verify.oracles.counting.finder import Sharing, arcs, reached
from verify.runtime.budget import Deadline


class HallSet(NamedTuple):
    """Owners who need all the items that they are allowed, or else are `full` with items that they must take.

    Bit j of `mask` stands for owner j.
    """

    mask: int
    full: bool

    @property
    def owners(self) -> list[int]:
        return [j for j, bit in enumerate(reversed(f"{self.mask:b}")) if bit == "1"]

    def has(self, j: int) -> bool:
        return bool(self.mask >> j & 1)


class Closures:
    """The least tight sets, which are the same whichever solution the evidence has.

    A tight set that needs an owner's items has all who can give to that owner, by any chain. One that fills
    an owner has all to whom it can give. If nobody is among those, there is no such set.
    """

    def __init__(self, problem: Allocation, evidence: Exchanges, deadline: Deadline) -> None:
        self.nobody = len(problem.allowed) - 1
        takers, givers = arcs(problem, evidence.taken)
        groups = [group.outward for group in evidence.groups]
        self._before, self._after = [0] * len(takers), [0] * len(takers)
        for masks, graph, order in ((self._after, takers, groups), (self._before, givers, groups[::-1])):
            for group in order:
                deadline.check()
                mask = _mask(group)
                for j in set[int]().union(*(graph[j] for j in group)):
                    mask |= masks[j]
                for j in group:
                    masks[j] = mask

    def needing(self, holder: int) -> HallSet:
        return HallSet(self._before[holder], False)

    def filling(self, owners: Iterable[int]) -> HallSet:
        mask = 0
        for j in owners:
            mask |= self._after[j]
        return HallSet(mask, True)

    def smallest(self, *candidates: HallSet) -> HallSet:
        """Of those that are tight. Hall's theorem says that one is."""
        return min((x for x in candidates if not x.has(self.nobody)), key=lambda x: x.mask.bit_count())


def at_fault(problem: Allocation, evidence: Shortage | Overflow, deadline: Deadline) -> HallSet:
    """Owners who show the failure, and of whom none can be left out."""
    if isinstance(evidence, Shortage):
        return HallSet(_mask(_short(problem, evidence.owners, deadline)), False)
    return HallSet(_mask(_overfull(problem, evidence.owners, deadline)), True)


def confined_to(problem: Allocation, owners: Iterable[int]) -> Items:
    """The items that no other owner is allowed, and that may not be left over."""
    return problem.items - union(problem.allowed, set(range(len(problem.allowed))).difference(owners))


def _short(problem: Allocation, owners: list[int], deadline: Deadline) -> set[int]:
    _, allowed, low, _ = problem
    if alone := [j for j, items in enumerate(allowed) if low[j] > len(items)]:
        return {alone[0]}
    kept, askers, size = set(owners), Counter(chain(*(allowed[j] for j in owners))), 0
    excess = sum(low[j] for j in kept) - len(askers)
    while size != (size := len(kept)):
        for j in sorted(kept, reverse=True):
            deadline.check()
            if (less := excess - low[j] + sum(askers[v] == 1 for v in allowed[j])) > 0:
                kept.remove(j)
                askers.subtract(allowed[j])
                excess = less
    return kept


def _overfull(problem: Allocation, owners: list[int], deadline: Deadline) -> set[int]:
    """The owners take all that they can. An item that is left leads to those who stand in its way."""
    items, high = confined_to(problem, owners), problem.high
    allowed = [each & items for each in problem.allowed]
    sharing = Sharing(problem._replace(items=items, allowed=allowed), deadline)
    for j in owners:
        sharing.fill(j, high[j])
    *taken, left = sharing.taken
    askers = Counter(chain(*allowed))
    first = min(left, key=lambda v: (askers[v], v))
    takers = [{k for k in owners if not allowed[k].isdisjoint(own)} for own in (*taken, {first})]
    kept, size = set(reached(len(taken), takers, {*owners, len(taken)})[1:]), 0
    items = confined_to(problem, kept)
    while size != (size := len(kept)):
        for j in sorted(kept, reverse=True):
            deadline.check()
            if len(rest := items - allowed[j]) > sum(high[k] for k in kept) - high[j]:
                kept.remove(j)
                items = rest
    return kept


def _mask(owners: Iterable[int]) -> int:
    return sum(1 << j for j in owners)

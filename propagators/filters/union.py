"""X1 ∪ … ∪ Xn = X, where union takes the greatest count. Bound consistent, in O(nd).

The paper writes this as a chain of ternary unions, which prunes the same.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

from propagators.filters.store import Failure, Store
from propagators.model.multiset import Multiset, counted, union_of


def union_bc(store: Store) -> None:
    n = store.n
    # No part exceeds the whole, and the whole lies between the unions of the parts' bounds.
    for i in range(n):
        store.restrict(i, store.ub[n])
    store.restrict(n, union_of(store.ub[:n]))
    store.include(n, union_of(store.lb[:n]))

    if needed := store.lb[n].only((store.lb[n] - union_of(store.lb[:n])).support):
        for i, values in enumerate(forced_on_parts(store.ub[:n], needed)):
            store.include(i, values)


def forced_on_parts(ubs: Sequence[Multiset], needed: Multiset) -> list[Multiset]:
    """A count that the whole needs, and that one part alone can reach, falls to that part."""
    reach = [_within_reach(ub, needed) for ub in ubs]
    suppliers = Counter(v for values in reach for v in values)
    return [needed.only({v for v in values if suppliers[v] == 1}) for values in reach]


def _within_reach(ub: Multiset, needed: Multiset) -> set[int]:
    return {v for v in ub.support & needed.support if ub.count(v) >= needed.count(v)}


class Suppliers:
    """The rule of `forced_on_parts`, kept up after `union_bc` in O(d) for each part that changes.

    It is the only rule by which a change to one part can narrow another.
    """

    def __init__(self, store: Store) -> None:
        self.store, self.needed = store, store.lb[store.n]
        self.reach = [_within_reach(ub, self.needed) for ub in store.ub[: store.n]]
        self.parts_with: defaultdict[int, set[int]] = defaultdict(set)
        for i, values in enumerate(self.reach):
            for v in values:
                self.parts_with[v].add(i)

    def revise(self, i: int) -> None:
        """Take note of what part i has lost from its upper bound."""
        before, self.reach[i] = self.reach[i], _within_reach(self.store.ub[i], self.needed)
        forced: defaultdict[int, dict[int, int]] = defaultdict(dict)
        for v in before - self.reach[i]:
            (parts := self.parts_with[v]).remove(i)
            if not parts:
                raise Failure
            if len(parts) == 1:
                forced[min(parts)][v] = self.needed.count(v)
        for part, counts in forced.items():
            self.store.include(part, counted(counts))

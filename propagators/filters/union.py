"""X1 ∪ … ∪ Xn = X, where union takes the greatest count. Bound consistent, in O(nd).

The paper writes this as a chain of ternary unions, which prunes the same.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

from propagators.filters.rows import Failure, SetRow
from propagators.model.multiset import Multiset, counted, union_of


def union_bc(xs: Sequence[SetRow], union: SetRow) -> None:
    # No part exceeds the whole, and the whole lies between the unions of the parts' bounds.
    for x in xs:
        x.restrict(union.ub)
    certain = union_of([x.lb for x in xs])
    union.narrow(certain, union_of([x.ub for x in xs]))

    # A count that the whole needs, and that one part alone can reach, falls to that part.
    if needed := union.lb.only((union.lb - certain).support):
        reach = [_within_reach(x.ub, needed) for x in xs]
        suppliers = Counter(v for values in reach for v in values)
        for x, values in zip(xs, reach, strict=True):
            x.include(needed.only({v for v in values if suppliers[v] == 1}))


def union_is_entailed(xs: Sequence[SetRow], union: SetRow) -> bool:
    return union.must_equal(SetRow(union_of(x.lb for x in xs), union_of(x.ub for x in xs)))


def _within_reach(ub: Multiset, needed: Multiset) -> set[int]:
    common = ub.support & needed.support
    if len(needed) == len(needed.support):
        return set(common)
    return {v for v in common if ub.count(v) >= needed.count(v)}


class Suppliers:
    """The last rule of `union_bc`, kept up afterwards in O(d) for each part that changes.

    It is the only rule by which a change to one part can narrow another.
    """

    def __init__(self, xs: Sequence[SetRow], union: SetRow) -> None:
        self.xs, self.needed = xs, union.lb
        self.reach = [_within_reach(x.ub, self.needed) for x in xs]
        self.parts_with: defaultdict[int, set[int]] = defaultdict(set)
        for i, values in enumerate(self.reach):
            for v in values:
                self.parts_with[v].add(i)

    def revise(self, i: int) -> None:
        """Take note of what part i has lost from its upper bound."""
        before, self.reach[i] = self.reach[i], _within_reach(self.xs[i].ub, self.needed)
        forced: defaultdict[int, dict[int, int]] = defaultdict(dict)
        for v in before - self.reach[i]:
            (parts := self.parts_with[v]).remove(i)
            if not parts:
                raise Failure
            if len(parts) == 1:
                forced[min(parts)][v] = self.needed.count(v)
        for part, counts in forced.items():
            self.xs[part].include(counted(counts))

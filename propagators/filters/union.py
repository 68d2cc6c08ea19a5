"""X1 ∪ … ∪ Xn = X, where union takes the greatest count. Bound consistent, in O(nd).

The paper writes this as a chain of ternary unions, which prunes the same.
"""

from collections import Counter
from collections.abc import Sequence

from propagators.filters.store import Store
from propagators.model.multiset import Multiset, union_of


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
    reach = [[v for v in ub.support & needed.support if ub.count(v) >= needed.count(v)] for ub in ubs]
    suppliers = Counter(v for values in reach for v in values)
    return [needed.only({v for v in values if suppliers[v] == 1}) for values in reach]

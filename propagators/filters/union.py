"""X1 ∪ … ∪ Xn = X, where union takes the greatest count. Bound consistent, in O(nd).

The paper writes this as a chain of ternary unions, which prunes the same.
"""

from collections import Counter

from propagators.filters.store import Store
from propagators.model.multiset import union_of


def union_bc(store: Store) -> None:
    n = store.n
    # No part exceeds the whole, and the whole lies between the unions of the parts' bounds.
    for i in range(n):
        store.restrict(i, store.ub[n])
    store.restrict(n, union_of(store.ub[:n]))
    store.include(n, union_of(store.lb[:n]))

    # A count that the whole needs, and that one part alone can reach, falls to that part.
    needed = store.lb[n] - union_of(store.lb[:n])
    if needed:
        whole = store.lb[n]
        reach = [
            [v for v in ub.support & needed.support if ub.count(v) >= whole.count(v)] for ub in store.ub[:n]
        ]
        suppliers = Counter(v for values in reach for v in values)
        for i, values in enumerate(reach):
            store.include(i, whole.only({v for v in values if suppliers[v] == 1}))

"""Disjoint variables whose union is X, with free, non-empty or fixed sizes (section 4 of the paper)."""

from propagators.filters.disjoint import disjoint_bc, share_values
from propagators.filters.store import Store
from propagators.filters.union import union_bc
from propagators.model.multiset import set_of


def partition_bc(store: Store) -> None:
    """Free sizes: each value is a problem of its own. O(nd)."""
    _fit_counts(store)
    disjoint_bc(store)
    union_bc(store)


def sized_partition_bc(store: Store) -> None:
    """Non-empty sets or multisets (Theorem 5, mended), or sets of fixed size (Theorem 3). O(nd²)."""
    _fit_counts(store)
    shares = share_values(store, required=store.lb[store.n].support)
    # X has every value that cannot be left over, even when no one variable is sure to have it.
    # The printed algorithm for multisets learns this in step 4, and forgets it in step 5.
    store.include(store.n, set_of(shares.used))
    union_bc(store)


def _fit_counts(store: Store) -> None:
    """The one variable that has a value supplies all of X's copies: no more, and no fewer."""
    needed, allowed = store.lb[store.n], store.ub[store.n]
    for i in range(store.n):
        store.restrict(i, allowed)
        if store.instance.kind == "multiset":
            ub = store.ub[i]
            too_few = {v for v in ub.support & needed.support if ub.count(v) < needed.count(v)}
            store.restrict(i, ub.without(too_few))

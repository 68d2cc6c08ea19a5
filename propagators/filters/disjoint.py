"""Xi ∩ Xj = {} for all i < j, with free, non-empty or fixed sizes (section 3 of the paper)."""

from propagators.filters.flow import Shares, Values, share
from propagators.filters.store import Failure, Store
from propagators.model.multiset import set_of


def disjoint_bc(store: Store) -> None:
    """Free sizes: a value in one lower bound leaves the other upper bounds. O(nd)."""
    taken = _taken(store)
    for i in range(store.n):
        ub = store.ub[i]
        store.restrict(i, ub.without((ub.support & taken) - store.lb[i].support))


def sized_disjoint_bc(store: Store) -> None:
    """Non-empty sets or multisets, or sets of fixed size (Theorem 1). O(nd²)."""
    share_values(store, required=frozenset())


def share_values(store: Store, required: Values) -> Shares:
    """The dual view: ask which variable each value goes to. Every `required` value must go to one.

    Only distinct values are counted. That is exact for sets, and for multisets that need only be
    non-empty: there, whoever may have a value may have all its copies.
    """
    # Steps 1 and 2: a value in a lower bound has its variable, and the rest have candidates.
    taken = _taken(store)
    candidates, low, high = [], [], []
    for i in range(store.n):
        values, have = store.ub[i].support, len(store.lb[i].support)
        if not values.isdisjoint(taken):
            values -= taken
        least, most = store.sizes(i)
        if most < have or have + len(values) < least:
            raise Failure
        candidates.append(values)
        low.append(max(least - have, 0))
        high.append(most - have)

    # Step 3: the global cardinality constraint.
    shares = share(candidates, low, high, required - taken)

    # Step 4: channel back to the bounds.
    for i, (possible, certain) in enumerate(zip(shares.possible, shares.certain, strict=True)):
        if possible is not store.ub[i].support:
            store.restrict(i, store.ub[i].only(possible | store.lb[i].support))
        if certain:
            store.include(i, set_of(certain))
    return shares


def _taken(store: Store) -> set[int]:
    """The values of the lower bounds, which no two may share."""
    taken: set[int] = set()
    for lb in store.lb[: store.n]:
        if not taken.isdisjoint(lb.support):
            raise Failure
        taken |= lb.support
    return taken

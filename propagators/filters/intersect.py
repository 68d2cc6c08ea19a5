"""Bounds on |Xi ∩ Xj| for all i < j, with or without non-empty variables and a union.

These decompose (Theorems 6, 7 and 9 of the paper), except where k can be zero. The cover constraints
are left open there; docs/proofs.md shows that the same rules settle them. O(n²d) a round.
"""

from propagators.filters.disjoint import sized_disjoint_bc
from propagators.filters.fixpoint import parts_fixpoint
from propagators.filters.partition import sized_partition_bc
from propagators.filters.store import Store, run


def all_at_least_bc(store: Store) -> None:
    """|Xi ∩ Xj| ≥ k. If anything is a solution, the upper bounds are: no part needs another's help."""
    parts_fixpoint(store)


def all_at_most_bc(store: Store) -> None:
    """|Xi ∩ Xj| ≤ k. Bound consistent, except with a union on multisets, which is NP-hard.

    With k > 0 only the lower bounds can clash: an empty variable takes any one value, and a value
    that the union still needs goes to just one set. With k = 0 the variables compete for values.
    """
    with_k_zero = sized_partition_bc if store.instance.parts.cover else sized_disjoint_bc
    if store.k.high == 0:
        with_k_zero(store)
        return
    parts_fixpoint(store)
    if store.k.low == 0 and run(with_k_zero, store.instance).failed:
        store.narrow_k(1, store.k.high)

"""|Xi ∩ Xj| ≤ k for all i < j, with or without non-empty variables and a union.

These decompose (Theorems 6 and 7 of the paper), except where k can be zero. The cover constraints
are left open there; docs/proofs.md shows that the same rules settle them. O(n²d) a round.
"""

from functools import partial
from typing import Any

from propagators.filters.disjoint import sized_disjoint_bc, sized_partition_bc
from propagators.filters.fixpoint import k_among, parts_fixpoint
from propagators.filters.reification import fails
from propagators.filters.rows import SetRow
from propagators.model import PaperConstraint


def all_at_most_bc(parts: PaperConstraint, xs: list[SetRow], *rest: Any) -> None:
    """Bound consistent, except with a union on multisets, which is NP-hard.

    With k > 0 only the lower bounds can clash: an empty variable takes any one value, and a value
    that the union still needs goes to just one set. With k = 0 the variables compete for values.
    """
    with_k_zero = partial(sized_partition_bc if parts.cover else sized_disjoint_bc, parts)
    k, sets = k_among(parts, rest), (xs, rest[0]) if parts.cover else (xs,)
    if k.high == 0:
        with_k_zero(*sets)
        return
    parts_fixpoint(parts, xs, *rest)
    if k.low == 0 and fails(with_k_zero, *sets):
        k.narrow(1, k.high)

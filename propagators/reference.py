"""The reference propagator of each constraint, and the strength that it claims."""

from typing import Literal, NamedTuple

from propagators.filters.chain import chain_bc
from propagators.filters.disjoint import disjoint_bc, sized_disjoint_bc
from propagators.filters.distinct import distinct_bc
from propagators.filters.fixpoint import parts_fixpoint
from propagators.filters.intersect import all_at_least_bc, all_at_most_bc
from propagators.filters.ordered_disjoint import ordered_disjoint_bc
from propagators.filters.partition import partition_bc, sized_partition_bc
from propagators.filters.store import Filter, run
from propagators.model import Constraint, Instance, Result
from propagators.model.catalogue import constraint_named, kind_named

Strength = Literal["bc", "sound"]


class _Reference(NamedTuple):
    narrow: Filter
    strength: Strength


def _on_both(narrow: Filter, *names: str) -> dict[tuple[str, str], _Reference]:
    return {(name, kind): _Reference(narrow, "bc") for name in names for kind in ("set", "multiset")}


def _on_sets(narrow: Filter, *names: str) -> dict[tuple[str, str], _Reference]:
    return {(name, "set"): _Reference(narrow, "bc") for name in names}


_BOUND_CONSISTENT = {
    **_on_both(disjoint_bc, "disjoint"),
    **_on_both(sized_disjoint_bc, "ne-disjoint"),
    **_on_sets(sized_disjoint_bc, "fc-disjoint"),
    **_on_both(partition_bc, "partition"),
    **_on_both(sized_partition_bc, "ne-partition"),
    **_on_sets(sized_partition_bc, "fc-partition"),
    **_on_both(all_at_most_bc, "intersect-le", "ne-intersect-le"),
    **_on_sets(all_at_most_bc, "cover-le", "ne-cover-le"),
    **_on_both(all_at_least_bc, "intersect-ge", "ne-intersect-ge", "cover-ge", "ne-cover-ge"),
    **_on_both(distinct_bc, "distinct"),
    **_on_both(chain_bc, "chain-lt", "chain-le"),
    **_on_both(ordered_disjoint_bc, "ordered-disjoint"),
}
# Bound consistency is NP-hard on every other pair of constraint and kind.
_OTHERWISE = _Reference(parts_fixpoint, "sound")


def propagate(instance: Instance) -> Result:
    """The reference propagator: polynomial, and bound consistent wherever that is not NP-hard."""
    return run(_BOUND_CONSISTENT.get((instance.constraint.name, instance.kind), _OTHERWISE).narrow, instance)


def strength(constraint: str | Constraint, kind: str = "set") -> Strength:
    """What `propagate` claims on this constraint: "bc", or only "sound"."""
    return _BOUND_CONSISTENT.get((constraint_named(constraint).name, kind_named(kind)), _OTHERWISE).strength

"""The reference propagator of each constraint, and the strength that it claims."""

from typing import Literal, NamedTuple

from propagators.filters.chain import chain_bc
from propagators.filters.disjoint import disjoint_bc, sized_disjoint_bc
from propagators.filters.distinct import distinct_bc
from propagators.filters.fixpoint import parts_fixpoint
from propagators.filters.intersect import all_at_least_bc, all_at_most_bc
from propagators.filters.library.running import FILTERS, run_filter
from propagators.filters.library.running import Filter as LibraryFilter
from propagators.filters.ordered_disjoint import ordered_disjoint_bc
from propagators.filters.partition import partition_bc, sized_partition_bc
from propagators.filters.store import Filter, run
from propagators.model import CONSTRAINTS, KINDS, UNSUPPORTED, Constraint, Instance, PaperConstraint, Result
from propagators.model.catalogue import ConstraintLike, as_constraint, is_catalogued, kind_named
from propagators.model.errors import InputError, expected
from propagators.model.predicate import predicate_in

Strength = Literal["bc", "hybrid", "sound"]


class _Reference(NamedTuple):
    narrow: Filter
    strength: Strength


_Meaning = tuple[str, str, bool, str, str]


def _meaning(constraint: PaperConstraint, kind: str) -> _Meaning:
    """What decides the filter. Filters take a built-in k as they do a given one, and zero is disjointness."""
    pair = "empty" if constraint.built_in_k == 0 and constraint.pair != ">=" else constraint.pair
    return constraint.size, pair, constraint.cover, constraint.order, kind


def _on_both(narrow: Filter, *names: str) -> dict[_Meaning, _Reference]:
    return {_meaning(CONSTRAINTS[name], kind): _Reference(narrow, "bc") for name in names for kind in KINDS}


def _on_sets(narrow: Filter, *names: str) -> dict[_Meaning, _Reference]:
    return {_meaning(CONSTRAINTS[name], "set"): _Reference(narrow, "bc") for name in names}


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
# Bound consistency is NP-hard on the catalogue's every other constraint and kind.
_OTHERWISE = _Reference(parts_fixpoint, "sound")


def propagate(instance: Instance) -> Result:
    """The reference propagator: polynomial, and bound consistent wherever that is not NP-hard.

    It answers `UNSUPPORTED` for a constraint that has no reference.
    """
    if not isinstance(instance, Instance):
        raise expected("an Instance", instance)
    if not isinstance(instance.constraint, PaperConstraint):
        filter = library_filter(instance.constraint)
        return UNSUPPORTED if filter is None else run_filter(filter, instance)
    reference = _BOUND_CONSISTENT.get(_meaning(instance.constraint, instance.kind), _OTHERWISE)
    return run(reference.narrow, instance)


def library_filter(constraint: Constraint) -> LibraryFilter | None:
    """A user's predicate gets none, whatever its name."""
    predicate = predicate_in(constraint)
    return FILTERS.get(predicate.name) if predicate is not None and is_catalogued(predicate) else None


def has_reference(constraint: Constraint) -> bool:
    return isinstance(constraint, PaperConstraint) or library_filter(constraint) is not None


def strength(constraint: ConstraintLike, kind: str = "set") -> Strength:
    """What `propagate` claims on this constraint: "bc", or only "sound".

    It is "hybrid" where there are integers or Booleans too, and each value that it leaves has a support.
    """
    if not has_reference(constraint := as_constraint(constraint)):
        raise InputError(f"{constraint} has no reference propagator")
    if isinstance(constraint, PaperConstraint):
        return _BOUND_CONSISTENT.get(_meaning(constraint, kind_named(kind)), _OTHERWISE).strength
    return "bc" if all(each.holds_sets for each in constraint.signature(kind_named(kind))) else "hybrid"

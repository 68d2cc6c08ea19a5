"""The reference propagator of each constraint, and the strength that it claims."""

from collections.abc import Hashable
from functools import lru_cache, partial

from propagators.filters.chain import chain_bc
from propagators.filters.disjoint import disjoint_bc, partition_bc, sized_disjoint_bc, sized_partition_bc
from propagators.filters.distinct import distinct_bc
from propagators.filters.fixpoint import parts_are_entailed, parts_fixpoint
from propagators.filters.intersect import all_at_most_bc
from propagators.filters.library.listing import FILTERS, Reference
from propagators.filters.ordered_disjoint import ordered_disjoint_bc
from propagators.filters.reification import equivalence, implication
from propagators.filters.store import Narrow, run
from propagators.model import KINDS, UNSUPPORTED, Constraint, Instance, Kind, PaperConstraint, Result
from propagators.model.catalogue import CONSTRAINTS, ConstraintLike, as_constraint, is_catalogued
from propagators.model.constraint import Level
from propagators.model.errors import InputError, chosen, expected
from propagators.model.parts import parts_in
from propagators.model.predicate import Reified


def _meaning(parts: PaperConstraint) -> Hashable:
    """What decides the filter. Filters take a built-in k as they do a given one, and zero is disjointness."""
    pair = "empty" if parts.built_in_k == 0 and parts.pair != ">=" else parts.pair
    return parts.size, pair, parts.cover, parts.order


def _bc(kinds: tuple[Kind, ...], narrow: Narrow, *names: str) -> dict[tuple[Hashable, Kind], Reference]:
    reference = Reference(narrow, parts_are_entailed, "bc")
    return {(_meaning(CONSTRAINTS[name]), kind): reference for name in names for kind in kinds}


_SETS: tuple[Kind, ...] = ("set",)
# The paper's constraints are listed by their meaning. `FILTERS` has the library's, by name.
_REFERENCES: dict[tuple[Hashable, Kind], Reference] = {
    **_bc(KINDS, lambda _, xs: disjoint_bc(xs), "disjoint"),
    **_bc(KINDS, sized_disjoint_bc, "ne-disjoint"),
    **_bc(_SETS, sized_disjoint_bc, "fc-disjoint"),
    **_bc(KINDS, lambda _, xs, union: partition_bc(xs, union), "partition"),
    **_bc(KINDS, sized_partition_bc, "ne-partition"),
    **_bc(_SETS, sized_partition_bc, "fc-partition"),
    **_bc(KINDS, all_at_most_bc, "intersect-le", "ne-intersect-le"),
    **_bc(_SETS, all_at_most_bc, "cover-le", "ne-cover-le"),
    # If anything is a solution of these, the upper bounds are, so no part needs another's help.
    **_bc(KINDS, parts_fixpoint, "intersect-ge", "ne-intersect-ge", "cover-ge", "ne-cover-ge"),
    **_bc(KINDS, distinct_bc, "distinct"),
    **_bc(KINDS, chain_bc, "chain-lt", "chain-le"),
    **_bc(KINDS, lambda _, xs: ordered_disjoint_bc(xs), "ordered-disjoint"),
}
# Bound consistency is NP-hard on the paper's every other constraint and kind.
_OTHERWISE = Reference(parts_fixpoint, parts_are_entailed, "sound")


@lru_cache(maxsize=1024)
def reference_of(constraint: Constraint, kind: Kind = "set") -> Reference | None:
    """Its `narrow` takes just the constraint's arguments. A user's predicate gets none, whatever its name."""
    narrow: Narrow
    base = constraint.base if isinstance(constraint, Reified) else constraint
    if (parts := parts_in(constraint)) is not None:
        found = _REFERENCES.get((_meaning(parts), kind), _OTHERWISE)
        narrow, entailed = partial(found.narrow, parts), partial(found.entailed, parts)
        # A reified form's k may have holes, and the filters reason only on its ends.
        level = found.strength if parts is constraint else "sound"
    elif is_catalogued(base) and base.name in FILTERS:
        found = FILTERS[base.name]
        order = {} if base.set_order is None else {"order": base.set_order}
        narrow, entailed = partial(found.narrow, **order), partial(found.entailed, **order)
        level = "bc" if all(each.holds_sets for each in constraint.signature(kind)) else found.strength
    else:
        return None
    if isinstance(constraint, Reified):
        is_implied = constraint.suffix == "_imp"
        narrow = partial(implication, narrow) if is_implied else partial(equivalence, narrow, entailed)
    return found._replace(narrow=narrow, entailed=entailed, strength=level)


def has_reference(constraint: Constraint) -> bool:
    return reference_of(constraint) is not None


def propagate(instance: Instance) -> Result:
    """The reference propagator: polynomial, and bound consistent wherever that is not NP-hard.

    It answers `UNSUPPORTED` for a constraint that has no reference.
    """
    if not isinstance(instance, Instance):
        raise expected("an Instance", instance)
    reference = reference_of(instance.constraint, instance.kind)
    return UNSUPPORTED if reference is None else run(reference.narrow, instance)


def strength(constraint: ConstraintLike, kind: str = "set") -> Level:
    """What `propagate` claims on this constraint: "bc", or only "sound".

    It is "hybrid" where there are integers or Booleans too, and each value that it leaves has a support.
    """
    constraint = as_constraint(constraint)
    if (reference := reference_of(constraint, chosen("kind", kind, KINDS))) is None:
        raise InputError(f"{constraint} has no reference propagator")
    return reference.strength

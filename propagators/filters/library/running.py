"""From a filter to a propagator: reification, repeated variables and the fixpoint.

A filter sees each occurrence of a variable as a row of its own, which keeps it sound. The rows are then
merged, and it runs again until nothing changes. The negation of a constraint has a solution exactly when
the constraint is not *entailed*, which means true of every assignment. So it needs no filter of its own.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from propagators.filters.library.rows import IntRow, Row, SetRow
from propagators.filters.library.shaving import shave
from propagators.filters.store import Failure
from propagators.model import FAILED, Instance, IntDomain, Multiset, Result
from propagators.model.domains import fixed_to, is_empty
from propagators.model.layout import Place, Ref, map_places
from propagators.model.predicate import Reified
from propagators.model.pruning import result_of
from propagators.model.signature import Parameter

F = TypeVar("F", bound=Callable[..., None])


@dataclass(frozen=True)
class Filter:
    """`narrow` and `entailed` take the constraint's arguments. `cost` is that of one run of `narrow`."""

    narrow: Callable[..., None]
    entailed: Callable[..., bool]
    cost: str


FILTERS: dict[str, Filter] = {}


def filter_for(*names: str, cost: str, entailed: Callable[..., bool]) -> Callable[[F], F]:
    """Decorate the filter of some constraints of the library."""

    def decorate(narrow: F) -> F:
        FILTERS.update(dict.fromkeys(names, Filter(narrow, entailed, cost)))
        return narrow

    return decorate


def run_filter(filter: Filter, instance: Instance) -> Result:
    while True:
        try:
            result = _one_pass(filter, instance)
        except Failure:
            return FAILED
        if result.failed:
            return FAILED
        narrower = instance.with_domains(result.domains)
        if any(map(is_empty, narrower.vars)):  # A variable cannot have its size.
            return FAILED
        if narrower == instance or not instance.has_repeats:
            return result
        instance = narrower


def _arguments(instance: Instance) -> tuple[list[Any], list[tuple[Place, Row]]]:
    """The arguments, with a new row in the place of each variable; and those places, with their rows."""
    rows: list[tuple[Place, Row]] = []

    def item(parameter: Parameter, place: Place) -> Any:
        if not (parameter.is_variable or isinstance(place, Multiset)):
            return parameter.plain(place)
        var = instance.vars[place.row] if isinstance(place, Ref) else fixed_to(place)
        row = IntRow(var.dom) if isinstance(var, IntDomain) else SetRow(var.lb, var.ub)
        rows.append((place, row))
        return row

    pairs = zip(instance.target.signature, instance.layout, strict=True)
    return [each.packed(map_places(given, partial(item, each))) for each, given in pairs], rows


def _one_pass(filter: Filter, instance: Instance) -> Result:
    constraint, (arguments, rows) = instance.constraint, _arguments(instance)
    order = {} if constraint.set_order is None else {"order": constraint.set_order}
    narrow, entailed = partial(filter.narrow, **order), partial(filter.entailed, **order)
    if not isinstance(constraint, Reified):
        narrow(*arguments)
    else:
        *arguments, truth = arguments
        if not truth.is_fixed:
            try:
                narrow(*_arguments(instance)[0][:-1])  # On copies, only to see whether it fails.
            except Failure:
                truth.keep([0])
        if constraint.suffix == "_reif" and entailed(*arguments):
            truth.keep([1])
        if truth.dom == {1}:
            narrow(*arguments)
        elif truth.dom == {0} and constraint.suffix == "_reif":
            shave([row for _, row in rows[:-1]], lambda: not entailed(*arguments))
    return result_of(instance, [(place, row.domain) for place, row in rows])

"""From a filter to a propagator: an instance's domains as rows, and those rows as a result."""

from collections.abc import Callable
from functools import partial
from typing import Any

from propagators.filters.rows import Failure, IntRow, SetRow, row_for
from propagators.model import FAILED, Instance, Multiset, PaperConstraint, Result, Var
from propagators.model.domains import fixed_to, is_empty
from propagators.model.layout import Place, Ref, map_places
from propagators.model.signature import Parameter

Narrow = Callable[..., object]


def run(narrow: Narrow, instance: Instance) -> Result:
    """A filter as a pure function, from domains to domains or failure."""
    constraint, given = instance.constraint, instance.domains
    rows: list[Any] = [SetRow(x.lb, x.ub, x.card) if type(x) is Var else row_for(x) for x in given]
    try:
        if isinstance(constraint, PaperConstraint):  # Its rows are in the order of its arguments.
            length = len(rows) - len(instance.layout) + 1
            narrow(rows[:length], *rows[length:])
        else:
            _narrow_laid_out(narrow, instance, rows)
    except Failure:
        return FAILED
    # Most rows are as they were given, and new bounds are dear, so those keep their variable's.
    domains = [
        old.bounds if type(old) is Var and row.lb is old.lb and row.ub is old.ub else row.domain
        for old, row in zip(given, rows, strict=True)
    ]
    if isinstance(constraint, PaperConstraint):
        return Result("consistent", *constraint.split(domains))
    lacks_a_size = any(map(is_empty, instance.with_domains(domains).domains))
    return FAILED if lacks_a_size else Result("consistent", domains)


def _narrow_laid_out(narrow: Narrow, instance: Instance, rows: list[Any]) -> None:
    """A filter is written for different variables. It stays sound on a repeated one, because each further
    occurrence gets a row of its own, which is the *twin* of the variable's row.
    """
    placed: set[int] = set()
    twins: list[tuple[Any, Any]] = []

    def item(parameter: Parameter, place: Place) -> Any:
        if not isinstance(place, Ref):
            needs_a_row = parameter.is_variable or isinstance(place, Multiset)
            return row_for(fixed_to(place)) if needs_a_row else parameter.plain(place)
        if place.row not in placed:
            placed.add(place.row)
            return rows[place.row]
        twin = row_for(instance.domains[place.row])
        twins.append((rows[place.row], twin))
        return twin

    pairs = zip(instance.target.signature, instance.layout, strict=True)
    arguments = [each.packed(map_places(given, partial(item, each))) for each, given in pairs]
    narrow(*arguments)
    while twins and any(row.domain != twin.domain for row, twin in twins):
        for row, other in (*twins, *map(reversed, twins)):  # Each is narrowed to what they have in common.
            if isinstance(row, IntRow):
                row.keep(other.dom)
            else:
                row.narrow(other.lb, other.ub)
        narrow(*arguments)

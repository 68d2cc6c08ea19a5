"""From a filter to a propagator: an instance's domains as rows, and those rows as a result."""

from collections.abc import Callable
from functools import partial
from typing import Any

from propagators.filters.rows import Failure, IntRow, SetRow, row_for
from propagators.model import FAILED, Instance, Multiset, PaperConstraint, Result, Var
from propagators.model.domains import fixed_to, is_empty
from propagators.model.layout import Place, Ref, map_places
from propagators.model.signature import Parameter

Narrow = Callable[..., None]


class Store:
    """A row for each variable of an instance, and the `arguments` in which a filter gets them.

    A filter is written for different variables. It stays sound on a repeated one, because each further
    occurrence gets a row of its own, which is the *twin* of the variable's row.
    """

    __slots__ = ("arguments", "instance", "rows", "twins")

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.rows: list[Any] = [
            SetRow(each.lb, each.ub, each.card) if type(each) is Var else row_for(each)
            for each in instance.domains
        ]
        self.twins: list[tuple[Any, Any]] = []
        if isinstance(instance.constraint, PaperConstraint):  # Its rows are in the order of its arguments.
            length = len(self.rows) - len(instance.layout) + 1
            self.arguments = [self.rows[:length], *self.rows[length:]]
        else:
            self.arguments = self._laid_out()

    def _laid_out(self) -> list[Any]:
        placed: set[int] = set()

        def item(parameter: Parameter, place: Place) -> Any:
            if not isinstance(place, Ref):
                needs_a_row = parameter.is_variable or isinstance(place, Multiset)
                return row_for(fixed_to(place)) if needs_a_row else parameter.plain(place)
            if place.row not in placed:
                placed.add(place.row)
                return self.rows[place.row]
            twin = row_for(self.instance.domains[place.row])
            self.twins.append((self.rows[place.row], twin))
            return twin

        pairs = zip(self.instance.target.signature, self.instance.layout, strict=True)
        return [each.packed(map_places(given, partial(item, each))) for each, given in pairs]

    def merge_twins(self) -> bool:
        """Narrow each row and its twins to what they have in common. False if they agreed already."""
        if all(row.domain == twin.domain for row, twin in self.twins):
            return False
        for row, other in (*self.twins, *map(reversed, self.twins)):
            if isinstance(row, IntRow):
                row.keep(other.dom)
            else:
                row.narrow(other.lb, other.ub)
        return True

    def result(self) -> Result:
        """Most rows are as they were given, and new bounds are dear, so those keep their variable's."""
        instance = self.instance
        domains = [
            old.bounds if type(old) is Var and row.lb is old.lb and row.ub is old.ub else row.domain
            for old, row in zip(instance.domains, self.rows, strict=True)
        ]
        if isinstance(instance.constraint, PaperConstraint):
            return Result("consistent", *instance.constraint.split(domains))
        lacks_a_size = any(map(is_empty, instance.with_domains(domains).domains))
        return FAILED if lacks_a_size else Result("consistent", domains)


def run(narrow: Narrow, instance: Instance) -> Result:
    """A filter as a pure function, from domains to domains or failure."""
    store = Store(instance)
    try:
        narrow(*store.arguments)
        while store.twins and store.merge_twins():
            narrow(*store.arguments)
    except Failure:
        return FAILED
    return store.result()

"""Applying a constraint's meaning to the values of an instance's variables."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any

from propagators.model.constraint import Target
from propagators.model.domains import Value
from propagators.model.errors import expected
from propagators.model.instance import Instance
from propagators.model.layout import Argument, Array, Layout, Ref, places_of
from propagators.model.result import Assignment, as_assignment
from propagators.model.signature import Parameter


class Meaning:
    """A constraint with a layout: a function from one value for each row to True or False.

    A loop over many assignments converts each value once, with `plain`, and then calls `of_plain`.
    """

    def __init__(self, target: Target, layout: Layout) -> None:
        self._holds = target.constraint.holds
        pairs = list(zip(target.signature, layout, strict=True))
        self._parameter_of = {
            place.row: parameter
            for parameter, argument in pairs
            for place in places_of(argument)
            if isinstance(place, Ref)
        }
        self._constants: list[Any] = []
        self._getters = [self._getter(parameter, argument) for parameter, argument in pairs]

    def _getter(self, parameter: Parameter, argument: Argument) -> Callable[[tuple[Any, ...]], Any]:
        """A function that takes the argument out of the rows' values, which the constants follow."""
        indices, constants = [], self._constants
        for place in places_of(argument):
            if isinstance(place, Ref):
                indices.append(place.row)
            else:
                indices.append(len(self._parameter_of) + len(constants))
                constants.append(parameter.plain(place))
        if not isinstance(argument, Array):
            return itemgetter(*indices)
        if parameter.reads_indices:
            return lambda values: Array(tuple([values[i] for i in indices]), argument.first)
        return lambda values: [values[i] for i in indices]

    def plain(self, row: int, value: Value) -> Any:
        return self._parameter_of[row].plain(value)

    def of_plain(self, values: tuple[Any, ...]) -> bool:
        items = (*values, *self._constants)
        return self._holds(*[get(items) for get in self._getters])

    def __call__(self, values: Sequence[Value]) -> bool:
        return self.of_plain(tuple([self.plain(row, value) for row, value in enumerate(values)]))


_remembered = lru_cache(maxsize=64)(Meaning)


def meaning_of(instance: Instance) -> Meaning:
    return _remembered(instance.target, instance.layout)


def holds(instance: Instance, assignment: Assignment) -> bool:
    """Whether `assignment` has the variables' sizes and the constraint is true of it, whatever the bounds."""
    sizes = (getattr(var, "card", None) for var in instance.domains)
    values = assignment.values
    has_sizes = all(size is None or size.admits(len(x)) for size, x in zip(sizes, values, strict=True))
    return has_sizes and meaning_of(instance)(values)


def satisfies(instance: Instance, assignment: Assignment | Iterable[Any]) -> bool:
    """Whether `assignment` is a solution: inside the domains, and the constraint is true of it."""
    if not isinstance(instance, Instance):
        raise expected("an Instance", instance)
    bounds = instance.bounds
    assignment = as_assignment(assignment, bounds)
    return bounds.admits(assignment) and holds(instance, assignment)

"""Applying a constraint's meaning to the values of an instance's variables."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import repeat
from operator import attrgetter, itemgetter
from typing import Any

from propagators.model.constraint import Target
from propagators.model.domains import Value
from propagators.model.errors import expected
from propagators.model.instance import Instance
from propagators.model.layout import Argument, Array, Layout, Place, Ref, places_of
from propagators.model.result import Assignment, as_assignment
from propagators.model.signature import Parameter

_TO_PLAIN: dict[str, Callable[[Any], Any]] = {"set": attrgetter("support"), "bool": bool}


class Meaning:
    """A constraint with a layout: a function from one value for each row to True or False.

    `of_plain` takes values as a predicate gets them, and `of_each` takes many assignments at once.
    """

    def __init__(self, target: Target, layout: Layout) -> None:
        self._holds = target.constraint.holds
        pairs = self._arguments = list(zip(target.signature, layout, strict=True))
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

    def of_plain(self, values: tuple[Any, ...]) -> bool:
        items = (*values, *self._constants)
        return self._holds(*[get(items) for get in self._getters])

    def __call__(self, values: Sequence[Value]) -> bool:
        parameters = self._parameter_of
        return self.of_plain(tuple([parameters[row].plain(value) for row, value in enumerate(values)]))

    def of_each(self, assignments: Sequence[Sequence[Value]]) -> Iterator[bool]:
        """It builds the arguments column by column, so that only the predicate runs as Python code."""

        def column(parameter: Parameter, place: Place) -> Iterator[Any]:
            if not isinstance(place, Ref):
                return repeat(parameter.plain(place), len(assignments))
            values = map(itemgetter(place.row), assignments)
            return map(_TO_PLAIN[parameter.type], values) if parameter.type in _TO_PLAIN else values

        def arguments(parameter: Parameter, argument: Argument) -> Iterator[Any]:
            if not isinstance(argument, Array):
                return column(parameter, argument)
            columns = [column(parameter, place) for place in argument]
            items = zip(*columns, strict=True) if columns else repeat((), len(assignments))
            if not parameter.reads_indices:
                return map(list, items)
            # An array cannot be changed, so neighbouring assignments may share one.
            return map(lru_cache(maxsize=1)(partial(Array, first=argument.first)), items)

        return map(self._holds, *[arguments(*pair) for pair in self._arguments])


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

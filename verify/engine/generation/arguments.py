"""An assignment as a constraint's arguments: a layout with a value in every place."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from propagators.model import Instance, Multiset, Target
from propagators.model.domains import Value, fixed_to
from propagators.model.layout import Argument, Layout, Ref, map_places, places_of
from propagators.model.multiset import counted
from propagators.model.signature import Parameter


def values_in(value: Value) -> Sequence[int]:
    return sorted(value.support) if isinstance(value, Multiset) else (value,)


def moved(value: Value, change: Callable[[int], int]) -> Value:
    if isinstance(value, Multiset):
        return counted({change(v): count for v, count in value.counts().items()})
    return change(value)


def filled(layout: Layout, values: Sequence[Value]) -> Layout:
    """The layout with each row's value in its places."""
    return tuple(map_places(each, lambda x: values[x.row] if isinstance(x, Ref) else x) for each in layout)


def is_allowed(parameter: Parameter, argument: Argument) -> bool:
    """Whether it keeps to the values that the parameter states."""
    return parameter.values is None or all(
        parameter.allows(v) for value in places_of(argument) for v in values_in(value)
    )


def breaks_a_precondition(target: Target, arguments: Layout) -> bool:
    if not target.constraint.has_precondition:
        return False
    pairs = zip(target.signature, arguments, strict=True)
    given = [each.packed(map_places(x, fixed_to if each.is_variable else each.plain)) for each, x in pairs]
    return bool(target.constraint.broken_precondition(given))


def truth_of(target: Target, arguments: Layout) -> bool | None:
    """None if the constraint does not take these arguments, in which case it is not asked."""
    if not all(map(is_allowed, target.signature, arguments)) or breaks_a_precondition(target, arguments):
        return None
    pairs = zip(target.signature, arguments, strict=True)
    return target.constraint.holds(*(each.packed(map_places(x, each.plain)) for each, x in pairs))


def fixed_instance(target: Target, arguments: Layout) -> tuple[Instance | None, tuple[Value, ...]]:
    """An instance with a fixed variable wherever one may stand, and the value of each row."""
    values: list[Value] = []

    def place(parameter: Parameter, value: Any) -> Any:
        if not parameter.is_variable:
            return value
        values.append(value)
        return Ref(len(values) - 1)

    layout = tuple(map_places(x, partial(place, p)) for p, x in zip(target.signature, arguments, strict=True))
    return Instance.fitted(target, list(map(fixed_to, values)), layout), tuple(values)

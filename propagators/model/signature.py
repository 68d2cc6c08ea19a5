"""A constraint's parameters, and how they are read off a predicate's annotations."""

import inspect
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Annotated, Any, Literal, get_args, get_origin

from propagators.model.errors import InputError
from propagators.model.integers import Range
from propagators.model.layout import Array
from propagators.model.multiset import Multiset

Kind = Literal["set", "multiset"]
Type = Literal["set", "multiset", "int", "bool"]
KINDS: tuple[Kind, ...] = ("set", "multiset")


class _Variable:
    """Marks an annotation as a variable's. Without it, the parameter is a constant."""


SetVar = Annotated[frozenset[int], _Variable]
MultisetVar = Annotated[Multiset, _Variable]
IntVar = Annotated[int, _Variable]
BoolVar = Annotated[bool, _Variable]

_LETTERS: dict[Type, str] = {"set": "ABCDEFGH", "multiset": "MNOPQ", "int": "xyzuvw", "bool": "pqst"}
_TYPE_OF: dict[object, Type] = {frozenset: "set", Multiset: "multiset", int: "int", bool: "bool"}
_CHOICES = (
    "use SetVar, MultisetVar, IntVar or BoolVar for a variable; frozenset[int], Multiset, int or bool for a "
    "constant; and list[…] or Array[…] of one of those"
)


@dataclass(frozen=True, slots=True)
class Parameter:
    """For an array, `type`, `is_variable` and `values` describe its items.

    `values`, in rising order, are the only integers that the parameter may equal or hold. None allows any.
    """

    name: str
    type: Type
    is_variable: bool = True
    is_array: bool = False
    reads_indices: bool = False
    values: Sequence[int] | None = None

    @property
    def holds_sets(self) -> bool:
        return self.type in KINDS

    def allows(self, value: int) -> bool:
        if self.type == "bool" and value not in (0, 1):
            return False
        return self.values is None or value in self.values

    def plain(self, value: Any) -> Any:
        """A variable's or a constant's value, as a predicate gets it."""
        return value.support if self.type == "set" else bool(value) if self.type == "bool" else value

    def packed(self, argument: Any) -> Any:
        """An argument as a predicate gets it: an array is a list, unless the predicate reads its indices."""
        return list(argument) if self.is_array and not self.reads_indices else argument

    def __str__(self) -> str:
        item = f"var {self.type}" if self.is_variable else self.type
        return f"{self.name}: [{item}]" if self.is_array else f"{self.name}: {item}"


def fresh_names(type: Type) -> Iterator[str]:
    """Names for variables of this type, without end."""
    return (f"{letter}{turn or ''}" for turn in count() for letter in _LETTERS[type])


def signature_of(function: Callable[..., object], name: str, ignored: str = "") -> tuple[Parameter, ...]:
    """`ignored` names a parameter that is no argument of the constraint."""
    try:
        given = inspect.signature(function, eval_str=True).parameters.values()
    except Exception as error:
        raise InputError(
            f"the annotations of the predicate {name} cannot be read: {type(error).__name__}: {error}"
        ) from None
    parameters = []
    for each in (each for each in given if each.name != ignored):
        place = f"the predicate {name}, parameter {each.name}"
        if each.kind not in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD):
            raise InputError(f"{place}: arguments go by position, so it cannot be {each.kind.description}")
        if each.annotation is each.empty:
            raise InputError(f"{place}: it lacks an annotation; {_CHOICES}")
        parameters.append(_parameter(each.name, each.annotation, place))
    if not any(parameter.is_variable for parameter in parameters):
        raise InputError(f"the predicate {name} has no variable among its parameters; {_CHOICES}")
    return tuple(parameters)


def _parameter(name: str, annotation: Any, place: str) -> Parameter:
    item, notes = _without_notes(annotation)
    container = get_origin(item)
    is_array = container in (list, Sequence, Array) and len(get_args(item)) == 1
    if is_array:
        item, inner_notes = _without_notes(get_args(item)[0])
        notes += inner_notes
    if get_origin(item) is Literal:
        notes.append(get_args(item))
        item = bool if all(isinstance(value, bool) for value in get_args(item)) else int
    if get_origin(item) is frozenset and get_args(item) in ((int,), ()):
        item = frozenset
    if not isinstance(item, type) or item not in _TYPE_OF:
        shown = inspect.formatannotation(annotation)
        raise InputError(f"{place}: the annotation {shown} is not understood; {_CHOICES}")
    is_variable = any(note is _Variable for note in notes)
    return Parameter(name, _TYPE_OF[item], is_variable, is_array, container is Array, _stated(notes, place))


def _without_notes(annotation: Any) -> tuple[Any, list[Any]]:
    if get_origin(annotation) is not Annotated:
        return annotation, []
    bare, *notes = get_args(annotation)
    return bare, notes


def _stated(notes: list[Any], place: str) -> Sequence[int] | None:
    """The values that `Annotated[int, range(1, 4)]` or `Literal[1, 2, 3]` states."""
    listed = [note for note in notes if isinstance(note, Collection) and not isinstance(note, str)]
    if not listed:
        return None
    values = range(listed[0].low, listed[0].high + 1) if isinstance(listed[0], Range) else listed[0]
    is_range = isinstance(values, range)
    if len(listed) > 1 or not values or not (is_range or all(isinstance(v, int) for v in values)):
        raise InputError(
            f"{place}: state its values once, as a range or a collection of one or more integers"
        )
    if isinstance(values, range):
        return values if values.step > 0 else values[::-1]
    return tuple(sorted(set(map(int, values))))

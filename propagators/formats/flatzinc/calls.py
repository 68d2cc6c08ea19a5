"""Fitting the arguments of a FlatZinc call to the signature of the constraint that it names."""

from collections.abc import Sequence
from operator import getitem
from typing import Any

from propagators.formats.flatzinc.names import constraint_spelled, slots_of
from propagators.formats.flatzinc.symbols import Items, Symbols, check_declared
from propagators.formats.flatzinc.syntax import ConstraintItem, Expression
from propagators.model.catalogue import FLATZINC, LIBRARY, ConstraintLike
from propagators.model.constraint import Constraint
from propagators.model.errors import excerpt
from propagators.model.intervals import Intervals
from propagators.model.layout import Argument, Array, Layout, Ref
from propagators.model.signature import Parameter

# FlatZinc's own predicates start so. Only a solver's own may take an annotation, which is never declared.
_STANDARD = ("int_", "bool", "float_", "set_", "array_")
_NOUNS = {"set": "set", "int": "integer", "bool": "Boolean", "float": "float"}
_FIRST_INDEX = Parameter("first", "int", is_variable=False)


class Misfit(Exception):
    """The arguments do not suit the signature. The message says how."""


class _Fitter(dict[Expression, Any]):
    """From an expression to its place, for one sort of parameter. Each name is looked into only once."""

    def __init__(self, symbols: Symbols, base: str, is_variable: bool, item: "_Fitter | None") -> None:
        """A fitter of arrays has one for an `item`."""
        self.symbols, self.base, self.is_variable, self.item = symbols, base, is_variable, item

    def __missing__(self, given: Expression) -> Any:
        if type(given) is int and self.base == "int" and self.item is None:
            return given
        value = self.symbols.values.get(given) if type(given) is str else self.symbols.value(given)
        place = self.place(value)
        if type(given) is str or type(given) is Intervals:  # As keys, 1, 1.0 and true would be the same.
            self[given] = place
        return place

    def listed(self, given: list[Expression]) -> Array[Any]:
        if (item := self.item) is None:
            raise self.misfit("an array")
        if self.base == "int" and given and type(given[0]) is int and len(set(map(type, given))) == 1:
            return Array(tuple(given))
        return Array(tuple(map(item.__getitem__, given)))

    def place(self, value: Any) -> Any:
        if self.item is not None:
            if type(value) is Items:
                return Array(tuple(map(self.item.place, value.items)))
        elif type(value) is Ref:
            if self.is_variable and self.symbols.variables[value.row].type == self.base:
                return value
        elif type(value) is Intervals:
            if self.base == "set" and value.base == "int":
                return self.symbols.members(value)
        elif type(value) is int:
            if self.base == "int" or (self.base == "bool" and value in (0, 1)):
                return value
        elif type(value) is bool and self.base == "bool":
            return int(value)
        raise self.misfit(self.described(value))

    def described(self, value: Any) -> str:
        if type(value) is Ref:
            variable = self.symbols.variables[value.row]
            return f"the {_NOUNS.get(variable.type, variable.type)} variable {excerpt(variable.name)}"
        if isinstance(value, int | float):
            return excerpt(value).lower()
        if type(value) is Intervals:
            return f"a set of {_NOUNS[value.base]}s"
        return "an array" if type(value) is Items else "a string or an annotation"

    def misfit(self, found: str) -> Misfit:
        noun = f"{'' if self.is_variable else 'constant '}{_NOUNS[self.base]}"
        wanted = f"array of {noun}s" if self.item is not None else noun
        return Misfit(f"expected {'an' if wanted[0] in 'ai' else 'a'} {wanted}, not {found}")


class Callee:
    """A constraint under one of its names."""

    def __init__(self, constraint: Constraint, fitters: "Calls") -> None:
        self.constraint, self._slots = constraint, slots_of(constraint)
        self.signature = constraint.signature(constraint.kinds[0])
        given = [_FIRST_INDEX if mark == "@" else self.signature[at] for at, mark in self._slots]
        self._fitters = list(map(fitters.fitter, given))
        self.takes_an_array = any(each.is_array for each in self.signature)
        self._is_in_order = self._slots == [(at, "") for at in range(len(self.signature))]

    def check_arity(self, arguments: Sequence[Any]) -> None:
        if len(arguments) != len(self._fitters):
            raise Misfit(f"it takes {len(self._fitters)} arguments, and has {len(arguments)}")

    def fitted(self, arguments: Sequence[Expression]) -> list[Argument]:
        """The places, in the file's order. It may raise `Misfit` or `TooWide`."""
        self.check_arity(arguments)
        try:
            if not self.takes_an_array:
                return list(map(getitem, self._fitters, arguments))
            return [
                fitter.listed(given) if type(given) is list else fitter[given]
                for fitter, given in zip(self._fitters, arguments, strict=False)
            ]
        except TypeError:  # Only these cannot be keys.
            raise Misfit("an array or an annotation stands where none may") from None

    def arranged(self, arguments: Sequence[Any]) -> Layout:
        """From the file's order to that of the parameters, with each first index put into its array."""
        if self._is_in_order:
            return tuple(arguments)
        pairs = list(zip(self._slots, arguments, strict=True))
        ours = {slot.parameter: given for slot, given in pairs if not slot.mark}
        for (parameter, mark), first in pairs:
            if mark == "@":
                if not isinstance(array := ours[parameter], Array | list):
                    raise Misfit("a first index is given for what is no array")
                ours[parameter] = Array(array.items if isinstance(array, Array) else array, first)
        return tuple(ours[parameter] for parameter in sorted(ours))


class Calls(dict[tuple[str, int], Callee | None]):
    """From a name and a number of arguments to what is called, or None. The user's `own` come first."""

    def __init__(self, symbols: Symbols, own: Sequence[ConstraintLike] = ()) -> None:
        self.symbols, self._own = symbols, own
        self._fitters: dict[tuple[str, bool, bool], _Fitter] = {}

    def __missing__(self, key: tuple[str, int]) -> Callee | None:
        constraint = constraint_spelled(key[0], self._own, key[1])
        callee = self[key] = None if constraint is None else Callee(constraint, self)
        return callee

    def fitter(self, parameter: Parameter) -> _Fitter:
        base, is_variable = "set" if parameter.holds_sets else parameter.type, parameter.is_variable
        if (base, is_variable, False) not in self._fitters:
            item = self._fitters[base, is_variable, False] = _Fitter(self.symbols, base, is_variable, None)
            self._fitters[base, is_variable, True] = _Fitter(self.symbols, base, is_variable, item)
        return self._fitters[base, is_variable, parameter.is_array]

    def values_of(self, call: ConstraintItem) -> list[Any]:
        """What its arguments stand for, whether or not they fit."""
        arguments = list(map(self.symbols.value, call.arguments))
        for each in arguments:
            self.check_declared(call, each)
        return arguments

    def check_declared(self, call: ConstraintItem, argument: Any) -> None:
        if call.name.startswith(_STANDARD) or self[call.name, len(call.arguments)] is not None:
            check_declared(argument)


def is_standard(name: str) -> bool:
    """Whether FlatZinc fixes its arguments. A solver's own predicate may take others than the library's."""
    entry = LIBRARY.get(name) or LIBRARY.get(name.removesuffix("_reif").removesuffix("_imp"))
    return entry is not None and entry.source == FLATZINC

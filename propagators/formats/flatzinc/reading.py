"""Cutting instances from a FlatZinc model: one for each of its constraints on set variables."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from math import inf
from typing import Any

from propagators.formats.flatzinc import BUILT_INS, syntax
from propagators.formats.flatzinc.names import Slot, constraint_spelled, slots_of
from propagators.formats.flatzinc.syntax import Declaration, Expression
from propagators.model import Array, Constraint, Instance, IntDomain, Var
from propagators.model.catalogue import ConstraintLike
from propagators.model.errors import InputError, excerpt, expected, located
from propagators.model.intervals import Intervals
from propagators.model.multiset import Multiset, set_of
from propagators.model.predicate import predicate_in

MAX_DOMAIN = 100_000  # values; a constraint with a wider domain is skipped
# This counts the values in the different domains and constant sets that are used, and each use of an array.
MAX_VALUES = 10_000_000
# This counts the variables in arrays that do not list them, which cost time but no space in the file.
MAX_UNLISTED = 1_000_000
# FlatZinc's own predicates start so. Only a solver's own may take an annotation, which is never declared.
_STANDARD = ("int_", "bool", "float_", "set_", "array_")
_TRUTHS = Intervals("bool", ((0, 1),))


class _Skipped(Exception):
    """A constraint cannot be made into an instance. The message says why."""


@dataclass(eq=False, slots=True)
class _Variable:
    name: str
    base: str | None
    values: Intervals | None


@dataclass(eq=False)
class _Array:
    items: list[Any]

    @cached_property
    def has_set_variable(self) -> bool:
        return any(map(_has_set_variable, self.items))

    @cached_property
    def undeclared(self) -> str | None:
        return next((each for each in self.items if isinstance(each, str)), None)


def _check_declared(value: Any) -> None:
    if isinstance(name := value.undeclared if isinstance(value, _Array) else value, str):
        raise InputError(f"{excerpt(name)} is not declared")


def _has_set_variable(value: Any) -> bool:
    if isinstance(value, _Array):
        return value.has_set_variable
    return isinstance(value, _Variable) and value.base == "set"


def _in_our_order(arguments: list[Any], slots: Sequence[Slot]) -> list[Any]:
    if len(arguments) != len(slots):
        raise InputError(f"it takes {len(slots)} arguments, and has {len(arguments)}")
    ours = {slot.parameter: given for slot, given in zip(slots, arguments, strict=True) if not slot.mark}
    for (parameter, mark), first in zip(slots, arguments, strict=True):
        if mark == "@":
            if not isinstance(ours[parameter], list):
                raise expected("an array", ours[parameter])
            ours[parameter] = Array(ours[parameter], first)
    return [ours[parameter] for parameter in sorted(ours)]


class _Reader:
    def __init__(self, own: Sequence[ConstraintLike], as_spelled: bool) -> None:
        self.as_spelled = as_spelled
        self.symbols: dict[str, Any] = {}
        self.named = cache(partial(constraint_spelled, own=own))
        self.slots = cache(slots_of)
        # Instances share these, so that memory grows with the file and not with its domains.
        self.sets: dict[Intervals, Multiset] = {}
        self.domains: dict[_Variable, Var | IntDomain] = {}
        self.total = self.unlisted = 0

    def value(self, given: Expression) -> Any:
        """An identifier that is not declared stays as it is, since it may be an annotation."""
        if isinstance(given, str):
            return self.symbols.get(given, given)
        if isinstance(given, list):
            items = list(map(self.value, given))
            if _Array in map(type, items):
                raise InputError("an array cannot hold an array")
            return _Array(items)
        if isinstance(given, syntax.Access):
            _check_declared(found := self.value(given.name))
            if not isinstance(found, _Array) or not 1 <= given.at <= len(found.items):
                raise InputError(f"{excerpt(given.name)} has no item {given.at}")
            return found.items[given.at - 1]
        return given

    def declare(self, item: Declaration) -> None:
        """A variable that is declared equal to another is an alias, whose domain narrows the other's."""
        name, (base, is_variable, values, length) = item.name, item.type
        if name in self.symbols:
            raise InputError(f"{excerpt(name)} is declared twice")
        if item.value is not None:
            self.symbols[name] = self.alias(item)
        elif not is_variable:
            raise InputError(f"the parameter {excerpt(name)} has no value")
        elif length is None:
            self.symbols[name] = _Variable(name, base, values)
        else:
            self.unlisted += length
            if self.unlisted > MAX_UNLISTED:
                limit = f"the limit of {MAX_UNLISTED:,} variables"
                raise InputError(f"arrays that list no items are past {limit}")
            self.symbols[name] = _Array([_Variable(f"{name}[{i + 1}]", base, values) for i in range(length)])

    def alias(self, item: Declaration) -> Any:
        name, (base, _, values, length), value = excerpt(item.name), item.type, self.value(item.value)
        if base not in ("ann", None):
            _check_declared(value)
        if isinstance(value, _Array) != (length is not None):
            raise InputError(f"the value of {name} is {'an' if length is None else 'no'} array")
        if length is not None and len(value.items) != length:
            raise InputError(f"{name} has {len(value.items):,} items, which its indices do not match")
        if length is not None and isinstance(item.value, str):
            self.count(length)
        for each in [value] if length is None else value.items:
            # `-infinity..infinity` does not show its type, so a float is never held to one.
            if isinstance(each, _Variable) and base not in (None, "float"):
                if each.base != base:
                    raise InputError(f"{name} is of type {base}, and {excerpt(each.name)} of {each.base}")
                if values is not None and values is not each.values:
                    each.values = values if each.values is None else values & each.values
        return value

    def count(self, more: int) -> None:
        self.total += more
        if self.total > MAX_VALUES:
            raise InputError(f"the model's domains and arrays are past the limit of {MAX_VALUES:,} values")

    def members(self, values: Intervals | None, what: str) -> Multiset:
        if values not in self.sets:
            if values is None or values.size == inf:
                raise _Skipped(f"with an unbounded {what}")
            if values.size > MAX_DOMAIN:
                raise _Skipped(f"with a domain of over {MAX_DOMAIN:,} values")
            if values.base == "float":
                raise InputError("an argument is a set of floats")
            self.count(int(values.size))
            self.sets[values] = set_of(values.members())
        return self.sets[values]

    def domain(self, variable: _Variable) -> Var | IntDomain:
        if variable not in self.domains:
            if variable.base not in ("set", "int", "bool"):
                raise InputError(f"{excerpt(variable.name)} is a {variable.base}")
            stated = variable.values or (_TRUTHS if variable.base == "bool" else None)
            values = self.members(stated, "variable")
            if variable.base == "set":
                self.domains[variable] = Var(ub=values, name=variable.name)
            elif values:
                self.domains[variable] = IntDomain(values.support, variable.name)
            else:
                raise _Skipped("with an empty domain")
        return self.domains[variable]

    def resolved(self, call: syntax.ConstraintItem) -> tuple[Constraint, list[Any]]:
        arguments, constraint = list(map(self.value, call.arguments)), self.named(call.name)
        if constraint is not None or call.name.startswith(_STANDARD):
            for each in arguments:
                _check_declared(each)
        if not any(map(_has_set_variable, arguments)):
            raise _Skipped("on no set variable")
        if constraint is None:
            raise _Skipped(f"named {call.name[:60]}, which is not in the library")
        self.count(sum(len(each.items) for each in arguments if isinstance(each, _Array)))
        return constraint, arguments

    def instance(self, name: str, constraint: Constraint, arguments: list[Any]) -> Instance:
        used: dict[_Variable, Var | IntDomain] = {}

        def argument(value: Any) -> Any:
            if isinstance(value, _Array):
                return list(map(argument, value.items))
            if isinstance(value, _Variable):
                used[value] = self.domain(value)
                return value.name
            if isinstance(value, Intervals):
                return self.members(value, "set")
            if not isinstance(value, int):
                raise InputError("an argument is a float, a string or an annotation")
            return value

        try:
            args = _in_our_order(list(map(argument, arguments)), self.slots(constraint))
            if constraint.spelling and not self.as_spelled:
                constraint = constraint.posted_as(None)
            return Instance(constraint, list(used.values()), args=args)
        except InputError as error:
            is_standard = str(predicate_in(constraint)) in BUILT_INS and name == constraint.name
            if is_standard or self.total > MAX_VALUES:
                raise InputError(f"{name}: {error}") from None
            # A solver's own predicate may share a name with one of the library's, and take other arguments.
            raise _Skipped(f"named {name}, with arguments that the library's does not take") from None


def instances_in(
    model: syntax.Model, name: str, own: Sequence[ConstraintLike] = (), as_spelled: bool = False
) -> tuple[list[tuple[str, Instance]], Counter[str]]:
    """Each instance after its place, and a count of the other constraints by the reason for skipping them."""
    reader, calls, instances, skipped = _Reader(own, as_spelled), [], [], Counter[str]()
    for item in model.declarations:
        with located(f"{name}, line {item.line}"):
            reader.declare(item)
    # All are resolved before any is built, so that a model past the limit is refused at once.
    for call in model.constraints:
        try:
            with located(place := f"{name}, line {call.line}"):
                calls.append((place, call.name, *reader.resolved(call)))
        except _Skipped as reason:
            skipped[str(reason)] += 1
    for place, called, constraint, arguments in calls:
        try:
            with located(place):
                instances.append((place, reader.instance(called, constraint, arguments)))
        except _Skipped as reason:
            skipped[str(reason)] += 1
    return instances, skipped

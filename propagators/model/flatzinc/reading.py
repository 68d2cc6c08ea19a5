"""From a FlatZinc model's items to instances."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from propagators.model.bounds import Var
from propagators.model.catalogue import ConstraintLike, general_named
from propagators.model.constraint import AnyConstraint
from propagators.model.errors import InputError, excerpt, located
from propagators.model.flatzinc import BUILT_INS
from propagators.model.flatzinc.syntax import OTHER, Call, Declaration, Name, Values, items_of
from propagators.model.instance import Instance
from propagators.model.int_domain import IntDomain
from propagators.model.multiset import Multiset, set_of
from propagators.model.predicate import predicate_in

MAX_DOMAIN = 100_000  # values; a constraint with a wider domain is skipped
MAX_VALUES = 10_000_000  # in all the different domains and constant sets that are used

# Other names that MiniZinc gives a constraint of the library, beyond the prefix `fzn_`.
_SYNONYMS = {"disjoint": "set_disjoint", "disjoint_reif": "set_disjoint_reif"}


class _Skipped(Exception):
    """A constraint on set variables cannot be made into an instance. The message says why."""


@dataclass(eq=False)
class _Variable:
    name: str
    base: str
    values: Values | None

    def restrict(self, values: Values | None) -> None:
        if values is None or self.values is None or values == self.values:
            self.values = self.values if values is None else values
        elif isinstance(values, range) and isinstance(self.values, range):
            self.values = range(max(values.start, self.values.start), min(values.stop, self.values.stop))
        else:
            listed, other = (self.values, values) if isinstance(values, range) else (values, self.values)
            self.values = frozenset(v for v in listed if v in other)


@dataclass(eq=False)
class _Array:
    items: list[Any]

    @cached_property
    def has_set_variable(self) -> bool:
        return any(map(_has_set_variable, self.items))


def _has_set_variable(value: Any) -> bool:
    if isinstance(value, _Array):
        return value.has_set_variable
    return isinstance(value, _Variable) and value.base == "set"


@dataclass
class Model:
    """`instances` has each one after its place. `skipped` counts the other constraints, by the reason."""

    instances: list[tuple[str, Instance]] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)


class _Reader:
    def __init__(self, own: Sequence[ConstraintLike]) -> None:
        self.own = own
        self.symbols: dict[str, Any] = {}
        self.constraints: dict[str, AnyConstraint | None] = {}
        # Instances share these, so that memory grows with the file and not with its domains.
        self.sets: dict[Values, Multiset] = {}
        self.domains: dict[_Variable, Var | IntDomain] = {}
        self.total = 0

    def value(self, given: Any, in_array: bool = False) -> Any:
        if isinstance(given, list):
            if in_array:
                raise InputError("an array cannot hold an array")
            return _Array([self.value(item, in_array=True) for item in given])
        if not isinstance(given, Name):
            return given
        if given.text not in self.symbols:
            raise InputError(f"{excerpt(given.text)} is not declared")
        found = self.symbols[given.text]
        if given.at is None:
            if in_array and isinstance(found, _Array):
                raise InputError("an array cannot hold an array")
            return found
        if not isinstance(found, _Array) or not 1 <= given.at <= len(found.items):
            raise InputError(f"{excerpt(given.text)} has no item {given.at}")
        return found.items[given.at - 1]

    def declare(self, item: Declaration) -> None:
        """A variable that is declared equal to another is an alias, whose domain narrows the other's."""
        base, is_variable, values, indices = item.type
        if item.name in self.symbols:
            raise InputError(f"{excerpt(item.name)} is declared twice")
        if item.value is not None:
            value = self.value(item.value)
        elif not is_variable:
            raise InputError(f"the parameter {excerpt(item.name)} has no value")
        elif indices is None:
            value = _Variable(item.name, base, None)
        else:
            self.count(indices.stop - indices.start)
            value = _Array([_Variable(f"{item.name}[{i}]", base, None) for i in indices])
        if isinstance(value, _Array) != (indices is not None):
            raise InputError(
                f"the value of {excerpt(item.name)} is {'an' if indices is None else 'no'} array"
            )
        if indices is not None and len(value.items) != max(indices.stop - indices.start, 0):
            raise InputError(
                f"{excerpt(item.name)} has {len(value.items):,} items, which its indices do not match"
            )
        for each in value.items if isinstance(value, _Array) else [value]:
            if isinstance(each, _Variable):
                if each.base != base:
                    raise InputError(
                        f"{excerpt(item.name)} is of type {base}, and {excerpt(each.name)} of {each.base}"
                    )
                each.restrict(values)
        self.symbols[item.name] = value

    def count(self, more: int) -> None:
        self.total += more
        if self.total > MAX_VALUES:
            raise InputError(f"the model's domains are past the limit of {MAX_VALUES:,} values")

    def members(self, values: Values | None) -> Multiset:
        if values is None:
            raise _Skipped("with an unbounded variable")
        if values not in self.sets:
            if (
                size := values.stop - values.start if isinstance(values, range) else len(values)
            ) > MAX_DOMAIN:
                raise _Skipped(f"with a domain of over {MAX_DOMAIN:,} values")
            self.count(max(size, 0))
            self.sets[values] = set_of(values)
        return self.sets[values]

    def domain(self, variable: _Variable) -> Var | IntDomain:
        if variable not in self.domains:
            if variable.base == "float":
                raise InputError(f"{excerpt(variable.name)} is a float")
            values = self.members(range(2) if variable.base == "bool" else variable.values)
            if variable.base != "set" and not values:
                raise _Skipped("with an empty domain")
            made = (
                Var(ub=values, name=variable.name)
                if variable.base == "set"
                else IntDomain(values.support, variable.name)
            )
            self.domains[variable] = made
        return self.domains[variable]

    def constraint(self, name: str) -> AnyConstraint | None:
        if name not in self.constraints:
            bare = name.removeprefix("fzn_")
            self.constraints[name] = general_named(name, self.own) or general_named(
                _SYNONYMS.get(bare, bare), self.own
            )
        return self.constraints[name]

    def instance(self, call: Call) -> Instance:
        arguments = list(map(self.value, call.arguments))
        if not any(map(_has_set_variable, arguments)):
            raise _Skipped("on no set variable")
        if (constraint := self.constraint(call.name)) is None:
            raise _Skipped(f"named {call.name[:60]}, which is not in the library")
        used: dict[_Variable, Var | IntDomain] = {}

        def argument(value: Any) -> Any:
            if isinstance(value, _Array):
                self.count(len(value.items))
                return list(map(argument, value.items))
            if isinstance(value, _Variable):
                used[value] = self.domain(value)
                return value.name
            if value is OTHER:
                raise InputError("an argument is a float, a string or an annotation")
            return self.members(value) if isinstance(value, range | frozenset) else value

        try:
            args = list(map(argument, arguments))
            return Instance(constraint, list(used.values()), args=args)
        except InputError:
            if str(predicate_in(constraint)) in BUILT_INS or self.total > MAX_VALUES:
                raise
            # A solver's own predicate may share a name with one of the library's, and take other arguments.
            raise _Skipped(f"named {call.name}, with arguments that the library's does not take") from None


def read_model(text: str, name: str, own: Sequence[ConstraintLike] = ()) -> Model:
    reader, model, items = _Reader(own), Model(), list(items_of(text, name))
    for item in items:
        if isinstance(item, Declaration):
            with located(f"{name}, line {item.line}"):
                reader.declare(item)
    for item in items:
        if isinstance(item, Call):
            try:
                with located(place := f"{name}, line {item.line}"):
                    model.instances.append((place, reader.instance(item)))
            except _Skipped as reason:
                model.skipped[str(reason)] += 1
    return model

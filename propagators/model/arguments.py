"""Checking an instance's `args` against its constraint's signature, which gives the layout."""

from collections.abc import Iterable, Sequence
from collections.abc import Set as AbstractSet
from dataclasses import replace
from itertools import filterfalse
from typing import Any

from propagators.model.bounds import Var, bounds_fault
from propagators.model.constraint import Target
from propagators.model.domains import mentioned_values
from propagators.model.errors import InputError, excerpt, expected, located, unknown
from propagators.model.int_domain import IntDomain
from propagators.model.integers import as_integer
from propagators.model.layout import Argument, Array, Layout, Place, Ref
from propagators.model.multiset import Multiset
from propagators.model.signature import Parameter, Type, fresh_names

_A: dict[Type, str] = {"set": "a set", "multiset": "a multiset", "int": "an integer", "bool": "a Boolean"}


def layout_from(target: Target, variables: Sequence[Any], args: object) -> Layout:
    """In `args`, a variable is its name, a constant is its value, and an array is a list or an `Array`."""
    if not isinstance(args, list | tuple):
        raise expected("a list with one item for each parameter", args, "args")
    if len(args) != len(signature := target.signature):
        raise InputError(
            f"args: {len(args)} given, and {target.constraint} takes {len(signature)}: "
            f"{', '.join(map(str, signature))}"
        )
    reader = _Reader(variables, ' (is "type": "multiset" meant?)' if len(target.constraint.kinds) > 1 else "")
    layout = tuple(
        reader.argument(parameter, given, f"args[{i}]")
        for i, (parameter, given) in enumerate(zip(signature, args, strict=True))
    )
    for row, var in enumerate(variables):
        if row not in reader.types:
            raise InputError(f"vars[{row}] ({excerpt(var.name)}): no argument uses it")
    return layout


def named(domains: Sequence[Any], types: Sequence[Type]) -> list[Any]:
    """The variables, of which each that has no name gets one that suits its type."""
    taken = {var.name for var in domains}
    fresh = {type: filterfalse(taken.__contains__, fresh_names(type)) for type in set(types)}
    pairs = zip(domains, types, strict=True)
    return [var if var.name else replace(var, name=next(fresh[type])) for var, type in pairs]


class _Reader:
    """`types` has the type that each variable has been used as."""

    def __init__(self, variables: Sequence[Any], advice_on_repeats: str) -> None:
        self.variables, self.advice_on_repeats = variables, advice_on_repeats
        self.types: dict[int, Type] = {}
        self.rows: dict[str, int] = {}
        for row, var in enumerate(variables):
            if not isinstance(var, Var | IntDomain):
                raise expected("a Var or an IntDomain", var, f"vars[{row}]")
            if not var.name:
                raise InputError(f"vars[{row}]: it needs a name, by which `args` refers to it")
            if (first := self.rows.setdefault(var.name, row)) != row:
                raise InputError(
                    f"vars[{first}] and vars[{row}] are both named {excerpt(var.name)}; "
                    "to give one variable twice, list it once and repeat its name in `args`"
                )

    def argument(self, parameter: Parameter, given: Any, where: str) -> Argument:
        if not parameter.is_array:
            return self.place(parameter, given, where)
        if not isinstance(given, list | tuple | Array):
            raise expected(f"an array for {parameter.name}", given, where)
        first = given.first if isinstance(given, Array) else 1
        if first != 1 and not parameter.reads_indices:
            raise InputError(
                f"{where}: the array starts at index {first}, but the constraint does not read the "
                f"indices of {parameter.name}; a predicate that does annotates it with Array[…]"
            )
        return Array([self.place(parameter, item, f"{where}[{i}]") for i, item in enumerate(given)], first)

    def place(self, parameter: Parameter, given: Any, where: str) -> Place:
        with located(where):
            if isinstance(given, str | Ref):
                return self.variable(parameter, given)
            value = constant_for(parameter, given)
            _check_values(parameter, value.support if isinstance(value, Multiset) else [value])
            return value

    def variable(self, parameter: Parameter, given: str | Ref) -> Ref:
        row = given.row if isinstance(given, Ref) else self.rows.get(given, -1)
        if not 0 <= row < len(self.variables):
            raise unknown("variable", str(given), list(self.rows)[:50] or ["none"])
        var = self.variables[row]
        name = f"vars[{row}] ({excerpt(var.name)})"
        if not parameter.is_variable:
            raise InputError(f"{parameter.name} is a constant, and {name} is a variable")
        if isinstance(var, Var) != parameter.holds_sets:
            has = "bounds" if isinstance(var, Var) else "a dom"
            raise InputError(f"{parameter.name} is {_A[parameter.type]}, and {name} has {has}")
        if (used := self.types.setdefault(row, parameter.type)) != parameter.type:
            raise InputError(f"{parameter.name} is {_A[parameter.type]}, and {name} is used as {_A[used]}")
        with located(name):
            is_set = parameter.type == "set"
            if isinstance(var, Var) and (fault := bounds_fault(var, is_set, self.advice_on_repeats)):
                raise InputError(fault)
            if isinstance(var, IntDomain) and not var.dom:
                raise InputError("dom is empty")
            _check_values(parameter, mentioned_values(var))
        return Ref(row)


def constant_for(parameter: Parameter, given: Any) -> int | Multiset:
    wanted = f"{_A[parameter.type]} for {parameter.name}"
    if not parameter.holds_sets:
        if parameter.type == "bool" and isinstance(given, bool):
            return int(given)
        if isinstance(given, bool) or not hasattr(given, "__index__"):
            raise expected(wanted, given)
        return as_integer(given, parameter.name)
    if not isinstance(given, AbstractSet | Multiset):
        raise expected(wanted, given)
    value = Multiset(given)
    if parameter.type == "set" and len(value) != len(value.support):
        raise InputError(f"{parameter.name} is a set, and {excerpt(list(value))} repeats a value")
    return value


def _check_values(parameter: Parameter, values: Iterable[int]) -> None:
    if parameter.values is None and parameter.type != "bool":
        return
    if outside := [v for v in values if not parameter.allows(v)]:
        allowed = (0, 1) if parameter.values is None else parameter.values
        raise InputError(f"{parameter.name} takes the values {excerpt(allowed)}, and not {min(outside)}")

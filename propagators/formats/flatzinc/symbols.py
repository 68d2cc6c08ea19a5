"""What the names of a FlatZinc model stand for: its rows, parameters, aliases and arrays."""

from bisect import bisect_right
from math import inf
from operator import attrgetter
from typing import Any

from propagators.formats.flatzinc import syntax
from propagators.formats.flatzinc.syntax import Declaration, Expression
from propagators.model import IntDomain, Var
from propagators.model.errors import InputError, excerpt
from propagators.model.intervals import Intervals
from propagators.model.layout import Ref
from propagators.model.multiset import Multiset, set_of
from propagators.model.whole import Variable

MAX_DOMAIN = 100_000  # values; a wider set is never listed
# This counts the values in the different sets that are listed, and the items of arrays that are copied.
MAX_VALUES = 10_000_000
# This counts the variables in arrays that do not list them, which cost time but no space in the file.
MAX_UNLISTED = 1_000_000
_ROW = attrgetter("row")
_NOTHING, _TRUTHS = Intervals("int", ()), Intervals("bool", ((0, 1),))


class TooWide(Exception):
    """A set cannot be listed. Its argument says whether it is unbounded."""


class Items:
    """An array, and what is asked of it as a whole. All the uses of one that has a name share it."""

    __slots__ = ("has_set_variable", "items", "refs", "undeclared", "widest")

    def __init__(self, items: list[Any], set_rows: set[int]) -> None:
        if Items in (types := set(map(type, items))):
            raise InputError("an array cannot hold an array")
        self.items = items
        self.refs = tuple(items if types == {Ref} else [each for each in items if type(each) is Ref])
        self.has_set_variable = not set_rows.isdisjoint(map(_ROW, self.refs))
        self.widest = max(map(_width, items)) if Intervals in types else 0
        self.undeclared = next(each for each in items if type(each) is str) if str in types else None


def _width(value: Any) -> float:
    return value.size if type(value) is Intervals and value.base == "int" else 0


def check_declared(value: Any) -> None:
    if type(name := value.undeclared if type(value) is Items else value) is str:
        raise InputError(f"{excerpt(name)} is not declared")


def _admits(values: Intervals, constant: Any) -> bool:
    """A constant of the wrong type is refused where it is used."""
    if type(constant) is Intervals:
        return (constant & values).ends == constant.ends
    if not isinstance(constant, int | float):
        return True
    at = bisect_right(values.ends, (constant, inf))
    return at > 0 and constant <= values.ends[at - 1][1]


class Symbols:
    """A value is a `Ref` to one of the `variables`, an `Items`, or a constant as the parser gave it.

    A variable that is declared equal to another is an alias. It has no row, and its domain narrows the
    other's. A constant outside its declared domain adds a row that has no values.
    """

    def __init__(self, model: syntax.Model, name: str) -> None:
        self.variables: list[Variable] = []
        self.set_rows: set[int] = set()
        self.values: dict[str, Any] = {}
        self._sets: dict[Intervals, Multiset] = {}
        self._common: dict[tuple[int, int], Intervals] = {}  # by the identities of two domains
        self.total = self._unlisted = 0
        try:
            for item in model.declarations:
                if item.name in self.values:
                    raise InputError(f"{excerpt(item.name)} is declared twice")
                self.values[item.name] = self._fresh(item) if item.value is None else self._alias(item)
        except InputError as error:
            raise InputError(f"{name}, line {item.line}: {error}") from None

    def value(self, given: Expression) -> Any:
        """An identifier that is not declared stays as it is, since it may be an annotation."""
        if type(given) is str:
            return self.values.get(given, given)
        if type(given) is list:
            named = self.values.get
            return Items([named(x, x) if type(x) is str else self.value(x) for x in given], self.set_rows)
        if type(given) is syntax.Access:
            check_declared(found := self.value(given.name))
            if type(found) is not Items or not 1 <= given.at <= len(found.items):
                raise InputError(f"{excerpt(given.name)} has no item {given.at}")
            return found.items[given.at - 1]
        return given

    def row(self, name: str, base: Any, values: Intervals | None) -> Ref:
        row = len(self.variables)
        self.variables.append(tuple.__new__(Variable, (name, base, values)))
        if base == "set":
            self.set_rows.add(row)
        return Ref(row)

    def count(self, more: int) -> None:
        self.total += more
        if self.total > MAX_VALUES:
            raise InputError(f"the model's domains and arrays are past the limit of {MAX_VALUES:,} values")

    def members(self, values: Intervals | None) -> Multiset:
        """Equal sets share one list, so that memory grows with the file and not with its domains."""
        if values is None:
            raise TooWide(True)
        if (found := self._sets.get(values)) is None:
            if (size := values.size) > MAX_DOMAIN:
                raise TooWide(size == inf)
            if values.base == "float":
                raise InputError("an argument is a set of floats")
            self.count(int(size))
            found = self._sets[values] = set_of(values.members())
        return found

    def domain(self, row: int) -> Var | IntDomain:
        name, base, values = self.variables[row]
        members = self.members(_TRUTHS if values is None and base == "bool" else values)
        return Var(ub=members, name=name) if base == "set" else IntDomain(members.support, name)

    def _fresh(self, item: Declaration) -> Ref | Items:
        base, is_variable, values, length = item.type
        if not is_variable:
            raise InputError(f"the parameter {excerpt(item.name)} has no value")
        if length is None:
            return self.row(item.name, base, values)
        self._unlisted += length
        if self._unlisted > MAX_UNLISTED:
            raise InputError(f"arrays that list no items are past the limit of {MAX_UNLISTED:,} variables")
        return Items([self.row(f"{item.name}[{i + 1}]", base, values) for i in range(length)], self.set_rows)

    def _alias(self, item: Declaration) -> Any:
        name, (base, _, values, length), value = excerpt(item.name), item.type, self.value(item.value)
        if base not in ("ann", None):
            check_declared(value)
        if (type(value) is Items) != (length is not None):
            raise InputError(f"the value of {name} is {'an' if length is None else 'no'} array")
        if length is not None and len(value.items) != length:
            raise InputError(f"{name} has {len(value.items):,} items, which its indices do not match")
        if length is not None and type(item.value) is str:
            self.count(length)
        for i, each in enumerate([value] if length is None else value.items if base else [], 1):
            if type(each) is not Ref:
                if values is not None and not _admits(values, each):
                    self.row(item.name if length is None else f"{item.name}[{i}]", "int", _NOTHING)
            elif (variable := self.variables[each.row]).type != base:
                if base != "float":  # `-infinity..infinity` does not show its type.
                    raise InputError(
                        f"{name} is of type {base}, and {excerpt(variable.name)} of {variable.type}"
                    )
            elif values is not None and values is not variable.values:
                self.variables[each.row] = variable._replace(values=self._within(values, variable.values))
        return value

    def _within(self, values: Intervals, old: Intervals | None) -> Intervals:
        if old is None:
            return values
        if (key := (id(values), id(old))) not in self._common:
            self._common[key] = values & old
        return self._common[key]

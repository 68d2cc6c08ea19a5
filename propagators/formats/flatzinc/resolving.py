"""Resolving a parsed FlatZinc model into a whole `Model`, in time that is linear in the file."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Any, cast

from propagators.formats.flatzinc import syntax, wide_sets
from propagators.formats.flatzinc.calls import Callee, Calls, Misfit, is_standard
from propagators.formats.flatzinc.parsing import uncollected
from propagators.formats.flatzinc.symbols import MAX_DOMAIN, Items, Symbols, TooWide, check_declared
from propagators.model.constraint import Target
from propagators.model.domains import fixed_to
from propagators.model.errors import InputError, excerpt, located
from propagators.model.intervals import Intervals
from propagators.model.layout import Argument, Array, Layout, Place, Ref, map_places
from propagators.model.orders import DEFAULT_ORDER, SetOrder
from propagators.model.predicate import predicate_in
from propagators.model.signature import Parameter
from propagators.model.whole import Goal, Model, Posted

MOST_LISTED = 200  # values; a wider constant set is kept as intervals or is cut, where the constraint allows


class _Lacking(Exception):
    """The constraint cannot be checked. The message completes "NAME is not checked, since …"."""


class _Domains(Sequence[Any]):
    """The domains of an array's items. A precondition seldom asks for more than their number."""

    def __init__(self, symbols: Symbols, places: Sequence[Place]) -> None:
        self.symbols, self.places = symbols, places

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, at: Any) -> Any:
        place = self.places[at]
        return self.symbols.domain(place.row) if type(place) is Ref else fixed_to(place)


def _is_wide(values: Intervals) -> bool:
    """Cutting leaves a few values for each interval, so a set with many gaps is better listed."""
    return values.base == "int" and values.size > min(MOST_LISTED + 4 * len(values.ends), MAX_DOMAIN)


class _Poster:
    """It makes each `Posted` of one name and number of arguments."""

    def __init__(self, callee: Callee, symbols: Symbols, order: SetOrder) -> None:
        constraint = callee.constraint.posted_as(None).in_order(order)
        self.callee, self.symbols, self.stem = callee, symbols, str(predicate_in(constraint))
        self.target = Target(constraint, constraint.kinds[0])
        self.ranges = Target(wide_sets.membership(constraint), "set")
        self.may_spare_a_set = self.stem in ("set_in", "set_card", *wide_sets.MEMBERWISE)
        at = {each.name: i for i, each in enumerate(callee.signature)}
        self.preconditions = [(x, [at[name] for name in x.names]) for x in constraint.extras.preconditions]
        # These go by a set's identity, since its hash would take as long to compute at each use of its name.
        self.is_wide: dict[int, bool] = {}
        self.turns: dict[int, Layout] = {}

    def has_a_wide_set(self, arguments: list[Any]) -> bool:
        for given in arguments:
            value = self.symbols.values.get(given) if type(given) is str else self.symbols.value(given)
            if type(value) is Intervals:
                if id(value) not in self.is_wide:
                    self.is_wide[id(value)] = _is_wide(value)
                if self.is_wide[id(value)]:
                    return True
            elif type(value) is Items and value.widest > MAX_DOMAIN:
                return True
        return False

    def posted(self, arguments: list[Any]) -> tuple[Target, Layout]:
        if self.may_spare_a_set and self.has_a_wide_set(arguments):
            return self.with_a_wide_set(list(map(self.symbols.value, arguments)))
        layout = self.callee.arranged(self.callee.fitted(arguments))
        for each, named in self.preconditions:
            if not each.condition(*[self.domains(self.callee.signature[i], layout[i]) for i in named]):
                raise _Lacking(f"its meaning is settled only where {each.description}")
        return self.target, layout

    def with_a_wide_set(self, values: list[Any]) -> tuple[Target, Layout]:
        if self.stem in wide_sets.MEMBERWISE:
            return self.target, self.callee.arranged(self.callee.fitted(wide_sets.cut(self.symbols, values)))
        wide = next((each for each in values if type(each) is Intervals), Intervals("int", ()))
        emptied = [each._replace(ends=()) if type(each) is Intervals else each for each in values]
        first, second, *truth = self.callee.arranged(self.callee.fitted(emptied))
        if id(wide) not in self.turns:
            allowed = wide if self.stem == "set_in" else Intervals.of([(wide.size, wide.size)])
            self.turns[id(wide)] = wide_sets.turns_of(allowed)
        return self.ranges, (first if self.stem == "set_in" else second, *self.turns[id(wide)], *truth)

    def domains(self, parameter: Parameter, given: Any) -> Any:
        """An argument as a precondition gets it."""
        if not parameter.is_variable:
            is_plain = parameter.type == "int" and parameter.is_array and not parameter.reads_indices
            return given.items if is_plain else parameter.packed(map_places(given, parameter.plain))
        if not parameter.is_array:
            return _Domains(self.symbols, [given])[0]
        domains = _Domains(self.symbols, given.items)
        return Array(domains, given.first) if parameter.reads_indices else domains


def _lack(call: syntax.ConstraintItem, error: Exception) -> str:
    if isinstance(error, TooWide):
        return f"it has a set of over {MAX_DOMAIN:,} values"
    if not isinstance(error, Misfit):
        return str(error)
    if is_standard(call.name):
        raise InputError(f"{call.name}: {error}")
    return f"its arguments are not those of the library's constraint: {error}"


def _constraints(model: syntax.Model, name: str, symbols: Symbols, order: SetOrder) -> list[Posted]:
    calls, found = Calls(symbols), list[Posted]()

    @cache
    def poster(called: str, arity: int) -> _Poster | None:
        callee = calls[called, arity]
        return None if callee is None else _Poster(callee, symbols, order)

    try:
        for item, call in enumerate(model.constraints):
            _, called, arguments, annotations = call
            defines = None
            for each in annotations:
                if type(each) is syntax.Call and each.name == "defines_var" and each.arguments:
                    defines = ref.row if type(ref := symbols.value(each.arguments[0])) is Ref else None
            try:
                if (known := poster(called, len(arguments))) is None:
                    raise _Lacking("it is on floats" if "float" in called else "it is not in the library")
                target, layout = known.posted(arguments)
                found.append(tuple.__new__(Posted, (called, target, layout, item, defines, "")))
            except (_Lacking, Misfit, TooWide) as error:
                rows = [
                    Array(x.refs) if type(x) is Items else x
                    for x in calls.values_of(call)
                    if type(x) in (Items, Ref)
                ]
                found.append(Posted(called, None, tuple(rows), item, defines, _lack(call, error)))
    except InputError as error:
        raise InputError(f"{name}, line {call.line}: {error}") from None
    return found


def _shown(symbols: Symbols, name: str, value: Any) -> Argument:
    """What a printed name or an objective stands for."""
    if type(value) is Items:
        if len(value.refs) == len(value.items):
            return Array(value.refs)
        return Array([cast(Place, _shown(symbols, name, each)) for each in value.items])
    if isinstance(value, Ref | int):
        return value
    if type(value) is float:
        return symbols.row(name, "float", Intervals("float", ((value, value),)))
    check_declared(value)
    if type(value) is Intervals and value.base == "int":
        with suppress(TooWide):
            return symbols.members(value)
        raise InputError(
            f"{excerpt(name)} is printed, and is past the limit of {MAX_DOMAIN:,} values in a set"
        )
    raise InputError(f"{excerpt(name)} is printed, and is no number, Boolean or set of integers")


def _is_plain(value: Any) -> bool:
    if type(value) is Items:
        return len(value.refs) == len(value.items) or all(map(_is_plain, value.items))
    if type(value) is Intervals:
        return value.base == "int" and value.size <= MOST_LISTED
    return isinstance(value, Ref | int)


def _objective(symbols: Symbols, solve: syntax.Solve) -> Place | None:
    if solve.method == "satisfy":
        return None
    check_declared(value := symbols.value(solve.objective))
    if not isinstance(value, Ref | int | float) or (type(value) is Ref and value.row in symbols.set_rows):
        raise InputError("the objective is not a number")
    return cast(Place, _shown(symbols, "the objective", value))


@uncollected()
def model_of(model: syntax.Model, name: str, order: SetOrder = DEFAULT_ORDER) -> Model:
    """`name` is the file's, for errors. A constraint's `item` is its index in `model.constraints`."""
    symbols, names, printed = Symbols(model, name), dict[str, Argument](), list[str]()
    try:
        for item in model.declarations:
            value, is_output = symbols.values[item.name], item.is_output
            if item.value is None and item.type.base in ("string", "ann"):
                raise InputError(f"the variable {excerpt(item.name)} cannot be of type {item.type.base}")
            if type(value) is Ref:
                names[item.name] = value
            elif is_output or (item.type.is_variable and _is_plain(value)):
                names[item.name] = _shown(symbols, item.name, value)
            if is_output:
                printed.append(item.name)
    except InputError as error:
        raise InputError(f"{name}, line {item.line}: {error}") from None
    constraints = _constraints(model, name, symbols, order)
    with located(f"{name}, line {model.solve.line}"):
        objective = _objective(symbols, model.solve)
    return Model(symbols.variables, constraints, cast(Goal, model.solve.method), objective, names, printed)

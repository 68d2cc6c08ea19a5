"""A model as checking reads it: the constraints that each row is in, and their predicates, ready to call."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from math import inf
from operator import itemgetter
from typing import Any, NamedTuple

from propagators.model.layout import Argument, Array, Place, Ref, places_of
from propagators.model.multiset import Multiset
from propagators.model.signature import Parameter
from propagators.model.whole import Model, Posted, Variable
from verify.runtime.budget import Deadline

# For each row, its value as a predicate gets it, or None if that is not known.
Row = Any
Getter = Callable[[Sequence[Row]], Any]


class Call(NamedTuple):
    """A constraint that we have. `rows` lists each of its variables once, though it may be `repeated`.

    `result` is the row that it is likeliest to define. That only decides what is tried first.
    """

    posted: Posted
    predicate: Callable[..., bool]
    getters: Sequence[Getter]
    rows: Sequence[int]
    repeated: Sequence[int]
    result: int | None

    def arguments(self, values: Sequence[Row]) -> list[Any]:
        return [get(values) for get in self.getters]

    def holds(self, values: Sequence[Row]) -> bool:
        return self.predicate(*[get(values) for get in self.getters])


class Network:
    """`users` has, for each row, the numbers of the `calls` that it is in."""

    def __init__(self, model: Model, deadline: Deadline) -> None:
        self.variables = model.variables
        self.calls: list[Call] = []
        self.users: list[list[int]] = [[] for _ in model.variables]
        # Many constraints may name one long array, which is then read once.
        self._arrays: dict[tuple[int, str, bool], tuple[Getter, list[int]]] = {}
        for posted in model.constraints:
            deadline.check()
            if posted.target is None:
                continue
            getters, rows = [], list[int]()
            for parameter, argument in zip(posted.target.signature, posted.layout, strict=True):
                getter, own = self._read(parameter, argument)
                getters.append(getter)
                rows += own
            distinct = list(dict.fromkeys(rows))
            repeated = [row for row, n in Counter(rows).items() if n > 1] if distinct != rows else ()
            for row in distinct:
                self.users[row].append(len(self.calls))
            last = posted.layout[-1]
            result = last.row if posted.defines is None and isinstance(last, Ref) else posted.defines
            predicate = posted.target.constraint.holds
            self.calls.append(Call(posted, predicate, getters, distinct, repeated, result))
        self.results = {call.result for call in self.calls}

    def _read(self, parameter: Parameter, argument: Argument) -> tuple[Getter, list[int]]:
        """The function that takes an argument out of the rows' values, and the rows that it reads."""
        if isinstance(argument, Array):
            key = id(argument), parameter.type, parameter.reads_indices
            if key not in self._arrays:
                self._arrays[key] = _array_getter(parameter, argument), rows_in([argument])
            return self._arrays[key]
        if not isinstance(argument, Ref):
            constant = parameter.plain(argument)
            return (lambda _: constant), []
        get = itemgetter(argument.row)
        if parameter.type == "multiset":
            return (lambda values: _as_multiset(get(values))), [argument.row]
        return get, [argument.row]


def _as_multiset(value: Row) -> Multiset | None:
    return None if value is None else Multiset(value)


def _array_getter(parameter: Parameter, array: Array[Place]) -> Getter:
    constants = [None if isinstance(place, Ref) else parameter.plain(place) for place in array]
    refs = [(i, place.row) for i, place in enumerate(array) if isinstance(place, Ref)]

    def get(values: Sequence[Row]) -> Any:
        items = constants.copy()
        for i, row in refs:
            items[i] = values[row]
        if parameter.type == "multiset":
            items = list(map(_as_multiset, items))
        return Array(items, array.first) if parameter.reads_indices else items

    if refs:
        return get
    whole = get(())
    return lambda _: whole


def rows_in(arguments: Iterable[Argument]) -> list[int]:
    return [place.row for argument in arguments for place in places_of(argument) if isinstance(place, Ref)]


def admits(variable: Variable, value: Row) -> bool:
    """Whether a value of the right type is in the domain. A float always is, since solvers round them."""
    if variable.values is None or variable.type == "float":
        return True
    ends = variable.values.ends
    for number in value if variable.type == "set" else (value,):
        place = bisect_right(ends, (number, inf))
        if not place or number > ends[place - 1][1]:
            return False
    return True


def all_values(variable: Variable, most: int) -> Sequence[Row] | None:
    """The domain as a list, unless it has more than `most` values."""
    if variable.type == "bool":
        truths = [truth for truth in (False, True) if admits(variable, truth)]
        return truths if len(truths) <= most else None
    if variable.values is None or variable.type == "float":
        return None
    if variable.type == "int":
        return variable.values.members() if variable.values.size <= most else None
    if variable.values.size >= most.bit_length():
        return None
    members = variable.values.members()
    return [frozenset(some) for size in range(len(members) + 1) for some in combinations(members, size)]


def any_value(variable: Variable) -> Row:
    """A value of a domain that is not empty. True is the best guess for a half-reified Boolean."""
    if variable.type == "set":
        return frozenset()
    if variable.type == "bool":
        return admits(variable, True)
    low, high = variable.values.ends[0] if variable.values and variable.values.ends else (0, 0)
    return min(max(low, 0), high)

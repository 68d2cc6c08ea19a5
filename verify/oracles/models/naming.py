"""Between the user's names and a model's rows: reading values in, and giving values and breaches back."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from propagators.model.intervals import Intervals
from propagators.model.layout import Array, Place, Ref, places_of
from propagators.model.multiset import Multiset
from propagators.model.whole import Model, Posted
from verify.oracles.models.evaluation import Evaluation, Fault
from verify.oracles.models.network import Row, admits
from verify.oracles.models.question import Breach, Values

MOST_BREACHES = 20
# What a person will read of one breach: variables, sources of those, and members of a set.
_MOST_SHOWN, _MOST_SOURCES, _MOST_MEMBERS = 12, 6, 30
_MOST_TRACED = 200  # rows that are looked at in search of those sources
_INTRODUCED = re.compile(r"X_INTRODUCED_\d+_?|[A-Z]+____\d+")  # MiniZinc's names, and those of its version 1
_TYPES: dict[str, tuple[tuple[type, ...], str]] = {
    "int": ((int,), "an integer"),
    "bool": ((bool,), "a Boolean"),
    "float": ((float, int), "a float"),
    "set": ((frozenset,), "a set of integers"),
}


class Reading(NamedTuple):
    """The `rows` that got a sound value, the `breaches` by other values, and the names that say nothing."""

    rows: dict[int, Row]
    breaches: list[Breach]
    absent: list[str]


class Naming:
    def __init__(self, model: Model, describe: Callable[[Posted], tuple[str, str]]) -> None:
        self.model, self._describe = model, describe

    def read(self, values: Values) -> Reading:
        """Names that the model lacks are passed over."""
        reading = Reading({}, [], [])
        for name, given in values.items():
            if (meant := self.model.names.get(name)) is None:
                continue
            is_array, items = isinstance(given, tuple), places_of(meant)
            if is_array != isinstance(meant, Array) or (is_array and len(given) != len(items)):
                shape = f"an array of {len(items)}" if isinstance(meant, Array) else "not an array"
                reading.breaches.append(Breach("", f"{name} is {shape}", f"{name} = {shown(given)}"))
                continue
            for i, (place, value) in enumerate(zip(items, given if is_array else (given,), strict=True)):
                if value is None:
                    reading.absent.append(name)
                elif (rule := self._take(place, value, reading.rows)) and len(
                    reading.breaches
                ) < MOST_BREACHES:
                    label = f"{name}[{meant.first + i}]" if isinstance(meant, Array) else name
                    reading.breaches.append(Breach("", f"{label} {rule()}", f"{label} = {shown(value)}"))
        return reading

    def _take(self, place: Place, value: Any, rows: dict[int, Row]) -> Callable[[], str] | None:
        """Give the value to the place's row, or return a way to word the rule that it breaks."""
        is_truth = (
            self.model.variables[place.row].type == "bool" if isinstance(place, Ref) else type(place) is bool
        )
        if is_truth and type(value) is int and value in (0, 1):  # Some solvers print a Boolean as a number.
            value = bool(value)
        if not isinstance(place, Ref):
            constant = _plain(place)
            is_same = value == constant and type(value) is type(constant)
            return None if is_same else lambda: f"= {shown(constant)}"
        variable = self.model.variables[place.row]
        types, noun = _TYPES[variable.type]
        if type(value) not in types or (variable.type == "set" and not set(map(type, value)) <= {int}):
            return lambda: f"is {noun}"
        if not admits(variable, value):
            return lambda: self._domain(place.row)
        if rows.setdefault(place.row, value) != value:
            return lambda: f"is the variable {variable.name}, which is also given as {shown(rows[place.row])}"
        return None

    def named(self, values: Sequence[Row]) -> Values:
        def value_of(place: Place) -> Any:
            return values[place.row] if isinstance(place, Ref) else _plain(place)

        return {
            name: tuple(map(value_of, meant)) if isinstance(meant, Array) else value_of(meant)
            for name, meant in self.model.names.items()
        }

    @cached_property
    def labels(self) -> dict[int, str]:
        """For each row that has one, the user's name: its own, or else a printed one, or else any."""
        model = self.model
        labels = {row: x.name for row, x in enumerate(model.variables) if not _INTRODUCED.fullmatch(x.name)}
        for name in dict.fromkeys([*model.printed, *model.names]):
            if (meant := model.names.get(name)) is not None and not _INTRODUCED.fullmatch(name):
                for i, place in enumerate(places_of(meant)):
                    if isinstance(place, Ref) and place.row not in labels:
                        labels[place.row] = f"{name}[{meant.first + i}]" if isinstance(meant, Array) else name
        return labels

    def label(self, row: int) -> str:
        return self.labels.get(row, self.model.variables[row].name)

    def _domain(self, row: int) -> str:
        variable = self.model.variables[row]
        assert variable.values is not None
        if variable.type == "bool" and variable.values.ends:
            return f"= {shown(admits(variable, True))}"
        return f"{'subset' if variable.type == 'set' else 'in'} {_intervals(variable.values)}"

    def emptiness(self, row: int) -> Breach:
        return Breach("", f"{self.label(row)} {self._domain(row)}", f"any value of {self.label(row)}")

    def breaches(self, evaluation: Evaluation) -> list[Breach]:
        """Those that rest on the fewest computed values come first. No name is crowded out by another."""

        def rank(fault: Fault) -> tuple[int, int]:
            rows = evaluation.network.calls[fault.call].rows
            return sum(row in evaluation.causes and row != fault.row for row in rows), fault.call

        faults = sorted(evaluation.faults, key=rank)
        first_of_a_name = {evaluation.network.calls[each.call].posted.name: each for each in reversed(faults)}
        chosen = list(dict.fromkeys([*first_of_a_name.values(), *faults]))[:MOST_BREACHES]
        return [self.breach(evaluation, each) for each in sorted(chosen, key=rank)]

    def breach(self, evaluation: Evaluation, fault: Fault) -> Breach:
        call, values = evaluation.network.calls[fault.call], evaluation.values
        known = [row for row in call.rows if values[row] is not None and row != fault.row]
        clauses = [self._listed(known, values)] if known else []
        if fault.row is not None:
            label, variable = self.label(fault.row), self.model.variables[fault.row]
            if evaluation.causes.get(fault.row) == fault.call:
                needed = f"{label} = {shown(values[fault.row])}"
                clauses.append(f"{needed} would be needed, but {label} {self._domain(fault.row)}")
            else:
                clauses.append(
                    f"any {label}{'' if variable.values is None else ' ' + self._domain(fault.row)}"
                )
        text = ", ".join(clauses) or "its constants"
        if sources := _sources(evaluation, known):
            text += f" (computed from {self._listed(sources, values, _MOST_SOURCES)})"
        return self._of(call.posted, call.rows, text)

    def conflict(self, evaluation: Evaluation, numbers: Sequence[int]) -> list[Breach]:
        """Calls that cannot all hold, though each may be true by itself."""
        breaches, values = [], evaluation.values
        for call in (evaluation.network.calls[number] for number in numbers):
            known = [row for row in call.rows if values[row] is not None]
            free = _some([self.label(row) for row in call.rows if values[row] is None], _MOST_SHOWN)
            others = " that the other constraints listed allow" if len(numbers) > 1 else ""
            text = f"{self._listed(known, values)}{', ' if known else ''}any {free}{others}"
            breaches.append(self._of(call.posted, call.rows, text))
        return breaches

    def _of(self, posted: Posted, rows: Iterable[int], values: str) -> Breach:
        place, text = self._describe(posted)
        labels = {self.model.variables[row].name: self.label(row) for row in rows}
        return Breach(place, _INTRODUCED.sub(lambda x: labels.get(x[0], x[0]), text), values, posted.item)

    def _listed(self, rows: Sequence[int], values: Sequence[Row], most: int = _MOST_SHOWN) -> str:
        return _some([f"{self.label(row)} = {shown(values[row])}" for row in rows[: most + 1]], most)


def _sources(evaluation: Evaluation, rows: Sequence[int]) -> list[int]:
    """The nearest given rows from which some of these were computed."""
    seen, queue, sources = set(rows), deque(row for row in rows if row in evaluation.causes), list[int]()
    while queue and len(seen) < _MOST_TRACED + len(rows):
        for row in evaluation.network.calls[evaluation.causes[queue.popleft()]].rows:
            if row not in seen:
                seen.add(row)
                (queue.append if row in evaluation.causes else sources.append)(row)
    return sources


def _plain(constant: int | Multiset) -> Row:
    return constant.support if isinstance(constant, Multiset) else constant


def _some(texts: Sequence[str], most: int) -> str:
    return ", ".join([*texts[:most], "…"] if len(texts) > most else texts)


def _intervals(values: Intervals) -> str:
    runs = [shown(low) if low == high else f"{shown(low)}..{shown(high)}" for low, high in values.ends]
    return runs[0] if len(runs) == 1 and ".." in runs[0] else f"{{{_some(runs, _MOST_MEMBERS)}}}"


def shown(value: Any) -> str:
    """A value as MiniZinc writes it, but cut short."""
    if isinstance(value, frozenset):
        members = sorted(value, key=lambda member: (type(member).__name__, member))
        return f"{{{_some(list(map(shown, members[: _MOST_MEMBERS + 1])), _MOST_MEMBERS)}}}"
    if isinstance(value, tuple):
        return f"[{_some(list(map(shown, value[: _MOST_SHOWN + 1])), _MOST_SHOWN)}]"
    if isinstance(value, int) and value.bit_length() > 1000:  # Python refuses to write a far longer one.
        return f"a number of {value.bit_length()} bits"
    return "<>" if value is None else str(value).lower() if isinstance(value, bool) else str(value)

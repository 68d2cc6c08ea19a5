"""A part of a model as conditions on unknowns, in which each known row is a constant."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from math import inf
from typing import Any

from propagators.model.formula import Grounding
from propagators.model.terms import (
    FALSE,
    TRUE,
    Condition,
    NotNegative,
    SetTerm,
    Sum,
    Term,
    TooWide,
    WideUnknown,
    all_of,
    total,
)
from propagators.model.whole import Variable
from verify.oracles.models.evaluation import Evaluation
from verify.oracles.models.network import Call, Row, all_values
from verify.oracles.models.parts import Part
from verify.runtime.budget import Deadline

# SAT has a literal for each value, so an integer with more than this is for SMT alone. A set that may hold
# more is too large for either.
MOST_VALUES = 200_000


class _Bit(NotNegative):
    """An unknown that is 0 or 1. Comparing it with another, or with a constant, is logic and needs no sum."""

    def __ge__(self, other: Term | int) -> Condition:
        if isinstance(other, Condition):
            return other.implies(self)
        if isinstance(other, int):
            return TRUE if other <= 0 else self if other == 1 else FALSE
        return self >= other.low if other.low == other.high else super().__ge__(other)

    def __gt__(self, other: Term | int) -> Condition:
        if isinstance(other, Condition):
            return self & ~other
        if isinstance(other, int):
            return self >= other + 1
        return self >= other.low + 1 if other.low == other.high else super().__gt__(other)


class Terms(Grounding):
    """A term for each of the `rows`, which is known or is among the `variables`. Too wide a set has none."""

    def __init__(
        self, known: Evaluation, variables: Mapping[int, Variable], rows: Iterable[int], deadline: Deadline
    ) -> None:
        super().__init__()
        for row in rows:
            deadline.check()
            variable, value = variables.get(row), known.values[row]
            if variable is None:
                self.rows[row] = SetTerm.of(value) if isinstance(value, frozenset) else total([int(value)])
            elif variable.type != "set":
                self.rows[row] = self._number(row, variable)
            elif variable.values is not None and variable.values.size <= MOST_VALUES:
                self.rows[row] = SetTerm({v: self._bit(row, v) for v in variable.values.members()})

    def _number(self, row: int, variable: Variable) -> Any:
        if (few := all_values(variable, 2)) is not None:
            return self._bit(row, None) if few == [0, 1] else self.unknown(row, None, list(map(int, few)))
        if variable.values is not None and variable.values.size <= MOST_VALUES:
            (low, high), *others = variable.values.ends
            return self.unknown(row, None, variable.values.members() if others else range(low, high + 1))
        self.unknowns.append(WideUnknown(row, variable.values.ends if variable.values else [(-inf, inf)]))
        return self.unknowns[-1]

    def _bit(self, row: int, cell: int | None) -> Condition:
        return _Bit(Sum([(1, self.unknown(row, cell, range(2)))], -1))


class PartFormula(Terms):
    """`conditions` goes by the calls' numbers. What has no formula is left out, and `gaps` says why."""

    def __init__(self, known: Evaluation, part: Part, deadline: Deadline) -> None:
        calls = [known.network.calls[number] for number in part.calls]
        rows = {*part.variables, *(row for call in calls for row in call.rows)}
        super().__init__(known, part.variables, sorted(rows), deadline)
        self.part, self.gaps, self.conditions = part, list[str](), dict[int, Condition]()
        self._equalities: dict[tuple[int, Row], Condition] = {}
        if wide := [variable.name for row, variable in part.variables.items() if row not in self.rows]:
            self.gaps.append(f"the set {wide[0]} may hold too many values to search for it")
        for number, call in zip(part.calls, calls, strict=True):
            deadline.check()
            if all(row in self.rows for row in call.rows):
                self._state(number, call)
        self.avoidances = []
        for each in part.avoided:
            deadline.check()
            if all(row in self.rows for row in each):
                self.avoidances.append(~all_of(map(self._equality, each.items())))

    def _state(self, number: int, call: Call) -> None:
        target, name = call.posted.target, call.posted.name
        assert target is not None
        if not target.constraint.has_formula:
            self.gaps.append(f"{name} has no formula to search with")
            return
        try:
            self.conditions[number] = self.stated(target, call.posted.layout)
        except TooWide as error:
            self.gaps.append(f"{name} cannot be searched with, since {error}")

    def _equality(self, given: tuple[int, Row]) -> Condition:
        if given not in self._equalities:
            term, value = self.rows[given[0]], given[1]
            if isinstance(term, SetTerm):
                agreeing = (term.has(v) if v in value else ~term.has(v) for v in term.counts)
                self._equalities[given] = all_of(agreeing) if value <= term.counts.keys() else FALSE
            else:
                self._equalities[given] = term == int(value)
        return self._equalities[given]

    def numbers_of(self, values: Sequence[Row]) -> Mapping[int, int]:
        """By the place of each unknown, its number under these values."""
        return {
            place: int(values[x.row] if x.cell is None else x.cell in values[x.row])
            for place, x in enumerate(self.unknowns)
        }

    def values_of(self, numbers: Sequence[int]) -> dict[int, Row]:
        """A value for each of the part's rows that has a term."""
        taken, members, values = {}, defaultdict(list), dict[int, Row]()
        for unknown, number in zip(self.unknowns, numbers, strict=True):
            if unknown.cell is None:
                taken[unknown.row] = number
            elif number:
                members[unknown.row].append(unknown.cell)
        for row, variable in self.part.variables.items():
            if variable.type != "set":
                number = taken.get(row, self.rows[row].low)
                values[row] = bool(number) if variable.type == "bool" else number
            elif row in self.rows:
                values[row] = frozenset(members[row])
        return values

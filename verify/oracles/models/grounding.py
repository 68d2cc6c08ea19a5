"""A part of a model as conditions on unknowns, in which each known row is a constant."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import inf
from typing import Any

from propagators.model.formula import Grounding
from propagators.model.layout import Ref, all_places
from propagators.model.multiset import Multiset
from propagators.model.terms import FALSE, Condition, SetTerm, TooWide, WideUnknown, all_of, total
from propagators.model.whole import Variable
from verify.oracles.models.evaluation import Evaluation
from verify.oracles.models.network import Call, Row, admits, all_values
from verify.oracles.models.parts import Part
from verify.runtime.budget import Deadline

# SAT has a literal for each value of an integer, so one with more values than this is for SMT alone.
_MOST_VALUES = 200_000
# Both have an unknown for each value that a set may hold. A set with more is treated as an unbounded one.
_MOST_MEMBERS = 200_000
# The constraints whose last argument holds only what their other sets may hold.
_WITHIN_THE_OTHERS = frozenset(
    """set_eq set_superset set_union set_intersect set_diff set_symdiff array_set_union array_set_intersect
    array_set_partition array_set_element array_var_set_element array_set_element_union""".split()  # noqa: SIM905
)


class PartFormula(Grounding):
    """`conditions` goes by the calls' numbers. What has no formula is left out, and `gaps` says why."""

    def __init__(self, known: Evaluation, part: Part, deadline: Deadline) -> None:
        super().__init__()
        self.part, self.gaps, self.conditions = part, list[str](), dict[int, Condition]()
        self._equalities: dict[tuple[int, Row], Condition] = {}
        calls = [known.network.calls[number] for number in part.calls]
        for row in {*part.variables, *(row for call in calls for row in call.rows)}:
            deadline.check()
            variable, value = part.variables.get(row), known.values[row]
            if variable is None:
                self.rows[row] = SetTerm.of(value) if isinstance(value, frozenset) else total([int(value)])
            elif variable.type != "set":
                self.rows[row] = self._number(row, variable)
            elif variable.values is not None and variable.values.size <= _MOST_MEMBERS:
                self.rows[row] = self._set(row, variable.values.members())
        self._bound_sets(calls, known.network.users, part.calls, deadline)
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

    def _number(self, row: int, variable: Variable) -> Any:
        if variable.type == "bool":
            return self.unknown(row, None, list(map(int, all_values(variable, 2) or ()))) >= 1
        if variable.values is not None and variable.values.size <= _MOST_VALUES:
            (low, high), *others = variable.values.ends
            return self.unknown(row, None, variable.values.members() if others else range(low, high + 1))
        self.unknowns.append(WideUnknown(row, variable.values.ends if variable.values else [(-inf, inf)]))
        return self.unknowns[-1]

    def _set(self, row: int, members: Sequence[int]) -> SetTerm:
        return SetTerm({v: self.unknown(row, v, range(2)) for v in members})

    def _bound_sets(
        self,
        calls: Sequence[Call],
        users: Sequence[Sequence[int]],
        numbers: Sequence[int],
        deadline: Deadline,
    ) -> None:
        """Give a term to each unbounded set that is made of bounded ones."""
        by_number, due = dict(zip(numbers, calls, strict=True)), list(calls)
        while due and any(row not in self.rows for row in self.part.variables):
            deadline.check()
            posted = due.pop().posted
            assert posted.target is not None
            *others, last = all_places(posted.layout) or [0]
            if posted.target.constraint.name in ("set_eq", "set_subset") and self._lacks_a_term(others[0]):
                others, last = [last], others[0]
            elif posted.target.constraint.name not in _WITHIN_THE_OTHERS:
                continue
            if (
                isinstance(last, Ref)
                and last.row not in self.rows
                and not any(map(self._lacks_a_term, others))
            ):
                terms = [self.rows[x.row] if isinstance(x, Ref) else x for x in others]
                members = {
                    v for x in terms if isinstance(x, SetTerm | Multiset) for v in SetTerm.of(x).counts
                }
                variable = self.part.variables[last.row]
                self.rows[last.row] = self._set(
                    last.row, [v for v in sorted(members) if admits(variable, {v})]
                )
                due += [by_number[number] for number in users[last.row]]

    def _lacks_a_term(self, place: object) -> bool:
        return isinstance(place, Ref) and place.row not in self.rows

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

"""Values for some of a model's rows, all that they force, and the constraints that they break.

Only the predicates say that a constraint holds. Each is looked at when one of its rows is left unknown, and
when none is, so the work is linear in the model.
"""

from collections import deque
from collections.abc import Mapping, Sequence
from copy import copy
from typing import NamedTuple

from verify.oracles.models.functions import NoValue, computed
from verify.oracles.models.network import Call, Network, Row, admits, all_values, any_value
from verify.runtime.budget import Deadline

# A domain with more values is not tried one by one, so that no constraint is called more often than this.
_MOST_TRIED = 64
_JUDGED = -1  # in place of a call's number of unknown rows


class Fault(NamedTuple):
    """This call is false. If there is a `row`, the call is false of every value in that row's domain."""

    call: int
    row: int | None = None


class Evaluation:
    """`causes` has the call that forced a row's value. A value outside its domain is kept, but never used."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.values: list[Row] = [None] * len(network.variables)
        self.causes: dict[int, int] = {}
        self.faults: list[Fault] = []
        self._unknowns = [len(call.rows) for call in network.calls]
        # The calls that have come down to one unknown row, and to none.
        self._nearly = [number for number, count in enumerate(self._unknowns) if count == 1]
        self._complete = [number for number, count in enumerate(self._unknowns) if count == 0]

    def extended(self, given: Mapping[int, Row], deadline: Deadline) -> "Evaluation":
        """A copy with these values, each within its domain, for the rows that have none yet."""
        other = copy(self)
        other.values, other.causes, other.faults = self.values.copy(), self.causes.copy(), self.faults.copy()
        other._unknowns = self._unknowns.copy()
        other._nearly, other._complete = self._nearly.copy(), self._complete.copy()
        for row, value in given.items():
            if other.values[row] is None:
                other._assign(row, value)
        other._settle(deadline)
        return other

    def guess(self, earlier: Sequence[Row], deadline: Deadline) -> None:
        """Give each row left its `earlier` value, or any. Those that may yet be computed go last."""
        left = [row for row, value in enumerate(self.values) if value is None]
        for row in sorted(left, key=self.network.results.__contains__):
            if self.values[row] is None:
                self._assign(row, earlier[row] if earlier else any_value(self.network.variables[row]))
                self._settle(deadline)

    def _assign(self, row: int, value: Row) -> None:
        self.values[row], unknowns = value, self._unknowns
        for number in self.network.users[row]:
            unknowns[number] -= 1
            if unknowns[number] < 2:
                (self._nearly if unknowns[number] else self._complete).append(number)

    def _settle(self, deadline: Deadline) -> None:
        """Results are computed before arguments are, so that a fault shows where a user would look for it."""
        calls, values, later = self.network.calls, self.values, deque[tuple[int, int]]()
        while self._nearly or later:
            if not self._nearly:
                self._force(*later.popleft(), deadline)
            elif self._unknowns[number := self._nearly.pop()] == 1:
                row = next((row for row in calls[number].rows if values[row] is None), None)
                if row is not None and row == calls[number].result:
                    self._force(number, row, deadline)
                elif row is not None:
                    later.append((number, row))
        for number in self._complete:
            if self._unknowns[number] == 0:
                deadline.check()
                if not calls[number].holds(values):
                    self.faults.append(Fault(number))
        self._complete.clear()

    def _force(self, number: int, row: int, deadline: Deadline) -> None:
        if self.values[row] is not None:
            return
        deadline.check()
        possible = self._possible(self.network.calls[number], row)
        if possible is None or len(possible) > 1:
            return
        if possible:
            self.causes[row], self.values[row] = number, possible[0]
        if possible and admits(self.network.variables[row], possible[0]):
            self._assign(row, possible[0])
        else:
            self.faults.append(Fault(number, row))
        self._unknowns[number] = _JUDGED

    def _possible(self, call: Call, row: int) -> list[Row] | None:
        """Up to two values of the row for which the call holds, or None if there are too many to try."""
        variable = self.network.variables[row]
        try:
            value = None if variable.type == "bool" else computed(call, row, self.values)
        except NoValue:
            return []
        if value is not None and self._accepted(call, row, [value]):
            return [value]
        listed = all_values(variable, _MOST_TRIED)
        return None if listed is None else self._accepted(call, row, listed)

    def _accepted(self, call: Call, row: int, candidates: Sequence[Row]) -> list[Row]:
        values, accepted = self.values, []
        for values[row] in candidates:
            if call.holds(values):
                accepted.append(values[row])
                if len(accepted) > 1:
                    break
        values[row] = None
        return accepted

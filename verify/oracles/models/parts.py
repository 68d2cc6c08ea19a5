"""What is left of a model once some rows are known falls into parts, which share no unknown row."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from propagators.model.intervals import Intervals
from propagators.model.whole import Variable
from verify.oracles.models.evaluation import Evaluation
from verify.oracles.models.network import Row, admits
from verify.runtime.budget import Deadline


class Demands(NamedTuple):
    """What a question asks of the unknown rows, beside the constraints.

    A row may be `narrowed` to a smaller domain, and a solution has a different value from each of the
    `avoided` in some row.
    """

    narrowed: Mapping[int, Variable]
    avoided: Sequence[Mapping[int, Row]]

    def outside(self, values: Sequence[Row]) -> list[int]:
        """The rows whose values are not in their narrowed domains."""
        return [row for row, variable in self.narrowed.items() if not admits(variable, values[row])]

    def is_avoided(self, values: Sequence[Row]) -> bool:
        return any(all(values[row] == value for row, value in each.items()) for each in self.avoided)


class Part(NamedTuple):
    """The `variables` by their rows, the numbers of the `calls` on them, and what they must avoid."""

    variables: dict[int, Variable]
    calls: list[int]
    avoided: Sequence[Mapping[int, Row]]


def broken_parts(
    known: Evaluation, trial: Evaluation, demands: Demands, deadline: Deadline
) -> Iterator[Part]:
    """The parts in which the `trial`, which extends what is `known` to every row, is no solution."""
    network, seen = known.network, set[int]()
    tied = {row for each in demands.avoided for row in each}
    starts = [row for fault in trial.faults for row in network.calls[fault.call].rows]
    starts += [*demands.outside(trial.values), *(tied if demands.is_avoided(trial.values) else ())]
    for start in starts:
        stack, variables, calls, is_tied = [start], {}, set[int](), False
        while stack:
            if (row := stack.pop()) in seen or known.values[row] is not None:
                continue
            deadline.check()
            seen.add(row)
            variables[row] = demands.narrowed.get(row) or network.variables[row]
            if row in tied and not is_tied:
                is_tied = True
                stack += tied
            for number in network.users[row]:
                if number not in calls:
                    calls.add(number)
                    stack += network.calls[number].rows
        if variables:
            yield Part(dict(sorted(variables.items())), sorted(calls), demands.avoided if is_tied else ())


def within(variable: Variable, low: float, high: float) -> Variable:
    limits = Intervals("int", ((low, high),))
    return variable._replace(values=limits if variable.values is None else variable.values & limits)

"""What every CNF of an instance has, and how its models are read. An encoder adds the clauses."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Container, Mapping, Sequence
from typing import NamedTuple

from propagators.model import Assignment, Instance, IntDomain, Result
from propagators.model.cells import Counts, counts_at, with_counts
from propagators.model.formula import Key, solution_from
from verify.oracles.sat.clauses import FALSE, TRUE, Clauses, Unary, complement
from verify.runtime.budget import Deadline

# Literals of which, by symmetry, either all or none are true in some model.
Twins = Sequence[int]


class Number(NamedTuple):
    """It takes one of `values`, which rise. `above[j]` is the literal for "it is above values[j]"."""

    values: Sequence[int]
    above: Unary

    def at_least(self, least: int) -> int:
        place = bisect_left(self.values, least)
        return TRUE if place == 0 else self.above[place - 1] if place < len(self.values) else FALSE

    def times(self, factor: int) -> "Number":
        values = self.values if factor == 1 else [factor * v for v in self.values]
        return Number(values, self.above) if factor > 0 else Number(values[::-1], complement(self.above))


class Encoding(ABC):
    """The models of `cnf`, read on `numbers`, are the instance's solutions."""

    def __init__(self, instance: Instance, deadline: Deadline) -> None:
        self.instance, self.cnf = instance, Clauses(deadline)

    @property
    @abstractmethod
    def numbers(self) -> Mapping[Key, Number]:
        """A number for each count and each integer that is not decided."""

    @staticmethod
    def presolved(instance: Instance) -> tuple[Instance, Callable[[Assignment], Assignment]]:
        """A simpler instance to search for one solution, and the way back from that solution."""
        return instance, lambda found: found

    def interchangeable(self) -> list[list[int]]:
        """Classes of values that are known to have the same supports."""
        return []

    def _has_holes(self, row: int) -> bool:
        return isinstance(self.instance.domains[row], IntDomain)

    def _equals(self, number: Number, value: int) -> int:
        return self.cnf.both(number.at_least(value), -number.at_least(value + 1))

    def goals(self, classes: Sequence[Sequence[int]] = ()) -> list[Twins]:
        """Literals for each thing that the exact result keeps only if some solution has it."""
        numbers, goals = self.numbers, list[Twins]()
        class_of: dict[int | None, Sequence[int]] = {v: values for values in classes for v in values}
        for (row, cell), number in numbers.items():
            if self._has_holes(row):
                goals += [(self._equals(number, value),) for value in number.values]
            elif (alike := class_of.get(cell, (cell,)))[0] == cell:
                for twins in zip(*(numbers[row, v].above for v in alike), strict=True):
                    goals += (twins, [-literal for literal in twins])
        return goals

    def without(self, unreached: Container[int]) -> Result:
        """The instance's domains, less what these literals of `goals` stand for."""
        cells = [dict[int, Counts]() for _ in self.instance.domains]
        for (row, cell), number in self.numbers.items():
            values, above = number
            if self._has_holes(row):
                cells[row] = {v: (0, 0) for v in values if self._equals(number, v) in unreached}
            else:
                low, high = sum(-x in unreached for x in above), sum(x not in unreached for x in above)
                cells[row][cell or 0] = values[low], values[high]
        return self.instance.bounds.with_domains(list(map(with_counts, self.instance.domains, cells)))

    def outside(self, result: Result) -> list[int]:
        """A clause that says "some bound of `result` is broken", for a result within the instance."""
        if result.failed:
            return [TRUE]
        clause, domains = [], result.domains
        for (row, cell), number in self.numbers.items():
            if isinstance(new := domains[row], IntDomain):
                clause += [self._equals(number, value) for value in number.values if value not in new.dom]
            else:
                low, high = counts_at(new, cell or 0)
                clause += [-number.at_least(low), number.at_least(high + 1)]
        return [literal for literal in clause if literal != FALSE] or [FALSE]

    def decode(self, true: Container[int]) -> Assignment:
        """The assignment in which just the literals `true` hold."""
        taken = [(key, x.values[sum(each in true for each in x.above)]) for key, x in self.numbers.items()]
        return solution_from(self.instance, taken)

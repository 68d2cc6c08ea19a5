"""A general instance's formula as a CNF. Numbers are in unary, and a comparison is a decision diagram.

Stored certificates depend on the exact clauses and their numbering, and so on the library's formulas too.
A change that alters them needs a new certificate version, with this compiler kept for the old one.
"""

from bisect import bisect_left
from collections.abc import Container, Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from propagators.model import Assignment, Instance, Result
from propagators.model.formula import GroundFormula
from propagators.model.terms import Condition, Not, NotNegative, Sum, Term, Unknown
from verify.oracles.sat.clauses import FALSE, MAX_CLAUSES, TRUE, Clauses, Unary, complement
from verify.runtime.budget import NEVER, Deadline, OutOfBudget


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


class Compiled:
    """The CNF's models, read on the unknowns' numbers, are the instance's solutions."""

    def __init__(self, instance: Instance, deadline: Deadline = NEVER) -> None:
        self.instance, self.formula, self.cnf = instance, GroundFormula(instance), Clauses(deadline)
        self._numbers = {
            id(each): Number(each.values, self.cnf.unary(len(each.values) - 1))
            for each in self.formula.unknowns
        }
        for condition in self.formula.conditions():
            self._numbers[id(condition)] = Number((0, 1), [self._literal(condition)])
        self.cnf.add(self.number(self.formula.condition).above)

    def number(self, term: Term) -> Number:
        return self._numbers[id(term)]

    def _literal(self, condition: Condition) -> int:
        if isinstance(condition, NotNegative):
            return self._not_negative(condition.sum)
        literals = [self.number(part).above[0] for part in condition.parts]
        return -literals[0] if isinstance(condition, Not) else self._all(literals)

    def _all(self, literals: Iterable[int]) -> int:
        """A literal equivalent to the conjunction."""
        needed = [literal for literal in dict.fromkeys(literals) if literal != TRUE]
        if len(needed) < 2 or FALSE in needed:
            return FALSE if FALSE in needed else needed[0] if needed else TRUE
        [gate] = self.cnf.fresh()
        for literal in needed:
            self.cnf.add([-gate, literal])
        self.cnf.add([gate, *(-literal for literal in needed)])
        return gate

    def _not_negative(self, sum: Sum) -> int:
        """Level i of the diagram has a node for each amount that the numbers from i on must reach."""
        numbers = [
            self.number(part).times(factor) for factor, part in zip(sum.factors, sum.parts, strict=True)
        ]
        *first, last = sorted(numbers, key=lambda number: len(number.values))
        # The least and the greatest total of the numbers that come after each of the first.
        least, most = (
            list(accumulate((each.values[end] for each in reversed(first[1:])), initial=last.values[end]))[
                ::-1
            ]
            for end in (0, -1)
        )

        def telling(level: int, amount: int) -> range:
            """The places of those values after which the rest may reach the amount, but need not."""
            values = first[level].values
            return range(
                bisect_left(values, amount - most[level]), bisect_left(values, amount - least[level])
            )

        amounts, nodes = [[-sum.constant]], 0
        for level, number in enumerate(first):
            self.cnf.deadline.check()
            amounts.append(sorted({a - number.values[j] for a in amounts[-1] for j in telling(level, a)}))
            if (nodes := nodes + len(amounts[-1])) > MAX_CLAUSES // 6:
                raise OutOfBudget
        reaches = {amount: last.at_least(amount) for amount in amounts.pop()}
        for level, number in reversed(list(enumerate(first))):
            above, rest, reaches = [*number.above, FALSE], reaches, {}
            for amount in amounts.pop():
                # If the number is at most values[j], the rest must make up the difference.
                rules = (
                    -self._all([-above[j], -rest[amount - number.values[j]]]) for j in telling(level, amount)
                )
                reaches[amount] = self._all([number.at_least(amount - most[level]), *rules])
        return reaches[-sum.constant]

    def equals(self, unknown: Unknown, value: int) -> int:
        number = self.number(unknown)
        return self.cnf.both(number.at_least(value), -number.at_least(value + 1))

    def goals(self) -> list[int]:
        """A literal for each thing that the exact result keeps only if some solution has it."""
        literals: list[int] = []
        for each in self.formula.unknowns:
            if each.cell is None:
                literals += [self.equals(each, value) for value in each.values]
            else:
                literals += [sign * literal for literal in self.number(each).above for sign in (1, -1)]
        return literals

    def outside(self, result: Result) -> list[int]:
        """A clause that says "`result` has lost this assignment", for a result within the instance."""
        if result.failed:
            return [TRUE]
        clause = []
        for each in self.formula.unknowns:
            new, number = result.vars[each.row], self.number(each)
            if each.cell is None:
                clause += [self.equals(each, value) for value in each.values if value not in new.dom]
            else:
                low, high = new.lb.count(each.cell), new.ub.count(each.cell)
                clause += [-number.at_least(low), number.at_least(high + 1)]
        for row, (low, high) in result.sizes.items():
            size = self.formula.rows[row].size
            for broken in (size < low, size > high):
                clause.append(self._literal_of_size(broken))
        return [literal for literal in clause if literal != FALSE] or [FALSE]

    def _literal_of_size(self, comparison: Condition) -> int:
        if isinstance(comparison, Not):
            return -self._literal_of_size(~comparison)
        return self._literal(comparison)

    def decode(self, true: Container[int]) -> Assignment:
        """The assignment in which just the literals `true` hold."""
        return self.formula.solution(
            lambda unknown: unknown.values[sum(literal in true for literal in self.number(unknown).above)]
        )

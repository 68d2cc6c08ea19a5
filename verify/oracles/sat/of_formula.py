"""A formula as a CNF. Numbers are in unary, and a comparison is a decision diagram.

Stored certificates depend on the exact clauses and their numbering, and so on the library's formulas too.
A change that alters them needs a new certificate version, with this compiler kept for the old one.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import accumulate
from operator import add

from propagators.model import Instance
from propagators.model.formula import GroundFormula, Key, conditions_in
from propagators.model.terms import Condition, Least, Not, NotNegative, Operation, Sum, Term, Unknown
from verify.oracles.sat.clauses import FALSE, MAX_CLAUSES, TRUE, Clauses
from verify.oracles.sat.encoding import Encoding, Number
from verify.runtime.budget import NEVER, Deadline, OutOfBudget


class Compiler:
    """It gives each term a `Number`. The terms must outlive it, since it knows them by their `id`."""

    def __init__(self, cnf: Clauses, unknowns: Iterable[Unknown]) -> None:
        self.cnf = cnf
        self._numbers = {id(each): Number(each.values, cnf.unary(len(each.values) - 1)) for each in unknowns}

    def literal(self, whole: Condition) -> int:
        """A literal equivalent to the condition."""
        for condition in conditions_in(whole, self._numbers):
            self._numbers[id(condition)] = Number((0, 1), [self._literal(condition)])
        return self._numbers[id(whole)].above[0]

    def number(self, term: Term) -> Number:
        if isinstance(term, Least):
            (a, b), values = map(self.number, term.parts), range(term.low, term.high + 1)
            return Number(values, [self.cnf.both(a.at_least(v), b.at_least(v)) for v in values[1:]])
        if id(term) not in self._numbers and term.low < term.high:
            if isinstance(term, Operation):
                self._numbers[id(term)] = self._tabled(term.apply, *map(self.number, term.parts))
            elif isinstance(term, Sum):  # It is a part of an operation.
                number = Number([term.constant], [])
                for factor, part in zip(term.factors, term.parts, strict=True):
                    number = self._tabled(add, number, self.number(part).times(factor))
                self._numbers[id(term)] = number
        return self._numbers.get(id(term)) or Number([term.low], [])

    def _tabled(self, function: Callable[[int, int], int], a: Number, b: Number) -> Number:
        """A new number, with two clauses that fix it for each pair of values."""
        if len(a.values) * len(b.values) > MAX_CLAUSES // 2:
            raise OutOfBudget
        values = sorted({function(x, y) for x in a.values for y in b.values})
        result = Number(values, self.cnf.unary(len(values) - 1))
        for x in a.values:
            for y in b.values:
                others = [-a.at_least(x), a.at_least(x + 1), -b.at_least(y), b.at_least(y + 1)]
                self.cnf.add([*others, result.at_least(value := function(x, y))])
                self.cnf.add([*others, -result.at_least(value + 1)])
        return result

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


class FormulaEncoding(Compiler, Encoding):
    def __init__(self, instance: Instance, deadline: Deadline = NEVER) -> None:
        Encoding.__init__(self, instance, deadline)
        self.formula = GroundFormula(instance)
        Compiler.__init__(self, self.cnf, self.formula.unknowns)
        self.cnf.add([self.literal(self.formula.condition)])

    @cached_property
    def numbers(self) -> dict[Key, Number]:
        return {(each.row, each.cell): self.number(each) for each in self.formula.unknowns}

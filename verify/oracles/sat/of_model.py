"""The many conditions of a whole model as a CNF. No certificate pins its clauses, so it takes short cuts."""

from collections.abc import Iterable, Iterator

from propagators.model.terms import All, Condition, Not, Sum, Term, Unknown, as_condition
from verify.oracles.sat.clauses import Clauses, Unary, complement
from verify.oracles.sat.of_formula import Compiler

# A sum of fewer parts has a decision diagram that is as small as a counter.
_LEAST_COUNTED = 4


class ModelCompiler(Compiler):
    """A model says the same thing, such as x = 3, in many constraints. They all get one literal for it."""

    def __init__(self, cnf: Clauses, unknowns: Iterable[Unknown]) -> None:
        super().__init__(cnf, unknowns)
        self._gates: dict[tuple[int, ...], int] = {}
        self._counters: dict[tuple[int, ...], Unary] = {}

    def require(self, whole: Condition, guard: int) -> None:
        """The guard implies the condition. Its outermost connectives need no literals of their own."""
        for condition in _conjuncts(whole):
            if isinstance(condition, Not):
                self.cnf.add([-guard, *[-self.literal(each) for each in _conjuncts(condition.parts[0])]])
            else:
                self.cnf.add([-guard, self.literal(condition)])

    def literal(self, whole: Condition) -> int:
        if isinstance(whole, Not):
            return -self.literal(as_condition(whole.parts[0]))
        known = self._numbers.get(id(whole))
        return known.above[0] if known else super().literal(whole)

    def _all(self, literals: Iterable[int]) -> int:
        key = tuple(sorted(literals))
        if key not in self._gates:
            self._gates[key] = super()._all(key)
        return self._gates[key]

    def _not_negative(self, sum: Sum) -> int:
        if len(sum.parts) == 1:
            [factor], number = sum.factors, self.number(sum.parts[0])
            if factor > 0:
                return number.at_least(-(sum.constant // factor))
            return -number.at_least(sum.constant // -factor + 1)
        is_count = len(sum.parts) >= _LEAST_COUNTED and set(sum.factors) <= {1, -1}
        return (is_count and self._counted(sum)) or super()._not_negative(sum)

    def _counted(self, sum: Sum) -> int | None:
        """The comparison by a counter, if the parts have no holes and all but one have just two values."""
        numbers = [
            self.number(part).times(factor) for factor, part in zip(sum.factors, sum.parts, strict=True)
        ]
        numbers.sort(key=lambda number: len(number.values))
        if len(numbers[-2].values) > 2 or any(x.values[-1] - x.values[0] != len(x.above) for x in numbers):
            return None
        needed, spare = -sum.constant, sum.constant
        for number in numbers:
            needed, spare = needed - number.values[0], spare + number.values[-1]
        if needed <= 0 or spare < 0:
            return None
        if needed <= spare:
            return self._count([number.above for number in numbers], needed)
        return -self._count([complement(number.above) for number in numbers], spare + 1)

    def _count(self, numbers: list[Unary], least: int) -> int:
        """A literal for "their sum is at least this". It counts one further, as an equation will ask."""
        key = tuple(literal for number in numbers for literal in number)
        if len(self._counters.get(key, ())) < least:
            self._counters[key] = self.cnf.sum(numbers, least + 1, upward=True, downward=True)
        return self._counters[key][least - 1]


def _conjuncts(whole: Term) -> Iterator[Condition]:
    stack, seen = [whole], set[int]()
    while stack:
        if id(term := stack.pop()) not in seen:
            seen.add(id(term))
            if isinstance(term, All):
                stack += reversed(term.parts)
            else:
                yield as_condition(term)

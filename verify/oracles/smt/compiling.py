"""A general instance's formula as SMT-LIB 2 text over linear integer arithmetic.

It shares no code with the SAT compiler, so that one slip cannot hide in both.
"""

from collections.abc import Iterable
from itertools import groupby

from propagators.model import Instance
from propagators.model.formula import GroundFormula
from propagators.model.terms import Condition, Not, NotNegative, Term, Unknown
from verify.oracles.smt.encoding import any_of
from verify.runtime.budget import NEVER, Deadline


def numeral(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def name_of(unknown: Unknown) -> str:
    return f"X{unknown.row + 1}" if unknown.cell is None else f"X{unknown.row + 1}_{unknown.cell}"


def one_of(name: str, values: Iterable[int]) -> str:
    """The unknown takes one of the values, which rise."""
    runs = [[v for _, v in run] for _, run in groupby(enumerate(values), lambda item: item[1] - item[0])]
    return any_of(f"(<= {numeral(run[0])} {name} {numeral(run[-1])})" for run in runs)


class Compiled:
    """Each unknown is an integer, and each condition is a Boolean with a name of its own."""

    def __init__(self, instance: Instance, deadline: Deadline = NEVER) -> None:
        self.formula = GroundFormula(instance)
        self.lines: list[str] = []
        self._names: dict[int, str] = {}
        for unknown in self.formula.unknowns:
            name = name_of(unknown)
            self.lines += [f"(declare-const {name} Int)", f"(assert {one_of(name, unknown.values)})"]
        for condition in self.formula.conditions():
            deadline.check()
            name = self._names[id(condition)] = f"c{len(self._names)}"
            self.lines += [f"(declare-const {name} Bool)", f"(assert (= {name} {self._meaning(condition)}))"]
        self.lines.append(f"(assert {self._names[id(self.formula.condition)]})")

    def _meaning(self, condition: Condition) -> str:
        if isinstance(condition, NotNegative):
            products = map(self._product, condition.sum.factors, condition.parts)
            return f"(>= (+ {numeral(condition.sum.constant)} {' '.join(products)}) 0)"
        names = " ".join(self._names[id(part)] for part in condition.parts)
        return f"(not {names})" if isinstance(condition, Not) else f"(and {names})" if names else "true"

    def _product(self, factor: int, term: Term) -> str:
        if isinstance(term, Unknown):
            return name_of(term) if factor == 1 else f"(* {numeral(factor)} {name_of(term)})"
        return f"(ite {self._names[id(term)]} {numeral(factor)} 0)"

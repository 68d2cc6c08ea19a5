"""An instance's formula as SMT-LIB 2 text over linear integer arithmetic.

It shares no code with the SAT compiler, so that one slip cannot hide in both.
"""

from propagators.model import Instance
from propagators.model.formula import GroundFormula
from propagators.model.terms import Condition, Not, NotNegative, Term, Unknown
from verify.oracles.smt.script import Script, numeral
from verify.runtime.budget import NEVER, Deadline


class FormulaScript(Script):
    """Each unknown is an integer, and each condition is a Boolean with a name of its own."""

    def __init__(self, instance: Instance, deadline: Deadline = NEVER) -> None:
        super().__init__(instance)
        self.formula = GroundFormula(instance)
        self._names: dict[int, str] = {}
        for unknown in self.formula.unknowns:
            self.declare(unknown.row, unknown.cell, unknown.values)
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
            name = self.name_of(term.row, term.cell)
            return name if factor == 1 else f"(* {numeral(factor)} {name})"
        return f"(ite {self._names[id(term)]} {numeral(factor)} 0)"

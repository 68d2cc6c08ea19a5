"""A formula as SMT-LIB 2 text over integer arithmetic.

It shares no code with the SAT encoders, so that one slip cannot hide in both.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from math import inf
from typing import Any

from propagators.model import Instance
from propagators.model.formula import GroundFormula, conditions_in
from propagators.model.terms import (
    Condition,
    Least,
    Not,
    NotNegative,
    Operation,
    Power,
    Product,
    Quotient,
    Sum,
    Term,
    Unknown,
    WideUnknown,
)
from verify.runtime.budget import NEVER, Deadline


def numeral(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def any_of(terms: Iterable[str]) -> str:
    listed = list(terms)
    return f"(or {' '.join(listed)})" if len(listed) > 1 else listed[0] if listed else "false"


def one_of(name: str, values: Sequence[int]) -> str:
    """The unknown takes one of the values, which rise."""
    runs = [values]
    if not isinstance(values, range):
        runs = [[v for _, v in run] for _, run in groupby(enumerate(values), lambda item: item[1] - item[0])]
    return any_of(_within(name, run[0], run[-1]) for run in runs)


def _within(name: str, low: Any, high: Any) -> str:
    chain = [numeral(low)] * (low != -inf) + [name] + [numeral(high)] * (high != inf)
    return f"(<= {' '.join(chain)})" if len(chain) > 1 else "true"


class Declarations:
    """Each of the `unknowns` is an integer, and each condition is a Boolean with a name of its own.

    The terms must outlive it, since it knows them by their `id`.
    """

    def __init__(self, unknowns: Mapping[str, Unknown]) -> None:
        self.unknowns = unknowns
        self.lines: list[str] = []
        self.logic = "QF_LIA"
        self._names = {id(unknown): name for name, unknown in unknowns.items()}
        for name, unknown in unknowns.items():
            if isinstance(unknown, WideUnknown):
                domain = any_of(_within(name, *ends) for ends in unknown.ends)
            else:
                domain = one_of(name, unknown.values)
            self.lines += [f"(declare-const {name} Int)", f"(assert {domain})"]

    def declare(self, whole: Condition, deadline: Deadline) -> str:
        """The name of a Boolean that is equivalent to the condition."""
        for condition in conditions_in(whole, self._names):
            deadline.check()
            name = f"c{len(self._names) - len(self.unknowns)}"
            self.lines += [f"(declare-const {name} Bool)", f"(assert (= {name} {self._meaning(condition)}))"]
            self._names[id(condition)] = name
        return self._names[id(whole)]

    def _meaning(self, condition: Condition) -> str:
        if isinstance(condition, NotNegative):
            return f"(>= {self._number(condition.sum)} 0)"
        names = " ".join(self._names[id(part)] for part in condition.parts)
        return f"(not {names})" if isinstance(condition, Not) else f"(and {names})" if names else "true"

    def _product(self, factor: int, term: Term) -> str:
        if isinstance(term, Condition):
            return f"(ite {self._names[id(term)]} {numeral(factor)} 0)"
        return self._number(term) if factor == 1 else f"(* {numeral(factor)} {self._number(term)})"

    def _number(self, term: Term) -> str:
        if isinstance(term, Least):
            a, b = map(self._number, term.parts)
            return f"(ite (<= {a} {b}) {a} {b})"
        if isinstance(term, Sum) and term.parts:
            return f"(+ {numeral(term.constant)} {' '.join(map(self._product, term.factors, term.parts))})"
        if isinstance(term, Condition):
            return self._product(1, term)
        if isinstance(term, Operation):
            self.logic = "QF_NIA"
            return self._operation(term, *map(self._number, term.parts))
        return self._names[id(term)] if isinstance(term, Unknown) else numeral(term.low)

    @staticmethod
    def _operation(term: Operation, a: str, b: str) -> str:
        """SMT-LIB's div and mod leave a remainder that is never negative, so they are ours where a ≥ 0."""
        if isinstance(term, Product):
            return f"(* {a} {b})"
        if isinstance(term, Power):
            return f"(* 1 {' '.join([a] * term.parts[1].low)})"
        word = "div" if isinstance(term, Quotient) else "mod"
        return f"(ite (= {b} 0) 0 (ite (>= {a} 0) ({word} {a} {b}) (- ({word} (- {a}) {b}))))"


class Script(Declarations):
    def __init__(self, instance: Instance, deadline: Deadline = NEVER) -> None:
        formula, symbols = GroundFormula(instance), instance.symbols
        super().__init__(
            {symbols[x.row] + ("" if x.cell is None else f"_{x.cell}"): x for x in formula.unknowns}
        )
        self.lines.append(f"(assert {self.declare(formula.condition, deadline)})")

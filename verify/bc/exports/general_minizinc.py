"""A general instance's formula as a MiniZinc model. A multiset is an integer for each value's count."""

from collections.abc import Iterator

from propagators.model import InputError, Instance, IntDomain, Multiset
from propagators.model.formula import GroundFormula
from propagators.model.terms import Condition, Not, NotNegative, Term, Unknown
from verify.bc.exports.logic import heading
from verify.bc.exports.minizinc import LARGEST, paper_minizinc


def minizinc(instance: Instance) -> Iterator[str]:
    return paper_minizinc(instance) if instance.args is None else _Model(instance).lines()


def _count(row: int, v: int) -> str:
    return f"X{row + 1}_{v}".replace("-", "minus")


class _Model:
    def __init__(self, instance: Instance) -> None:
        if too_large := [v for v in instance.values if abs(v) > LARGEST]:
            raise InputError(
                f"the value {too_large[0]} is past ±{LARGEST:,}, which Gecode can hold; try --to smtlib"
            )
        self.instance, self.formula, self.types = instance, GroundFormula(instance), instance.types
        self.names: dict[int, str] = {}

    def lines(self) -> Iterator[str]:
        yield from (f"% {line}" for line in heading(self.instance))
        for row, var in enumerate(self.instance.vars):
            name = f"X{row + 1}"
            if isinstance(var, IntDomain):
                yield f"var {Multiset(var.dom)}: {name} :: add_to_output;"
            elif self.types[row] == "set":
                yield f"var set of {var.ub}: {name} :: add_to_output;"
                yield from [f"constraint {var.lb} subset {name};"] if var.lb else []
            else:
                yield f"% {name}_v counts the copies of the value v."
                for v, most in sorted(var.ub.counts().items()):
                    yield f"var {var.lb.count(v)}..{most}: {_count(row, v)} :: add_to_output;"
        for condition in self.formula.conditions():
            name = self.names[id(condition)] = f"c{len(self.names)}"
            yield f"var bool: {name} = {self.meaning(condition)};"
        yield f"constraint {self.names[id(self.formula.condition)]};"
        yield "solve satisfy;"

    def meaning(self, condition: Condition) -> str:
        parts = list(map(self.term, condition.parts))
        if isinstance(condition, NotNegative):
            products = (
                f"{factor} * {part}" for factor, part in zip(condition.sum.factors, parts, strict=True)
            )
            return f"{' + '.join(products)} >= {-condition.sum.constant}"
        return (
            f"not {parts[0]}"
            if isinstance(condition, Not)
            else f"forall([{', '.join(parts)}])"
            if parts
            else "true"
        )

    def term(self, term: Term) -> str:
        if not isinstance(term, Unknown):
            return self.names[id(term)]
        if term.cell is None:
            return f"X{term.row + 1}"
        if self.types[term.row] == "set":
            return f"bool2int({term.cell} in X{term.row + 1})"
        return _count(term.row, term.cell)

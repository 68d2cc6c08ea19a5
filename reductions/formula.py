"""Formulas in conjunctive normal form."""

from collections.abc import Iterable
from collections.abc import Set as AbstractSet
from dataclasses import dataclass

from propagators.model import InputError
from propagators.model.errors import excerpt

Clause = tuple[int, ...]
Model = AbstractSet[int]  # the variables that are true


def is_true(literal: int, model: Model) -> bool:
    return (abs(literal) in model) == (literal > 0)


def first_true(clause: Clause, model: Model) -> int:
    return next(literal for literal in clause if is_true(literal, model))


def literal_name(literal: int) -> str:
    return f"x{literal}" if literal > 0 else f"¬x{-literal}"


@dataclass(frozen=True, init=False)
class Formula:
    """Clauses of literals, as in DIMACS: 3 is the third variable, and −3 its negation."""

    clauses: tuple[Clause, ...]

    def __init__(self, clauses: Iterable[Iterable[int]]) -> None:
        object.__setattr__(self, "clauses", tuple(map(tuple, clauses)))
        for i, clause in enumerate(self.clauses):
            if not all(type(literal) is int and literal for literal in clause):
                raise InputError(f"clauses[{i}]: literals are integers other than 0, not {excerpt(clause)}")

    @property
    def variables(self) -> list[int]:
        """The variables that occur, in rising order."""
        return sorted({abs(literal) for clause in self.clauses for literal in clause})

    def holds(self, model: Model) -> bool:
        """Whether the formula is true when just the variables of `model` are."""
        return all(any(is_true(literal, model) for literal in clause) for clause in self.clauses)

    def __str__(self) -> str:
        return " ∧ ".join(f"({' ∨ '.join(map(literal_name, clause))})" for clause in self.clauses) or "true"

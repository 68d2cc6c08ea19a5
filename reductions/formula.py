"""Formulas in conjunctive normal form."""

from collections.abc import Iterable, Mapping
from collections.abc import Set as AbstractSet
from dataclasses import dataclass
from itertools import combinations, product

from propagators.model import InputError
from propagators.model.errors import excerpt, expected
from propagators.model.integers import as_integer

Clause = tuple[int, ...]
Model = AbstractSet[int]  # the variables that are true


def is_true(literal: int, model: Model) -> bool:
    return (abs(literal) in model) == (literal > 0)


def first_true(clause: Clause, model: Model) -> int:
    return next(literal for literal in clause if is_true(literal, model))


def literal_name(literal: int) -> str:
    return f"x{literal}" if literal > 0 else f"¬x{-literal}"


def as_model(given: Iterable[int]) -> Model:
    """The true variables, from a collection of them, a solver's signed literals, or a mapping to truth."""
    if isinstance(given, Mapping):
        for variable, value in given.items():
            if value not in (True, False):
                raise expected("True or False", value, f"model[{excerpt(variable)}]")
        given = [variable for variable, value in given.items() if value]
    literals = frozenset(_integers(given, "model"))
    if both := [x for x in literals if x > 0 and -x in literals]:
        raise InputError(f"model: it holds both {min(both)} and {-min(both)}")
    return frozenset([x for x in literals if x > 0])


def _integers(given: Iterable[int], place: str) -> tuple[int, ...]:
    if not isinstance(given, (tuple, list)) and (
        isinstance(given, Mapping) or not isinstance(given, Iterable)
    ):
        raise expected("a list of literals", given, place)
    return tuple([x if type(x) is int else as_integer(x, f"{place}: a literal") for x in given])


@dataclass(frozen=True, init=False)
class Formula:
    """Clauses of literals, as in DIMACS: 3 is the third variable, and −3 its negation."""

    clauses: tuple[Clause, ...]

    def __init__(self, clauses: Iterable[Iterable[int]]) -> None:
        if isinstance(clauses, str) or not isinstance(clauses, Iterable):
            raise expected("a list of clauses", clauses)
        checked = tuple([_integers(clause, f"clauses[{i}]") for i, clause in enumerate(clauses)])
        object.__setattr__(self, "clauses", checked)
        for i, clause in enumerate(checked):
            if 0 in clause:
                raise InputError(f"clauses[{i}]: literals are integers other than 0, not {excerpt(clause)}")

    @property
    def variables(self) -> list[int]:
        """The variables that occur, in rising order."""
        return sorted({abs(literal) for clause in self.clauses for literal in clause})

    def holds(self, model: Iterable[int]) -> bool:
        """Whether the formula is true when just the variables of `model` are."""
        true = as_model(model)
        return all(any(is_true(literal, true) for literal in clause) for clause in self.clauses)

    def __str__(self) -> str:
        return " ∧ ".join(f"({' ∨ '.join(map(literal_name, clause))})" for clause in self.clauses) or "true"


def every_clause(n: int) -> list[tuple[int, ...]]:
    """All clauses on three different variables of the first n. Those on 1, 2 and 3 come first."""
    return [x for some in combinations(range(1, n + 1), 3) for x in product(*((v, -v) for v in some))]

"""Constraints as conditions on unknowns. SAT, SMT and MiniZinc each compile those on their own."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import Any

from propagators.model.bounds import Var
from propagators.model.catalogue import is_users_code
from propagators.model.constraint import Target
from propagators.model.domains import Domain, least_value
from propagators.model.instance import Instance
from propagators.model.int_domain import IntDomain
from propagators.model.integers import Range
from propagators.model.layout import Argument, Layout, Place, Ref, map_places
from propagators.model.meaning import holds
from propagators.model.multiset import Multiset
from propagators.model.predicate import PredicateError
from propagators.model.result import Assignment
from propagators.model.signature import Parameter
from propagators.model.terms import Condition, SetTerm, Term, Unknown, all_of, total

Key = tuple[int, int | None]  # of an unknown: a row, and the value that it counts, or None for an integer


class Grounding:
    """A term for each row, made of `unknowns` and constants, on which constraints are then stated."""

    def __init__(self) -> None:
        self.unknowns: list[Unknown] = []
        self.rows: dict[int, Any] = {}

    def unknown(self, row: int, cell: int | None, values: Sequence[int]) -> Term:
        if values[0] == values[-1]:
            return total(values)
        self.unknowns.append(Unknown(row, cell, values))
        return self.unknowns[-1]

    def stated(self, target: Target, layout: Layout) -> Condition:
        return target.constraint.condition(*map(self._argument, target.signature, layout))

    def _argument(self, parameter: Parameter, given: Argument) -> Any:
        def item(place: Place) -> Any:
            if not parameter.is_variable:
                return parameter.plain(place)
            if isinstance(place, Multiset):
                return SetTerm.of(place)
            term = self.rows[place.row] if isinstance(place, Ref) else total([place])
            return term >= 1 if parameter.type == "bool" and not isinstance(term, Condition) else term

        return parameter.packed(map_places(given, item))


class GroundFormula(Grounding):
    """The values of `unknowns` that make `condition` true are the instance's solutions."""

    def __init__(self, instance: Instance) -> None:
        super().__init__()
        self.rows = {row: self._term(row, domain) for row, domain in enumerate(instance.domains)}
        sizes = [
            (term.size >= var.card.low) & (term.size <= var.card.high)
            for term, var in zip(self.rows.values(), instance.domains, strict=True)
            if isinstance(var, Var) and var.card is not None
        ]
        self.condition = all_of([*sizes, self.stated(instance.target, instance.layout)])

    def _term(self, row: int, var: Domain) -> Term | SetTerm:
        if isinstance(var, IntDomain):
            return self.unknown(row, None, sorted(var.dom))
        if isinstance(var, Range):
            return self.unknown(row, None, range(var.low, var.high + 1))
        counts = sorted(var.ub.counts().items())
        return SetTerm({v: self.unknown(row, v, range(var.lb.count(v), most + 1)) for v, most in counts})

    def conditions(self) -> Iterator[Condition]:
        return conditions_in(self.condition, ())


def conditions_in(whole: Condition, done: Container[int]) -> Iterator[Condition]:
    """Each condition that the whole is built from, once, and after all of its own parts.

    One whose `id` is `done` is passed over with its parts.
    """
    seen: set[int] = set()
    stack: list[tuple[Term, bool]] = [(whole, False)]
    while stack:
        term, parts_are_done = stack.pop()
        if parts_are_done:
            if isinstance(term, Condition):
                yield term
        elif not isinstance(term, Unknown) and id(term) not in seen and id(term) not in done:
            seen.add(id(term))
            stack += [(term, True), *((part, False) for part in reversed(term.parts))]


def solution_from(instance: Instance, numbers: Iterable[tuple[Key, int]]) -> Assignment:
    """The assignment that a solver's model stands for. A user's predicate must agree that it is one."""
    values, counts = list(map(least_value, instance.domains)), defaultdict[int, dict[int, int]](dict)
    for (row, cell), number in numbers:
        if cell is None:
            values[row] = number
        else:
            counts[row][cell] = number
    for row, own in counts.items():
        values[row] = values[row].with_counts(own)
    found = instance.assignment(values)
    if is_users_code(instance.constraint) and not holds(instance, found):
        raise disagreement(instance, found, by_formula=True)
    return found


def disagreement(instance: Instance, assignment: Assignment, by_formula: bool) -> PredicateError:
    values = ", ".join(f"{name} = {x}" for name, x in zip(instance.labels, assignment.values, strict=True))
    return PredicateError(
        f"the formula of {instance.constraint} disagrees with its predicate: on {instance.call}"
        f"{f' with {values}' if values else ''}, only the {'formula' if by_formula else 'predicate'} is true"
    )

"""What writing a FlatZinc model and writing a MiniZinc model have in common."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from random import Random
from typing import Self

from propagators.model import Instance, IntDomain, Multiset, Range, Target
from propagators.model.domains import Domain, SetDomain
from propagators.model.layout import Layout, Place, Ref
from propagators.model.signature import Parameter, Type


class CannotState(Exception):
    """The language has no way to state the instance. The message says why."""


def literal(values: Collection[int]) -> str:
    """A set of integers, as an interval if it is one with three values or more."""
    if len(values) > 2 and max(values) - min(values) + 1 == len(values):
        return f"{min(values)}..{max(values)}"
    return f"{{{', '.join(map(str, sorted(values)))}}}"


def item_type(parameter: Parameter) -> str:
    """The type of a parameter, or of an array's items."""
    return ("var " if parameter.is_variable else "") + parameter.type.replace("set", "set of int")


class Writer(ABC):
    """A model: rows with `names`, `types` and `domains`, and the constraints that are then stated on them.

    `search` chooses the order of the search; 0 leaves it open.
    """

    suffix: str

    def __init__(
        self, names: Sequence[str], types: Sequence[Type], domains: Sequence[Domain], search: int = 0
    ) -> None:
        self.names, self.types, self.domains, self.search = names, types, domains, search
        self.preamble: list[str] = []  # what the constraints need: included files, or predicates
        self.constraints: list[str] = []
        self.declared = dict(self._variables())  # the type of each identifier
        self.definitions: dict[str, str] = {}  # the value of each identifier that is no row

    @classmethod
    def of(cls, instance: Instance, search: int = 0) -> Self:
        """The model that a solver gets for an instance."""
        if instance.kind != "set":
            raise CannotState("the language has no multiset variables")
        names = ["U" if label == "union" else label for label in instance.labels]
        are_plain = all(re.fullmatch(r"[A-Za-z][0-9]*", name) for name in names)
        if not are_plain or len(set(names)) < len(names):
            names = [f"X{row + 1}" for row in range(len(names))]
        writer = cls(names, instance.types, instance.domains, search)
        writer.state(instance.target, instance.layout)
        return writer

    @abstractmethod
    def state(self, target: Target, layout: Layout) -> None:
        """Add a constraint, whose layout refers to the model's rows. It may raise `CannotState`."""

    @abstractmethod
    def lines(self) -> Iterator[str]:
        """The whole model, once its constraints are stated."""

    def _variables(self) -> Iterator[tuple[str, str]]:
        for row, (name, type, domain) in enumerate(zip(self.names, self.types, self.domains, strict=True)):
            if isinstance(domain, Range):
                yield name, f"var {domain.low}..{domain.high}"
            elif isinstance(domain, IntDomain):
                yield name, "var bool" if type == "bool" else f"var {literal(domain.dom)}"
            elif type == "set":
                yield name, f"var set of {literal(domain.ub.support) if domain.ub else '1..0'}"
            else:
                for v, most in sorted(domain.ub.counts().items()):
                    yield self.count_name(row, v), f"var {domain.lb.count(v)}..{most}"

    def count_name(self, row: int, v: int) -> str:
        """A multiset is declared as an integer for each value, which counts its copies."""
        return f"{self.names[row]}_{v}".replace("-", "minus")

    def fixed_booleans(self) -> Iterator[tuple[str, str]]:
        for name, type, domain in zip(self.names, self.types, self.domains, strict=True):
            if type == "bool" and isinstance(domain, IntDomain) and len(domain.dom) == 1:
                yield name, str(bool(domain.low)).lower()

    def sets(self) -> dict[int, SetDomain]:
        """By row, the domain of each set or multiset."""
        return {row: domain for row, domain in enumerate(self.domains) if isinstance(domain, SetDomain)}

    def item(self, parameter: Parameter, place: Place) -> str:
        if isinstance(place, Ref):
            return self.names[place.row]
        if isinstance(place, Multiset):
            return literal(place.support)
        return str(bool(place)).lower() if parameter.type == "bool" else str(place)

    def solve_item(self) -> str:
        """A variable's turn depends only on its name, so shrinking keeps the order of those that remain."""
        if not self.search or not self.names:
            return "solve satisfy;"
        turns = []
        for name, type in zip(self.names, self.types, strict=True):
            rng = Random(f"{self.search} {name}")
            end = rng.choice(("min", "max"))
            turns.append((rng.random(), f"{type}_search([{name}], input_order, indomain_{end}, complete)"))
        listed = ",\n  ".join(branching for _, branching in sorted(turns))
        return f"solve :: seq_search([\n  {listed}]) satisfy;"

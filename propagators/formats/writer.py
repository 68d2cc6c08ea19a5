"""What writing a FlatZinc model and writing a MiniZinc model have in common."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from random import Random
from typing import NamedTuple, Self, get_args

from propagators.model import Instance, IntDomain, Multiset, Range, Target
from propagators.model.domains import Domain, SetDomain
from propagators.model.layout import Layout, Place, Ref
from propagators.model.signature import Parameter, Type

_PLAIN = {type: Parameter("", type) for type in get_args(Type)}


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


def branchings(search: int, names: Sequence[str], types: Sequence[Type], keys: Sequence[str]) -> list[str]:
    """A variable's turn depends only on its key, so shrinking keeps the order of those that remain."""
    turns = []
    for name, type, key in zip(names, types, keys, strict=True) if search else ():
        rng = Random(f"{search} {key}")
        end = rng.choice(("min", "max"))
        turns.append((rng.random(), f"{type}_search([{name}], input_order, indomain_{end}, complete)"))
    return [branching for _, branching in sorted(turns)]


class Test(NamedTuple):
    """That the `row` equals `other`, or has it as a member. Unless it `holds`, it says the opposite."""

    row: int
    other: Place
    is_member: bool = False
    holds: bool = True


class Writer(ABC):
    """A model: rows with `names`, `types` and `domains`, and the constraints that are then stated on them.

    `search` chooses the order of the search; 0 leaves it open. If `printed` has any identifiers, a solution
    shows just those. Otherwise it shows the rows.
    """

    suffix: str
    printed: Collection[str] = ()

    def __init__(
        self, names: Sequence[str], types: Sequence[Type], domains: Sequence[Domain], search: int = 0
    ) -> None:
        self.names, self.types, self.domains = names, types, domains
        self.branchings = branchings(search, names, types, names)
        self.preamble: list[str] = []  # what the constraints need: included files, or predicates
        self.constraints: list[str] = []
        self.declared = dict(self._variables())  # the type of each identifier
        self.definitions: dict[str, str] = {}  # the value of each identifier that is no row

    @classmethod
    def of(cls, instance: Instance, search: int = 0) -> Self:
        """The model that a solver gets for an instance."""
        if instance.kind != "set":
            raise CannotState("the language has no multiset variables")
        writer = cls(cls.names_in(instance), instance.types, instance.domains, search)
        writer.state(instance.target, instance.layout)
        return writer

    @staticmethod
    def names_in(instance: Instance) -> list[str]:
        names = ["U" if label == "union" else label for label in instance.labels]
        are_plain = all(re.fullmatch(r"[A-Za-z][0-9]*", name) for name in names)
        if not are_plain or len(set(names)) < len(names):
            return [f"X{row + 1}" for row in range(len(names))]
        return names

    @abstractmethod
    def state(self, target: Target, layout: Layout) -> None:
        """Add a constraint, whose layout refers to the model's rows. It may raise `CannotState`."""

    @abstractmethod
    def either(self, *tests: Test) -> None:
        """Add a clause."""

    @abstractmethod
    def lines(self) -> Iterator[str]:
        """The whole model, once its constraints are stated."""

    def text(self) -> str:
        return "\n".join(self.lines()) + "\n"

    def sides_of(self, test: Test) -> tuple[str, str]:
        other = self.item(_PLAIN["int" if test.is_member else self.types[test.row]], test.other)
        return (other, self.names[test.row]) if test.is_member else (self.names[test.row], other)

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
        listed = ",\n  ".join(self.branchings)
        return f"solve :: seq_search([\n  {listed}]) satisfy;" if listed else "solve satisfy;"

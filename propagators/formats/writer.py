"""What a FlatZinc model and a MiniZinc model of an instance have in common."""

import re
from collections.abc import Collection, Iterator
from random import Random

from propagators.model import Instance, IntDomain, Multiset, Range
from propagators.model.domains import SetDomain
from propagators.model.layout import Place, Ref
from propagators.model.signature import Parameter


class CannotState(Exception):
    """The language has no way to state the instance. The message says why."""


def literal(values: Collection[int]) -> str:
    """A set of integers, as an interval if it is one with three values or more."""
    if len(values) > 2 and max(values) - min(values) + 1 == len(values):
        return f"{min(values)}..{max(values)}"
    return f"{{{', '.join(map(str, sorted(values)))}}}"


class Writer:
    """`names` has an identifier for each row. `search` chooses the order of the search; 0 leaves it open."""

    def __init__(self, instance: Instance, search: int) -> None:
        if instance.kind != "set":
            raise CannotState("the language has no multiset variables")
        self.instance, self.search, self.types = instance, search, instance.types
        self.names = ["U" if label == "union" else label for label in instance.labels]
        are_plain = all(re.fullmatch(r"[A-Za-z][0-9]*", name) for name in self.names)
        if not are_plain or len(set(self.names)) < len(self.names):
            self.names = [f"X{row + 1}" for row in range(len(self.names))]

    def declarations(self, annotation: str = "") -> Iterator[str]:
        for name, type, domain in zip(self.names, self.types, self.instance.domains, strict=True):
            if isinstance(domain, SetDomain):
                values = f"set of {literal(domain.ub.support) if domain.ub else '1..0'}"
            elif isinstance(domain, Range):
                values = f"{domain.low}..{domain.high}"
            else:
                values = "bool" if type == "bool" else literal(domain.dom)
            yield f"var {values}: {name}{annotation};"

    def fixed_booleans(self) -> Iterator[tuple[str, str]]:
        for name, type, domain in zip(self.names, self.types, self.instance.domains, strict=True):
            if type == "bool" and isinstance(domain, IntDomain) and len(domain.dom) == 1:
                yield name, str(bool(domain.low)).lower()

    def sets(self) -> Iterator[tuple[str, SetDomain]]:
        rows = zip(self.names, self.instance.domains, strict=True)
        return ((name, domain) for name, domain in rows if isinstance(domain, SetDomain))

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
            branching = (
                f"{type}_search([{name}], input_order, indomain_{rng.choice(('min', 'max'))}, complete)"
            )
            turns.append((rng.random(), branching))
        listed = ",\n  ".join(branching for _, branching in sorted(turns))
        return f"solve :: seq_search([\n  {listed}]) satisfy;"

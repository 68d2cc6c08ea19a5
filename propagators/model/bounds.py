"""Domains: the bounds of a set or multiset variable, alone or with its size and name."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from propagators.model.errors import expected
from propagators.model.integers import Range, RangeLike, as_range
from propagators.model.multiset import EMPTY, Multiset, as_multiset

__all__ = ["Bounds", "Range", "RangeLike", "Var", "as_range"]

_assign = object.__setattr__


@dataclass(frozen=True, slots=True, init=False)
class Bounds:
    """Every multiset that includes `lb` and is included in `ub`."""

    lb: Multiset
    ub: Multiset

    def __init__(self, lb: Iterable[int] = EMPTY, ub: Iterable[int] = EMPTY) -> None:
        _assign(self, "lb", lb if type(lb) is Multiset else as_multiset(lb, "lb"))
        _assign(self, "ub", ub if type(ub) is Multiset else as_multiset(ub, "ub"))

    @property
    def undecided(self) -> Multiset:
        """The occurrences that are in `ub` and not in `lb`."""
        return self.ub - self.lb

    def admits(self, value: Iterable[int]) -> bool:
        return self.lb <= (value if type(value) is Multiset else Multiset(value)) <= self.ub

    def within(self, other: Bounds | Var) -> bool:
        if not isinstance(other, (Bounds, Var)):
            raise expected("Bounds or a Var", other)
        return other.lb <= self.lb and self.ub <= other.ub

    def __contains__(self, value: Iterable[int]) -> bool:
        return self.admits(value)

    def __str__(self) -> str:
        return str(self.lb) if self.lb == self.ub else f"{self.lb}..{self.ub}"


@dataclass(frozen=True, slots=True, init=False)
class Var:
    """A variable of an instance: its bounds, its size where the constraint fixes one, and a name."""

    lb: Multiset
    ub: Multiset
    card: Range | None
    name: str | None
    bounds: Bounds = field(init=False, repr=False, compare=False)

    def __init__(
        self,
        lb: Iterable[int] = EMPTY,
        ub: Iterable[int] = EMPTY,
        card: RangeLike | None = None,
        name: str | None = None,
    ) -> None:
        if name is not None and not isinstance(name, str):
            raise expected("a string", name, "name")
        bounds = Bounds(lb, ub)
        _assign(self, "bounds", bounds)
        _assign(self, "lb", bounds.lb)
        _assign(self, "ub", bounds.ub)
        _assign(self, "card", None if card is None else as_range(card, "card"))
        _assign(self, "name", name)

    def __contains__(self, value: Iterable[int]) -> bool:
        """Whether the variable may take `value`: it is within the bounds, and of a right size."""
        value = Multiset(value)
        return value in self.bounds and (self.card is None or len(value) in self.card)

    def __str__(self) -> str:
        return str(self.bounds) if self.card is None else f"{self.bounds} of size {self.card}"

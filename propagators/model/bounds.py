"""Domains: the bounds of a set or multiset variable, and the range of an integer."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from propagators.model.errors import InputError, excerpt
from propagators.model.multiset import EMPTY, Multiset

_assign = object.__setattr__


class Range(NamedTuple):
    """The integers from `low` to `high`, both included."""

    low: int
    high: int

    def admits(self, number: int) -> bool:
        return self.low <= number <= self.high

    def within(self, other: Range) -> bool:
        return other.low <= self.low and self.high <= other.high

    def __str__(self) -> str:
        return str(self.low) if self.low == self.high else f"{self.low}..{self.high}"


RangeLike = int | Sequence[int]


def as_range(given: RangeLike, what: str) -> Range:
    """A number or a pair, as a checked range of sizes."""
    ends = tuple(given) if isinstance(given, Sequence) else (given, given)
    if len(ends) != 2 or any(type(end) is not int for end in ends):
        raise InputError(f"{what} is an integer or a pair [low, high], not {excerpt(given)}")
    if ends[0] < 0:
        raise InputError(f"{what} is a size, so it cannot be negative: {excerpt(given)}")
    if ends[0] > ends[1]:
        raise InputError(f"{what} is an empty range, with low above high: {excerpt(given)}")
    return Range(*ends)


@dataclass(frozen=True, slots=True, init=False)
class Bounds:
    """Every multiset that includes `lb` and is included in `ub`."""

    lb: Multiset
    ub: Multiset

    def __init__(self, lb: Iterable[int] = EMPTY, ub: Iterable[int] = EMPTY) -> None:
        _assign(self, "lb", lb if type(lb) is Multiset else Multiset(lb))
        _assign(self, "ub", ub if type(ub) is Multiset else Multiset(ub))

    @property
    def undecided(self) -> Multiset:
        """The occurrences that are in `ub` and not in `lb`."""
        return self.ub - self.lb

    def admits(self, value: Multiset) -> bool:
        return self.lb <= value <= self.ub

    def within(self, other: Bounds) -> bool:
        return other.lb <= self.lb and self.ub <= other.ub

    def __str__(self) -> str:
        return str(self.lb) if self.lb == self.ub else f"{self.lb}..{self.ub}"


@dataclass(frozen=True, slots=True, init=False)
class Var:
    """A variable of an instance: its bounds, its size where the constraint fixes one, and a name."""

    bounds: Bounds
    card: Range | None
    name: str | None

    def __init__(
        self,
        lb: Iterable[int] = EMPTY,
        ub: Iterable[int] = EMPTY,
        card: RangeLike | None = None,
        name: str | None = None,
    ) -> None:
        _assign(self, "bounds", Bounds(lb, ub))
        _assign(self, "card", None if card is None else as_range(card, "card"))
        _assign(self, "name", name)

    @property
    def lb(self) -> Multiset:
        return self.bounds.lb

    @property
    def ub(self) -> Multiset:
        return self.bounds.ub

    def __str__(self) -> str:
        return str(self.bounds) if self.card is None else f"{self.bounds} of size {self.card}"

"""Domains: the bounds of a set or multiset variable, alone or with its size and name."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, fields

from propagators.model.errors import excerpt, expected
from propagators.model.integers import Range, RangeLike, as_range
from propagators.model.multiset import EMPTY, Multiset, as_multiset, set_of


@dataclass(frozen=True, slots=True, init=False)
class Bounds:
    """Every multiset that includes `lb` and is included in `ub`. A result may limit its size with `card`."""

    lb: Multiset
    ub: Multiset
    card: Range | None

    def __init__(
        self, lb: Iterable[int] = EMPTY, ub: Iterable[int] = EMPTY, card: RangeLike | None = None
    ) -> None:
        set_lb, set_ub, set_card = _BOUNDS_SETTERS
        set_lb(self, lb if type(lb) is Multiset else as_multiset(lb, "lb"))
        set_ub(self, ub if type(ub) is Multiset else as_multiset(ub, "ub"))
        set_card(self, None if card is None else as_range(card, "card"))

    def without_size(self) -> Bounds:
        return self if self.card is None else Bounds(self.lb, self.ub)

    @property
    def undecided(self) -> Multiset:
        """The occurrences that are in `ub` and not in `lb`."""
        return self.ub - self.lb

    def admits(self, value: Iterable[int]) -> bool:
        value = value if type(value) is Multiset else Multiset(value)
        return self.lb <= value <= self.ub and (self.card is None or self.card.admits(len(value)))

    def within(self, other: Bounds | Var) -> bool:
        """Whether `lb` and `ub` are as tight as the other's. Sizes are not compared."""
        if not isinstance(other, (Bounds, Var)):
            raise expected("Bounds or a Var", other)
        return other.lb <= self.lb and self.ub <= other.ub

    __contains__ = admits

    def __str__(self) -> str:
        text = str(self.lb) if self.lb == self.ub else f"{self.lb}..{self.ub}"
        return text if self.card is None else f"{text} of size {self.card}"


@dataclass(frozen=True, slots=True, init=False)
class Var:
    """A set or multiset variable of an instance: its bounds, and perhaps a size and a name."""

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
        set_lb, set_ub, set_card, set_name, set_bounds = _VAR_SETTERS
        set_bounds(self, bounds := Bounds(lb, ub))
        set_lb(self, bounds.lb)
        set_ub(self, bounds.ub)
        set_card(self, None if card is None else as_range(card, "card"))
        set_name(self, name)

    def __contains__(self, value: Iterable[int]) -> bool:
        """Whether the variable may take `value`: it is within the bounds, and of a right size."""
        value = value if type(value) is Multiset else Multiset(value)
        return self.lb <= value <= self.ub and (self.card is None or self.card.admits(len(value)))

    def __str__(self) -> str:
        return str(Bounds(self.lb, self.ub, self.card))


# These fill the frozen fields in half the time that `object.__setattr__` takes.
_BOUNDS_SETTERS, _VAR_SETTERS = (
    tuple(vars(cls)[each.name].__set__ for each in fields(cls)) for cls in (Bounds, Var)
)


def bounds_fault(bounds: Bounds | Var, is_set: bool, advice_on_repeats: str = "") -> str | None:
    """Why `bounds` is no domain for a set, or for a multiset, if it is not."""
    lb, ub = bounds.lb, bounds.ub
    for key, bound in (("lb", lb), ("ub", ub)) if is_set else ():
        if len(bound) != len(bound.support):
            repeated = min(bound - set_of(bound.support))
            return f"{key} repeats {excerpt(repeated)}, which a set cannot{advice_on_repeats}"
    if not lb <= ub:
        value = min(lb - ub)
        how = "more often than ub" if value in ub else "but ub does not"
        return f"lb is not within ub: lb holds {excerpt(value)} {how}"
    return None

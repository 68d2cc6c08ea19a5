"""The domain of an integer or Boolean variable."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from propagators.model.errors import WrongType, expected
from propagators.model.integers import Range, as_integer


class HasEnds:
    """The least and the greatest of the values in `dom`."""

    __slots__ = ()
    dom: frozenset[int]

    @property
    def low(self) -> int:
        return min(self.dom)

    @property
    def high(self) -> int:
        return max(self.dom)


@dataclass(frozen=True, slots=True, init=False)
class IntDomain(HasEnds):
    """The values that an integer variable may take, which may have holes. A Boolean's are 0 and 1."""

    dom: frozenset[int]
    name: str | None

    def __init__(self, dom: Iterable[int], name: str | None = None) -> None:
        if name is not None and not isinstance(name, str):
            raise expected("a string", name, "name")
        object.__setattr__(self, "dom", _values(dom))
        object.__setattr__(self, "name", name)

    @property
    def bounds(self) -> IntDomain:
        """The domain without the variable's name, as a result has it."""
        return self if self.name is None else domain_of(self.dom)

    def admits(self, value: object) -> bool:
        return value in self.dom

    def within(self, other: IntDomain) -> bool:
        if not isinstance(other, IntDomain):
            raise expected("an IntDomain", other)
        return self.dom <= other.dom

    __contains__ = admits

    def __str__(self) -> str:
        """The values, with a run of three or more as its two ends: `0 | 2..4`."""
        parts: list[str] = []
        for _, members in groupby(enumerate(sorted(self.dom)), lambda member: member[1] - member[0]):
            run = [value for _, value in members]
            is_interval = len(run) > 2 or len(run) == len(self.dom)
            parts += [str(Range(run[0], run[-1]))] if is_interval else map(str, run)
        return " | ".join(parts) or "no value"


def domain_of(values: frozenset[int], name: str | None = None) -> IntDomain:
    """`IntDomain(values, name)`, for values that are taken on trust to be integers."""
    made = object.__new__(IntDomain)
    object.__setattr__(made, "dom", values)
    object.__setattr__(made, "name", name)
    return made


def _values(given: Iterable[int]) -> frozenset[int]:
    if isinstance(given, Range):
        return frozenset(range(given.low, given.high + 1))
    if not isinstance(given, (list, frozenset, Iterable)):
        raise expected("a collection of integers", given, "dom")
    listed = given if isinstance(given, (list, frozenset)) else list(given)
    if set(map(type, listed)) <= {int}:
        return frozenset(listed)
    try:
        return frozenset(int(v) if isinstance(v, bool) else as_integer(v, "a value") for v in listed)
    except WrongType as error:
        raise WrongType(f"dom: {error}") from None

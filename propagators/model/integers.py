"""Integers and ranges of them, from whatever a Python user would write for one."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from numbers import Real
from typing import Any, NamedTuple, SupportsIndex

from propagators.model.errors import InputError, WrongType, excerpt


def as_integer(given: Any, what: str) -> int:
    """A plain `int` for any integer, such as NumPy's. A truth value is not one."""
    if not isinstance(given, bool):
        try:
            return operator.index(given)
        except TypeError:
            pass
    raise WrongType(f"{what} must be an integer, and {excerpt(given)} is not one")


class Range(NamedTuple):
    """The integers from `low` to `high`, both included. `in` tests for those; otherwise it is a pair."""

    low: int
    high: int

    def admits(self, number: int) -> bool:
        return self.low <= number <= self.high

    def within(self, other: RangeLike) -> bool:
        low, high = other if isinstance(other, Range) else as_range(other, "the other range")
        return low <= self.low and self.high <= high

    def __contains__(self, number: Any) -> bool:
        is_number = isinstance(number, (int, Real))
        return bool(is_number and self.admits(number) and number % 1 == 0)

    def __str__(self) -> str:
        return str(self.low) if self.low == self.high else f"{self.low}..{self.high}"


RangeLike = SupportsIndex | Sequence[SupportsIndex]


def as_range(given: RangeLike, what: str) -> Range:
    """A number, a pair or a Python `range`, as a checked range of sizes."""
    if type(given) is Range and type(given.low) is type(given.high) is int and 0 <= given.low <= given.high:
        return given
    ends: Sequence[Any] = given if isinstance(given, (tuple, list)) else (given, given)
    if len(ends) != 2 or type(ends[0]) is not int or type(ends[1]) is not int:
        ends = _ends(given, what)
    if ends[0] < 0:
        raise InputError(f"{what} is a size, so it cannot be negative: {excerpt(given)}")
    if ends[0] > ends[1]:
        raise InputError(f"{what} is an empty range, with low above high: {excerpt(given)}")
    return Range(*ends)


def _ends(given: Any, what: str) -> tuple[int, int]:
    if isinstance(given, range):
        if not given or given.step != 1:
            raise InputError(f"{what} needs a range that is not empty and has step 1, not {excerpt(given)}")
        return given[0], given[-1]
    plain = given.tolist() if hasattr(given, "tolist") else given  # NumPy's arrays are no Sequences.
    is_pair = isinstance(plain, Sequence) and not isinstance(plain, bytes | bytearray) and len(plain) == 2
    low, high = plain if is_pair else (plain, plain)
    try:
        return as_integer(low, what), as_integer(high, what)
    except WrongType:
        raise WrongType(f"{what} is an integer or a pair [low, high], not {excerpt(given)}") from None

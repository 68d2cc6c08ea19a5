"""The expression language of formulas: integer terms, conditions on them, and sets of counted values.

A formula is built from a few sorts of node, which is all that an encoder has to know: an `Unknown`, the
`Least` of two counts, a `Sum`, an `Operation`, the condition `NotNegative`, and the connectives `All` and
`Not`. What is already decided is folded away. A term's bounds may be infinite.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from functools import cached_property
from math import inf
from typing import Any, NoReturn, cast

from propagators.model.errors import expected
from propagators.model.multiset import Multiset

_HUGE = 2**256  # An operation's bound past this is taken for infinite, so that it still converts to a float.


class TooWide(Exception):
    """A constraint has no formula of a fair size on terms as wide as these. The message says why."""


class Term:
    """An integer between `low` and `high`. Terms add, subtract, multiply and compare."""

    low: int
    high: int
    parts: Sequence[Term] = ()

    def __add__(self, other: Term | int) -> Term:
        return Sum([(1, self), (1, other)])

    def __sub__(self, other: Term | int) -> Term:
        return Sum([(1, self), (-1, other)])

    def __rsub__(self, other: int) -> Term:
        return Sum([(-1, self), (1, other)])

    def __mul__(self, factor: Term | int) -> Term:
        if isinstance(factor, int):
            return Sum([(factor, self)])
        if not isinstance(factor, Term):
            raise expected("a term or an integer to multiply by", factor)
        if self.low == self.high:
            return factor * self.low
        return self * factor.low if factor.low == factor.high else Product(self, factor)

    def __neg__(self) -> Term:
        return self * -1

    __radd__, __rmul__ = __add__, __mul__

    def __ge__(self, other: Term | int) -> Condition:
        return _not_negative(Sum([(1, self), (-1, other)]))

    def __gt__(self, other: Term | int) -> Condition:
        return _not_negative(Sum([(1, self), (-1, other)], -1))

    def __le__(self, other: Term | int) -> Condition:
        return ~(self > other)

    def __lt__(self, other: Term | int) -> Condition:
        return ~(self >= other)

    def __eq__(self, other: Term | int) -> Condition:  # type: ignore[override]
        return (self >= other) & (self <= other)

    def __ne__(self, other: Term | int) -> Condition:  # type: ignore[override]
        return ~(self == other)

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a term has no truth value; write &, |, ~, all_of and any_of for and, or, not, all and any"
        )


class Unknown(Term):
    """The count of the value `cell` in a set's row; or, if `cell` is None, an integer's row itself."""

    def __init__(self, row: int, cell: int | None, values: Sequence[int]) -> None:
        self.row, self.cell, self.values = row, cell, values  # The values rise.
        self.low, self.high = values[0], values[-1]


class WideUnknown(Unknown):
    """An integer with too many `values` to list. It is in one of the rising intervals `ends`."""

    def __init__(self, row: int, ends: Sequence[tuple[Any, Any]]) -> None:
        self.row, self.cell, self.ends = row, None, ends
        self.low, self.high = ends[0][0], ends[-1][1]


class Least(Term):
    """The lesser of two counts, each of which is an `Unknown` or is fixed."""

    def __init__(self, a: Term, b: Term) -> None:
        self.parts, self.low, self.high = (a, b), min(a.low, b.low), min(a.high, b.high)


class Sum(Term):
    """`constant`, plus each of `parts` times its item of `factors`. No part is a `Sum`, and none is fixed."""

    constant: int
    factors: list[int]

    def __init__(self, products: Iterable[tuple[int, Term | int]], constant: int = 0) -> None:
        kept: list[tuple[int, Term]] = []
        for factor, term in products:
            if isinstance(term, int):
                constant += factor * term
            elif not isinstance(term, Term):
                raise expected("a term or an integer", term)
            elif term.low == term.high or not factor:
                constant += factor * term.low
            elif isinstance(term, Sum):
                constant += factor * term.constant
                kept += [(factor * inner, part) for inner, part in zip(term.factors, term.parts, strict=True)]
            else:
                kept.append((factor, term))
        self.constant, self.low, self.high = constant, constant, constant
        self.factors, self.parts = [factor for factor, _ in kept], [term for _, term in kept]
        for factor, term in kept:
            self.low += factor * (term.low if factor > 0 else term.high)
            self.high += factor * (term.high if factor > 0 else term.low)


class Operation(Term):
    """A function of any two terms that is not linear. It is total, so a condition on it may be negated."""

    def __init__(self, a: Term, b: Term) -> None:
        self.parts = a, b
        is_fixed = a.low == a.high and b.low == b.high
        ends: Sequence[Any] = [self.apply(a.low, b.low)] if is_fixed else self._ends(a, b)
        low, high = min(ends), max(ends)
        self.low = cast(int, -inf if low < -_HUGE else min(low, _HUGE))
        self.high = cast(int, inf if high > _HUGE else max(high, -_HUGE))

    @staticmethod
    def apply(a: int, b: int) -> int:
        raise NotImplementedError

    def _ends(self, a: Term, b: Term) -> Sequence[Any]:
        """Numbers whose least and greatest enclose the result."""
        raise NotImplementedError


class Product(Operation):
    @staticmethod
    def apply(a: int, b: int) -> int:
        return a * b

    def _ends(self, a: Term, b: Term) -> Sequence[Any]:
        return [x * y if x and y else 0 for x in (a.low, a.high) for y in (b.low, b.high)]


class Quotient(Operation):
    """a / b, rounded towards 0. It is 0 if b is 0."""

    @staticmethod
    def apply(a: int, b: int) -> int:
        return b and (a // b if (a < 0) == (b < 0) else -(-a // b))

    def _ends(self, a: Term, b: Term) -> Sequence[Any]:
        return [0, *((a.low, a.high) if b.high > 0 else ()), *((-a.low, -a.high) if b.low < 0 else ())]


class Remainder(Operation):
    """a − b · `Quotient`(a, b), which has the sign of a. It is 0 if b is 0."""

    @staticmethod
    def apply(a: int, b: int) -> int:
        return b and a - b * Quotient.apply(a, b)

    def _ends(self, a: Term, b: Term) -> Sequence[Any]:
        most = max(-b.low, b.high, 1) - 1
        return [0, max(min(a.low, 0), -most), min(max(a.high, 0), most)]


class Power(Operation):
    """a to the power b, where b is fixed and at least 1."""

    @staticmethod
    def apply(a: int, b: int) -> int:
        return int(a**b)

    def _ends(self, a: Term, b: Term) -> Sequence[Any]:
        return [a.low**b.low, a.high**b.low, *([0] if a.low < 0 < a.high else [])]


class Condition(Term):
    """A truth value, which counts as 0 or 1 in a sum. Conditions combine with &, |, ~, == and `implies`."""

    low, high = 0, 1

    def __and__(self, other: Condition | bool) -> Condition:
        return all_of((self, other))

    def __or__(self, other: Condition | bool) -> Condition:
        return any_of((self, other))

    __rand__, __ror__ = __and__, __or__

    def __invert__(self) -> Condition:
        if self.low == self.high:
            return FALSE if self.low else TRUE
        return as_condition(self.parts[0]) if isinstance(self, Not) else Not(self)

    def implies(self, other: Condition | bool) -> Condition:
        return ~self | other

    def __eq__(self, other: Term | int) -> Condition:  # type: ignore[override]
        if isinstance(other, Condition):
            return self.implies(other) & other.implies(self)
        return super().__eq__(other)


class NotNegative(Condition):
    """`sum` ≥ 0."""

    def __init__(self, sum: Sum) -> None:
        self.sum, self.parts = sum, sum.parts


class All(Condition):
    def __init__(self, parts: Sequence[Condition]) -> None:
        self.parts, self.low = parts, 0 if parts else 1


class Not(Condition):
    def __init__(self, part: Condition) -> None:
        self.parts, self.low, self.high = [part], 1 - part.high, 1 - part.low


TRUE: Condition = All([])
FALSE: Condition = Not(TRUE)


def _not_negative(sum: Sum) -> Condition:
    return TRUE if sum.low >= 0 else FALSE if sum.high < 0 else NotNegative(sum)


def as_condition(given: object) -> Condition:
    if isinstance(given, Condition):
        return given
    if not isinstance(given, bool):
        raise expected("a condition, True or False", given)
    return TRUE if given else FALSE


def all_of(conditions: Iterable[Condition | bool]) -> Condition:
    """The conjunction. It is true if there are no conditions."""
    undecided = []
    for condition in map(as_condition, conditions):
        if condition is FALSE:
            return FALSE
        if condition is not TRUE:
            undecided.append(condition)
    return All(undecided) if len(undecided) > 1 else undecided[0] if undecided else TRUE


def any_of(conditions: Iterable[Condition | bool]) -> Condition:
    """The disjunction. It is false if there are no conditions."""
    return ~all_of(~as_condition(condition) for condition in conditions)


def total(terms: Iterable[Term | int]) -> Term:
    """The sum, in which a condition counts as 0 or 1."""
    return Sum((1, term) for term in terms)


ZERO = total([])


class SetTerm:
    """A set or a multiset, as a term for the count of each value that it may hold."""

    def __init__(self, counts: Mapping[int, Term]) -> None:
        self.counts = counts
        self._holds: dict[int, Condition] = {}

    @staticmethod
    def of(given: SetLike) -> SetTerm:
        if isinstance(given, SetTerm):
            return given
        if not isinstance(given, Multiset | AbstractSet):
            raise expected("a set", given)
        return SetTerm({v: total([count]) for v, count in Multiset(given).counts().items()})

    def count(self, value: int) -> Term:
        if not isinstance(value, int):
            raise expected("a constant value to count", value)
        return self.counts.get(value, ZERO)

    def has(self, value: Term | int) -> Condition:
        if isinstance(value, Term):
            return any_of((value == v) & self.has(v) for v in possible(self) if value.low <= v <= value.high)
        if value not in self._holds:
            self._holds[value] = self.count(value) >= 1
        return self._holds[value]

    @cached_property
    def size(self) -> Term:
        return total(map(self.count, possible(self)))

    def __eq__(self, other: SetLike) -> Condition:  # type: ignore[override]
        theirs = SetTerm.of(other)
        return all_of(self.count(v) == theirs.count(v) for v in possible(self, theirs))

    def __ne__(self, other: SetLike) -> Condition:  # type: ignore[override]
        return ~(self == other)

    def __le__(self, other: SetLike) -> Condition:
        theirs = SetTerm.of(other)
        return all_of(self.count(v) <= theirs.count(v) for v in possible(self))

    def __ge__(self, other: SetLike) -> Condition:
        return SetTerm.of(other) <= self

    def __bool__(self) -> NoReturn:
        raise TypeError("a set's term has no truth value; write s.size > 0")


SetLike = SetTerm | Multiset | AbstractSet[int]


def possible(*sets: SetLike) -> list[int]:
    """The values that any of the sets may hold, in rising order."""
    return sorted(set[int]().union(*(SetTerm.of(each).counts for each in sets)))

"""Finite multisets of integers. A set is a multiset whose counts stop at one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from collections.abc import Set as AbstractSet
from functools import reduce
from typing import Any

from propagators.model.errors import WrongType, excerpt, expected
from propagators.model.integers import Range, as_integer


class Multiset:
    """An immutable multiset: `&` takes the least count, `|` the greatest, and `len` their sum.

    `<=` is inclusion, as for Python's sets; `precedes` is the multiset order. Iteration gives the
    values in rising order, once for each occurrence. It mixes with Python's sets, and one with no
    repeats equals the set of its values.
    """

    # Counts above one are kept apart, so that plain sets work at the speed of frozenset.
    __slots__ = ("_repeats", "_support")
    _support: frozenset[int]
    _repeats: dict[int, int]

    def __new__(cls, values: Iterable[int] = ()) -> Multiset:
        if isinstance(values, Multiset):
            return values
        listed = values if isinstance(values, list) else _listed(values)
        if not set(map(type, listed)) <= {int}:
            listed = [as_integer(value, "a value") for value in listed]
        support = frozenset(set(listed))  # Copied from a set, its table is half the size.
        return set_of(support) if len(support) == len(listed) else counted(Counter(listed))

    @property
    def support(self) -> frozenset[int]:
        """The values that occur."""
        return self._support

    @staticmethod
    def from_counts(counts: Mapping[int, int]) -> Multiset:
        """The multiset with `counts[v]` copies of each v. Counts below one are left out."""
        if not isinstance(counts, (dict, Mapping)):
            raise expected("a mapping from values to counts", counts)
        for value, count in counts.items():
            if type(value) is not int or type(count) is not int:
                return counted(dict(map(_value_and_count, counts.items())))
        return counted(counts)

    def count(self, value: int) -> int:
        """How many times `value` occurs."""
        return self._repeats.get(value, 1) if value in self._support else 0

    def counts(self) -> dict[int, int]:
        """A new dictionary from each value that occurs to its count."""
        return dict.fromkeys(self._support, 1) | self._repeats

    def with_counts(self, counts: Mapping[int, int]) -> Multiset:
        """A copy in which the values of `counts` occur that many times."""
        if not counts:
            return self
        support = self._support.difference(counts).union([v for v, count in counts.items() if count > 0])
        if not self._repeats and max(counts.values()) <= 1:
            return _make(support, _NO_REPEATS)
        return _make(support, {v: count for v, count in {**self._repeats, **counts}.items() if count > 1})

    def only(self, values: frozenset[int] | set[int]) -> Multiset:
        """All the copies of the given values, and nothing else."""
        return self._over(self._support & values)

    def without(self, values: frozenset[int] | set[int]) -> Multiset:
        """No copy of the given values, and everything else."""
        return self if self._support.isdisjoint(values) else self._over(self._support - values)

    def _over(self, support: frozenset[int]) -> Multiset:
        if len(support) == len(self._support):
            return self
        return _make(support, self._repeats and {v: c for v, c in self._repeats.items() if v in support})

    def precedes(self, other: Iterable[int]) -> bool:
        """The strict multiset order: at the largest value whose counts differ, `other` has more."""
        other = Multiset(other)
        differing = (self ^ other).support
        return bool(differing) and self.count(max(differing)) < other.count(max(differing))

    # As with Python's sets, the named methods take any iterable, and the operators only sets.

    def isdisjoint(self, other: Iterable[int]) -> bool:
        return self._support.isdisjoint(other._support if isinstance(other, Multiset) else _operand(other))

    def issubset(self, other: Iterable[int]) -> bool:
        return self <= _operand(other)

    def issuperset(self, other: Iterable[int]) -> bool:
        return self >= _operand(other)

    def intersection(self, *others: Iterable[int]) -> Multiset:
        return reduce(Multiset.__and__, map(_operand, others), self)

    def union(self, *others: Iterable[int]) -> Multiset:
        return union_of([self, *[x if type(x) is Multiset else Multiset(x) for x in others]])

    def difference(self, *others: Iterable[int]) -> Multiset:
        return reduce(Multiset.__sub__, map(_operand, others), self)

    def symmetric_difference(self, other: Iterable[int]) -> Multiset:
        return self ^ Multiset(other)

    def copy(self) -> Multiset:
        return self

    def __and__(self, other: Operand) -> Multiset:
        if not isinstance(other, Multiset):
            if not isinstance(other, AbstractSet):
                return NotImplemented
            return set_of(v for v in self._support if v in other)
        repeats, theirs = {}, other._repeats
        if theirs:
            for v, count in self._repeats.items():
                if v in theirs:
                    repeats[v] = count if count < theirs[v] else theirs[v]
        return _make(self._support & other._support, repeats or _NO_REPEATS)

    def __or__(self, other: Operand) -> Multiset:
        if not isinstance(other, Multiset):
            if not isinstance(other, AbstractSet):
                return NotImplemented
            other = Multiset(other)
        mine, theirs = self._repeats, other._repeats
        repeats = mine | {v: c for v, c in theirs.items() if c > mine.get(v, 0)} if theirs else mine
        return _make(self._support | other._support, repeats)

    def __sub__(self, other: Operand) -> Multiset:
        if not isinstance(other, Multiset):
            if not isinstance(other, AbstractSet):
                return NotImplemented
            other = self & other
        if not self._repeats:
            return self.without(other._support)
        kept, repeats, present, theirs = [], {}, other._support, other._repeats
        for v, count in self._repeats.items():
            left = count - theirs.get(v, 1) if v in present else count
            if left > 0:
                kept.append(v)
                if left > 1:
                    repeats[v] = left
        return _make(self.without(present)._support | frozenset(kept), repeats)

    def __xor__(self, other: Operand) -> Multiset:
        if not isinstance(other, Operands):
            return NotImplemented
        return (self | other) - (self & other)

    # With a set on the left the result is of its type, so that `taken |= var.lb` leaves `taken` a set.
    # Only a result with repeats, which no set can hold, is a Multiset.

    def __rand__(self, other: AbstractSet[int]) -> AbstractSet[int]:
        return other & self._support if isinstance(other, AbstractSet) else NotImplemented

    def __rsub__(self, other: AbstractSet[int]) -> AbstractSet[int]:
        return other - self._support if isinstance(other, AbstractSet) else NotImplemented

    def __ror__(self, other: AbstractSet[int]) -> Operand:
        if not isinstance(other, AbstractSet):
            return NotImplemented
        return self | other if self._repeats else other | self._support

    def __rxor__(self, other: AbstractSet[int]) -> Operand:
        if not isinstance(other, AbstractSet):
            return NotImplemented
        return self ^ other if self._repeats else other ^ self._support

    def __le__(self, other: Operand) -> bool:
        if not isinstance(other, Multiset):
            if not isinstance(other, AbstractSet):
                return NotImplemented
            return not self._repeats and self._support <= other
        if self is other:
            return True
        if not self._support <= other._support:
            return False
        if self._repeats:
            for v, count in self._repeats.items():
                if count > other._repeats.get(v, 1):
                    return False
        return True

    def __ge__(self, other: Operand) -> bool:
        if isinstance(other, Multiset):
            return other <= self
        return self._support >= other if isinstance(other, AbstractSet) else NotImplemented

    def __lt__(self, other: Operand) -> bool:
        return self <= other and self != other if isinstance(other, Operands) else NotImplemented

    def __gt__(self, other: Operand) -> bool:
        return self >= other and self != other if isinstance(other, Operands) else NotImplemented

    def __len__(self) -> int:
        if not self._repeats:
            return len(self._support)
        return len(self._support) + sum(self._repeats.values()) - len(self._repeats)

    def __bool__(self) -> bool:
        return bool(self._support)

    def __contains__(self, value: object) -> bool:
        return value in self._support

    def __iter__(self) -> Iterator[int]:
        if not self._repeats:
            return iter(sorted(self._support))
        copies = [v for v, c in self._repeats.items() for _ in range(c - 1)]
        return iter(sorted([*self._support, *copies]))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Multiset):
            if not isinstance(other, AbstractSet):
                return NotImplemented
            return not self._repeats and self._support == other
        return self is other or (self._support == other._support and self._repeats == other._repeats)

    def __hash__(self) -> int:
        return hash((self._support, frozenset(self._repeats.items())) if self._repeats else self._support)

    def __reduce__(self) -> tuple[Any, ...]:
        return _make, (self._support, self._repeats)

    def __str__(self) -> str:
        """A value with many copies is written once, with its count: {1, 1, 2×1000}."""
        counts = sorted(self.counts().items())
        runs = (f"{v}×{n}" if n > _MOST_SPELLED_OUT else ", ".join([str(v)] * n) for v, n in counts)
        return "{" + ", ".join(runs) + "}"

    def __repr__(self) -> str:
        if max(self._repeats.values(), default=1) > _MOST_SPELLED_OUT:
            return f"Multiset.from_counts({dict(sorted(self.counts().items()))})"
        return f"Multiset({list(self)})"


Operand = Multiset | AbstractSet[int]

Operands = (Multiset, AbstractSet)
_NO_REPEATS: dict[int, int] = {}
_new = object.__new__
_MOST_SPELLED_OUT = 4  # copies of one value, in print


def _make(support: frozenset[int], repeats: dict[int, int]) -> Multiset:
    made = _new(Multiset)
    made._support, made._repeats = support, repeats
    return made


def _listed(values: Iterable[int]) -> list[int]:
    """The occurrences in `values`. Iterating over a mapping or a `Range` would misread it."""
    if type(values) in (set, frozenset, tuple):
        return list(values)
    if isinstance(values, Counter):
        return list(Multiset.from_counts(values))
    if isinstance(values, Mapping):
        raise WrongType(
            f"the mapping {excerpt(values)} could mean its keys or its counts; "
            "give its keys(), or use Multiset.from_counts"
        )
    if isinstance(values, Range):
        raise WrongType(
            f"a Range is a pair of ends; for the values {values}, give range({values.low}, {values.high + 1})"
        )
    try:
        occurrences = iter(values)
    except TypeError:
        raise expected("a collection of integers", values) from None
    return list(occurrences)


def _value_and_count(item: tuple[object, object]) -> tuple[int, int]:
    value = as_integer(item[0], "a value")
    return value, as_integer(item[1], f"the count of {excerpt(value)}")


def _operand(values: Iterable[int]) -> Operand:
    return values if isinstance(values, AbstractSet) else Multiset(values)


def counted(counts: Mapping[int, int]) -> Multiset:
    """`Multiset.from_counts`, for values and counts that are taken on trust to be integers."""
    support = frozenset([value for value, count in counts.items() if count > 0])
    if not support or max(counts.values()) == 1:
        return _make(support, _NO_REPEATS)
    return _make(support, {value: count for value, count in counts.items() if count > 1})


def as_multiset(values: Iterable[int], place: str) -> Multiset:
    """`Multiset(values)`, with `place` named in an error."""
    try:
        return Multiset(values)
    except WrongType as error:
        raise WrongType(f"{place}: {error}") from None


def set_of(values: Iterable[int]) -> Multiset:
    """One copy of each of `values`, which are taken on trust to be integers."""
    return _make(frozenset(values), _NO_REPEATS)


def union_of(parts: Iterable[Multiset]) -> Multiset:
    """The greatest count of each value, in time linear in the parts."""
    support: set[int] = set()
    repeats: dict[int, int] = {}
    for part in parts:
        support |= part._support
        if part._repeats:
            for v, count in part._repeats.items():
                if count > repeats.get(v, 0):
                    repeats[v] = count
    return _make(frozenset(support), repeats)


EMPTY = Multiset()

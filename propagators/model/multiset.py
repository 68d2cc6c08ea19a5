"""Finite multisets of integers. A set is a multiset whose counts stop at one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NoReturn

from propagators.model.errors import InputError, excerpt


class Multiset:
    """An immutable multiset: `&` takes the least count, `|` the greatest, and `len` their sum.

    `<=` is inclusion, as for Python's sets; `precedes` is the multiset order. Iteration gives the
    values in rising order, once for each occurrence.
    """

    # Counts above one are kept apart, so that plain sets work at the speed of frozenset.
    __slots__ = ("_repeats", "support")
    support: frozenset[int]
    _repeats: dict[int, int]

    def __new__(cls, values: Iterable[int] = ()) -> Multiset:
        if isinstance(values, Multiset):
            return values
        listed = values if isinstance(values, list) else list(values)
        if not set(map(type, listed)) <= {int}:
            listed = [_integer(value) for value in listed]
        support = frozenset(set(listed))  # Copied from a set, its table is half the size.
        return set_of(support) if len(support) == len(listed) else Multiset.from_counts(Counter(listed))

    @staticmethod
    def from_counts(counts: Mapping[int, int]) -> Multiset:
        """The multiset with `counts[v]` copies of each v. Counts below one are left out."""
        support = frozenset([value for value, count in counts.items() if count > 0])
        return _make(support, {value: count for value, count in counts.items() if count > 1})

    def count(self, value: int) -> int:
        """How many times `value` occurs."""
        return self._repeats.get(value, 1) if value in self.support else 0

    def counts(self) -> dict[int, int]:
        """A new dictionary from each value that occurs to its count."""
        return dict.fromkeys(self.support, 1) | self._repeats

    def with_counts(self, counts: Mapping[int, int]) -> Multiset:
        """A copy in which the values of `counts` occur that many times."""
        return self.without(frozenset(counts)) | Multiset.from_counts(counts) if counts else self

    def only(self, values: frozenset[int] | set[int]) -> Multiset:
        """All the copies of the given values, and nothing else."""
        return self._over(self.support & values)

    def without(self, values: frozenset[int] | set[int]) -> Multiset:
        """No copy of the given values, and everything else."""
        return self if self.support.isdisjoint(values) else self._over(self.support - values)

    def _over(self, support: frozenset[int]) -> Multiset:
        if len(support) == len(self.support):
            return self
        return _make(support, self._repeats and {v: c for v, c in self._repeats.items() if v in support})

    def precedes(self, other: Multiset) -> bool:
        """The strict multiset order: at the largest value whose counts differ, `other` has more."""
        differing = [v for v in self.support | other.support if self.count(v) != other.count(v)]
        return bool(differing) and self.count(max(differing)) < other.count(max(differing))

    def __and__(self, other: Multiset) -> Multiset:
        mine, theirs = self._repeats, other._repeats
        repeats = mine and theirs and {v: min(c, theirs[v]) for v, c in mine.items() if v in theirs}
        return _make(self.support & other.support, repeats)

    def __or__(self, other: Multiset) -> Multiset:
        mine, theirs = self._repeats, other._repeats
        repeats = mine | {v: c for v, c in theirs.items() if c > mine.get(v, 0)} if theirs else mine
        return _make(self.support | other.support, repeats)

    def __sub__(self, other: Multiset) -> Multiset:
        rest = self.without(other.support)
        if not self._repeats:
            return rest
        return rest | Multiset.from_counts({v: c - other.count(v) for v, c in self._repeats.items()})

    def __le__(self, other: Multiset) -> bool:
        if not self.support <= other.support:
            return False
        return not self._repeats or all(c <= other._repeats.get(v, 1) for v, c in self._repeats.items())

    def __len__(self) -> int:
        if not self._repeats:
            return len(self.support)
        return len(self.support) + sum(self._repeats.values()) - len(self._repeats)

    def __bool__(self) -> bool:
        return bool(self.support)

    def __contains__(self, value: object) -> bool:
        return value in self.support

    def __iter__(self) -> Iterator[int]:
        copies = [v for v, c in self._repeats.items() for _ in range(c - 1)]
        return iter(sorted([*self.support, *copies]))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Multiset):
            return NotImplemented
        return self.support == other.support and self._repeats == other._repeats

    def __hash__(self) -> int:
        return hash((self.support, frozenset(self._repeats.items())))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Multiset is immutable")

    def __reduce__(self) -> tuple[Any, ...]:
        return _make, (self.support, self._repeats)

    def __str__(self) -> str:
        return "{" + ", ".join(map(str, self)) + "}"

    def __repr__(self) -> str:
        return f"Multiset({list(self)})"


_set_support = vars(Multiset)["support"].__set__
_set_repeats = vars(Multiset)["_repeats"].__set__
_NO_REPEATS: dict[int, int] = {}


def _make(support: frozenset[int], repeats: dict[int, int]) -> Multiset:
    made = object.__new__(Multiset)
    _set_support(made, support)
    _set_repeats(made, repeats)
    return made


def _integer(value: Any) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"values are integers, and {excerpt(value)} is not one")
    return int(value)


def set_of(values: Iterable[int]) -> Multiset:
    """One copy of each of `values`, which are taken on trust to be integers."""
    return _make(frozenset(values), _NO_REPEATS)


def union_of(parts: Iterable[Multiset]) -> Multiset:
    """The greatest count of each value, in time linear in the parts."""
    support: set[int] = set()
    repeats: dict[int, int] = {}
    for part in parts:
        support |= part.support
        if part._repeats:
            repeats.update({v: c for v, c in part._repeats.items() if c > repeats.get(v, 0)})
    return _make(frozenset(support), repeats)


EMPTY = Multiset()

"""The evaluator's types, values and compiled expressions.

A value is an int, a bool, a string, a frozenset, a `Wide` range or a `Table`. An enum's member is its number.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from functools import lru_cache
from itertools import chain, combinations
from math import inf
from typing import Any, NamedTuple

from propagators.formats.minizinc.language.tree import Node

MAX_LISTED = 2**14  # A longer range is kept by its ends.
MAX_CELLS = 2**21  # No longer range is ever listed, and no program has more variables.


class Undefined(Exception):
    """An expression has no value, as when an index is out of range."""


class NotUnderstood(Exception):
    """We cannot tell the value. The message is a clause that says why."""


class Missing(Exception):
    """A variable was read that has no value yet. The argument is its slot."""

    @property
    def slot(self) -> int:
        return int(self.args[0])


class Kind(NamedTuple):
    """An expression's type. `base` is "bool", "int" or "string", or "" for the items of an empty literal.

    `dims` has the enum of each index set, or "". An array `is_opt` if variables decide which items a
    comprehension keeps. Its value then has only those that are kept, so its indices mean nothing.
    """

    base: str
    is_set: bool = False
    dims: tuple[str, ...] = ()
    is_var: bool = False
    is_opt: bool = False
    enum: str = ""

    @property
    def is_bool(self) -> bool:
        return self.base == "bool" and not self.is_set and not self.dims

    @property
    def item(self) -> "Kind":
        """The type of an array's items, or else of a set's members."""
        return Kind(self.base, self.is_set and bool(self.dims), (), self.is_var, False, self.enum)

    def takes(self, given: "Kind") -> bool:
        """Whether a value of that type may stand for one of this, leaving aside `var` and enums."""
        if len(self.dims) == 1 and given.is_set and not given.dims:
            given = given.item._replace(dims=("",))
        is_blank = not given.base and not given.is_set
        return (
            len(self.dims) == len(given.dims)
            and (self.is_set == given.is_set or is_blank)
            and (given.base in (self.base, "") or (given.base, self.base) == ("bool", "int"))
            and self.is_opt >= given.is_opt
        )


def joined(kinds: Sequence[Kind]) -> Kind:
    """The type that all of these coerce to."""
    known = [kind for kind in kinds if kind.base or kind.is_set]
    bases, enums = {kind.base for kind in known} - {""}, {kind.enum for kind in known if kind.base}
    are_sets, dimensions = {kind.is_set for kind in known}, {len(kind.dims) for kind in kinds}
    if len(are_sets) > 1 or len(dimensions) > 1 or (len(bases) > 1 and "string" in bases):
        raise NotUnderstood("it mixes values of different types")
    return Kind(
        max(bases, default=""),
        True in are_sets,
        kinds[0].dims if kinds else (),
        any(kind.is_var for kind in kinds),
        any(kind.is_opt for kind in kinds),
        enums.pop() if len(enums) == 1 else "",
    )


class Wide(Set[int]):
    """A long range, whose ends may be infinite."""

    def __init__(self, low: Any, high: Any) -> None:
        self.low, self.high = low, high

    @classmethod
    def _from_iterable(cls, members: Iterable[Any]) -> frozenset[Any]:
        return frozenset(members)

    def __contains__(self, value: Any) -> bool:
        return bool(self.low <= value <= self.high)

    def __ge__(self, other: Set[Any]) -> bool:
        return all(map(self.__contains__, other))

    def __len__(self) -> int:
        if self.high - self.low >= 2**62:
            raise NotUnderstood("it needs the size of an unbounded set")
        return int(self.high - self.low + 1)

    def __iter__(self) -> Iterator[int]:
        if self.high - self.low >= MAX_CELLS:
            raise NotUnderstood(f"it goes through a set of over {MAX_CELLS:,} values")
        return iter(range(self.low, self.high + 1))

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def issubset(self, other: Iterable[int]) -> bool:
        return frozenset(self).issubset(other)


INTEGERS = Wide(-inf, inf)


@lru_cache(maxsize=64)
def span(low: Any, high: Any) -> Set[int]:
    if low > high or low == inf or high == -inf:
        return frozenset()
    return frozenset(range(low, high + 1)) if high - low < MAX_LISTED else Wide(low, high)


def as_range(indices: Set[int]) -> range:
    """An index set."""
    low = min(indices, default=1)
    if indices and max(indices) - low + 1 != len(indices):
        raise NotUnderstood("an index set has holes")
    return range(low, low + len(indices))


def subsets(members: Iterable[int], sizes: Iterable[int] | None = None) -> Iterator[frozenset[int]]:
    listed = sorted(members)
    sizes = range(len(listed) + 1) if sizes is None else sizes
    return map(
        frozenset,
        chain.from_iterable(combinations(listed, size) for size in sizes if 0 <= size <= len(listed)),
    )


class Store(dict[int, Any]):
    """The values that the variables have so far, by slot. Each slot that is read is added to `reads`."""

    def __init__(self) -> None:
        self.reads: list[int] = []

    def __missing__(self, slot: int) -> Any:
        raise Missing(slot)


class Cells:
    """The variables of an array. Each is read only when it is needed, so the others may lack values."""

    def __init__(self, store: Store, slots: range) -> None:
        self.store, self.slots = store, slots

    def __len__(self) -> int:
        return len(self.slots)

    def __getitem__(self, offset: int) -> Any:
        self.store.reads.append(slot := self.slots[offset])
        return self.store[slot]

    def __iter__(self) -> Iterator[Any]:
        values = list(map(self.store.__getitem__, self.slots))
        self.store.reads += self.slots
        return iter(values)


class Table(NamedTuple):
    """An array of any dimension, row by row."""

    ranges: tuple[range, ...]
    cells: Sequence[Any] | Cells

    @staticmethod
    def of(cells: Sequence[Any]) -> "Table":
        return Table((range(1, len(cells) + 1),), cells)

    def offset(self, indices: Sequence[int]) -> int:
        offset = 0
        for index, allowed in zip(indices, self.ranges, strict=True):
            if index not in allowed:
                raise Undefined
            offset = offset * len(allowed) + index - allowed.start
        return offset


def settled(value: Any) -> Any:
    """The value as it is now, whatever the variables become."""
    return Table(value.ranges, tuple(value.cells)) if isinstance(value, Table) else value


Frame = dict[int, Any]  # the values of the local names, each under a key of its own
Scope = Mapping[str, tuple[int, Kind]]  # the key and the type of each local name
Run = Callable[[Frame], Any]


class Code(NamedTuple):
    """A compiled expression.

    An equation has `sides`, and a conjunction has `parts`, which lists its conjuncts. One that may be just a
    variable has `slot`, which gives that variable's slot or None, and `card` of that has it as `size_of`.
    A Boolean one knows its `node` and its `scope`.
    """

    run: Run
    kind: Kind
    is_const: bool = False
    sides: Sequence["Code"] = ()
    parts: Callable[[Frame], Iterable[tuple["Code", Frame]]] | None = None
    slot: Callable[[Frame], int | None] | None = None
    size_of: Callable[[Frame], int | None] | None = None
    node: Node | None = None
    scope: Scope | None = None


def constant(value: Any, kind: Kind) -> Code:
    return Code(lambda _: value, kind, True)

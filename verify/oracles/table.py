"""The whole-scope oracle: the exact results of all the domains of a frame's sets at once.

A domain's solutions are those of its two halves, when one undecided count is split. So if an entry
records which counts occur in some solution, as a bit mask, each domain costs one OR, starting from the
plain definition's verdict on every assignment.

A *cell* is one value of one set. A domain gives each cell a *state*, a pair of counts lb ≤ ub. Its index
has one digit a cell: the largest value first, and the sets in order. The other variables are *numbers*.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial
from itertools import compress, count, product
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from propagators.model import FAILED, Bounds, Instance, Multiset, Range, Result
from propagators.model.domains import Domain, SetDomain, hull, member_count, members
from propagators.model.layout import Ref, places_of
from propagators.model.meaning import meaning_of

MAX_ASSIGNMENTS = 2**24  # entries of 8 bytes in the table that all blocks start from
MASK_BITS = 64

T = TypeVar("T")
Masks = NDArray[np.unsignedinteger[Any]]


class Parameters(NamedTuple):
    """What all the domains of one table share: a size or None for each set, and a domain for each number."""

    cards: tuple[Range | None, ...]
    numbers: tuple[Domain, ...]


@cache
def states(copies: int) -> list[tuple[int, int]]:
    """State 0 is the absent value. A state with lb < ub comes after (lb, ub − 1)."""
    return [(low, high) for high in range(copies + 1) for low in range(high + 1)]


@dataclass(frozen=True)
class Numbering:
    """How a frame's domains are numbered, when its sets range over so many `values` from 1 up."""

    frame: Instance
    values: int
    copies: int

    @cached_property
    def set_rows(self) -> list[int]:
        """Each set's row in the frame. Everywhere else here, a row is a place in this list."""
        return [row for row, domain in enumerate(self.frame.domains) if isinstance(domain, SetDomain)]

    @cached_property
    def arguments(self) -> tuple[tuple[int, ...], ...]:
        """The rows of each argument that has any."""
        refs: dict[object, int] = {Ref(each): row for row, each in enumerate(self.set_rows)}
        rows = (tuple(refs[x] for x in places_of(each) if x in refs) for each in self.frame.layout)
        return tuple(filter(None, rows))

    def apart(self, items: Sequence[T]) -> tuple[list[T], list[T]]:
        """An item for each of the frame's variables, as the sets' and the numbers'."""
        numbers = [each for row, each in enumerate(items) if row not in self.set_rows]
        return [items[row] for row in self.set_rows], numbers

    def in_order(self, sets: Sequence[Any], numbers: Sequence[Any]) -> list[Any]:
        """The inverse of `apart`."""
        items = list(numbers)
        for row, each in zip(self.set_rows, sets, strict=True):
            items.insert(row, each)
        return items

    @property
    def rows(self) -> int:
        return len(self.set_rows)

    @property
    def cells(self) -> int:
        return self.rows * self.values

    @property
    def cell_states(self) -> int:
        return len(states(self.copies))

    @property
    def column_states(self) -> int:
        """The ways to give one value its state in every row."""
        return int(self.cell_states**self.rows)

    def mask_bits(self, numbers: Sequence[Domain]) -> int:
        """One bit for each count of each cell, then one for each value of each number, or a spare one."""
        return self.cells * (self.copies + 1) + max(1, sum(member_count(each, MASK_BITS) for each in numbers))

    def cell(self, row: int, v: int) -> int:
        return (self.values - v) * self.rows + row

    def place(self, cell: int) -> int:
        """What one occurrence in this cell adds to an assignment's index."""
        return int((self.copies + 1) ** (self.cells - 1 - cell))

    def counts(self, assignments: Any, cell: int) -> Any:
        return assignments // self.place(cell) % (self.copies + 1)


@lru_cache(maxsize=64)
def _indices(numbering: Numbering, row: int, card: Range | None) -> dict[Multiset, int]:
    """Each value of a set that has this size, and what it adds to an assignment's index."""
    values = members(Bounds(ub=[*range(1, numbering.values + 1)] * numbering.copies, card=card))
    return {x: sum(numbering.place(numbering.cell(row, v)) for v in x) for x in values}


@lru_cache(maxsize=64)
def solutions(
    numbering: Numbering, cards: tuple[Range | None, ...], numbers: tuple[int, ...]
) -> NDArray[Any]:
    """The index, with one digit a cell, of every assignment with these numbers that the meaning accepts."""
    frame, meaning = numbering.frame, meaning_of(numbering.frame)
    sets = [_indices(numbering, row, card) for row, card in enumerate(cards)]
    indices = numbering.in_order(sets, [{number: 0} for number in numbers])
    derived = frame.constraint.derived_rows(frame.layout)
    choices = product(*([None] if row in derived else each for row, each in enumerate(indices)))
    completed = map(frame.constraint.completed, choices)
    accepted = (x for x in completed if meaning(x) and all(x[row] in indices[row] for row in derived))
    return np.fromiter((sum(map(dict.__getitem__, indices, each)) for each in accepted), np.int32)


@lru_cache(maxsize=2)
def _assignment_table(numbering: Numbering, parameters: Parameters) -> Masks:
    base, (cards, numbers) = numbering.copies + 1, parameters
    dtype = np.uint32 if numbering.mask_bits(numbers) <= 32 else np.uint64
    table: Masks = np.zeros(base**numbering.cells, dtype)
    bits = count(numbering.cells * base)
    bit_of = [{number: 1 << next(bits) for number in members(each)} for each in numbers]
    for values in product(*bit_of):
        found = solutions(numbering, cards, values)
        # The spare bit tells a solution from none, even where there is no cell.
        own_bits = sum(map(dict.__getitem__, bit_of, values)) or 1 << next(bits)
        masks: Masks = np.full(len(found), own_bits, dtype)
        for cell in range(numbering.cells):
            masks |= dtype(1) << (numbering.counts(found, cell) + cell * base).astype(dtype)
        table[found] |= masks
    return table


@lru_cache(maxsize=1)  # The parts of a block are swept one after another.
def block(numbering: Numbering, parameters: Parameters, leading: int = 0, prefix: int = 0) -> Masks:
    """The masks of all the domains whose first `leading` cells have the states that `prefix` spells."""
    base, listed = numbering.copies + 1, states(numbering.copies)
    table = _assignment_table(numbering, parameters)
    for cell in range(leading):
        low, high = listed[prefix // len(listed) ** (leading - 1 - cell) % len(listed)]
        table = np.bitwise_or.reduce(table.reshape(base, -1)[low : high + 1])
    # From the last cell to the first, so that the largest steps work on long runs of memory.
    for done in range(numbering.cells - leading):
        counts = table.reshape(-1, base, len(listed) ** done)
        table = np.empty((len(counts), len(listed), counts.shape[2]), table.dtype)
        for state, (low, high) in enumerate(listed):
            if low == high:
                table[:, state] = counts[:, high]
            else:
                np.bitwise_or(table[:, state - high], counts[:, high], out=table[:, state])
    return table.reshape(-1)


def row_codes(numbering: Numbering, indices: NDArray[np.int64], row: int) -> NDArray[np.int64]:
    """For each domain, the row's states as one number, which `row_bounds` reads."""
    base, codes = numbering.cell_states, np.zeros_like(indices)
    for v in range(1, numbering.values + 1):
        above = indices // base ** (numbering.cells - 1 - numbering.cell(row, v))
        digit = above - above // base * base  # NumPy divides much faster than it takes %.
        codes += digit * base ** (v - 1)
    return codes


@lru_cache(maxsize=1 << 16)
def row_bounds(copies: int, code: int) -> Bounds:
    listed = states(copies)
    lb: dict[int, int] = {}
    ub: dict[int, int] = {}
    while code:
        v = len(lb) + 1
        code, state = divmod(code, len(listed))
        lb[v], ub[v] = listed[state]
    return Bounds(Multiset.from_counts(lb), Multiset.from_counts(ub))


def decoded(codes: NDArray[Any], decode: Callable[[int], T]) -> Iterator[T]:
    """Each distinct code is decoded once."""
    listed = codes.tolist()
    return map({code: decode(code) for code in set(listed)}.__getitem__, listed)


def _supported(number: Domain, bits: int) -> Domain:
    values = list(compress(members(number), (bits >> i & 1 for i in count())))
    return hull(number, values) if values else number


def results(numbering: Numbering, numbers: Sequence[Domain], masks: Masks) -> list[Result]:
    """The exact results that the masks stand for."""
    base, wide = numbering.copies + 1, masks.astype(np.uint64)
    codes = np.zeros((numbering.rows, len(masks)), np.int64)
    for row, v in product(range(numbering.rows), range(1, numbering.values + 1)):
        shift = numbering.cell(row, v) * base
        bits = wide[:, None] >> np.arange(shift, shift + base, dtype=np.uint64) & np.uint64(1)
        low, high = bits.argmax(axis=1), base - 1 - bits[:, ::-1].argmax(axis=1)
        codes[row] += (high * (high + 1) // 2 + low) * numbering.cell_states ** (v - 1)
    shift, narrowed = numbering.cells * base, []
    for number in numbers:
        width = member_count(number, MASK_BITS)
        supported = wide >> np.uint64(shift) & np.uint64(2**width - 1)
        narrowed.append(decoded(supported, partial(_supported, number)))
        shift += width
    sets = [decoded(each, partial(row_bounds, numbering.copies)) for each in codes]
    rows = zip(masks.tolist(), *numbering.in_order(sets, narrowed), strict=True)
    shape = numbering.frame.bounds
    return [shape.with_domains(domains) if mask else FAILED for mask, *domains in rows]

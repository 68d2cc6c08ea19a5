"""The whole-scope oracle of the paper's constraints: exact bound consistency for all domains at once.

A domain's solutions are those of its two halves, when one undecided count is split. So if an entry
records which counts occur in some solution, as a bit mask, each domain costs one OR, starting from the
plain definition's verdict on every assignment.

A *cell* is one value of one row (a variable, or the union). A domain gives each cell a *state*, a
pair of counts lb ≤ ub. Its index has one digit a cell: the largest value first, and the rows in order.
"""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from propagators.model import (
    FAILED,
    Assignment,
    Bounds,
    Instance,
    Kind,
    Multiset,
    PaperConstraint,
    Range,
    Result,
    Var,
)
from propagators.model.meaning import meaning_of
from propagators.model.multiset import union_of
from propagators.model.scope import Scope

MAX_ASSIGNMENTS = 2**24  # entries of 8 bytes in the table that all blocks start from
MASK_BITS = 64

Masks = NDArray[np.unsignedinteger[Any]]


class Parameters(NamedTuple):
    cards: tuple[Range | None, ...]
    k: Range | None


@cache
def states(copies: int) -> list[tuple[int, int]]:
    """State 0 is the absent value. A state with lb < ub comes after (lb, ub − 1)."""
    return [(low, high) for high in range(copies + 1) for low in range(high + 1)]


@dataclass(frozen=True)
class Numbering:
    """How the domains of a scope, over the values from 1 up, are numbered."""

    constraint: PaperConstraint
    kind: Kind
    scope: Scope

    @property
    def rows(self) -> int:
        return self.scope.variables + self.constraint.cover

    @property
    def cells(self) -> int:
        return self.rows * self.scope.values

    @property
    def cell_states(self) -> int:
        return (self.scope.copies + 1) * (self.scope.copies + 2) // 2

    @property
    def column_states(self) -> int:
        """The ways to give one value its state in every row."""
        return int(self.cell_states**self.rows)

    def mask_bits(self, k: Range | None) -> int:
        """One bit for each count of each cell, then one for each k, or one that just says "a solution"."""
        return self.cells * (self.scope.copies + 1) + (1 if k is None else k.high - k.low + 1)

    def fits(self, k: Range | None) -> bool:
        return self.mask_bits(k) <= MASK_BITS and (self.scope.copies + 1) ** self.cells <= MAX_ASSIGNMENTS

    def cell(self, row: int, v: int) -> int:
        return (self.scope.values - v) * self.rows + row

    @cached_property
    def multisets(self) -> list[Multiset]:
        counts = product(range(self.scope.copies + 1), repeat=self.scope.values)
        return [Multiset.from_counts(dict(enumerate(each, 1))) for each in counts]


@lru_cache(maxsize=64)
def _solutions(numbering: Numbering, cards: tuple[Range | None, ...], k: int | None) -> NDArray[np.int32]:
    """The index, with one digit a cell, of every assignment that the definition accepts."""
    constraint, base = numbering.constraint, numbering.scope.copies + 1
    union = Bounds() if constraint.cover else None
    instance = Instance(constraint, [Var(card=card) for card in cards], kind=numbering.kind, union=union, k=k)
    place = [
        {
            x: sum(base ** (numbering.cells - 1 - numbering.cell(row, v)) for v in x)
            for x in numbering.multisets
        }
        for row in range(numbering.rows)
    ]
    meaning = meaning_of(instance)
    sized = [[x for x in numbering.multisets if card is None or len(x) in card] for card in cards]
    candidates = (Assignment(xs, union_of(xs) if constraint.cover else None, k) for xs in product(*sized))
    return np.fromiter(
        (sum(map(dict.__getitem__, place, each.rows)) for each in candidates if meaning(each.values)),
        np.int32,
    )


@lru_cache(maxsize=2)
def _assignment_table(numbering: Numbering, parameters: Parameters) -> Masks:
    base, k = numbering.scope.copies + 1, parameters.k
    dtype = np.uint32 if numbering.mask_bits(k) <= 32 else np.uint64
    table: Masks = np.zeros(base**numbering.cells, dtype)
    for offset, value in enumerate([None] if k is None else range(k.low, k.high + 1)):
        found = _solutions(numbering, parameters.cards, value)
        masks: Masks = np.full(len(found), 1 << (numbering.cells * base + offset), dtype)
        for cell in range(numbering.cells):
            count = found // base ** (numbering.cells - 1 - cell) % base
            masks |= dtype(1) << (count + cell * base).astype(dtype)
        table[found] |= masks
    return table


@lru_cache(maxsize=1)  # The parts of a block are swept one after another.
def block(numbering: Numbering, parameters: Parameters, leading: int = 0, prefix: int = 0) -> Masks:
    """The masks of all the domains whose first `leading` cells have the states that `prefix` spells."""
    base, listed = numbering.scope.copies + 1, states(numbering.scope.copies)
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
    for v in range(1, numbering.scope.values + 1):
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


def results(numbering: Numbering, k: Range | None, masks: Masks) -> list[Result]:
    """The bound-consistent results that the masks stand for."""
    base, wide = numbering.scope.copies + 1, masks.astype(np.uint64)

    def extremes(shift: int, width: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The lowest and the highest bit that is set in a field."""
        bits = wide[:, None] >> np.arange(shift, shift + width, dtype=np.uint64) & np.uint64(1)
        return bits.argmax(axis=1), width - 1 - bits[:, ::-1].argmax(axis=1)

    codes = np.zeros((numbering.rows, len(masks)), np.int64)
    for row, v in product(range(numbering.rows), range(1, numbering.scope.values + 1)):
        low, high = extremes(numbering.cell(row, v) * base, base)
        codes[row] += (high * (high + 1) // 2 + low) * numbering.cell_states ** (v - 1)
    ks: list[Range | None] = [None] * len(masks)
    if k is not None:
        low, high = extremes(numbering.cells * base, k.high - k.low + 1)
        ks = [Range(k.low + a, k.low + b) for a, b in zip(low.tolist(), high.tolist(), strict=True)]
    found = []
    for mask, row_list, ends in zip(masks.tolist(), codes.T.tolist(), ks, strict=True):
        rows = [row_bounds(numbering.scope.copies, code) for code in row_list]
        union = rows.pop() if numbering.constraint.cover else None
        found.append(Result("consistent", tuple(rows), union, ends) if mask else FAILED)
    return found

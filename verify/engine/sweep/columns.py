"""A frame's domains listed column by column, from small to large, and perhaps up to symmetry.

A *column* is one value's states in all the sets, and the domains of a part share their first few columns.
Their exact results come from the whole-scope table.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import chain, combinations_with_replacement, product, repeat
from math import comb, factorial, prod
from typing import NamedTuple

import numpy as np

from propagators.model import Bounds, Range, Var
from propagators.model.domains import member_count
from verify.engine.sweep import symmetry
from verify.engine.sweep.rows import Listed, Row, narrowed
from verify.engine.sweep.symmetry import Integers
from verify.oracles import table
from verify.oracles.table import Numbering, Parameters

# Stored checkpoints depend on both of these.
BLOCK = 600_000  # domains whose results are tabulated at once
CHUNK = 16_000  # calls, roughly


class Part(NamedTuple):
    """A `part` of the domains that use the largest value and start with the `outer` columns."""

    numbering: Numbering
    parameters: Parameters
    symmetric: bool
    weight: int  # the choices of values, and of the order of the sizes, that give these domains again
    outer: tuple[int, ...]
    part: int
    parts: int

    def _indices(self) -> tuple[Integers, Integers, int]:
        numbering, width = self.numbering, self.numbering.column_states
        inner = numbering.values - len(self.outer)
        prefix = sum(column * width**place for place, column in enumerate(reversed(self.outer)))
        if not self.symmetric:
            first = width ** (inner - 1) if inner and not self.outer else 0
            indices = np.arange(first + self.part, width**inner, self.parts) + prefix * width**inner
            return indices, np.ones_like(indices), prefix
        tails = symmetry.falling_columns(width, inner)
        if self.outer:
            tails = tails[: np.searchsorted(tails, (self.outer[-1] + 1) * width ** (inner - 1))]
        candidates = tails[self.part :: self.parts] + prefix * width**inner
        return *symmetry.representatives(numbering, self.parameters.cards, candidates), prefix

    def listed(self) -> Listed:
        numbering, (cards, numbers) = self.numbering, self.parameters
        indices, weights, prefix = self._indices()
        masks = table.block(numbering, self.parameters, len(self.outer) * numbering.rows, prefix)
        distinct, which = np.unique(masks[indices % len(masks)], return_inverse=True)
        right = list(map(table.results(numbering, numbers, distinct).__getitem__, which.tolist()))
        widest, sets = numbering.apart(numbering.frame.domains)[0], []
        for row, card in enumerate(cards):
            domain = partial(_domain, widest[row], numbering.copies, card)
            sets.append(table.decoded(table.row_codes(numbering, indices, row), domain))
        rows = numbering.in_order(sets, [repeat(each, len(indices)) for each in numbers])
        listed = zip(*rows, strict=True) if rows else repeat((), len(indices))
        return list(listed), (weights * self.weight).tolist(), right


@lru_cache(maxsize=1 << 16)
def _domain(widest: Var | Bounds, copies: int, card: Range | None, code: int) -> Var | Bounds:
    bounds = table.row_bounds(copies, code)
    return narrowed(widest, bounds.lb, bounds.ub, card)


def fits(numbering: Numbering, rows: Sequence[Row]) -> bool:
    _, numbers = numbering.apart(rows)
    widest = [max(row.domains(), key=lambda each: member_count(each, table.MASK_BITS)) for row in numbers]
    has_room = (numbering.copies + 1) ** numbering.cells <= table.MAX_ASSIGNMENTS
    return has_room and numbering.mask_bits(widest) <= table.MASK_BITS and numbering.column_states <= BLOCK


def parts(numbering: Numbering, rows: Sequence[Row], of_values: int, symmetric: bool) -> Iterator[Part]:
    """The domains that use the numbering's largest value, in a scope that has `of_values` in all."""
    width, values = numbering.column_states, numbering.values
    inner = max(length for length in range(values + 1) if width**length <= BLOCK)
    for parameters, orders in _parameters(numbering, rows, symmetric):
        weight = orders * comb(of_values, values) if symmetric else 1
        for outer in _outer_columns(width, values - inner, symmetric):
            calls = width**inner
            if symmetric:
                calls = comb((outer[-1] if outer else width - 1) + inner - 1, inner) if inner else 1
                calls //= len(symmetry.variable_orders(symmetry.groups(numbering), parameters.cards))
            count = 1 + calls // CHUNK
            yield from (Part(numbering, parameters, symmetric, weight, outer, i, count) for i in range(count))


def _parameters(
    numbering: Numbering, rows: Sequence[Row], symmetric: bool
) -> Iterator[tuple[Parameters, int]]:
    """Sets that may be reordered take their sizes in one order, which stands for so many orders."""
    sets, numbers = numbering.apart(rows)
    groups = symmetry.groups(numbering) if symmetric else [(row,) for row in range(numbering.rows)]
    choices = [combinations_with_replacement(sets[each[0]].ranges, len(each)) for each in groups]
    for sizes in product(*choices):
        orders = prod(factorial(len(each)) // prod(map(factorial, Counter(each).values())) for each in sizes)
        for domains in product(*(row.domains() for row in numbers)):
            yield Parameters(tuple(chain(*sizes)), domains), orders


def _outer_columns(width: int, length: int, symmetric: bool) -> Iterator[tuple[int, ...]]:
    if symmetric:
        return (rising[::-1] for rising in combinations_with_replacement(range(1, width), length))
    return (outer for outer in product(range(width), repeat=length) if not outer or outer[0])

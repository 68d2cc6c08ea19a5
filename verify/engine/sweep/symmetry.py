"""One domain for each class under the renamings of values and of variables.

A *column* is one value's states in all rows. Renaming values reorders the columns, so a class is a
multiset of columns; we take them in falling order. Renaming variables changes each column, and we keep
the domain whose sorted columns are the greatest.
"""

from functools import lru_cache
from itertools import permutations
from math import factorial

import numpy as np
from numpy.typing import NDArray

from propagators.model import Range
from verify.oracles.table import Numbering

MOST_VARIABLES = 6  # whose orders are tried; with more, only the values are renamed

Integers = NDArray[np.int64]


@lru_cache(maxsize=256)
def variable_orders(cards: tuple[Range | None, ...]) -> list[tuple[int, ...]]:
    """The renamings of the variables that keep each one's size."""
    same = tuple(range(len(cards)))
    if len(cards) > MOST_VARIABLES:
        return [same]
    return [order for order in permutations(same) if all(cards[i] == cards[j] for i, j in enumerate(order))]


@lru_cache(maxsize=8)
def falling_columns(column_states: int, length: int) -> Integers:
    """The indices of all runs of columns, none absent, that never rise. They come in rising order."""
    indices = np.zeros(1, np.int64)
    for place in range(length):
        last = indices % column_states if place else np.full(1, column_states - 1)
        following = np.arange(last.sum()) - np.repeat(np.cumsum(last) - last, last) + 1
        indices = np.repeat(indices, last) * column_states + following
    return indices


@lru_cache(maxsize=1024)
def _renamed_columns(cell_states: int, rows: int, order: tuple[int, ...]) -> Integers:
    columns = np.arange(cell_states**rows).reshape((cell_states,) * rows)
    return columns.transpose((*order, *range(len(order), rows))).reshape(-1)


def representatives(
    numbering: Numbering, cards: tuple[Range | None, ...], indices: Integers
) -> tuple[Integers, Integers]:
    """Of domains with falling columns, those that stand for their class; and the size of each class."""
    places = numbering.column_states ** np.arange(numbering.scope.values, dtype=np.int64)
    columns = indices[:, None] // places % numbering.column_states
    orders = variable_orders(cards)
    unmoved = np.ones(len(indices), np.int64)
    for order in orders[1:]:
        image = (
            np.sort(_renamed_columns(numbering.cell_states, numbering.rows, order)[columns], axis=1) @ places
        )
        kept = image <= indices
        unmoved = (unmoved + (image == indices))[kept]
        indices, columns = indices[kept], columns[kept]
    arrangements, run = (
        np.full(len(indices), factorial(numbering.scope.values)),
        np.ones(len(indices), np.int64),
    )
    for place in range(1, numbering.scope.values):
        run = np.where(columns[:, place] == columns[:, place - 1], run + 1, 1)
        arrangements //= run
    return indices, arrangements * (len(orders) // unmoved)

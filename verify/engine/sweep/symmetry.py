"""One domain for each class under the renamings of values and of variables.

A *column* is one value's states in all the sets. Renaming values reorders the columns, so a class is a
multiset of columns; we take them in falling order. Renaming variables changes each column, and we keep
the domain whose sorted columns are the greatest.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain, pairwise, permutations, product
from math import comb, factorial

import numpy as np
from numpy.typing import NDArray

from propagators.model import InputError, Multiset, Range
from propagators.model.domains import members
from verify.engine.sweep.rows import Row
from verify.oracles import table
from verify.oracles.table import Numbering

MOST_VARIABLES = 6  # whose orders are tried; with more, only the values are renamed

Integers = NDArray[np.int64]
Groups = tuple[tuple[int, ...], ...]


def groups(numbering: Numbering) -> Groups:
    """The sets in their order, with those together that may be reordered among themselves."""
    arguments = numbering.arguments
    if sum(len(each) for each in arguments if len(each) > 1) > MOST_VARIABLES:
        return tuple((row,) for row in range(numbering.rows))
    return arguments


@lru_cache(maxsize=256)
def variable_orders(groups: Groups, cards: tuple[Range | None, ...]) -> list[tuple[int, ...]]:
    """The renamings of the variables that keep each one's size. The first changes nothing."""
    orders = (tuple(chain(*each)) for each in product(*map(permutations, groups)))
    return [order for order in orders if all(cards[i] == cards[j] for i, j in enumerate(order))]


def estimated_classes(numbering: Numbering, domains: int) -> int:
    width, values = numbering.column_states, numbering.values
    orders = variable_orders(groups(numbering), (None,) * numbering.rows)
    return max(1, int(domains // width**values) * comb(width + values - 1, values) // len(orders))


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
def _renamed_columns(cell_states: int, order: tuple[int, ...]) -> Integers:
    return np.arange(cell_states ** len(order)).reshape((cell_states,) * len(order)).transpose(order).ravel()


def representatives(
    numbering: Numbering, cards: tuple[Range | None, ...], indices: Integers
) -> tuple[Integers, Integers]:
    """Of domains with falling columns, those that stand for their class; and the size of each class."""
    places = numbering.column_states ** np.arange(numbering.values, dtype=np.int64)
    columns = indices[:, None] // places % numbering.column_states
    orders = variable_orders(groups(numbering), cards)
    unmoved = np.ones(len(indices), np.int64)
    for order in orders[1:]:
        image = np.sort(_renamed_columns(numbering.cell_states, order)[columns], axis=1) @ places
        kept = image <= indices
        unmoved = (unmoved + (image == indices))[kept]
        indices, columns = indices[kept], columns[kept]
    arrangements = np.full(len(indices), factorial(numbering.values))
    run = np.ones(len(indices), np.int64)
    for place in range(1, numbering.values):
        run = np.where(columns[:, place] == columns[:, place - 1], run + 1, 1)
        arrangements //= run
    return indices, arrangements * (len(orders) // unmoved)


def check(numbering: Numbering, rows: Sequence[Row]) -> None:
    """Raise an `InputError` unless each renaming that a sweep relies on takes every solution to another."""
    sets, numbers = numbering.apart(rows)
    cards = tuple(_span(row.ranges) for row in sets)
    for values in product(*(sorted({v for each in row.domains() for v in members(each)}) for row in numbers)):
        solutions = table.solutions(numbering, cards, values)
        for images in _swapped(numbering, solutions):
            for i in np.flatnonzero(~np.isin(images, solutions))[:1]:
                true, false = (_spelled(numbering, int(each[i]), values) for each in (solutions, images))
                raise InputError(
                    f"{numbering.frame.constraint} is marked @symmetric, and it is not: {true} is true, "
                    f"but {false} is false. Remove the mark, or give --no-symmetry"
                )


def _span(cards: Sequence[Range | None]) -> Range | None:
    sizes = [size for card in cards for size in card or ()]
    return Range(min(sizes), max(sizes)) if sizes else None


def _swapped(numbering: Numbering, assignments: Integers) -> Iterator[Integers]:
    """The assignments after each swap of neighbouring values or variables, which generate all renamings."""
    cell, rows, values = numbering.cell, range(numbering.rows), range(1, numbering.values + 1)
    swaps = [[(cell(row, v), cell(row, w)) for row in rows] for v, w in pairwise(values)]
    for each in groups(numbering):
        swaps += [[(cell(a, v), cell(b, v)) for v in values] for a, b in pairwise(each)]
    for pairs in swaps:
        images = assignments.copy()
        for a, b in pairs:
            gain = numbering.counts(assignments, b) - numbering.counts(assignments, a)
            images += gain * (numbering.place(a) - numbering.place(b))
        yield images


def _spelled(numbering: Numbering, assignment: int, numbers: Sequence[int]) -> str:
    values = range(1, numbering.values + 1)
    sets = [
        Multiset.from_counts({v: numbering.counts(assignment, numbering.cell(row, v)) for v in values})
        for row in range(numbering.rows)
    ]
    frame = numbering.frame
    named = zip(frame.labels, numbering.in_order(sets, numbers), strict=True)
    return f"{frame.call} with {', '.join(f'{label} = {value}' for label, value in named)}"

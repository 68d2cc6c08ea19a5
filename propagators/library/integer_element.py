"""Choosing an integer or a Boolean from an array. An index that is out of range makes a constraint false."""

from collections.abc import Sequence
from itertools import product

from propagators.formulas import Condition, Term, any_of, with_formula
from propagators.library import FLATZINC
from propagators.model import Array, BoolVar, IntVar, requires
from propagators.model.catalogue import built_in


def _is_item(i: Term, xs: Array[Term | int], r: Term) -> Condition:
    return any_of((i == j) & (r == xs[j]) for j in xs.indices if i.low <= j <= i.high)


@built_in(FLATZINC)
@with_formula(_is_item)
def array_int_element(i: IntVar, xs: Array[int], r: IntVar) -> bool:
    """xs[i] = r, for constant items"""
    return i in xs.indices and xs[i] == r


@built_in(FLATZINC)
@with_formula(_is_item)
def array_var_int_element(i: IntVar, xs: Array[IntVar], r: IntVar) -> bool:
    """xs[i] = r"""
    return i in xs.indices and xs[i] == r


@built_in(FLATZINC)
@with_formula(_is_item)
def array_bool_element(i: IntVar, xs: Array[bool], r: BoolVar) -> bool:
    """xs[i] = r, for constant items"""
    return i in xs.indices and xs[i] == r


@built_in(FLATZINC)
@with_formula(_is_item)
def array_var_bool_element(i: IntVar, xs: Array[BoolVar], r: BoolVar) -> bool:
    """xs[i] = r"""
    return i in xs.indices and xs[i] == r


def _is_cell(
    i: Term, j: Term, xs: Sequence[Term], rows: frozenset[int], columns: frozenset[int], r: Term
) -> Condition:
    cells = zip(product(sorted(rows), sorted(columns)), xs, strict=True)
    return any_of((i == row) & (j == column) & (r == x) for (row, column), x in cells)


def _cell(i: int, j: int, xs: Sequence[object], rows: frozenset[int], columns: frozenset[int]) -> object:
    return xs[(i - min(rows)) * len(columns) + j - min(columns)] if i in rows and j in columns else None


_is_matrix = requires(
    lambda xs, rows, columns: (
        len(xs) == len(rows) * len(columns) > 0 and all(max(s) - min(s) < len(s) for s in (rows, columns))
    ),
    "rows and columns are ranges that are not empty, and there is one item for each pair of indices",
)


@built_in(FLATZINC)
@with_formula(_is_cell)
@_is_matrix
def array_var_int_element2d(
    i: IntVar, j: IntVar, xs: list[IntVar], rows: frozenset[int], columns: frozenset[int], r: IntVar
) -> bool:
    """xs[i, j] = r, where xs is listed row by row"""
    return _cell(i, j, xs, rows, columns) == r


@built_in(FLATZINC)
@with_formula(_is_cell)
@_is_matrix
def array_var_bool_element2d(
    i: IntVar, j: IntVar, xs: list[BoolVar], rows: frozenset[int], columns: frozenset[int], r: BoolVar
) -> bool:
    """xs[i, j] = r, where xs is listed row by row"""
    return _cell(i, j, xs, rows, columns) == r

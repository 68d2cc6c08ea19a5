"""Weighted sums of integers and of Booleans, of which a true one counts as 1."""

from collections.abc import Sequence
from operator import mul

from propagators.formulas import Term, with_formula
from propagators.library import FLATZINC, GECODE_FLATZINC
from propagators.model import BoolVar, IntVar, requires
from propagators.model.catalogue import built_in
from propagators.model.terms import Sum


def _sum(weights: list[int], xs: Sequence[int]) -> int:
    return sum(map(mul, weights, xs))


def _weighted(weights: list[int], xs: Sequence[Term]) -> Term:
    return Sum(zip(weights, xs, strict=True))


_one_weight_each = requires(lambda weights, xs: len(weights) == len(xs), "there is one weight for each item")


@built_in(FLATZINC)
@with_formula(lambda weights, xs, c: _weighted(weights, xs) == c)
@_one_weight_each
def int_lin_eq(weights: list[int], xs: list[IntVar], c: int) -> bool:
    """Σ weights[i] · xs[i] = c"""
    return _sum(weights, xs) == c


@built_in(FLATZINC)
@with_formula(lambda weights, xs, c: _weighted(weights, xs) != c)
@_one_weight_each
def int_lin_ne(weights: list[int], xs: list[IntVar], c: int) -> bool:
    """Σ weights[i] · xs[i] ≠ c"""
    return _sum(weights, xs) != c


@built_in(FLATZINC)
@with_formula(lambda weights, xs, c: _weighted(weights, xs) <= c)
@_one_weight_each
def int_lin_le(weights: list[int], xs: list[IntVar], c: int) -> bool:
    """Σ weights[i] · xs[i] ≤ c"""
    return _sum(weights, xs) <= c


@built_in(GECODE_FLATZINC)
@with_formula(lambda weights, xs, c: _weighted(weights, xs) < c)
@_one_weight_each
def int_lin_lt(weights: list[int], xs: list[IntVar], c: int) -> bool:
    """Σ weights[i] · xs[i] < c"""
    return _sum(weights, xs) < c


@built_in(GECODE_FLATZINC)
@with_formula(lambda weights, xs, c: _weighted(weights, xs) >= c)
@_one_weight_each
def int_lin_ge(weights: list[int], xs: list[IntVar], c: int) -> bool:
    """Σ weights[i] · xs[i] ≥ c"""
    return _sum(weights, xs) >= c


@built_in(GECODE_FLATZINC)
@with_formula(lambda weights, xs, c: _weighted(weights, xs) > c)
@_one_weight_each
def int_lin_gt(weights: list[int], xs: list[IntVar], c: int) -> bool:
    """Σ weights[i] · xs[i] > c"""
    return _sum(weights, xs) > c


@built_in(FLATZINC)
@with_formula(lambda weights, xs, c: _weighted(weights, xs) == c)
@_one_weight_each
def bool_lin_eq(weights: list[int], xs: list[BoolVar], c: IntVar) -> bool:
    """Σ weights[i] · xs[i] = c"""
    return _sum(weights, xs) == c


@built_in(GECODE_FLATZINC)
@with_formula(lambda weights, xs, c: _weighted(weights, xs) != c)
@_one_weight_each
def bool_lin_ne(weights: list[int], xs: list[BoolVar], c: IntVar) -> bool:
    """Σ weights[i] · xs[i] ≠ c"""
    return _sum(weights, xs) != c


@built_in(FLATZINC)
@with_formula(lambda weights, xs, c: _weighted(weights, xs) <= c)
@_one_weight_each
def bool_lin_le(weights: list[int], xs: list[BoolVar], c: int) -> bool:
    """Σ weights[i] · xs[i] ≤ c"""
    return _sum(weights, xs) <= c


@built_in(GECODE_FLATZINC)
@with_formula(lambda weights, xs, c: _weighted(weights, xs) < c)
@_one_weight_each
def bool_lin_lt(weights: list[int], xs: list[BoolVar], c: IntVar) -> bool:
    """Σ weights[i] · xs[i] < c"""
    return _sum(weights, xs) < c


@built_in(GECODE_FLATZINC)
@with_formula(lambda weights, xs, c: _weighted(weights, xs) >= c)
@_one_weight_each
def bool_lin_ge(weights: list[int], xs: list[BoolVar], c: IntVar) -> bool:
    """Σ weights[i] · xs[i] ≥ c"""
    return _sum(weights, xs) >= c


@built_in(GECODE_FLATZINC)
@with_formula(lambda weights, xs, c: _weighted(weights, xs) > c)
@_one_weight_each
def bool_lin_gt(weights: list[int], xs: list[BoolVar], c: IntVar) -> bool:
    """Σ weights[i] · xs[i] > c"""
    return _sum(weights, xs) > c

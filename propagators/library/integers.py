"""Comparing integers, and arithmetic on them. What is undefined, such as a division by 0, is false."""

from math import inf

from propagators.formulas import Condition, Term, all_of, any_of, total, with_formula
from propagators.library import FLATZINC, GECODE_FLATZINC
from propagators.model import IntVar, requires
from propagators.model.catalogue import built_in
from propagators.model.terms import Power, Quotient, Remainder, TooWide

# With an unbounded result, a power has a case for each exponent up to this, where machine integers end.
MAX_EXPONENT = 64


@built_in(FLATZINC)
@with_formula(lambda a, b: a == b)
def int_eq(a: IntVar, b: IntVar) -> bool:
    """a = b"""
    return a == b


@built_in(FLATZINC)
@with_formula(lambda a, b: a != b)
def int_ne(a: IntVar, b: IntVar) -> bool:
    """a ≠ b"""
    return a != b


@built_in(FLATZINC)
@with_formula(lambda a, b: a <= b)
def int_le(a: IntVar, b: IntVar) -> bool:
    """a ≤ b"""
    return a <= b


@built_in(FLATZINC)
@with_formula(lambda a, b: a < b)
def int_lt(a: IntVar, b: IntVar) -> bool:
    """a < b"""
    return a < b


@built_in(FLATZINC)
@with_formula(lambda a, b, c: a + b == c)
def int_plus(a: IntVar, b: IntVar, c: IntVar) -> bool:
    """a + b = c"""
    return a + b == c


@built_in(GECODE_FLATZINC)
@with_formula(lambda a, b: a + b == 0)
def int_negate(a: IntVar, b: IntVar) -> bool:
    """−a = b"""
    return -a == b


@built_in(FLATZINC)
@with_formula(lambda a, b: (b >= 0) & ((b == a) | (b == -a)))
def int_abs(a: IntVar, b: IntVar) -> bool:
    """|a| = b"""
    return abs(a) == b


@built_in(FLATZINC)
@with_formula(lambda a, b, c: a * b == c)
def int_times(a: IntVar, b: IntVar, c: IntVar) -> bool:
    """a · b = c"""
    return a * b == c


@built_in(FLATZINC)
@with_formula(lambda a, b, c: (b != 0) & (Quotient(a, b) == c))
def int_div(a: IntVar, b: IntVar, c: IntVar) -> bool:
    """b ≠ 0, and a / b = c, rounded towards 0"""
    rest = a - b * c
    return abs(rest) < abs(b) and rest * a >= 0 and abs(rest) <= abs(a)


@built_in(FLATZINC)
@with_formula(lambda a, b, c: (b != 0) & (Remainder(a, b) == c))
def int_mod(a: IntVar, b: IntVar, c: IntVar) -> bool:
    """b ≠ 0, and a − b · (a div b) = c, so c is 0 or has the sign of a"""
    return abs(c) < abs(b) and (a - c) % b == 0 and c * a >= 0


def _is_power(a: Term, n: Term, c: Term) -> Condition:
    """A base other than −1, 0 and 1 at least doubles at each step, so c's bounds limit the exponent."""
    is_odd, is_large = Remainder(n, total([2])) != 0, (a < -1) | (a > 1)
    largest = max(-c.low, c.high)
    highest = min(n.high, largest if largest == inf else largest.bit_length()) if is_large.high else 0
    if largest == inf and highest > MAX_EXPONENT:
        raise TooWide(f"its result is unbounded, and its exponent may be over {MAX_EXPONENT}")
    powers = (
        (n == k) & (Power(a, total([k])) == c) for k in range(min(max(n.low, 1), highest + 1), highest + 1)
    )
    return any_of(
        [
            ((n == 0) | (a == 1) | ((a == -1) & ~is_odd)) & (c == 1),
            (a == -1) & is_odd & (c == -1),
            (((a == 0) & (n > 0)) | (is_large & (n < 0))) & (c == 0),
            *powers,
        ]
    )


@built_in(FLATZINC)
@with_formula(_is_power)
def int_pow(a: IntVar, n: IntVar, c: IntVar) -> bool:
    """aⁿ = c, where 0⁰ = 1; or if n < 0, then a ≠ 0 and 1 div a⁻ⁿ = c"""
    if abs(a) == 1:
        return c == (a if n % 2 else 1)
    if n < 0:
        return a != 0 and c == 0
    if a == 0:
        return c == (n == 0)
    return n * (a.bit_length() - 1) < c.bit_length() and c == pow(a, n)


@built_in(FLATZINC)
@with_formula(lambda a, n, c: _is_power(a, total([n]), c))
def int_pow_fixed(a: IntVar, n: int, c: IntVar) -> bool:
    """int_pow, for a constant exponent"""
    return int_pow(a, n, c)


def _is_greatest(m: Term, xs: list[Term]) -> Condition:
    return all_of(m >= x for x in xs) & any_of(m <= x for x in xs)


def _is_least(m: Term, xs: list[Term]) -> Condition:
    return all_of(m <= x for x in xs) & any_of(m >= x for x in xs)


@built_in(FLATZINC)
@with_formula(lambda a, b, c: _is_least(c, [a, b]))
def int_min(a: IntVar, b: IntVar, c: IntVar) -> bool:
    """min(a, b) = c"""
    return min(a, b) == c


@built_in(FLATZINC)
@with_formula(lambda a, b, c: _is_greatest(c, [a, b]))
def int_max(a: IntVar, b: IntVar, c: IntVar) -> bool:
    """max(a, b) = c"""
    return max(a, b) == c


_not_empty = requires(lambda xs: len(xs) > 0, "the array is not empty")


@built_in(FLATZINC)
@with_formula(_is_least)
@_not_empty
def array_int_minimum(m: IntVar, xs: list[IntVar]) -> bool:
    """m = min xs"""
    return m == min(xs, default=None)


@built_in(FLATZINC)
@with_formula(_is_greatest)
@_not_empty
def array_int_maximum(m: IntVar, xs: list[IntVar]) -> bool:
    """m = max xs"""
    return m == max(xs, default=None)

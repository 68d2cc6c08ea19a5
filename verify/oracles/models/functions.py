"""The constraints that leave an argument at most one value, with the way to work that value out.

This is for domains that are too wide to try. The predicate must still accept the value before it is used.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from operator import add, and_, mul, neg, or_, sub, xor
from typing import Any

from propagators.model.catalogue import is_catalogued
from propagators.model.predicate import Reified
from verify.oracles.models.network import Call, Row

# A product or a power with more bits is not worked out. A few squarings more would fill the memory.
_MOST_BITS = 100_000


class NoValue(Exception):
    """The constraint is false whatever the unknown's value."""


def _quotient(a: int, b: int) -> int:
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def _exact_quotient(a: int, b: int) -> int | None:
    if b and a % b:
        raise NoValue
    return a // b if b else None


def _power(a: int, b: int) -> int | None:
    if b < 0:
        return _quotient(1, a ** (b % 2 + 2) if abs(a) < 2 else 2)
    return a**b if abs(a) < 2 or a.bit_length() * b <= _MOST_BITS else None


def _weighted(factors: Iterable[int], numbers: Iterable[int]) -> int:
    return sum(map(mul, factors, numbers))


def _item(index: int, array: Any) -> Any:
    return array[index]


def _cell(i: int, j: int, xs: list[int], rows: frozenset[int], columns: frozenset[int]) -> int:
    return xs[sorted(rows).index(i) * len(columns) + sorted(columns).index(j)]


def _same(value: Any) -> Any:
    return value


def _union(sets: Iterable[frozenset[int]]) -> frozenset[int]:
    return frozenset[int]().union(*sets)


def _intersection(sets: Sequence[frozenset[int]]) -> frozenset[int]:
    if not sets:
        raise NoValue
    return reduce(and_, sets)


def _branch(conditions: list[bool], sets: list[frozenset[int]]) -> frozenset[int] | None:
    return sets[conditions.index(True)] if True in conditions else None


_ELEMENTS = [f"array_{var}{type}_element" for var in ("", "var_") for type in ("int", "set")]

# By a constraint's name and an argument's position, a function of the other arguments. It gives None where
# the argument is not forced, and raises where no value will do.
_FUNCTIONS: dict[tuple[str, int], Callable[..., Any]] = {
    **{(name, position): _same for name in ("int_eq", "set_eq") for position in (0, 1)},
    **{(name, 2): _item for name in _ELEMENTS},
    ("bool2int", 1): int,
    ("bool_lin_eq", 2): _weighted,
    ("int_abs", 1): abs,
    ("int_negate", 0): neg,
    ("int_negate", 1): neg,
    ("array_var_int_element2d", 5): _cell,
    ("count_eq", 2): lambda xs, value: xs.count(value),
    ("int_plus", 0): lambda b, c: c - b,
    ("int_plus", 1): lambda a, c: c - a,
    ("int_plus", 2): add,
    ("int_times", 0): lambda b, c: _exact_quotient(c, b),
    ("int_times", 1): lambda a, c: _exact_quotient(c, a),
    ("int_times", 2): lambda a, b: a * b if a.bit_length() + b.bit_length() <= _MOST_BITS else None,
    ("int_div", 2): _quotient,
    ("int_mod", 2): lambda a, b: a - b * _quotient(a, b),
    ("int_pow", 2): _power,
    ("int_pow_fixed", 2): _power,
    ("int_min", 2): min,
    ("int_max", 2): max,
    ("array_int_minimum", 0): min,
    ("array_int_maximum", 0): max,
    ("set_card", 1): len,
    ("set_min", 1): min,
    ("set_max", 1): max,
    ("set_union", 2): or_,
    ("set_intersect", 2): and_,
    ("set_diff", 2): sub,
    ("set_symdiff", 2): xor,
    ("set_offset", 1): lambda s, n: frozenset(v + n for v in s),
    ("set_nb_empty", 1): lambda sets: sets.count(frozenset()),
    ("set_min_indices", 2): lambda s, weights: min(weights[i] for i in s),
    ("set_max_indices", 2): lambda s, weights: max(weights[i] for i in s),
    ("array_int_union", 1): frozenset,
    ("array_set_union", 1): _union,
    ("array_set_partition", 1): _union,
    ("array_set_intersect", 1): _intersection,
    ("array_set_element_union", 2): lambda t, sets: _union(sets[i] for i in t),
    ("array_set_element_partition", 2): lambda t, sets: _union(sets[i] for i in t),
    ("array_set_element_intersect", 2): lambda t, sets: _intersection([sets[i] for i in t]),
    ("if_then_else_set", 2): _branch,
    ("if_then_else_var_set", 2): _branch,
    ("count_eq_set", 2): lambda sets, value: sets.count(value),
    ("sum_set", 3): lambda values, weights, s: _weighted(weights, (v in s for v in values)),
    ("link_set_to_booleans", 0): lambda bs: frozenset(i for i in bs.indices if bs[i]),
    ("range", 2): lambda xs, s: frozenset(xs[i] for i in s),
    ("roots", 1): lambda xs, t: frozenset(i for i in xs.indices if xs[i] in t),
}


def computed(call: Call, row: int, values: Sequence[Row]) -> Row:
    """The only value of the call's one unknown `row` for which it may hold, or None if we cannot tell."""
    assert call.posted.target is not None
    constraint, arguments = call.posted.target.constraint, call.arguments(values)
    if not is_catalogued(constraint):
        return None
    if isinstance(constraint, Reified):
        if not arguments.pop():
            return None
        constraint = constraint.base
    if constraint.name == "int_lin_eq":
        factors, numbers, total = arguments
        own = sum(factor for factor, x in zip(factors, numbers, strict=True) if x is None)
        return _exact_quotient(total - _weighted(factors, (x or 0 for x in numbers)), own)
    position = next((i for i, argument in enumerate(arguments) if argument is None), -1)
    function = _FUNCTIONS.get((constraint.name, position))
    if function is None or row in call.repeated:
        return None
    del arguments[position]
    try:
        return function(*arguments)
    except (ZeroDivisionError, IndexError, ValueError):
        raise NoValue from None

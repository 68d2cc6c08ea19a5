"""Stating a constraint that has a wide or unbounded constant set, without listing that set."""

from bisect import bisect_right
from collections.abc import Sequence
from math import inf
from typing import Any

from propagators.formats.flatzinc.symbols import Items, Symbols
from propagators.model.constraint import Constraint
from propagators.model.extras import with_formula
from propagators.model.intervals import Intervals
from propagators.model.layout import Array, Layout, Ref
from propagators.model.predicate import Predicate, Reified
from propagators.model.signature import IntVar
from propagators.model.terms import Condition, Term, any_of

# Each of these holds if one condition holds of every value, and that asks only which sets have the value.
# `set_ne` is the negation of such a constraint.
MEMBERWISE = (
    *("set_eq", "set_ne", "set_subset", "set_superset", "set_disjoint"),
    *("set_union", "set_intersect", "set_diff", "set_symdiff", "array_set_element", "array_var_set_element"),
)


def _in_ranges(i: Term, turns: Sequence[int], starts_inside: bool) -> Condition:
    passed: list[Any] = [True, *(i >= turn for turn in turns)]
    ahead: list[Any] = [*(i < turn for turn in turns), True]
    return any_of(passed[k] & ahead[k] for k in range(not starts_inside, len(passed), 2))


@with_formula(_in_ranges)
def in_ranges(i: IntVar, turns: list[int], starts_inside: bool) -> bool:
    """i is in a set that the rising integers enter or leave at each of the turns"""
    return bisect_right(turns, i) % 2 != starts_inside


_IN_RANGES = Predicate.of(in_ranges)


def membership(like: Constraint) -> Constraint:
    """`in_ranges`, in the same reified form as `like`."""
    return Reified(_IN_RANGES, like.suffix) if isinstance(like, Reified) else _IN_RANGES


def turns_of(values: Intervals) -> Layout:
    """The arguments by which `in_ranges` states this set."""
    turns = [turn for low, high in values.ends for turn in (low, high + 1) if abs(turn) != inf]
    return Array(turns), int(bool(values.ends) and values.ends[0][0] == -inf)


def cut(symbols: Symbols, arguments: Sequence[Any]) -> list[Any]:
    """Arguments with smaller constant sets, of which a memberwise constraint holds just as before.

    The values that no variable may hold fall into stretches on which all the constants agree. The first value
    of each stretch stands for the rest, and the last value for a stretch that has no first.
    """
    kept: list[tuple[Any, Any]] = []
    for each in (x for given in arguments for x in (given.items if type(given) is Items else [given])):
        if type(each) is Ref and (variable := symbols.variables[each.row]).type == "set":
            ends = ((-inf, inf),) if variable.values is None else variable.values.ends
            kept += [(low - 1, high + 1) for low, high in ends]
        elif type(each) is Intervals:
            kept += [(end - 1, end + 1) for pair in each.ends for end in pair if abs(end) != inf]
    within = Intervals.of(kept or [(0, 0)])

    def smaller(value: Any) -> Any:
        if type(value) is Items:
            return list(map(smaller, value.items))
        return value & within if type(value) is Intervals else value

    return list(map(smaller, arguments))

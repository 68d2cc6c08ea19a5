"""The library's constraints that Choco has: a table from each name to one call that makes the constraint.

A row gets the model, and then the constraint's arguments as Choco's variables. This file imports no
pychoco, so that the names can be listed without loading it.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any

from propagators.model import Array

# Choco stores a set as a bitset over its span, and its integers stop at a hundredth of 2³¹.
MAX_SPAN = 20_000
MAX_INTEGER = 21_474_836


class Declined(Exception):
    """The instance breaks one of Choco's preconditions, or is past its limits."""


def weighted_sum(model: Any, values: list[int], weights: list[int], s: Any, n: Any) -> Any:
    """Choco wants a weight for each integer from the least possible member to the greatest."""
    weight = Counter[int]()
    for v, each in zip(values, weights, strict=True):
        weight[v] += each
    possible = s.get_ub() or {0}
    span = range(min(possible), max(possible) + 1)
    return model.set_sum_element(s, [weight[v] for v in span], n, span.start)


def size_of(model: Any, s: Any, n: Any) -> Any:
    """pychoco has no call for a set's size, so a sum of unit weights serves."""
    possible = list(s.get_ub())
    return weighted_sum(model, possible, [1] * len(possible), s, n)


def _indices(s: Any, array: Array[Any]) -> Any:
    """The set, for a call whose precondition is that its possible members are indices."""
    if not s.get_ub().issubset(array.indices):
        raise Declined
    return s


def _unchecked(name: str, model: Any, *arguments: Any) -> Any:
    """A call of pychoco's backend. Its Python method would add the offset where it should subtract it."""
    from pychoco import _utils, backend
    from pychoco.constraints.constraint import Constraint

    def handle(given: Any) -> Any:
        if isinstance(given, Array):
            make = _utils.make_int_array if isinstance(given[given.first], int) else _utils.make_setvar_array
            return make(list(given))
        return getattr(given, "_handle", given)

    return Constraint(getattr(backend, name)(model._handle, *map(handle, arguments)), model)


ROWS: dict[str, Callable[..., Any]] = {
    "set_in": lambda m, i, s: m.set_member_int(i, s),
    "set_card": size_of,
    "set_min": lambda m, s, i: m.set_min(s, i, True),
    "set_max": lambda m, s, i: m.set_max(s, i, True),
    "set_eq": lambda m, s, t: m.set_all_equal([s, t]),
    "set_ne": lambda m, s, t: m.set_all_different([s, t]),
    "set_subset": lambda m, s, t: m.set_subset_eq([s, t]),
    "set_superset": lambda m, s, t: m.set_subset_eq([t, s]),
    "set_disjoint": lambda m, s, t: m.set_disjoint(s, t),
    "set_le": lambda m, s, t: m.set_le(s, t),
    "set_lt": lambda m, s, t: m.set_lt(s, t),
    "set_union": lambda m, s, t, r: m.set_union([s, t], r),
    "set_intersect": lambda m, s, t, r: m.set_intersection([s, t], r, True),
    "set_diff": lambda m, s, t, r: m.set_all_equal([m.set_difference_view(s, t), r]),
    "array_set_union": lambda m, sets, r: m.set_union(sets, r),
    "array_set_intersect": lambda m, sets, r: m.set_intersection(sets, r, True),
    "array_int_union": lambda m, xs, r: m.set_union(xs, r),
    "array_set_element": lambda m, i, sets, r: m.set_element(i, list(sets), r, sets.first),
    "array_var_set_element": lambda m, i, sets, r: m.set_element(i, list(sets), r, sets.first),
    "member_set": lambda m, sets, r: m.set_member_set(sets, r),
    "all_different_set": lambda m, sets: m.set_all_different(sets),
    "all_equal_set": lambda m, sets: m.set_all_equal(sets),
    "all_disjoint": lambda m, sets: m.set_all_disjoint(sets),
    "partition_set": lambda m, sets, universe: m.set_partition(sets, universe),
    "array_set_partition": lambda m, sets, r: m.set_partition(sets, r),
    "sum_set": weighted_sum,
    "int_set_channel": lambda m, xs, sets: m.set_ints_channeling(list(sets), list(xs), sets.first, xs.first),
    "inverse_set": lambda m, f, g: m.set_inverse_set(list(f), list(g), f.first, g.first),
    "link_set_to_booleans": lambda m, s, bs: m.set_bools_channeling(list(bs), s, bs.first),
    "array_set_element_union": lambda m, t, sets, r: _unchecked(
        "set_union_indices", m, sets, _indices(t, sets), r, sets.first
    ),
    "set_offset": lambda m, s, t, n: m.set_offset(s, t, n),
    "set_symmetric": lambda m, sets: m.set_symmetric(list(sets), sets.first),
    "set_nb_empty": lambda m, sets, n: m.set_nb_empty(sets, n),
    "set_min_indices": lambda m, s, ws, n: _unchecked(
        "set_min_indices", m, _indices(s, ws), ws, ws.first, n, True
    ),
    "set_max_indices": lambda m, s, ws, n: _unchecked(
        "set_max_indices", m, _indices(s, ws), ws, ws.first, n, True
    ),
}

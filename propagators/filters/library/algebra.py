"""Filters for the algebra of sets and multisets. Each value's counts are independent of the others'."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from operator import and_

from propagators.filters.library.listing import filter_for
from propagators.filters.rows import Failure, IntRow, SetRow
from propagators.filters.union import union_bc, union_is_entailed
from propagators.model import Multiset
from propagators.model.multiset import set_of, union_of

filter_for("array_set_union", cost="O(nd)", entailed=union_is_entailed)(union_bc)


@filter_for("set_union", cost="O(d)", entailed=lambda s, t, r: union_is_entailed([s, t], r))
def union_of_two(s: SetRow, t: SetRow, r: SetRow) -> None:
    union_bc([s, t], r)


def _common_is_entailed(sets: Sequence[SetRow], r: SetRow) -> bool:
    lbs, ubs = [s.lb for s in sets], [s.ub for s in sets]
    return bool(sets) and r.must_equal(SetRow(reduce(and_, lbs), reduce(and_, ubs)))


@filter_for("array_set_intersect", cost="O(nd)", entailed=_common_is_entailed)
def intersection(sets: Sequence[SetRow], r: SetRow) -> None:
    """The complement of an intersection is the union of the complements."""
    if not sets:
        raise Failure
    rows = [*sets, r]
    everything = union_of(row.ub for row in rows)
    complements = [SetRow(everything - row.ub, everything - row.lb) for row in rows]
    union_bc(complements[:-1], complements[-1])
    for row, complement in zip(rows, complements, strict=True):
        row.narrow(everything - complement.ub, everything - complement.lb)


@filter_for("set_intersect", cost="O(d)", entailed=lambda s, t, r: _common_is_entailed([s, t], r))
def intersection_of_two(s: SetRow, t: SetRow, r: SetRow) -> None:
    intersection([s, t], r)


# Sums and differences. A value's counts in the three rows are intervals, and must meet one of some cases.

Interval = tuple[int, int]
Triple = tuple[Interval, Interval, Interval]


def _adding_up(x: Interval, y: Interval, z: Interval) -> Iterator[Triple]:
    """The intervals, narrowed to the solutions of x + y = z; or nothing, if there is none."""
    low, high = max(z[0], x[0] + y[0]), min(z[1], x[1] + y[1])
    if low <= high:
        x_left = max(x[0], low - y[1]), min(x[1], high - y[0])
        y_left = max(y[0], low - x[1]), min(y[1], high - x[0])
        yield x_left, y_left, (low, high)


def _value_by_value(rows: Sequence[SetRow], cases: Callable[..., Iterator[Triple]]) -> None:
    """Narrow each value's counts to the hull of the cases that have a solution."""
    limits: list[dict[int, Interval]] = [{} for _ in rows]
    for v in union_of(row.ub for row in rows).support:
        if not (triples := list(cases(*[(row.lb.count(v), row.ub.count(v)) for row in rows]))):
            raise Failure
        for own, intervals in zip(limits, zip(*triples, strict=True), strict=True):
            own[v] = min(low for low, _ in intervals), max(high for _, high in intervals)
    for row, own in zip(rows, limits, strict=True):
        row.narrow_counts(own)


@filter_for(
    "multiset_sum",
    cost="O(d)",
    entailed=lambda s, t, r: r.must_equal(SetRow(Multiset([*s.lb, *t.lb]), Multiset([*s.ub, *t.ub]))),
)
def sum_of_two(s: SetRow, t: SetRow, r: SetRow) -> None:
    _value_by_value([s, t, r], _adding_up)


@filter_for("set_diff", cost="O(d)", entailed=lambda s, t, r: r.must_equal(SetRow(s.lb - t.ub, s.ub - t.lb)))
def difference(s: SetRow, t: SetRow, r: SetRow) -> None:
    def cases(a: Interval, b: Interval, c: Interval) -> Iterator[Triple]:
        """Either b + c = a, or a ≤ b and c = 0."""
        yield from ((a, b, c) for b, c, a in _adding_up(b, c, a))
        if c[0] == 0:
            yield from ((a, b, (0, 0)) for a, _, b in _adding_up(a, (0, b[1]), b))

    _value_by_value([s, t, r], cases)


@filter_for(
    "set_symdiff",
    cost="O(d)",
    entailed=lambda s, t, r: s.is_fixed and t.is_fixed and r.lb == r.ub == s.lb ^ t.lb,
)
def symmetric_difference(s: SetRow, t: SetRow, r: SetRow) -> None:
    def cases(a: Interval, b: Interval, c: Interval) -> Iterator[Triple]:
        """Either b + c = a, or a + c = b."""
        yield from ((a, b, c) for b, c, a in _adding_up(b, c, a))
        yield from ((a, b, c) for a, c, b in _adding_up(a, c, b))

    _value_by_value([s, t, r], cases)


def _values_are_entailed(xs: list[IntRow], r: SetRow) -> bool:
    certain = set_of(min(x.dom) for x in xs if x.is_fixed)
    return r.must_equal(SetRow(certain, set_of(v for x in xs for v in x.dom)))


@filter_for("array_int_union", cost="O(n²d)", entailed=_values_are_entailed)
def values_taken(xs: list[IntRow], r: SetRow) -> None:
    """Each value of r's lb needs an integer of its own, so there must be a matching that covers lb.

    An integer that some such matching leaves out may take any value. Any other may take only the values
    that it has in some such matching. This is the Range constraint of Bessiere et al. (CPAIOR 2006).
    """
    takers: defaultdict[int, list[int]] = defaultdict(list)
    for i, x in enumerate(xs):
        x.keep(r.ub.support)
        for v in x.dom:
            takers[v].append(i)
    matched: dict[int, int] = {}  # the value of each integer that has one

    def alternating(start: int) -> tuple[dict[int, tuple[int, int] | None], tuple[int, int] | None]:
        """Search from a value that needs a taker. Each value reached has the move that would free it.

        A move is an integer and its new value. The second result is the move of an unmatched integer.
        """
        reached: dict[int, tuple[int, int] | None] = {start: None}
        queue = [start]
        for v in queue:
            for i in takers[v]:
                if i not in matched:
                    return reached, (i, v)
                if matched[i] not in reached:
                    reached[matched[i]] = (i, v)
                    queue.append(matched[i])
        return reached, None

    for needed in r.lb.support:
        reached, move = alternating(needed)
        if move is None:
            raise Failure
        while move is not None:
            matched[move[0]], move = move[1], reached[move[1]]
    for i, v in matched.items():
        reached, move = alternating(v)
        if move is None:
            xs[i].keep(reached)
    r.narrow(set_of(min(x.dom) for x in xs if x.is_fixed), set_of(v for x in xs for v in x.dom))

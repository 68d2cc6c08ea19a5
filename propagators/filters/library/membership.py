"""Filters for membership and size."""

from propagators.filters.library.listing import filter_for
from propagators.filters.rows import IntRow, SetRow
from propagators.filters.size import size_bc
from propagators.model.multiset import set_of


@filter_for("set_in", cost="O(d)", entailed=lambda i, s: i.dom <= s.lb.support)
def member(i: IntRow, s: SetRow) -> None:
    i.keep(s.ub.support)
    if i.is_fixed:
        s.include(set_of(i.dom))


@filter_for("set_card", cost="O(d)", entailed=lambda s, n: s.is_fixed and n.dom == {len(s.lb)})
def size(s: SetRow, n: IntRow) -> None:
    n.narrow(len(s.lb), len(s.ub))
    size_bc(s, n.low, n.high)


def _first_member(s: SetRow, i: IntRow, sign: int) -> None:
    """i is the least member of s; or, with a `sign` of −1, the greatest."""
    i.keep(s.ub.support)
    if s.lb:
        first_certain = min(sign * v for v in s.lb.support)
        i.keep_if(lambda v: sign * v <= first_certain)
    first_possible = min(sign * v for v in i.dom)
    s.restrict(set_of(v for v in s.ub.support if sign * v >= first_possible))
    member(i, s)


@filter_for("set_min", cost="O(d)", entailed=lambda s, i: i.dom <= s.lb and i.dom == {min(s.ub.support)})
def minimum(s: SetRow, i: IntRow) -> None:
    _first_member(s, i, +1)


@filter_for("set_max", cost="O(d)", entailed=lambda s, i: i.dom <= s.lb and i.dom == {max(s.ub.support)})
def maximum(s: SetRow, i: IntRow) -> None:
    _first_member(s, i, -1)


@filter_for(
    "occurs",
    cost="O(d²)",
    entailed=lambda i, m, n: all(n.dom == {m.lb.count(v), m.ub.count(v)} for v in i.dom) and n.is_fixed,
)
def occurrences(i: IntRow, m: SetRow, n: IntRow) -> None:
    """While i has two values, each of them supports every count of the other."""
    counts = {v: n.dom.intersection(range(m.lb.count(v), m.ub.count(v) + 1)) for v in i.dom}
    i.keep_if(lambda v: bool(counts[v]))
    n.keep(count for each in counts.values() for count in each)
    if i.is_fixed:
        m.narrow_counts({min(i.dom): (n.low, n.high)})

"""Filters for relations between two sets."""

from propagators.filters.library.listing import filter_for
from propagators.filters.rows import SetRow
from propagators.filters.shaving import shave
from propagators.model.orders import SetOrder, rank


@filter_for("set_subset", cost="O(d)", entailed=lambda s, t: s.ub <= t.lb)
def subset(s: SetRow, t: SetRow) -> None:
    s.restrict(t.ub)
    t.include(s.lb)


@filter_for("set_superset", cost="O(d)", entailed=lambda s, t: t.ub <= s.lb)
def superset(s: SetRow, t: SetRow) -> None:
    subset(t, s)


@filter_for("set_eq", cost="O(d)", entailed=SetRow.must_equal)
def equal(s: SetRow, t: SetRow) -> None:
    subset(s, t)
    subset(t, s)


@filter_for("set_ne", cost="O(d log d)", entailed=lambda s, t: not s.may_equal(t))
def different(s: SetRow, t: SetRow) -> None:
    shave([s, t], lambda: not s.must_equal(t))


@filter_for("set_disjoint", cost="O(d)", entailed=lambda s, t: s.ub.isdisjoint(t.ub))
def disjoint(s: SetRow, t: SetRow) -> None:
    s.restrict(s.ub.without(t.lb.support))
    t.restrict(t.ub.without(s.lb.support))


def _least(s: SetRow, order: SetOrder) -> list[int]:
    """The rank of the least set. As a sorted list, a set gets less with each member before its last."""
    if order != "sorted" or not s.lb:
        return rank(s.lb, order)
    last = max(s.lb.support)
    return rank([v for v in s.ub.support if v <= last], order)


def _greatest(s: SetRow, order: SetOrder) -> list[int]:
    """The rank of the greatest set. As a sorted list, it is lb with the greatest possible value added."""
    if order != "sorted" or not s.ub:
        return rank(s.ub, order)
    return rank(s.lb.support | {max(s.ub.support)}, order)


@filter_for(
    "set_le", cost="O(d² log d)", entailed=lambda s, t, order: _greatest(s, order) <= _least(t, order)
)
def less_or_equal(s: SetRow, t: SetRow, order: SetOrder) -> None:
    shave([s, t], lambda: _least(s, order) <= _greatest(t, order))


@filter_for("set_lt", cost="O(d² log d)", entailed=lambda s, t, order: _greatest(s, order) < _least(t, order))
def less(s: SetRow, t: SetRow, order: SetOrder) -> None:
    shave([s, t], lambda: _least(s, order) < _greatest(t, order))

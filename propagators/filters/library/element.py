"""Filters for choosing from an array, by constructive disjunction."""

from collections.abc import Sequence
from functools import reduce

from propagators.filters.library.listing import filter_for
from propagators.filters.library.relations import equal
from propagators.filters.rows import Failure, IntRow, SetRow
from propagators.model import Array, Multiset
from propagators.model.multiset import union_of


def _equals_one_of(candidates: Sequence[SetRow], r: SetRow) -> None:
    """Each candidate may equal r. While there are two, each of them supports every value of the other."""
    if not candidates:
        raise Failure
    r.narrow(reduce(Multiset.__and__, [s.lb for s in candidates]), union_of(s.ub for s in candidates))
    if len(candidates) == 1:
        equal(candidates[0], r)


def _element_is_entailed(i: IntRow, sets: Array[SetRow], r: SetRow) -> bool:
    return all(j in sets.indices and sets[j].must_equal(r) for j in i.dom)


@filter_for("array_set_element", "array_var_set_element", cost="O(nd)", entailed=_element_is_entailed)
def element(i: IntRow, sets: Array[SetRow], r: SetRow) -> None:
    i.keep(j for j in i.dom.intersection(sets.indices) if sets[j].may_equal(r))
    _equals_one_of([sets[j] for j in i.dom], r)


def _member_is_entailed(sets: list[SetRow], r: SetRow) -> bool:
    """A set that is not fixed can always differ from r, so each value of r must be among the fixed ones."""
    covered = {s.lb for s in sets if s.is_fixed and s.may_equal(r)}
    return bool(len(covered) == 2 ** len(r.ub - r.lb))


@filter_for("member_set", cost="O(nd)", entailed=_member_is_entailed)
def member(sets: list[SetRow], r: SetRow) -> None:
    _equals_one_of([s for s in sets if s.may_equal(r)], r)


def _branches(conditions: list[IntRow]) -> list[int]:
    """The conditions that may be the first to hold. The number past the last stands for none holding."""
    certain = next((j for j, each in enumerate(conditions) if each.dom == {1}), len(conditions))
    return [*(j for j in range(certain) if 1 in conditions[j].dom), certain]


def _branch_is_entailed(conditions: list[IntRow], sets: list[SetRow], r: SetRow) -> bool:
    return all(j == len(sets) or sets[j].must_equal(r) for j in _branches(conditions))


@filter_for("if_then_else_var_set", "if_then_else_set", cost="O(nd)", entailed=_branch_is_entailed)
def if_then_else(conditions: list[IntRow], sets: list[SetRow], r: SetRow) -> None:
    branches = [j for j in _branches(conditions) if j == len(sets) or sets[j].may_equal(r)]
    if len(sets) not in branches:
        _equals_one_of([sets[j] for j in branches], r)
    # A branch makes the earlier conditions false and its own true, and leaves the later ones free.
    for condition in conditions[: branches[0]]:
        condition.keep([0])
    if len(branches) == 1 and branches[0] < len(conditions):
        conditions[branches[0]].keep([1])

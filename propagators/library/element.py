"""Choosing from an array. An index that is out of range makes a constraint false."""

from propagators.formulas import Condition, SetTerm, Term, any_of, with_formula
from propagators.library import FLATZINC, MINIZINC
from propagators.model import Array, BoolVar, IntVar, SetVar, requires
from propagators.model.catalogue import built_in
from propagators.model.terms import TRUE


def _is_item(i: Term, sets: Array[SetTerm], r: SetTerm) -> Condition:
    return any_of((i == j) & (r == sets[j]) for j in sets.indices)


@built_in(FLATZINC)
@with_formula(_is_item)
def array_set_element(i: IntVar, sets: Array[frozenset[int]], r: SetVar) -> bool:
    """sets[i] = r, for constant sets"""
    return i in sets.indices and sets[i] == r


@built_in(FLATZINC)
@with_formula(_is_item)
def array_var_set_element(i: IntVar, sets: Array[SetVar], r: SetVar) -> bool:
    """sets[i] = r"""
    return i in sets.indices and sets[i] == r


@built_in(MINIZINC)
@with_formula(lambda sets, r: any_of(s == r for s in sets))
def member_set(sets: list[SetVar], r: SetVar) -> bool:
    """∃ i: sets[i] = r"""
    return r in sets


def _first_branch(conditions: list[Condition], sets: list[SetTerm], r: SetTerm) -> Condition:
    rest = TRUE
    for condition, s in zip(reversed(conditions), reversed(sets), strict=True):
        rest = (condition & (s == r)) | (~condition & rest)
    return rest


_one_set_each = requires(
    lambda conditions, sets: len(conditions) == len(sets), "there is one set for each condition"
)


@built_in(MINIZINC)
@with_formula(_first_branch)
@_one_set_each
def if_then_else_var_set(conditions: list[BoolVar], sets: list[SetVar], r: SetVar) -> bool:
    """sets[i] = r, for the first i with conditions[i]

    If no condition holds, r may be any set, as in MiniZinc's decomposition.
    """
    return True not in conditions or sets[conditions.index(True)] == r


@built_in(MINIZINC)
@with_formula(_first_branch)
@_one_set_each
def if_then_else_set(conditions: list[BoolVar], sets: list[frozenset[int]], r: SetVar) -> bool:
    """if_then_else_var_set, for constant sets"""
    return if_then_else_var_set(conditions, sets, r)

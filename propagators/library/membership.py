"""Membership and size."""

from propagators.formulas import all_of, possible, with_formula
from propagators.library import FLATZINC, MINIZINC, PAPER
from propagators.model import IntVar, MultisetVar, SetVar
from propagators.model.catalogue import built_in


@built_in(FLATZINC)
@with_formula(lambda i, s: s.has(i))
def set_in(i: IntVar, s: SetVar) -> bool:
    """i ∈ s"""
    return i in s


@built_in(FLATZINC, multisets=True)
@with_formula(lambda s, n: s.size == n)
def set_card(s: SetVar, n: IntVar) -> bool:
    """|s| = n"""
    return len(s) == n


@built_in(MINIZINC)
@with_formula(lambda s, i: s.has(i) & all_of(s.has(v).implies(i <= v) for v in possible(s)))
def set_min(s: SetVar, i: IntVar) -> bool:
    """s ≠ ∅, and min s = i"""
    return len(s) > 0 and min(s) == i


@built_in(MINIZINC)
@with_formula(lambda s, i: s.has(i) & all_of(s.has(v).implies(i >= v) for v in possible(s)))
def set_max(s: SetVar, i: IntVar) -> bool:
    """s ≠ ∅, and max s = i"""
    return len(s) > 0 and max(s) == i


@built_in(PAPER)
@with_formula(
    lambda i, m, n: all_of((i == v).implies(m.count(v) == n) for v in possible(m)) & (m.has(i) | (n == 0))
)
def occurs(i: IntVar, m: MultisetVar, n: IntVar) -> bool:
    """m has n copies of i"""
    return m.count(i) == n

"""Relations between two sets."""

from propagators.formulas import Condition, SetTerm, all_of, any_of, possible, with_formula
from propagators.library import FLATZINC, MINIZINC
from propagators.model import SetVar
from propagators.model.catalogue import built_in
from propagators.model.orders import SetOrder, rank
from propagators.model.terms import FALSE


@built_in(FLATZINC, multisets=True)
@with_formula(lambda s, t: (s <= t) & (t <= s))
def set_eq(s: SetVar, t: SetVar) -> bool:
    """s = t"""
    return s == t


@built_in(FLATZINC, multisets=True)
@with_formula(lambda s, t: any_of(s.count(v) != t.count(v) for v in possible(s, t)))
def set_ne(s: SetVar, t: SetVar) -> bool:
    """s ≠ t"""
    return s != t


@built_in(FLATZINC, multisets=True)
@with_formula(lambda s, t: all_of(s.count(v) <= t.count(v) for v in possible(s)))
def set_subset(s: SetVar, t: SetVar) -> bool:
    """s ⊆ t"""
    return s <= t


@built_in(FLATZINC, multisets=True)
@with_formula(lambda s, t: all_of(s.count(v) >= t.count(v) for v in possible(t)))
def set_superset(s: SetVar, t: SetVar) -> bool:
    """s ⊇ t"""
    return s >= t


@built_in(MINIZINC, multisets=True)
@with_formula(lambda s, t: ~any_of(s.has(v) & t.has(v) for v in possible(s)))
def set_disjoint(s: SetVar, t: SetVar) -> bool:
    """s ∩ t = ∅"""
    return s.isdisjoint(t)


def before(s: SetTerm, t: SetTerm, order: SetOrder) -> Condition:
    """The formula for s < t. It goes from the value that counts least to the one that decides first."""
    less = s_goes_on = t_goes_on = FALSE
    for v in sorted(possible(s, t), reverse=order != "multiset"):
        only_s, only_t = s.has(v) & ~t.has(v), t.has(v) & ~s.has(v)
        # As sorted lists, the one that lacks v is the greater if it goes on, and a prefix if it does not.
        wins = (only_s & t_goes_on) | (only_t & ~s_goes_on) if order == "sorted" else only_t
        less = wins | (~only_s & ~only_t & less)
        s_goes_on, t_goes_on = s_goes_on | s.has(v), t_goes_on | t.has(v)
    return less


@built_in(FLATZINC)
@with_formula(lambda s, t, order: ~before(t, s, order))
def set_le(s: SetVar, t: SetVar, *, order: SetOrder) -> bool:
    """s ≤ t, in the order on sets"""
    return rank(s, order) <= rank(t, order)


@built_in(FLATZINC)
@with_formula(before)
def set_lt(s: SetVar, t: SetVar, *, order: SetOrder) -> bool:
    """s < t, in the order on sets"""
    return rank(s, order) < rank(t, order)

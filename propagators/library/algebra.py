"""The algebra of sets. On multisets, union takes the greatest count, and intersection the least."""

from collections.abc import Sequence
from functools import reduce
from operator import and_, or_

from propagators.formulas import Condition, SetTerm, all_of, any_of, possible, with_formula
from propagators.library import FLATZINC, GECODE, MINIZINC, PAPER
from propagators.model import IntVar, Multiset, MultisetVar, SetVar
from propagators.model.catalogue import built_in


def is_union(sets: Sequence[SetTerm], r: SetTerm) -> Condition:
    reached = (~r.has(v) | any_of(s.count(v) >= r.count(v) for s in sets) for v in possible(r))
    return all_of(s <= r for s in sets) & all_of(reached)


def _is_intersection(sets: Sequence[SetTerm], r: SetTerm) -> Condition:
    reached = (any_of(s.count(v) <= r.count(v) for s in sets) for v in possible(*sets))
    return all_of(r <= s for s in sets) & all_of(reached) & (len(sets) > 0)


def _is_difference(s: SetTerm, t: SetTerm, r: SetTerm) -> Condition:
    counts = [(s.count(v), t.count(v), r.count(v)) for v in possible(s, r)]
    return all_of((a - b == c) | ((a < b) & (c == 0)) for a, b, c in counts)


def _is_symmetric_difference(s: SetTerm, t: SetTerm, r: SetTerm) -> Condition:
    counts = [(s.count(v), t.count(v), r.count(v)) for v in possible(s, t, r)]
    return all_of((a - b == c) | (b - a == c) for a, b, c in counts)


@built_in(FLATZINC, multisets=True)
@with_formula(lambda s, t, r: is_union([s, t], r))
def set_union(s: SetVar, t: SetVar, r: SetVar) -> bool:
    """s ∪ t = r"""
    return s | t == r


@built_in(FLATZINC, multisets=True)
@with_formula(lambda s, t, r: _is_intersection([s, t], r))
def set_intersect(s: SetVar, t: SetVar, r: SetVar) -> bool:
    """s ∩ t = r"""
    return s & t == r


@built_in(FLATZINC, multisets=True)
@with_formula(_is_difference)
def set_diff(s: SetVar, t: SetVar, r: SetVar) -> bool:
    """s − t = r

    On multisets, the counts are subtracted, and stop at zero.
    """
    return s - t == r


@built_in(FLATZINC, multisets=True)
@with_formula(_is_symmetric_difference)
def set_symdiff(s: SetVar, t: SetVar, r: SetVar) -> bool:
    """(s − t) ∪ (t − s) = r"""
    return s ^ t == r


@built_in(PAPER)
@with_formula(lambda s, t, r: all_of(s.count(v) + t.count(v) == r.count(v) for v in possible(s, t, r)))
def multiset_sum(s: MultisetVar, t: MultisetVar, r: MultisetVar) -> bool:
    """s ⊎ t = r, which adds the counts"""
    return Multiset([*s, *t]) == r


@built_in(MINIZINC, multisets=True)
@with_formula(is_union)
def array_set_union(sets: list[SetVar], r: SetVar) -> bool:
    """⋃ sets = r"""
    return reduce(or_, sets) == r if sets else not r


@built_in(MINIZINC, multisets=True)
@with_formula(_is_intersection)
def array_set_intersect(sets: list[SetVar], r: SetVar) -> bool:
    """⋂ sets = r

    The intersection of no sets equals no set, as in MiniZinc.
    """
    return len(sets) > 0 and reduce(and_, sets) == r


@built_in(GECODE, multisets=True)
@with_formula(
    lambda xs, r: (
        all_of(map(r.has, xs)) & all_of(r.count(v) == any_of(x == v for x in xs) for v in possible(r))
    )
)
def array_int_union(xs: list[IntVar], r: SetVar) -> bool:
    """{x | x in xs} = r"""
    return frozenset(xs) == r

"""What Gecode has beyond MiniZinc. A selector with a member that is no index makes a constraint false."""

from itertools import combinations, pairwise

from propagators.formulas import Condition, SetTerm, all_of, any_of, possible, total, with_formula
from propagators.library import GECODE
from propagators.library.algebra import is_union
from propagators.library.all_sets import are_disjoint
from propagators.library.channels import are_indices
from propagators.model import Array, SetVar
from propagators.model.catalogue import built_in
from propagators.model.terms import FALSE


def _is_hull(s: SetTerm, t: SetTerm) -> Condition:
    """t includes s, has both of its ends in s, and has just one member that no member precedes."""
    starts = [t.has(v) & ~t.has(v - 1) for v in possible(t)]
    ends_in_s = all_of((t.has(v) & ~(t.has(v - 1) & t.has(v + 1))).implies(s.has(v)) for v in possible(t))
    return (s <= t) & ends_in_s & (total(starts) <= 1)


@built_in(GECODE)
@with_formula(lambda s: _is_hull(s, s))
def set_convex(s: SetVar) -> bool:
    """s = ∅, or s = {min s, …, max s}"""
    return not s or max(s) - min(s) + 1 == len(s)


@built_in(GECODE)
@with_formula(_is_hull)
def set_convex_hull(s: SetVar, t: SetVar) -> bool:
    """t = {min s, …, max s}, or s = t = ∅"""
    return set_convex(t) and (min(s), max(s)) == (min(t), max(t)) if s and t else s == t


def _is_sequence(sets: list[SetTerm]) -> Condition:
    clashes = []
    for s, t in combinations(sets, 2):
        t_has_begun = FALSE
        for v in possible(s, t):
            t_has_begun |= t.has(v)
            clashes.append(s.has(v) & t_has_begun)
    return ~any_of(clashes)


@built_in(GECODE)
@with_formula(_is_sequence)
def array_set_seq(sets: list[SetVar]) -> bool:
    """∀ i < j, u ∈ sets[i], v ∈ sets[j]: u < v

    Gecode speaks only of neighbours' ends. We take it that an empty set is passed over.
    """
    return all(max(s) < min(t) for s, t in pairwise(filter(None, sets)))


def _is_partition(sets: list[SetTerm], r: SetTerm) -> Condition:
    return are_disjoint(sets) & is_union(sets, r)


@built_in(GECODE)
@with_formula(_is_partition)
def array_set_partition(sets: list[SetVar], r: SetVar) -> bool:
    """all_disjoint(sets), and ⋃ sets = r"""
    return sorted(v for s in sets for v in s) == sorted(r)


def _selected(t: SetTerm, sets: Array[SetTerm]) -> list[SetTerm]:
    """Each set if t selects it, and otherwise the empty set."""
    return [SetTerm({v: t.has(i) & sets[i].has(v) for v in possible(sets[i])}) for i in sets.indices]


@built_in(GECODE)
@with_formula(lambda t, sets, r: are_indices(t, sets) & is_union(_selected(t, sets), r))
def array_set_element_union(t: SetVar, sets: Array[SetVar], r: SetVar) -> bool:
    """⋃ {sets[i] | i ∈ t} = r"""
    return t.issubset(sets.indices) and {v for i in t for v in sets[i]} == r


def _is_selected_intersection(t: SetTerm, sets: Array[SetTerm], r: SetTerm) -> Condition:
    common = {v: all_of(t.has(i).implies(sets[i].has(v)) for i in sets.indices) for v in possible(r, *sets)}
    return are_indices(t, sets) & (t.size > 0) & (r == SetTerm(common))


@built_in(GECODE)
@with_formula(_is_selected_intersection)
def array_set_element_intersect(t: SetVar, sets: Array[SetVar], r: SetVar) -> bool:
    """⋂ {sets[i] | i ∈ t} = r

    For Gecode, the intersection of no sets holds every integer, and no set here equals that.
    """
    return len(t) > 0 and t.issubset(sets.indices) and frozenset.intersection(*(sets[i] for i in t)) == r


@built_in(GECODE)
@with_formula(lambda t, sets, r: are_indices(t, sets) & _is_partition(_selected(t, sets), r))
def array_set_element_partition(t: SetVar, sets: Array[SetVar], r: SetVar) -> bool:
    """array_set_partition([sets[i] | i ∈ t], r)"""
    return t.issubset(sets.indices) and array_set_partition([sets[i] for i in t], r)

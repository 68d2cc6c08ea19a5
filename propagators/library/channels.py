"""Channels between sets and arrays of integers, Booleans or sets."""

from propagators.formulas import Condition, SetTerm, Term, all_of, any_of, possible, with_formula
from propagators.library import MINIZINC
from propagators.model import Array, BoolVar, IntVar, SetVar, requires
from propagators.model.catalogue import built_in


def are_indices(s: SetTerm, array: Array[object]) -> Condition:
    return ~any_of(s.has(v) for v in possible(s) if v not in array.indices)


def _channel(xs: Array[Term], sets: Array[SetTerm]) -> Condition:
    links = all_of((xs[i] == j) == sets[j].has(i) for i in xs.indices for j in sets.indices)
    in_range = all_of((x >= sets.first) & (x < sets.first + len(sets)) for x in xs)
    return links & in_range & all_of(are_indices(s, xs) for s in sets)


@built_in(MINIZINC)
@with_formula(_channel)
def int_set_channel(xs: Array[IntVar], sets: Array[SetVar]) -> bool:
    """xs[i] = j ↔ i ∈ sets[j]

    Each integer is an index of sets, and each member is an index of xs.
    """
    return set(enumerate(xs, xs.first)) == {(i, j) for j, s in enumerate(sets, sets.first) for i in s}


def are_inverse(f: Array[SetTerm], g: Array[SetTerm]) -> Condition:
    links = all_of(f[i].has(j) == g[j].has(i) for i in f.indices for j in g.indices)
    return links & all_of(are_indices(s, g) for s in f) & all_of(are_indices(s, f) for s in g)


@built_in(MINIZINC)
@with_formula(are_inverse)
def inverse_set(f: Array[SetVar], g: Array[SetVar]) -> bool:
    """j ∈ f[i] ↔ i ∈ g[j]

    Each member is an index of the other array.
    """
    forward = {(i, j) for i, s in enumerate(f, f.first) for j in s}
    return forward == {(i, j) for j, s in enumerate(g, g.first) for i in s}


@built_in(MINIZINC)
@with_formula(lambda s, bs: all_of(bs[i] == s.has(i) for i in bs.indices))
@requires(lambda s, bs: s.ub.issubset(bs.indices), "every value of s's upper bound is an index of bs")
def link_set_to_booleans(s: SetVar, bs: Array[BoolVar]) -> bool:
    """i ∈ s ↔ bs[i]"""
    return s == {i for i, b in enumerate(bs, bs.first) if b}


_within_xs = requires(
    lambda xs, s: s.ub.issubset(xs.indices), "every value of s's upper bound is an index of xs"
)


def _is_image(xs: Array[Term], s: SetTerm, t: SetTerm) -> Condition:
    into = all_of(s.has(i).implies(t.has(xs[i])) for i in xs.indices)
    onto = all_of(t.has(v).implies(any_of(s.has(i) & (xs[i] == v) for i in xs.indices)) for v in possible(t))
    return into & onto


@built_in(MINIZINC)
@with_formula(_is_image)
@_within_xs
def range(xs: Array[IntVar], s: SetVar, t: SetVar) -> bool:
    """{xs[i] | i ∈ s} = t"""
    return {xs[i] for i in s} == t


@built_in(MINIZINC)
@with_formula(lambda xs, s, t: all_of(s.has(i) == t.has(xs[i]) for i in xs.indices))
@_within_xs
def roots(xs: Array[IntVar], s: SetVar, t: SetVar) -> bool:
    """s = {i | xs[i] ∈ t}

    MiniZinc's comment gives one direction, and its decomposition both.
    """
    return s == {i for i, x in enumerate(xs, xs.first) if x in t}

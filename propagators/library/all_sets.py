"""Constraints over all the sets of an array."""

from collections.abc import Iterable
from itertools import combinations, pairwise

from propagators.formulas import Condition, SetTerm, Term, all_of, possible, total, with_formula
from propagators.library import MINIZINC
from propagators.model import SetVar
from propagators.model.catalogue import built_in


def holders(sets: Iterable[SetTerm], v: int) -> Term:
    """How many of the sets hold v."""
    return total(s.has(v) for s in sets)


def are_disjoint(sets: list[SetTerm]) -> Condition:
    return all_of(holders(sets, v) <= 1 for v in possible(*sets))


@built_in(MINIZINC)
@with_formula(lambda sets: all_of(s != t for s, t in combinations(sets, 2)))
def all_different_set(sets: list[SetVar]) -> bool:
    """∀ i < j: sets[i] ≠ sets[j]"""
    return len(set(sets)) == len(sets)


@built_in(MINIZINC)
@with_formula(lambda sets: all_of(s == t for s, t in pairwise(sets)))
def all_equal_set(sets: list[SetVar]) -> bool:
    """∀ i < j: sets[i] = sets[j]"""
    return len(set(sets)) <= 1


@built_in(MINIZINC)
@with_formula(are_disjoint)
def all_disjoint(sets: list[SetVar]) -> bool:
    """∀ i < j: sets[i] ∩ sets[j] = ∅"""
    return all(s.isdisjoint(t) for s, t in combinations(sets, 2))


@built_in(MINIZINC)
@with_formula(
    lambda sets: all_of(
        total(s.has(v) & t.has(v) for v in possible(s)) <= 1 for s, t in combinations(sets, 2)
    )
)
def at_most1(sets: list[SetVar]) -> bool:
    """∀ i < j: |sets[i] ∩ sets[j]| ≤ 1

    Unlike the paper's `atmost1` and Gecode's `atmostOne`, it says nothing of the sets' sizes.
    """
    return all(len(s & t) <= 1 for s, t in combinations(sets, 2))


@built_in(MINIZINC)
@with_formula(
    lambda sets, universe: all_of(holders(sets, v) == int(v in universe) for v in possible(universe, *sets))
)
def partition_set(sets: list[SetVar], universe: frozenset[int]) -> bool:
    """all_disjoint(sets), and ⋃ sets = universe"""
    return sorted(v for s in sets for v in s) == sorted(universe)

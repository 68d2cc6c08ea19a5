"""Orders on arrays of sets, and the precedence of values, which both break symmetry."""

from itertools import pairwise

from propagators.formulas import Condition, SetTerm, all_of, any_of, possible, with_formula
from propagators.library import MINIZINC
from propagators.library.relations import before
from propagators.model import SetVar
from propagators.model.catalogue import built_in
from propagators.model.orders import SetOrder, rank
from propagators.model.terms import FALSE, TRUE


@built_in(MINIZINC)
@with_formula(lambda sets, order: ~any_of(before(t, s, order) for s, t in pairwise(sets)))
def increasing_set(sets: list[SetVar], *, order: SetOrder) -> bool:
    """∀ i: sets[i] ≤ sets[i + 1], in the order on sets"""
    return all(rank(s, order) <= rank(t, order) for s, t in pairwise(sets))


@built_in(MINIZINC)
@with_formula(lambda sets, order: ~any_of(before(s, t, order) for s, t in pairwise(sets)))
def decreasing_set(sets: list[SetVar], *, order: SetOrder) -> bool:
    """∀ i: sets[i] ≥ sets[i + 1], in the order on sets"""
    return all(rank(s, order) >= rank(t, order) for s, t in pairwise(sets))


@built_in(MINIZINC)
@with_formula(lambda sets, order: all_of(before(s, t, order) for s, t in pairwise(sets)))
def strictly_increasing_set(sets: list[SetVar], *, order: SetOrder) -> bool:
    """∀ i: sets[i] < sets[i + 1], in the order on sets"""
    return all(rank(s, order) < rank(t, order) for s, t in pairwise(sets))


def _lex_less(xs: list[SetTerm], ys: list[SetTerm], order: SetOrder) -> Condition:
    less = TRUE if len(xs) < len(ys) else FALSE
    for x, y in reversed(list(zip(xs, ys, strict=False))):
        less = before(x, y, order) | ((x == y) & less)
    return less


@built_in(MINIZINC)
@with_formula(_lex_less)
def lex_less_set(xs: list[SetVar], ys: list[SetVar], *, order: SetOrder) -> bool:
    """xs < ys lexicographically, in the order on sets

    The arrays may differ in length, and a proper prefix is the lesser.
    """
    return [rank(x, order) for x in xs] < [rank(y, order) for y in ys]


@built_in(MINIZINC)
@with_formula(lambda xs, ys, order: ~_lex_less(ys, xs, order))
def lex_lesseq_set(xs: list[SetVar], ys: list[SetVar], *, order: SetOrder) -> bool:
    """xs ≤ ys lexicographically, in the order on sets"""
    return [rank(x, order) for x in xs] <= [rank(y, order) for y in ys]


def _precedes(a: int, b: int, sets: list[SetTerm]) -> Condition:
    rest = TRUE
    for s in reversed(sets):
        rest = (s.has(a) & ~s.has(b)) | (s.has(b).implies(s.has(a)) & rest)
    return rest


@built_in(MINIZINC)
@with_formula(_precedes)
def value_precede_set(a: int, b: int, sets: list[SetVar]) -> bool:
    """the first set with just one of a and b, if there is one, has a"""
    return next((a in s for s in sets if (a in s) != (b in s)), True)


@built_in(MINIZINC)
@with_formula(lambda chain, sets: all_of(_precedes(a, b, sets) for a, b in pairwise(chain)))
def value_precede_chain_set(chain: list[int], sets: list[SetVar]) -> bool:
    """∀ j: value_precede_set(chain[j], chain[j + 1], sets)"""
    return all(value_precede_set(a, b, sets) for a, b in pairwise(chain))


@built_in(MINIZINC)
@with_formula(
    lambda sets: all_of(
        s.has(v).implies(any_of(earlier.has(v - 1) for earlier in sets[:i]))
        for i, s in enumerate(sets)
        for v in possible(s)
        if v > 1
    )
)
def seq_precede_chain_set(sets: list[SetVar]) -> bool:
    """∀ v > 1: v ∈ sets[j] → ∃ i < j: v − 1 ∈ sets[i]

    This is MiniZinc's documented meaning, which allows empty sets and any value below 1.
    """
    highest = 0
    for s in sets:
        if max(s, default=0) > highest + 1:
            return False
        highest = max([highest, *s])
    return True

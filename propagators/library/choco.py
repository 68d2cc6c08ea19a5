"""What Choco has beyond MiniZinc. A member that must be an index, and is none, makes a constraint false."""

from propagators.formulas import Condition, SetTerm, Term, all_of, any_of, possible, total, with_formula
from propagators.library import CHOCO
from propagators.library.channels import are_indices, are_inverse
from propagators.model import Array, IntVar, SetVar
from propagators.model.catalogue import built_in


@built_in(CHOCO)
@with_formula(lambda s, t, n: t == SetTerm({v + n: s.count(v) for v in possible(s)}))
def set_offset(s: SetVar, t: SetVar, n: int) -> bool:
    """{v + n | v ∈ s} = t"""
    return {v + n for v in s} == t


@built_in(CHOCO)
@with_formula(lambda sets: are_inverse(sets, sets))
def set_symmetric(sets: Array[SetVar]) -> bool:
    """j ∈ sets[i] ↔ i ∈ sets[j]"""
    return all(j in sets.indices and i in sets[j] for i, s in enumerate(sets, sets.first) for j in s)


@built_in(CHOCO)
@with_formula(lambda sets, n: total(s.size == 0 for s in sets) == n)
def set_nb_empty(sets: list[SetVar], n: IntVar) -> bool:
    """|{i | sets[i] = ∅}| = n"""
    return sets.count(frozenset()) == n


def _is_least_weight(s: SetTerm, weights: Array[int], n: Term, sign: int = 1) -> Condition:
    """With a `sign` of −1, it is the greatest."""
    is_reached = any_of(s.has(i) & (n == weights[i]) for i in weights.indices)
    is_a_bound = all_of(s.has(i).implies(n * sign <= weights[i] * sign) for i in weights.indices)
    return are_indices(s, weights) & is_reached & is_a_bound


@built_in(CHOCO)
@with_formula(_is_least_weight)
def set_min_indices(s: SetVar, weights: Array[int], n: IntVar) -> bool:
    """s ≠ ∅, and min {weights[i] | i ∈ s} = n"""
    return len(s) > 0 and s.issubset(weights.indices) and min(weights[i] for i in s) == n


@built_in(CHOCO)
@with_formula(lambda s, weights, n: _is_least_weight(s, weights, n, sign=-1))
def set_max_indices(s: SetVar, weights: Array[int], n: IntVar) -> bool:
    """s ≠ ∅, and max {weights[i] | i ∈ s} = n"""
    return len(s) > 0 and s.issubset(weights.indices) and max(weights[i] for i in s) == n

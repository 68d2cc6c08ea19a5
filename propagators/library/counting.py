"""Counting sets, and adding up their members. A value that is listed twice is counted for each listing."""

from collections.abc import Sequence

from propagators.formulas import Condition, SetTerm, Term, all_of, total, with_formula
from propagators.library import MINIZINC
from propagators.library.all_sets import holders
from propagators.model import IntVar, SetVar, requires
from propagators.model.catalogue import built_in


@built_in(MINIZINC)
@with_formula(lambda n, sets, value: total(s == value for s in sets) >= n)
def at_least_set(n: int, sets: list[SetVar], value: frozenset[int]) -> bool:
    """|{i | sets[i] = value}| ≥ n"""
    return sets.count(value) >= n


@built_in(MINIZINC)
@with_formula(lambda n, sets, value: total(s == value for s in sets) <= n)
def at_most_set(n: int, sets: list[SetVar], value: frozenset[int]) -> bool:
    """|{i | sets[i] = value}| ≤ n"""
    return sets.count(value) <= n


@built_in(MINIZINC)
@with_formula(lambda n, sets, value: total(s == value for s in sets) == n)
def exactly_set(n: int, sets: list[SetVar], value: frozenset[int]) -> bool:
    """|{i | sets[i] = value}| = n"""
    return sets.count(value) == n


@built_in(MINIZINC)
@with_formula(lambda sets, value, n: total(s == value for s in sets) == n)
def count_eq_set(sets: list[SetVar], value: SetVar, n: IntVar) -> bool:
    """|{i | sets[i] = value}| = n, where value and n are variables"""
    return sets.count(value) == n


def _has_counts(
    sets: list[SetTerm], cover: list[int], lows: Sequence[Term | int], highs: Sequence[Term | int]
) -> Condition:
    limits = zip((holders(sets, v) for v in cover), lows, highs, strict=True)
    return all_of((count >= low) & (count <= high) for count, low, high in limits)


def _is_closed(sets: list[SetTerm], cover: list[int]) -> Condition:
    return all_of(s <= set(cover) for s in sets)


one_count_each = requires(
    lambda cover, counts: len(cover) == len(counts), "there is one count for each value"
)
one_range_each = requires(
    lambda cover, lows, highs: len(cover) == len(lows) == len(highs), "there is one range for each value"
)


@built_in(MINIZINC)
@with_formula(lambda sets, cover, counts: _has_counts(sets, cover, counts, counts))
@one_count_each
def global_cardinality_set(sets: list[SetVar], cover: list[int], counts: list[IntVar]) -> bool:
    """∀ j: |{i | cover[j] ∈ sets[i]}| = counts[j]"""
    return [sum(v in s for s in sets) for v in cover] == counts


@built_in(MINIZINC)
@with_formula(lambda sets, cover, counts: _has_counts(sets, cover, counts, counts) & _is_closed(sets, cover))
@one_count_each
def global_cardinality_closed_set(sets: list[SetVar], cover: list[int], counts: list[IntVar]) -> bool:
    """global_cardinality_set, and ⋃ sets ⊆ cover"""
    return all(s.issubset(cover) for s in sets) and global_cardinality_set(sets, cover, counts)


@built_in(MINIZINC)
@with_formula(_has_counts)
@one_range_each
def global_cardinality_low_up_set(
    sets: list[SetVar], cover: list[int], lows: list[int], highs: list[int]
) -> bool:
    """∀ j: lows[j] ≤ |{i | cover[j] ∈ sets[i]}| ≤ highs[j]"""
    return all(lows[j] <= sum(v in s for s in sets) <= highs[j] for j, v in enumerate(cover))


@built_in(MINIZINC)
@with_formula(
    lambda sets, cover, lows, highs: _has_counts(sets, cover, lows, highs) & _is_closed(sets, cover)
)
@one_range_each
def global_cardinality_low_up_closed_set(
    sets: list[SetVar], cover: list[int], lows: list[int], highs: list[int]
) -> bool:
    """global_cardinality_low_up_set, and ⋃ sets ⊆ cover"""
    return all(s.issubset(cover) for s in sets) and global_cardinality_low_up_set(sets, cover, lows, highs)


@built_in(MINIZINC)
@with_formula(lambda values, weights, s, n: total(s.has(v) * weights[j] for j, v in enumerate(values)) == n)
@requires(lambda values, weights: len(values) == len(weights), "there is one weight for each value")
def sum_set(values: list[int], weights: list[int], s: SetVar, n: IntVar) -> bool:
    """Σ weights[j] over the j with values[j] ∈ s = n

    A member that is not among the values weighs nothing, as in MiniZinc's decomposition.
    """
    return sum(weight for v, weight in zip(values, weights, strict=True) if v in s) == n

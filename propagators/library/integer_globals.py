"""MiniZinc's common globals on integers and Booleans. A value that a cover lists twice is counted twice."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations, pairwise

from propagators.formulas import Condition, Term, all_of, any_of, total, with_formula
from propagators.library import MINIZINC
from propagators.library.counting import one_count_each, one_range_each
from propagators.model import Array, BoolVar, IntVar, requires
from propagators.model.catalogue import built_in
from propagators.model.terms import FALSE, TRUE


@built_in(MINIZINC)
@with_formula(lambda xs: all_of(x != y for x, y in combinations(xs, 2)))
def all_different(xs: list[IntVar]) -> bool:
    """∀ i < j: xs[i] ≠ xs[j]"""
    return len(set(xs)) == len(xs)


@built_in(MINIZINC)
@with_formula(lambda xs: all_of(x == y for x, y in pairwise(xs)))
def all_equal_int(xs: list[IntVar]) -> bool:
    """∀ i < j: xs[i] = xs[j]"""
    return len(set(xs)) <= 1


def _count(xs: list[Term], value: Term | int) -> Term:
    return total(x == value for x in xs)


@built_in(MINIZINC)
@with_formula(lambda xs, value, n: _count(xs, value) == n)
def count_eq(xs: list[IntVar], value: IntVar, n: IntVar) -> bool:
    """|{i | xs[i] = value}| = n"""
    return xs.count(value) == n


def _has_counts(
    xs: list[Term], cover: list[int], lows: Sequence[Term | int], highs: Sequence[Term | int]
) -> Condition:
    limits = zip((_count(xs, v) for v in cover), lows, highs, strict=True)
    return all_of((count >= low) & (count <= high) for count, low, high in limits)


def _is_closed(xs: list[Term], cover: list[int]) -> Condition:
    return all_of(any_of(x == v for v in cover) for x in xs)


@built_in(MINIZINC)
@with_formula(lambda xs, cover, counts: _has_counts(xs, cover, counts, counts))
@one_count_each
def global_cardinality(xs: list[IntVar], cover: list[int], counts: list[IntVar]) -> bool:
    """∀ j: |{i | xs[i] = cover[j]}| = counts[j]"""
    taken = Counter(xs)
    return [taken[v] for v in cover] == counts


@built_in(MINIZINC)
@with_formula(lambda xs, cover, counts: _has_counts(xs, cover, counts, counts) & _is_closed(xs, cover))
@one_count_each
def global_cardinality_closed(xs: list[IntVar], cover: list[int], counts: list[IntVar]) -> bool:
    """global_cardinality, and each of xs is in cover"""
    return set(xs).issubset(cover) and global_cardinality(xs, cover, counts)


@built_in(MINIZINC)
@with_formula(_has_counts)
@one_range_each
def global_cardinality_low_up(xs: list[IntVar], cover: list[int], lows: list[int], highs: list[int]) -> bool:
    """∀ j: lows[j] ≤ |{i | xs[i] = cover[j]}| ≤ highs[j]"""
    taken = Counter(xs)
    return all(lows[j] <= taken[v] <= highs[j] for j, v in enumerate(cover))


@built_in(MINIZINC)
@with_formula(lambda xs, cover, lows, highs: _has_counts(xs, cover, lows, highs) & _is_closed(xs, cover))
@one_range_each
def global_cardinality_low_up_closed(
    xs: list[IntVar], cover: list[int], lows: list[int], highs: list[int]
) -> bool:
    """global_cardinality_low_up, and each of xs is in cover"""
    return set(xs).issubset(cover) and global_cardinality_low_up(xs, cover, lows, highs)


def _is_undone_by(f: Array[Term], g: Array[Term]) -> Condition:
    return all_of(any_of((f[i] == j) & (g[j] == i) for j in g.indices) for i in f.indices)


@built_in(MINIZINC)
@with_formula(lambda f, g: _is_undone_by(f, g) & _is_undone_by(g, f))
def inverse(f: Array[IntVar], g: Array[IntVar]) -> bool:
    """f[i] = j ↔ g[j] = i, and each item is an index of the other array"""
    return set(enumerate(f, f.first)) == {(i, j) for j, i in enumerate(g, g.first)}


def _is_row(xs: list[Term], table: list[int]) -> Condition:
    starts = range(0, len(table), len(xs))
    return any_of(all_of(x == table[start + i] for i, x in enumerate(xs)) for start in starts)


_has_whole_rows = requires(
    lambda xs, table: len(xs) > 0 and len(table) % len(xs) == 0, "xs is not empty, and the rows are whole"
)


@built_in(MINIZINC)
@with_formula(_is_row)
@_has_whole_rows
def table_int(xs: list[IntVar], table: list[int]) -> bool:
    """xs is a row of the table, which is listed row by row"""
    return tuple(xs) in zip(*[iter(table)] * len(xs), strict=False)


def _is_lex_less(xs: list[Term], ys: list[Term]) -> Condition:
    less = TRUE if len(xs) < len(ys) else FALSE
    for x, y in reversed(list(zip(xs, ys, strict=False))):
        less = (x < y) | ((x <= y) & less)
    return less


@built_in(MINIZINC)
@with_formula(lambda xs, y: any_of(x == y for x in xs))
def member_int(xs: list[IntVar], y: IntVar) -> bool:
    """∃ i: xs[i] = y"""
    return y in xs


@built_in(MINIZINC)
@with_formula(lambda xs, y: any_of(x == y for x in xs))
def member_bool(xs: list[BoolVar], y: BoolVar) -> bool:
    """∃ i: xs[i] = y"""
    return y in xs


@built_in(MINIZINC)
@with_formula(lambda xs: all_of(x <= y for x, y in pairwise(xs)))
def increasing_int(xs: list[IntVar]) -> bool:
    """∀ i: xs[i] ≤ xs[i + 1]"""
    return xs == sorted(xs)


@built_in(MINIZINC)
@with_formula(lambda xs: all_of(x <= y for x, y in pairwise(xs)))
def increasing_bool(xs: list[BoolVar]) -> bool:
    """∀ i: xs[i] ≤ xs[i + 1]"""
    return xs == sorted(xs)


@built_in(MINIZINC)
@with_formula(lambda xs: all_of(x >= y for x, y in pairwise(xs)))
def decreasing_int(xs: list[IntVar]) -> bool:
    """∀ i: xs[i] ≥ xs[i + 1]"""
    return xs == sorted(xs, reverse=True)


@built_in(MINIZINC)
@with_formula(lambda xs: all_of(x >= y for x, y in pairwise(xs)))
def decreasing_bool(xs: list[BoolVar]) -> bool:
    """∀ i: xs[i] ≥ xs[i + 1]"""
    return xs == sorted(xs, reverse=True)


@built_in(MINIZINC)
@with_formula(_is_lex_less)
def lex_less_int(xs: list[IntVar], ys: list[IntVar]) -> bool:
    """xs < ys lexicographically, where a proper prefix is the lesser"""
    return xs < ys


@built_in(MINIZINC)
@with_formula(_is_lex_less)
def lex_less_bool(xs: list[BoolVar], ys: list[BoolVar]) -> bool:
    """xs < ys lexicographically, where a proper prefix is the lesser"""
    return xs < ys


@built_in(MINIZINC)
@with_formula(lambda xs, ys: ~_is_lex_less(ys, xs))
def lex_lesseq_int(xs: list[IntVar], ys: list[IntVar]) -> bool:
    """xs ≤ ys lexicographically"""
    return xs <= ys


@built_in(MINIZINC)
@with_formula(lambda xs, ys: ~_is_lex_less(ys, xs))
def lex_lesseq_bool(xs: list[BoolVar], ys: list[BoolVar]) -> bool:
    """xs ≤ ys lexicographically"""
    return xs <= ys

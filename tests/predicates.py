"""Constraints that are given only as predicates. The generator knows nothing else about them."""

from itertools import combinations, pairwise
from typing import Annotated

from propagators import Array, BoolVar, IntVar, Multiset, MultisetVar, SetVar, requires


def spread(sets: list[SetVar], gap: int, largest: IntVar) -> bool:
    values = sorted(v for s in sets for v in s)
    return all(b - a >= gap for a, b in pairwise(values)) and largest == max(map(len, sets), default=0)


def packing(sets: list[SetVar], size: int) -> bool:
    return all(len(s) == size for s in sets) and all(a.isdisjoint(b) for a, b in combinations(sets, 2))


def all_different(sets: list[SetVar]) -> bool:
    return len(set(sets)) == len(sets)


def symdiff(a: SetVar, b: SetVar, c: SetVar) -> bool:
    return a ^ b == c


def member(x: IntVar, s: SetVar) -> bool:
    return x in s


def subset(a: SetVar, b: SetVar) -> bool:
    return a <= b


def minimum(s: SetVar, least: IntVar) -> bool:
    return bool(s) and min(s) == least


def total(s: SetVar, n: IntVar) -> bool:
    return sum(s) == n


def element(i: IntVar, sets: Array[SetVar], chosen: SetVar) -> bool:
    return i in sets.indices and sets[i] == chosen


def channel(xs: Array[IntVar], sets: Array[SetVar]) -> bool:
    holders = {j: frozenset(i for i in xs.indices if xs[i] == j) for j in sets.indices}
    return all(x in sets.indices for x in xs) and all(sets[j] == holders[j] for j in sets.indices)


def indicators(s: SetVar, flags: Array[BoolVar]) -> bool:
    return s == {i for i in flags.indices if flags[i]}


def convex(s: SetVar) -> bool:
    return not s or s == frozenset(range(min(s), max(s) + 1))


def tiling(sets: list[SetVar], whole: frozenset[int]) -> bool:
    return sorted(v for s in sets for v in s) == sorted(whole)


@requires(lambda values, weights: len(values) == len(weights), "as many weights as values")
@requires(lambda values: len(set(values)) == len(values), "no value twice")
def weighted(values: list[int], weights: list[Annotated[int, range(-3, 10)]], s: SetVar, n: IntVar) -> bool:
    weight = dict(zip(values, weights, strict=True))
    return s <= weight.keys() and sum(weight[v] for v in s) == n


def bag_sum(a: MultisetVar, b: MultisetVar, c: MultisetVar) -> bool:
    return Multiset([*a, *b]) == c


def occurs(x: IntVar, bag: MultisetVar, n: IntVar) -> bool:
    return bag.count(x) == n


def needle(a: SetVar, b: SetVar) -> bool:
    """Almost never true."""
    return a == {3, 7, 12} and len(b) == 2 and b <= a


def haystack(sets: list[SetVar]) -> bool:
    """Almost always true."""
    return not (len(sets) >= 3 and len(set(sets)) == 1 and len(sets[0]) >= 3)


def knapsack(weights: Array[int], s: SetVar, capacity: IntVar) -> bool:
    return s <= set(weights.indices) and sum(weights[i] for i in s) <= capacity

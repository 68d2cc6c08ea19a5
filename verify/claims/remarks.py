"""Checks of the remarks that the paper makes in passing."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import product

from propagators.model import CONSTRAINTS, Assignment, Bounds, Instance, Multiset, Var
from propagators.model.domains import members
from propagators.model.meaning import holds
from verify.claims.algorithms import differs_from_bc
from verify.claims.evidence import Effort, Evidence, Example, Topic, everywhere
from verify.oracles import enumeration


def _first(scope: str, examples: Iterable[Example]) -> Evidence:
    example = next(iter(examples), None)
    return Evidence(example is None, scope, example)


def _multisets(values: int, copies: int) -> list[Multiset]:
    return list(members(Bounds(ub=[*range(1, values + 1)] * copies)))


def footnote_3(effort: Effort) -> Evidence:
    instance = Instance("fc-disjoint", [Var(ub=[1, 1, 2, 2], card=2)] * 2, kind="multiset")
    counts = sorted({solution.vars[0].count(1) for solution in enumeration.solutions(instance)})
    right = enumeration.bounds(instance)
    example = Example(
        f"In the solutions, X1 has {' or '.join(map(str, counts))} copies of 1.", instance, [("BC", right)]
    )
    return Evidence(
        counts == [0, 2] and right == instance.bounds, "every solution of the footnote's instance", example
    )


def definitions_of_bc_agree(effort: Effort) -> Evidence:
    """The whole-scope oracle bounds each count, and enumeration unites and intersects the solutions."""
    fault = partial(differs_from_bc, "definition by unions", enumeration.bounds)
    plans = Topic("fc-disjoint", "multiset").plans(effort, small=True)
    return everywhere(plans, "two oracles, one for each definition, agree", fault, effort)


def _less_as_defined(x: list[int], y: list[int]) -> bool:
    while x and y and x[-1] == y[-1]:
        x, y = x[:-1], y[:-1]
    return bool(y) and (not x or x[-1] < y[-1])


def order_is_lexicographic(effort: Effort) -> Evidence:
    def vector(x: Multiset) -> list[int]:
        return [x.count(v) for v in (4, 3, 2, 1)]

    faults = (
        Example(f"The orders differ on {x} and {y}.")
        for x, y in product(_multisets(4, 2), repeat=2)
        if not _less_as_defined(list(x), list(y)) == (vector(x) < vector(y)) == x.precedes(y)
    )
    return _first("all pairs of multisets over 4 values with up to 2 copies", faults)


def _same_solutions(one: Instance, other: Instance) -> Iterable[Example]:
    one, other = (replace(each, kind="multiset") for each in (one, other))
    for xs in product(_multisets(3, 2), repeat=len(one.vars)):
        if len({holds(each, Assignment(xs, None, each.k and each.k.low)) for each in (one, other)}) > 1:
            yield Example(f"{one.constraint} and {other.constraint} differ on {Assignment(xs)}.")


def k_zero_is_disjoint(effort: Effort) -> Evidence:
    pairs = (("intersect-le", "disjoint"), ("intersect-eq", "disjoint"), ("ne-intersect-le", "ne-disjoint"))
    variables = [Var()] * 3
    faults = (
        f for a, b in pairs for f in _same_solutions(Instance(a, variables, k=0), Instance(b, variables))
    )
    return _first("all assignments of 3 multisets over 3 values with up to 2 copies", faults)


def distinct_is_an_intersection(effort: Effort) -> Evidence:
    def faults(c: int) -> Iterable[Example]:
        variables = [Var(card=c)] * 3
        return _same_solutions(
            Instance("distinct", variables), Instance("fc-intersect-le", variables, k=c - 1)
        )

    scope = "all assignments of 3 multisets over 3 values with up to 2 copies, sizes 1..3"
    return _first(scope, (fault for c in (1, 2, 3) for fault in faults(c)))


def labels_fit(effort: Effort, labels: tuple[tuple[str, ...], ...]) -> Evidence:
    """Each cell of Table 1 must name the constraint that its row and its column describe."""
    faults = (
        Example(f"The cell for {size} sizes and intersections {pair} k is labelled {name}.")
        for size, row in zip(("free", "non-empty", "fixed"), labels, strict=True)
        for pair, name in zip(("empty", "<=", ">=", "="), row, strict=True)
        if (CONSTRAINTS[name].size, CONSTRAINTS[name].pair) != (size, pair)
    )
    return _first("the 12 labels, against their rows and columns", faults)

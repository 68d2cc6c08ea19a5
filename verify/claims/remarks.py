"""Checks of the remarks that the paper makes in passing."""

from collections.abc import Iterable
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
    description = f"In the solutions, X1 has {' or '.join(map(str, counts))} copies of 1."
    example = Example(description, instance, [("BC", right)])
    is_shown = counts == [0, 2] and right == instance.bounds
    return Evidence(is_shown, "every solution of the footnote's instance", example)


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


def _same_solutions(pairs: list[tuple[Instance, Instance]], sizes: str = "") -> Evidence:
    scope = f"all assignments of 3 multisets over 3 values with up to 2 copies{sizes}"
    for (one, other), xs in product(pairs, product(_multisets(3, 2), repeat=3)):
        if len({holds(each, Assignment(xs, None, each.k and each.k.low)) for each in (one, other)}) > 1:
            example = Example(f"{one.constraint} and {other.constraint} differ on {Assignment(xs)}.")
            return Evidence(False, scope, example)
    return Evidence(True, scope)


def _on_three(name: str, card: int | None = None, k: int | None = None) -> Instance:
    return Instance(name, [Var(card=card)] * 3, kind="multiset", k=k)


def k_zero_is_disjoint(effort: Effort) -> Evidence:
    pairs = (("intersect-le", "disjoint"), ("intersect-eq", "disjoint"), ("ne-intersect-le", "ne-disjoint"))
    return _same_solutions([(_on_three(a, k=0), _on_three(b)) for a, b in pairs])


def distinct_is_an_intersection(effort: Effort) -> Evidence:
    pairs = [(_on_three("distinct", c), _on_three("fc-intersect-le", c, k=c - 1)) for c in (1, 2, 3)]
    return _same_solutions(pairs, ", sizes 1..3")


def labels_fit(effort: Effort, labels: tuple[tuple[str, ...], ...]) -> Evidence:
    """Each cell of Table 1 must name the constraint that its row and its column describe."""
    faults = (
        Example(f"The cell for {size} sizes and intersections {pair} k is labelled {name}.")
        for size, row in zip(("free", "non-empty", "fixed"), labels, strict=True)
        for pair, name in zip(("empty", "<=", ">=", "="), row, strict=True)
        if (CONSTRAINTS[name].size, CONSTRAINTS[name].pair) != (size, pair)
    )
    return _first("the 12 labels, against their rows and columns", faults)

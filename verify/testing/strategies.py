"""Hypothesis strategies for instances."""

from itertools import combinations

from hypothesis import strategies as st

from propagators.model import (
    CONSTRAINTS,
    Bounds,
    Instance,
    Kind,
    Multiset,
    PaperConstraint,
    Range,
    Target,
    Var,
)
from propagators.model.catalogue import ConstraintLike, kind_of
from propagators.model.multiset import union_of
from propagators.model.scope import Scope
from verify.runtime.predicates import constraint_from
from verify.testing.general_strategies import general_instances


def instances(
    constraint: ConstraintLike | None = None,
    kind: str | None = None,
    *,
    max_vars: int = 4,
    max_values: int = 5,
    max_count: int = 3,
    values: st.SearchStrategy[int] | None = None,
) -> st.SearchStrategy[Instance]:
    """Instances of one constraint and kind. None stands for any of the paper's, and for any kind.

    `max_vars` limits the length of an array, and `max_count` the copies of a value in a multiset. `values`
    draws the values themselves.
    """
    constraints = list(CONSTRAINTS.values()) if constraint is None else [constraint_from(constraint)]
    kinds = constraints[0].kinds if kind is None else [kind_of(constraints[0], kind)]
    scope = Scope(max_vars, max_values, max_count)
    if not isinstance(constraints[0], PaperConstraint):
        return general_instances(Target(constraints[0], kinds[0]), scope, values)
    element = st.integers(-max_values, 2 * max_values) if values is None else values
    chosen = st.tuples(st.sampled_from(constraints), st.sampled_from(kinds))
    return chosen.flatmap(lambda pair: _paper_instances(*pair, scope, element))  # type: ignore[arg-type]


@st.composite
def _paper_instances(
    draw: st.DrawFn, constraint: PaperConstraint, kind: Kind, scope: Scope, element: st.SearchStrategy[int]
) -> Instance:
    copies = 1 if kind == "set" else scope.copies
    least = min(draw(st.integers(0, 3)), scope.values)
    universe = draw(st.lists(element, min_size=least, max_size=scope.values, unique=True))
    # Three counts for each value: lb's, one in between, and ub's. Those in between suggest the sizes.
    counts = st.sampled_from(
        [(0, 0, 0), *[(0, 0, copies), (0, 1, copies)] * copies]
        + [(a, b, c) for c in range(1, copies + 1) for b in range(c + 1) for a in range(b + 1)]
    )

    def row() -> list[Multiset]:
        cells = {v: draw(counts) for v in universe}
        return [Multiset.from_counts({v: cell[part] for v, cell in cells.items()}) for part in range(3)]

    def around(number: int) -> Range:
        low = max(0, number + draw(st.sampled_from((0, 0, 0, -1, 1))))
        return Range(low, low + draw(st.sampled_from((0, 0, 0, 1, 2))))

    rows = [row() for _ in range(draw(st.integers(0, scope.variables)))]
    variables = [Var(lb, ub, around(len(x)) if constraint.has_card else None) for lb, x, ub in rows]
    union = k = None
    if constraint.cover:
        lb, _, ub = row()
        union = Bounds(lb, ub | union_of(x for _, x, _ in rows) if draw(st.booleans()) else ub)
    if constraint.has_k:
        shared = [len(a[1] & b[1]) for a, b in combinations(rows, 2)] or [0]
        k = around(min(shared) if constraint.pair == ">=" else max(shared))
    return Instance(constraint, variables, kind=kind, union=union, k=k)

"""Hypothesis strategies for instances."""

from itertools import combinations

from hypothesis import strategies as st

from propagators.model import CONSTRAINTS, KINDS, Bounds, Constraint, Instance, Multiset, Range, Var
from propagators.model.catalogue import constraint_named, kind_named
from propagators.model.multiset import union_of


def instances(
    constraint: str | Constraint | None = None,
    kind: str | None = None,
    *,
    max_vars: int = 4,
    max_values: int = 5,
    max_count: int = 3,
    values: st.SearchStrategy[int] | None = None,
) -> st.SearchStrategy[Instance]:
    """Instances of one constraint and kind; of any, where None is given.

    `max_count` limits the copies of a value in a multiset, and `values` draws the values themselves.
    """
    constraints = list(CONSTRAINTS.values()) if constraint is None else [constraint_named(constraint)]
    kinds = KINDS if kind is None else [kind_named(kind)]
    element = st.integers(-max_values, 2 * max_values) if values is None else values

    @st.composite
    def build(draw: st.DrawFn) -> Instance:
        chosen, of_kind = draw(st.sampled_from(constraints)), draw(st.sampled_from(kinds))
        most = 1 if of_kind == "set" else max_count
        universe = draw(
            st.lists(
                element, min_size=min(draw(st.integers(0, 3)), max_values), max_size=max_values, unique=True
            )
        )
        # Three counts for each value: lb's, one in between, and ub's. Those in between suggest the sizes.
        counts = st.sampled_from(
            [(0, 0, 0), *[(0, 0, most), (0, 1, most)] * most]
            + [(a, b, c) for c in range(1, most + 1) for b in range(c + 1) for a in range(b + 1)]
        )

        def row() -> list[Multiset]:
            cells = {v: draw(counts) for v in universe}
            return [Multiset.from_counts({v: cell[part] for v, cell in cells.items()}) for part in range(3)]

        def around(number: int) -> Range:
            low = max(0, number + draw(st.sampled_from((0, 0, 0, -1, 1))))
            return Range(low, low + draw(st.sampled_from((0, 0, 0, 1, 2))))

        rows = [row() for _ in range(draw(st.integers(0, max_vars)))]
        variables = [Var(lb, ub, around(len(x)) if chosen.has_card else None) for lb, x, ub in rows]
        union = k = None
        if chosen.cover:
            lb, _, ub = row()
            union = Bounds(lb, ub | union_of(x for _, x, _ in rows) if draw(st.booleans()) else ub)
        if chosen.has_k:
            shared = [len(a[1] & b[1]) for a, b in combinations(rows, 2)] or [0]
            k = around(min(shared) if chosen.pair == ">=" else max(shared))
        return Instance(chosen, variables, kind=of_kind, union=union, k=k)

    return build()

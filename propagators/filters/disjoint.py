"""Xi ∩ Xj = {} for all i < j, with free, non-empty or fixed sizes (section 3 of the paper).

In a partition, their union is X as well (section 4).
"""

from propagators.filters.flow import Shares, Values, share
from propagators.filters.rows import Failure, SetRow
from propagators.filters.size import sizes
from propagators.filters.union import union_bc
from propagators.model import PaperConstraint
from propagators.model.multiset import set_of


def disjoint_bc(xs: list[SetRow]) -> None:
    """Free sizes: a value in one lower bound leaves the other upper bounds. O(nd)."""
    taken = _taken(xs)
    for x in xs:
        x.restrict(x.ub.without((x.ub.support & taken) - x.lb.support))


def sized_disjoint_bc(parts: PaperConstraint, xs: list[SetRow], required: Values = frozenset()) -> Shares:
    """Non-empty sets or multisets, or sets of fixed size (Theorem 1). O(nd²).

    The dual view asks which variable each value goes to. Every `required` value must go to one.
    Only distinct values are counted. That is exact for sets, and for multisets that need only be
    non-empty: there, whoever may have a value may have all its copies.
    """
    # Steps 1 and 2: a value in a lower bound has its variable, and the rest have candidates.
    taken = _taken(xs)
    candidates, low, high = [], [], []
    for x in xs:
        values, have = x.ub.support, len(x.lb.support)
        if not values.isdisjoint(taken):
            values -= taken
        least, most = sizes(parts, x)
        if most < have or have + len(values) < least:
            raise Failure
        candidates.append(values)
        low.append(max(least - have, 0))
        high.append(most - have)

    # Step 3: the global cardinality constraint.
    shares = share(candidates, low, high, required - taken)

    # Step 4: channel back to the bounds.
    for x, possible, certain in zip(xs, shares.possible, shares.certain, strict=True):
        if possible is not x.ub.support:
            x.restrict(x.ub.only(possible | x.lb.support))
        if certain:
            x.include(set_of(certain))
    return shares


def _taken(xs: list[SetRow]) -> set[int]:
    """The values of the lower bounds, which no two may share."""
    taken: set[int] = set()
    for x in xs:
        values = x.lb.support
        if not taken.isdisjoint(values):
            raise Failure
        taken |= values
    return taken


def partition_bc(xs: list[SetRow], union: SetRow) -> None:
    """Free sizes: each value is a problem of its own. O(nd)."""
    _fit_counts(xs, union)
    disjoint_bc(xs)
    union_bc(xs, union)


def sized_partition_bc(parts: PaperConstraint, xs: list[SetRow], union: SetRow) -> None:
    """Non-empty sets or multisets (Theorem 5, mended), or sets of fixed size (Theorem 3). O(nd²)."""
    _fit_counts(xs, union)
    shares = sized_disjoint_bc(parts, xs, required=union.lb.support)
    # X has every value that cannot be left over, even when no one variable is sure to have it.
    # The printed algorithm for multisets learns this in step 4, and forgets it in step 5.
    union.include(set_of(shares.used))
    union_bc(xs, union)


def _fit_counts(xs: list[SetRow], union: SetRow) -> None:
    """The one variable that has a value supplies all of X's copies: no more, and no fewer."""
    needed = union.lb
    needs_copies = len(needed) > len(needed.support)
    for x in xs:
        x.restrict(union.ub)
        if needs_copies:
            too_few = {v for v in x.ub.support & needed.support if x.ub.count(v) < needed.count(v)}
            x.restrict(x.ub.without(too_few))

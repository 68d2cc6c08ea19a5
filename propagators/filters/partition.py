"""Disjoint variables whose union is X, with free, non-empty or fixed sizes (section 4 of the paper)."""

from propagators.filters.disjoint import disjoint_bc, share_values
from propagators.filters.rows import SetRow
from propagators.filters.union import union_bc
from propagators.model import PaperConstraint
from propagators.model.multiset import set_of


def partition_bc(xs: list[SetRow], union: SetRow) -> None:
    """Free sizes: each value is a problem of its own. O(nd)."""
    _fit_counts(xs, union)
    disjoint_bc(xs)
    union_bc(xs, union)


def sized_partition_bc(parts: PaperConstraint, xs: list[SetRow], union: SetRow) -> None:
    """Non-empty sets or multisets (Theorem 5, mended), or sets of fixed size (Theorem 3). O(nd²)."""
    _fit_counts(xs, union)
    shares = share_values(parts, xs, required=union.lb.support)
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

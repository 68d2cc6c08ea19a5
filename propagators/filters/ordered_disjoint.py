"""Disjoint variables with X1 < … < Xn, which the paper leaves open. Bound consistent, in O(nd).

Disjoint multisets are ordered by their largest values, their *tops*. So the constraint asks only for
rising tops, and the lower bounds with those tops added are a solution. See docs/proofs.md.
"""

from math import inf

from propagators.filters.disjoint import disjoint_bc
from propagators.filters.rows import Failure, SetRow
from propagators.model.multiset import set_of

_EMPTY = -inf  # the top of the empty multiset


def ordered_disjoint_bc(xs: list[SetRow]) -> None:
    disjoint_bc(xs)
    options = list(map(_tops, xs))

    # The lowest rising tops, from the left; then the highest, from the right.
    lowest: list[float] = []
    for tops in options:
        above = [top for top in tops if not lowest or top > lowest[-1]]
        if not above:
            raise Failure
        lowest.append(min(above))
    highest: list[float] = []
    for tops in reversed(options):
        highest.append(max(top for top in tops if not highest or top < highest[-1]))

    # A variable with one possible top has it, and nobody else does. Any other value can be avoided.
    for x, low, high in zip(xs, lowest, reversed(highest), strict=True):
        x.restrict(x.ub.only({v for v in x.ub.support if v <= high}))
        if low == high != _EMPTY:
            x.include(set_of([int(high)]))
    disjoint_bc(xs)


def _tops(x: SetRow) -> list[float]:
    floor = max(x.lb.support, default=_EMPTY)
    return [top for top in (_EMPTY, *x.ub.support) if top >= floor]

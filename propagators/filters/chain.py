"""X1 < X2 < … < Xn, or with ≤, in the multiset order. Bound consistent, in O(nd log d).

The multiset order is the lexicographic order of occurrence vectors, largest value first, so this is
the lex-chain algorithm of Carlsson and Beldiceanu (SICS T2002-18), as in section 6 of the paper.
"""

from collections.abc import Sequence

from propagators.filters.rows import Failure, SetRow
from propagators.model import Multiset, PaperConstraint


def chain_bc(parts: PaperConstraint, xs: Sequence[SetRow]) -> None:
    if not xs:
        return
    strict = parts.order == "<"

    # Left to right, the least that each variable can be; right to left, the greatest.
    least = [xs[0].lb]
    for x in xs[1:]:
        least.append(_nearest(least[-1], x.lb, x.ub, +1, strict))
    greatest = [xs[-1].ub]
    for x in reversed(xs[:-1]):
        greatest.append(_nearest(greatest[-1], x.ub, x.lb, -1, strict))

    # Anything between the two extends to a solution. They fix the counts down to the first value on
    # which they differ. Below it, the least can go on as ub and the greatest as lb: nothing is pruned.
    for x, low, high in zip(xs, least, reversed(greatest), strict=True):
        leading = []
        for v in sorted(x.ub.support, reverse=True):
            leading.append(v)
            if low.count(v) != high.count(v):
                break
        x.include(low.only(set(leading)))
        x.restrict(x.ub.with_counts({v: high.count(v) for v in leading}))


def _nearest(target: Multiset, near: Multiset, far: Multiset, step: int, strict: bool) -> Multiset:
    """The multiset between two bounds that comes first beyond `target`, going up (+1) or down (−1).

    It copies `target` for as many of the largest values as it can, passes it at the next value, and
    takes the `near` bound from there on.
    """
    values = sorted(target.support | near.support | far.support, reverse=True)
    turn = None  # the last place so far at which the target can be passed
    for place, v in enumerate(values):
        count = target.count(v)
        if (near.count(v) - count) * step > 0:
            return near.with_counts({u: target.count(u) for u in values[:place]})
        if (count - far.count(v)) * step > 0:
            break
        if count != far.count(v):
            turn = place
    else:
        if not strict:
            return target
    if turn is None:
        raise Failure
    counts = {v: target.count(v) for v in values[: turn + 1]}
    counts[values[turn]] += step
    return near.with_counts(counts)

"""Turning a planted solution into a fixed assignment that only just breaks the constraint."""

from itertools import combinations

from propagators.model import Multiset
from propagators.model.parts_planting import Counts
from verify.engine.generation.planted.draft import Draft


def near_miss(draft: Draft) -> None:
    """Make one change. Sizes and the union mostly follow it, so that one part alone breaks."""
    rng, n, constraint = draft.rng, draft.scope.variables, draft.constraint
    i, j, how = rng.randrange(n), rng.randrange(n), rng.random()
    if how < 0.1 or (how < 0.6 and constraint.pair == "different"):
        draft.repeat_variable(i, j)
    elif how < 0.2:
        draft.lb[i].clear()
    elif constraint.order != "none" and how < (0.8 if constraint.pair == "none" else 0.5):
        draft.lb[i - 1], draft.lb[i] = draft.lb[i], draft.lb[i - 1]
    elif how < 0.75 and n > 1:
        # Loops go wrong at their ends, so the pairs there get more than their share.
        i, j = rng.choice(((0, n - 1), (0, n - 1), (n - 2, n - 1), rng.sample(range(n), 2)))
        k = (constraint.built_in_k or draft.k[0]) if constraint.pair != "empty" else 0
        apart = constraint.pair == ">=" or (constraint.pair == "=" and k and rng.random() < 0.5)
        (_pull_apart if apart else _push_together)(draft, draft.lb[i], draft.lb[j], k)
    else:
        draft.spoil()
    if rng.random() < 0.65:
        now = draft.completed([Multiset.from_counts(lb) for lb in draft.lb[:n]])
        draft.cards = [[len(x), len(x)] for x in now.vars]
        if now.union is not None:
            draft.lb[n] = Counts(now.union.counts())
    draft.ub = [lb.copy() for lb in draft.lb]


def _share_new_value(draft: Draft, x: Counts, y: Counts) -> None:
    x[draft.scope.values] = y[draft.scope.values] = 1
    draft.scope = draft.scope._replace(values=draft.scope.values + 1)


def _push_together(draft: Draft, x: Counts, y: Counts, k: int) -> None:
    """Let two rows share k + 1: old values, or new ones that touch no other pair."""
    rng = draft.rng
    for v in rng.sample(range(draft.scope.values), draft.scope.values) if rng.random() < 0.5 else ():
        if (x & y).total() <= k and (copies := min(x[v], y[v]) + 1) <= draft.scope.copies:
            x[v], y[v] = max(x[v], copies), max(y[v], copies)
    for _ in range(min(k + 1 - (x & y).total(), 4)):
        _share_new_value(draft, x, y)


def _pull_apart(draft: Draft, x: Counts, y: Counts, k: int) -> None:
    """Let two rows share k − 1, and half of the time mend the other pairs that this hurts."""
    rng, shared = draft.rng, sorted((x & y).elements())
    for v in rng.sample(shared, min(len(shared), max(len(shared) - k + 1, 0))):
        x[v] = min(x[v], y[v]) - 1
    if draft.scope.variables < 10 and rng.random() < 0.5:
        for a, b in combinations(draft.lb[: draft.scope.variables], 2):
            if {id(a), id(b)} != {id(x), id(y)} and (a & b).total() < k:
                _share_new_value(draft, a, b)

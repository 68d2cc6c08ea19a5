"""Turning a planted solution into a fixed assignment that only just breaks the constraint.

Each *move* changes two rows a little at a time, and the meaning says when it has gone far enough.
"""

from collections.abc import Callable, Iterator
from itertools import count, islice

from propagators.model import Multiset
from propagators.model.domains import Value
from verify.engine.generation.arguments import filled, truth_of
from verify.engine.generation.choices import weighted
from verify.engine.generation.planted.draft import Draft

Move = Callable[[Draft, list[Value], int, int], Iterator[list[Value]]]

# The meaning may compare every pair of rows, so a long array gets few tries.
MOVES_TRIED, MOVES_TRIED_WHEN_LONG, LONG = 6, 2, 12
STEPS = 4  # of one move, which passes any small limit on an intersection
LEFT_BEHIND = 0.35  # of the near misses, whose sizes and derived rows stay as they were planted


def _copy(draft: Draft, values: list[Value], i: int, j: int) -> Iterator[list[Value]]:
    values[i] = values[j]
    yield values


def _swap(draft: Draft, values: list[Value], i: int, j: int) -> Iterator[list[Value]]:
    """With a neighbour, since that breaks an order in one place only."""
    j = i - 1 if i - 1 in draft.items and draft.parameters[i - 1] == draft.parameters[i] else j
    values[i], values[j] = values[j], values[i]
    yield values


def _empty(draft: Draft, values: list[Value], i: int, j: int) -> Iterator[list[Value]]:
    values[i] = Multiset()
    yield values


def _unused(draft: Draft) -> Iterator[int]:
    return (v for v in count(min(draft.values, default=1)) if v not in draft.values)


def _push_together(draft: Draft, values: list[Value], i: int, j: int) -> Iterator[list[Value]]:
    """The two rows share more and more: old values, or new ones that touch no other pair."""
    old = [v for v in draft.values if min(values[i].count(v), values[j].count(v)) < draft.copies[i]]
    for v in draft.rng.choice((draft.rng.sample(old, len(old)), [], [])) or _unused(draft):
        shared = Multiset.from_counts({v: min(values[i].count(v), values[j].count(v)) + 1})
        values[i], values[j] = values[i] | shared, values[j] | shared
        yield values


def _pull_apart(draft: Draft, values: list[Value], i: int, j: int) -> Iterator[list[Value]]:
    """The two rows share less and less. At times a new value makes that up to every other pair."""
    shared, is_made_up = list(values[i] & values[j]), draft.rng.random() < 0.5
    for v, new in zip(draft.rng.sample(shared, len(shared)), _unused(draft), strict=False):
        holders = [row for row in draft.items if row in draft.sets and row != j and v in values[row]]
        for row in holders if is_made_up and len(holders) > 1 else ():
            values[row] |= {new}
        values[i] = values[i].with_counts({v: min(values[i].count(v), values[j].count(v)) - 1})
        yield values


# The moves on a pair make the subtlest misses. Those that leave a solution cost only a call.
_SET_MOVES: dict[Move, int] = {_push_together: 6, _pull_apart: 4, _swap: 3, _copy: 1, _empty: 2}
_INTEGER_MOVES: dict[Move, int] = {_swap: 1, _copy: 1}


def near_miss(draft: Draft) -> None:
    """If no move breaks the constraint, the draft is spoiled at random."""
    rng, items, fixed = draft.rng, draft.items, draft.fixed
    for _ in range(0 if not items else MOVES_TRIED if len(items) < LONG else MOVES_TRIED_WHEN_LONG):
        # Loops go wrong at their ends, so the pairs there get more than their share.
        first, last, pair = items[0], items[-1], rng.sample(items * (2 if len(items) < 2 else 1), 2)
        i, j = rng.choice(((first, last), (last, first), (items[-2:][0], last), pair))
        if draft.parameters[i].type != draft.parameters[j].type:
            continue
        move = weighted(rng, _SET_MOVES if i in draft.sets else _INTEGER_MOVES)
        for step in islice(move(draft, list(draft.planted), i, j), STEPS):
            values = list(fixed.constraint.completed(step))
            if truth_of(fixed.target, filled(fixed.layout, values)) is False:
                sizes = {row: draft.ends[row] for row in draft.sized} if rng.random() < LEFT_BEHIND else None
                draft.fix(values if sizes is None else step)
                for row, ends in (sizes or {}).items():
                    draft.ends[row] = ends
                return
    draft.spoil()

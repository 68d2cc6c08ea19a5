"""Assignments that are built to satisfy a constraint, to grow instances around.

With too few values the attempt can miss. That is welcome: near misses make the tight failing instances.
"""

from collections import Counter
from itertools import combinations
from random import Random
from typing import NamedTuple

from propagators.model import Constraint, Multiset

Counts = Counter[int]


class Shape(NamedTuple):
    """n variables over the values 0 to d − 1, with up to `most` copies of each."""

    n: int
    d: int
    most: int


def plant(rng: Random, constraint: Constraint, shape: Shape, k: int) -> list[Multiset]:
    """Values for the variables, aiming at intersections of size `k` where the constraint has one."""
    if constraint.pair == "empty":
        rows = _disjoint(rng, shape)
    elif constraint.pair == "<=":
        rows = _add_within(rng, _disjoint(rng, shape), shape, k)
    elif constraint.pair == "=":
        rows = _meeting_exactly(rng, shape, k)
    elif constraint.pair == "different" and rng.random() < 0.5:
        # Variables compete for the same candidates only if they have one size.
        places = [v for v in range(shape.d) for _ in range(shape.most)]
        size = min(len(places), rng.choice((1, 2, 2, 3, shape.d // 2)))
        rows = [Counts(rng.sample(places, size)) for _ in range(shape.n)]
    else:
        rows = _scattered(rng, shape)
        if constraint.pair == ">=":
            _top_up(rng, rows, shape, k)
    values = [Multiset.from_counts(row) for row in rows]
    if constraint.order != "none":
        values.sort(key=lambda value: list(value)[::-1])
    return values


def _disjoint(rng: Random, shape: Shape) -> list[Counts]:
    rows = [Counts() for _ in range(shape.n)]
    used = rng.choice((0, 0.3, 0.7, 1, 1))
    for place, v in enumerate(rng.sample(range(shape.d), shape.d) if rows else ()):
        if place < shape.n or rng.random() < used:
            rows[place if place < shape.n else rng.randrange(shape.n)][v] = rng.randint(1, shape.most)
    rng.shuffle(rows)
    return rows


def _scattered(rng: Random, shape: Shape) -> list[Counts]:
    """Unrelated rows; or, half of the time, near copies of one row, which tie far down an order."""
    density = rng.choice((0.25, 0.5, 0.75))

    def count() -> int:
        return rng.randint(1, shape.most) if rng.random() < density else 0

    base = [count() for _ in range(shape.d)]
    change = rng.choice((1, (1 + shape.n.bit_length()) / (shape.d + 1)))
    return [
        +Counts({v: count() if rng.random() < change else base[v] for v in range(shape.d)})
        for _ in range(shape.n)
    ]


def _add_within(rng: Random, rows: list[Counts], shape: Shape, k: int) -> list[Counts]:
    """Add occurrences at random, wherever no intersection would pass `k`."""
    if not rows or not shape.d:
        return rows
    shared: Counter[frozenset[int]] = Counter()
    for i, j in combinations(range(shape.n), 2):
        if not rows[i].keys().isdisjoint(rows[j]):
            shared[frozenset((i, j))] = (rows[i] & rows[j]).total()
    for _ in range(rng.randint(0, min(shape.n * shape.d, 150))):
        i, v = rng.randrange(shape.n), rng.randrange(shape.d)
        growing = [frozenset((i, j)) for j, row in enumerate(rows) if row[v] > rows[i][v]]
        if rows[i][v] < shape.most and all(shared[pair] < k for pair in growing):
            rows[i][v] += 1
            shared.update(growing)
    return rows


def _meeting_exactly(rng: Random, shape: Shape, k: int) -> list[Counts]:
    """A core common to all and private petals; or, for a few rows, pairs topped up with new values."""
    if shape.n <= 4 and k <= 2 and rng.random() < 0.5:
        rows = _add_within(rng, [Counts() for _ in range(shape.n)], shape, k)
        fresh = shape.d
        for x, y in combinations(rows, 2):
            for _ in range(k - (x & y).total()):
                x[fresh] = y[fresh] = 1
                fresh += 1
        return rows
    places = [v for v in range(shape.d) for _ in range(shape.most)]
    core = Counts(rng.sample(places, min(k, len(places))))
    return [row | core for row in _disjoint(rng, shape)]


def _top_up(rng: Random, rows: list[Counts], shape: Shape, k: int) -> None:
    """Let every pair share at least `k`, as far as there are values."""
    if shape.n > 6:
        core = Counts(rng.sample(range(shape.d), min(k, shape.d)))
        for row in rows:
            row |= core
        return
    for x, y in combinations(rows, 2):
        missing = k - (x & y).total()
        room = [v for v in range(shape.d) if min(x[v], y[v]) < shape.most] if missing > 0 else []
        for v in rng.sample(room, min(max(missing, 0), len(room))):
            copies = min(x[v], y[v]) + 1
            x[v], y[v] = max(x[v], copies), max(y[v], copies)

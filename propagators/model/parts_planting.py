"""Assignments that are built to satisfy a constraint, to grow instances around.

With too few values the attempt can miss. That is welcome: near misses make the tight failing instances.
"""

from collections import Counter
from itertools import combinations
from random import Random

from propagators.model.multiset import Multiset, counted
from propagators.model.parts_definition import Order, Pair
from propagators.model.scope import Scope

Counts = Counter[int]


def intersection_size(rng: Random, scope: Scope) -> int:
    """A k to aim at. It is mostly small, since sets that share much leave little to prune."""
    return min(rng.choice((0, 1, 1, 1, 2, 2, 3, scope.values // 4)), max(scope.values - 1, 1) * scope.copies)


def plant(rng: Random, pair: Pair, order: Order, scope: Scope, k: int) -> list[Multiset]:
    """Values over 0, 1, 2, …, which aim at intersections of size `k` where the constraint has one."""
    if pair == "empty":
        rows = _disjoint(rng, scope)
    elif pair == "<=":
        rows = _add_within(rng, _disjoint(rng, scope), scope, k)
    elif pair == "=":
        rows = _meeting_exactly(rng, scope, k)
    elif pair == "different" and rng.random() < 0.5:
        # Variables compete for the same candidates only if they have one size.
        places = [v for v in range(scope.values) for _ in range(scope.copies)]
        size = min(len(places), rng.choice((1, 2, 2, 3, scope.values // 2)))
        rows = [Counts(rng.sample(places, size)) for _ in range(scope.variables)]
    else:
        rows = _scattered(rng, scope)
        if pair == ">=":
            _top_up(rng, rows, scope, k)
    values = [counted(row) for row in rows]
    if order != "none":
        values.sort(key=lambda value: list(value)[::-1])
    return values


def _disjoint(rng: Random, scope: Scope) -> list[Counts]:
    rows = [Counts() for _ in range(scope.variables)]
    used = rng.choice((0, 0.3, 0.7, 1, 1))
    for place, v in enumerate(rng.sample(range(scope.values), scope.values) if rows else ()):
        if place < scope.variables or rng.random() < used:
            rows[place if place < scope.variables else rng.randrange(scope.variables)][v] = rng.randint(
                1, scope.copies
            )
    rng.shuffle(rows)
    return rows


def _scattered(rng: Random, scope: Scope) -> list[Counts]:
    """Unrelated rows; or, half of the time, near copies of one row, which tie far down an order."""
    density = rng.choice((0.25, 0.5, 0.75))

    def count() -> int:
        return rng.randint(1, scope.copies) if rng.random() < density else 0

    base = [count() for _ in range(scope.values)]
    change = rng.choice((1, (1 + scope.variables.bit_length()) / (scope.values + 1)))
    return [
        +Counts({v: count() if rng.random() < change else base[v] for v in range(scope.values)})
        for _ in range(scope.variables)
    ]


def _add_within(rng: Random, rows: list[Counts], scope: Scope, k: int) -> list[Counts]:
    """Add occurrences at random, wherever no intersection would pass `k`."""
    if not rows or not scope.values:
        return rows
    shared: Counter[frozenset[int]] = Counter()
    for i, j in combinations(range(scope.variables), 2):
        if not rows[i].keys().isdisjoint(rows[j]):
            shared[frozenset((i, j))] = (rows[i] & rows[j]).total()
    for _ in range(rng.randint(0, min(scope.variables * scope.values, 150))):
        i, v = rng.randrange(scope.variables), rng.randrange(scope.values)
        if (count := rows[i].get(v, 0)) >= scope.copies:
            continue
        growing = [frozenset((i, j)) for j, row in enumerate(rows) if row.get(v, 0) > count]
        if all(shared.get(pair, 0) < k for pair in growing):
            rows[i][v] += 1
            shared.update(growing)
    return rows


def _meeting_exactly(rng: Random, scope: Scope, k: int) -> list[Counts]:
    """A core common to all and private petals; or, for a few rows, pairs topped up with new values."""
    if scope.variables <= 4 and k <= 2 and rng.random() < 0.5:
        rows = _add_within(rng, [Counts() for _ in range(scope.variables)], scope, k)
        fresh = scope.values
        for x, y in combinations(rows, 2):
            for _ in range(k - (x & y).total()):
                x[fresh] = y[fresh] = 1
                fresh += 1
        return rows
    places = [v for v in range(scope.values) for _ in range(scope.copies)]
    core = Counts(rng.sample(places, min(k, len(places))))
    return [row | core for row in _disjoint(rng, scope)]


def _top_up(rng: Random, rows: list[Counts], scope: Scope, k: int) -> None:
    """Let every pair share at least `k`, as far as there are values."""
    if scope.variables > 6:
        core = Counts(rng.sample(range(scope.values), min(k, scope.values)))
        for row in rows:
            row |= core
        return
    for x, y in combinations(rows, 2):
        missing = k - (x & y).total()
        room = [v for v in range(scope.values) if min(x[v], y[v]) < scope.copies] if missing > 0 else []
        for v in rng.sample(room, min(max(missing, 0), len(room))):
            copies = min(x[v], y[v]) + 1
            x[v], y[v] = max(x[v], copies), max(y[v], copies)

"""Share values out among sets: the global cardinality constraint of the paper's dual view.

Each value goes to at most one set, a required value to exactly one, and set i receives between
low[i] and high[i] of its candidates. As in Régin's gcc (AAAI 1996), one sharing is found by augmenting
paths, and strongly connected components then tell what any other can do. O(nd²).

The graph has a node for each set, and none for the values: i → j says that i could take a value from
j. One more node, the pool, is the paper's dummy set. It holds what nobody has, and it also closes the
paths that change sizes: pool → i if i may grow, and j → pool if j may shrink.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import filterfalse, islice
from typing import NamedTuple

from propagators.filters.rows import Failure

Values = frozenset[int]


class Shares(NamedTuple):
    """What holds over all the valid sharings."""

    possible: list[Values]  # for each set, the values that it has in some sharing
    certain: list[Values]  # and those that it has in all
    used: Values  # the values that some set has, in all sharings


def share(candidates: Sequence[Values], low: Sequence[int], high: Sequence[int], required: Values) -> Shares:
    """Raises `Failure` if there is no valid sharing."""
    sharing = _Sharing(candidates, low, high, required)
    sharing.complete()
    return sharing.alternatives()


class _Sharing:
    def __init__(
        self, candidates: Sequence[Values], low: Sequence[int], high: Sequence[int], required: Values
    ) -> None:
        self.candidates, self.low, self.high, self.required = candidates, low, high, required
        self.sets = range(len(candidates))
        # Required values that have no set yet wait at a node of their own.
        self.pool, self.waiting = len(candidates), len(candidates) + 1
        self.held: list[set[int]] = [set() for _ in range(len(candidates) + 2)]
        self.owner: dict[int, int] = {}  # a value that is not listed is in the pool
        self.move(required, self.pool, self.waiting)

    def move(self, values: Values, giver: int, taker: int) -> None:
        self.held[giver] -= values
        if taker == self.pool:
            for v in values:
                del self.owner[v]
        else:
            self.held[taker] |= values
            self.owner.update(dict.fromkeys(values, taker))

    def complete(self) -> None:
        """Bring every set up to its least size, the most confined first; then place what still waits."""
        for i in sorted(self.sets, key=lambda i: len(self.candidates[i])):
            while (missing := self.low[i] - len(self.held[i])) > 0:
                self.augment(i, missing)
        for i in self.sets if self.held[self.waiting] else ():  # Most need no path: a set has room.
            direct = self.unclaimed(i, min(self.high[i] - len(self.held[i]), len(self.required)), False)
            self.move(frozenset(direct), self.waiting, i)
        while self.held[self.waiting]:
            self.augment(self.pool, len(self.held[self.waiting]))

    def augment(self, start: int, wanted: int) -> None:
        """Pass up to `wanted` values to `start`, along a shortest path from the values that no set has."""
        taker_from = {start: start}
        queue = [start]
        for node in queue:
            if spare := self.unclaimed(node, wanted, start != self.pool):
                break
            for giver in self.successors(node):
                if giver not in taker_from and giver != self.pool:
                    taker_from[giver] = node
                    queue.append(giver)
        else:
            raise Failure

        moves = [(spare, self.owner.get(spare[0], self.pool), node)]
        while node != start:
            giver, node = node, taker_from[node]
            if node == self.pool and (room := self.high[giver] - len(self.held[giver])) > 0:
                wanted = min(wanted, room)  # The set keeps what it gained, and grows.
            elif node == self.pool:
                moves.append((list(self.held[giver] - self.required), giver, node))
            else:
                moves.append((list(self.held[giver] & self.candidates[node]), giver, node))
        amount = min(wanted, *(len(values) for values, _, _ in moves))
        for values, giver, taker in moves:
            self.move(frozenset(values[:amount]), giver, taker)

    def unclaimed(self, node: int, wanted: int, from_pool: bool) -> list[int]:
        """Up to `wanted` candidates of `node` that are waiting, or else that are in the pool."""
        if node == self.pool:
            return []
        found: Iterator[int] | Values = self.candidates[node] & self.held[self.waiting]
        if not found and from_pool:
            found = filterfalse(self.owner.__contains__, self.candidates[node])
        return list(islice(found, wanted))

    def successors(self, node: int) -> set[int]:
        """The nodes that `node` could take a value from."""
        if node == self.pool:
            return {i for i in self.sets if len(self.held[i]) < self.high[i] or self.held[i] - self.required}
        givers = set(map(self.owner.get, self.candidates[node]))
        if len(self.held[node]) > self.low[node]:
            givers.add(None)
        return {self.pool if giver is None else giver for giver in givers}

    def alternatives(self) -> Shares:
        """A value can change hands exactly when taker and giver lie on a cycle."""
        # With nothing required, the pool reaches every set that holds a value: an edge to it says it all.
        edges = [
            {self.pool} if not self.required and self.unclaimed(node, 1, True) else self.successors(node)
            for node in range(self.pool + 1)
        ]
        component = strong_components(edges)
        free = component[self.pool]
        inside: dict[int, set[int]] = {free: set()}  # component -> the values that its sets hold
        for i in self.sets:
            inside.setdefault(component[i], set()).update(self.held[i])
        locked = frozenset(self.owner.keys() - inside[free])

        possible = []
        for i, values in enumerate(self.candidates):
            if component[i] != free:
                possible.append(values & inside[component[i]])
            else:
                possible.append(values if values.isdisjoint(locked) else values - locked)

        # A value that cannot go back to the pool stays with its set, unless another can take it.
        used = locked | self.required
        seen: set[int] = set()
        contested: set[int] = set()
        for values in possible:
            mine = values & used
            contested |= mine & seen
            seen |= mine
        sure = used - contested
        return Shares(possible, [sure & self.held[i] for i in self.sets], used)


def strong_components(edges: Sequence[Iterable[int]]) -> list[int]:
    """A label for each node, equal exactly for nodes that reach each other.

    This is Tarjan's algorithm with an explicit stack, in O(nodes + edges).
    """
    unseen, closed = -1, len(edges)
    label = [unseen] * len(edges)
    # For a node on `open_nodes`: the lowest place on that stack that it is known to reach.
    lowest = [unseen] * len(edges)
    open_nodes: list[int] = []
    for root in range(len(edges)):
        if lowest[root] != unseen:
            continue
        lowest[root] = 0
        open_nodes.append(root)
        path = [(root, 0, iter(edges[root]))]
        while path:
            node, place, successors = path[-1]
            for successor in successors:
                if lowest[successor] == unseen:
                    lowest[successor] = len(open_nodes)
                    path.append((successor, len(open_nodes), iter(edges[successor])))
                    open_nodes.append(successor)
                    break
                if lowest[successor] < lowest[node]:
                    lowest[node] = lowest[successor]
            else:
                path.pop()
                if lowest[node] == place:
                    for member in open_nodes[place:]:
                        label[member], lowest[member] = node, closed
                    del open_nodes[place:]
                else:
                    parent = path[-1][0]
                    lowest[parent] = min(lowest[parent], lowest[node])
    return label

"""Finding evidence on an allocation, by augmenting paths. Nothing here is trusted."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice, pairwise

from verify.oracles.counting.checker import (
    Allocation,
    Evidence,
    Exchanges,
    Group,
    Overflow,
    Shortage,
    trades,
)
from verify.runtime.budget import Deadline

_POOL = -1  # holds the items that have no owner yet


def evidence_for(problem: Allocation, deadline: Deadline) -> Evidence:
    """Each owner first gets its least number of items, and then takes up what is left, as far as it can."""
    sharing, owners = Sharing(problem, deadline), range(len(problem.allowed))
    for j in sorted(owners, key=lambda j: len(problem.allowed[j])):
        if not sharing.fill(j, problem.low[j]):
            return Shortage(sorted(sharing.stuck))
    for j in reversed(owners):
        if sharing.taken[_POOL]:
            sharing.fill(j, problem.high[j])
    if sharing.taken[_POOL]:
        return Overflow([j for j in owners if j not in sharing.stuck])
    taken = [sorted(sharing.taken[j]) for j in owners]
    return Exchanges(taken, list(_groups(*arcs(problem, taken), deadline)))


class Sharing:
    """Owners are `stuck` once they hold all the items that they are allowed between them."""

    def __init__(self, problem: Allocation, deadline: Deadline) -> None:
        self.allowed, self.deadline = problem.allowed, deadline
        self.taken = [*(set[int]() for _ in problem.allowed), set(problem.items)]
        self.owner = dict.fromkeys(problem.items, _POOL)
        self.stuck: set[int] = set()

    def fill(self, j: int, wanted: int) -> bool:
        """Give an owner so many items, while every other keeps its number."""
        while (lacking := wanted - len(self.taken[j])) > 0:
            self.deadline.check()
            if not (steps := list(pairwise(self._path_to(j)))):
                return False
            movable = [self.allowed[taker] & self.taken[giver] for giver, taker in steps]
            count = min(lacking, *map(len, movable))
            for (giver, taker), items in zip(steps, movable, strict=True):
                moved = dict.fromkeys(islice(items, count), taker)
                self.taken[giver].difference_update(moved)
                self.taken[taker].update(moved)
                self.owner |= moved
        return True

    def _path_to(self, last: int) -> list[int]:
        """From the pool, through owners of which each can give to the next. It is empty if there is none."""
        taker_of, queue, seen = {last: last}, [last], set[int]()
        for j in queue:
            if not self.allowed[j].isdisjoint(self.taken[_POOL]):
                path = [_POOL, j]
                while path[-1] != last:
                    path.append(taker_of[path[-1]])
                return path
            seen |= (new := self.allowed[j] - seen)
            givers = [k for k in set(map(self.owner.__getitem__, new)) - self.stuck if k not in taker_of]
            taker_of |= dict.fromkeys(givers, j)
            queue += givers
        self.stuck.update(queue)
        return []


Graph = list[set[int]]


def arcs(problem: Allocation, taken: Sequence[Collection[int]]) -> tuple[Graph, Graph]:
    """For each owner, those that it can give to, and those that it can take from."""
    offers, wants = trades(problem, list(map(frozenset, taken)))
    # Many owners may offer room, and only nobody wants it.
    holder = {token: j for j, tokens in enumerate(offers) for token in tokens} | {"room": len(taken) - 1}
    givers = [set(map(holder.__getitem__, tokens)) for tokens in wants]
    givers[-1].update(j for j, tokens in enumerate(offers) if "room" in tokens)
    takers: Graph = [set() for _ in givers]
    for j, others in enumerate(givers):
        for k in others:
            takers[k].add(j)
    return takers, givers


def _groups(takers: Graph, givers: Graph, deadline: Deadline) -> Iterator[Group]:
    """Kosaraju's strongly connected components. None can give to a later one."""
    finished, unseen = [], set(range(len(givers)))
    for root in range(len(givers)):
        stack = [root] if root in unseen else []
        while stack:
            deadline.check()
            unseen.discard(stack[-1])
            if onward := givers[stack[-1]] & unseen:
                stack.append(min(onward))
            else:
                finished.append(stack.pop())
    left = set(finished)
    for root in reversed(finished):
        if root in left:
            outward = reached(root, takers, left)
            yield Group(outward, reached(root, givers, set(outward)))


def reached(root: int, graph: Graph, left: set[int]) -> list[int]:
    """Those of `left` that the root reaches, breadth first. They are taken out of it."""
    order = [root]
    left.remove(root)
    for j in order:
        left -= (new := graph[j] & left)
        order += sorted(new)
    return order

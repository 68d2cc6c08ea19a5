"""Checking evidence on an *allocation*, which gives each item to one owner. Counting.v proves this sound.

The last owner is *nobody*, who holds the items that are left over, in any number.
"""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from msgspec import Struct

Items = frozenset[int]
Tokens = frozenset[int | str]


class Allocation(NamedTuple):
    """Owner j gets from `low[j]` to `high[j]` of the `items`, all from `allowed[j]`, which are among them."""

    items: Items
    allowed: Sequence[Items]
    low: Sequence[int]
    high: Sequence[int]

    @staticmethod
    def of(items: Items, spare: Items, owners: Iterable[tuple[Items, int, int]]) -> "Allocation":
        """Each owner has its allowed items and its two limits. The `spare` items may be left over."""
        return Allocation(items, *zip(*owners, (spare, 0, len(items)), strict=True))


class Shortage(Struct, tag="shortage", forbid_unknown_fields=True):
    """There is no solution, since these owners need more items than they are allowed between them."""

    owners: list[int]


class Overflow(Struct, tag="overflow", forbid_unknown_fields=True):
    """There is no solution, since more items can go only to these owners than they have room for."""

    owners: list[int]


class Group(Struct, forbid_unknown_fields=True):
    """Owners who can trade, in two orders that start with the same one. They stand for two spanning trees.

    In `outward`, each can take from an earlier one. In `inward`, each can give to an earlier one.
    """

    outward: list[int]
    inward: list[int]


class Exchanges(Struct, tag="exchanges", forbid_unknown_fields=True):
    """One solution, as the items that each owner has `taken`, and the owners in `groups`.

    No group can give to a later one. So the first groups are full with items that only they are allowed, or
    else the last ones need all the items that they are allowed. Either way, no item ever leaves its group.
    Inside a group, any exchange lies on a cycle of them, which gives another solution.
    """

    taken: list[list[int]]
    groups: list[Group]


Evidence = Shortage | Overflow | Exchanges


class Refused(Exception):
    """The evidence does not hold. The message says why."""


def possible_items(problem: Allocation, evidence: Evidence) -> list[Items] | None:
    """For each owner, the items that it has in some solution; or None if there is no solution."""
    if isinstance(evidence, Exchanges):
        return _after_exchanges(problem, evidence)
    owners, everyone = set(evidence.owners), set(range(len(problem.allowed)))
    _insist(owners <= everyone, "it names an owner that there is not")
    if isinstance(evidence, Shortage):
        need, supply = sum(problem.low[j] for j in owners), len(union(problem.allowed, owners))
        _insist(need > supply, f"the owners need {need} items, and are allowed {supply}")
    else:
        room = sum(problem.high[j] for j in owners)
        confined = len(problem.items - union(problem.allowed, everyone - owners))
        _insist(confined > room, f"the owners must take {confined} items, and have room for {room}")
    return None


def _after_exchanges(problem: Allocation, evidence: Exchanges) -> list[Items]:
    items, allowed, low, high = problem
    taken, everyone = list(map(frozenset, evidence.taken)), list(range(len(allowed)))
    is_shared_out = len(taken) == len(allowed) and sorted(chain(*evidence.taken)) == sorted(items)
    _insist(is_shared_out, "its solution does not give each item to one owner")
    for j, own in enumerate(taken):
        _insist(own <= allowed[j] and low[j] <= len(own) <= high[j], f"owner {j} cannot have what it takes")
    listed = sorted(j for group in evidence.groups for j in group.outward)
    _insist(listed == everyone, "its groups do not have each owner once")

    offers, wants = trades(problem, taken)
    possible, earlier = list(taken), set[int | str]()
    for number, group in enumerate(evidence.groups):
        outward, inward = group.outward, group.inward
        is_alike = outward[:1] == inward[:1] and sorted(outward) == sorted(inward)
        _insist(is_alike, f"the two orders of group {number} differ in their owners or their start")
        is_joined = _is_tree(outward, offers, wants) and _is_tree(inward, wants, offers)
        _insist(is_joined, f"the owners of group {number} cannot all trade")
        _insist(
            all(earlier.isdisjoint(wants[j]) for j in outward), f"the groups before {number} are not tight"
        )
        earlier.update(*(offers[j] for j in outward))
        held = union(taken, outward)
        for j in outward:
            possible[j] = allowed[j] & held
    return possible


def trades(problem: Allocation, taken: Sequence[Items]) -> tuple[list[Tokens], list[Tokens]]:
    """What each owner offers and wants. One can give to another if it offers something that the other wants.

    A cycle of exchanges may end at an owner who has "room", and start at one who has a "surplus". Nobody
    joins those two ends.
    """
    _, allowed, low, high = problem
    offers: list[Tokens] = [x | {"room"} if len(x) < high[j] else x for j, x in enumerate(taken[:-1])]
    wants: list[Tokens] = [
        x | {"surplus"} if len(taken[j]) > low[j] else x for j, x in enumerate(allowed[:-1])
    ]
    return [*offers, taken[-1] | {"surplus"}], [*wants, allowed[-1] | {"room"}]


def _is_tree(order: Sequence[int], tails: Sequence[Tokens], heads: Sequence[Tokens]) -> bool:
    """Whether each owner but the first has a head that is the tail of an earlier one."""
    reached = set[int | str]()
    for place, j in enumerate(order):
        if place and reached.isdisjoint(heads[j]):
            return False
        reached |= tails[j]
    return True


def union(sets: Sequence[Items], owners: Iterable[int]) -> Items:
    return frozenset[int]().union(*(sets[j] for j in owners))


def _insist(holds: bool, reason: str) -> None:
    if not holds:
        raise Refused(reason)

"""What is wrong with a solver's list of all solutions."""

from dataclasses import replace
from typing import NamedTuple

from propagators.model import Instance
from propagators.model.orders import SET_ORDERS, SetOrder
from verify.budget import Deadline
from verify.oracles.frame import Frame, Values
from verify.subjects.base import Listing

MOST_ASSIGNMENTS = 20_000  # of an instance that is put to a solver


class Mismatch(NamedTuple):
    """The solutions that the solver `gave`, and the `right` ones. It is right in the other `orders`."""

    gave: list[Values]
    right: list[Values]
    lost: list[Values]
    invented: list[Values]
    orders: tuple[SetOrder, ...]


def _in_order(solutions: frozenset[Values]) -> list[Values]:
    """The simplest first."""
    return sorted(solutions, key=lambda values: [[x] if isinstance(x, int) else [len(x), *x] for x in values])


def _is_right(listing: Listing, right: frozenset[Values]) -> bool:
    """A search that did not finish has lost nothing, but what it did print must be right."""
    return listing.solutions == right if listing.status == "complete" else listing.solutions <= right


def mismatch(listing: Listing, frame: Frame, deadline: Deadline) -> Mismatch | None:
    instance, right = frame.instance, frozenset(frame.solutions.assignments)
    if _is_right(listing, right):
        return None
    orders = [x for x in SET_ORDERS if instance.constraint.set_order not in (None, x)]
    orders = [x for x in orders if _is_right(listing, _solutions_in(x, instance, deadline))]
    lost = right - listing.solutions if listing.status == "complete" else frozenset()
    gave, all_right, all_lost, invented = map(
        _in_order, (listing.solutions, right, lost, listing.solutions - right)
    )
    return Mismatch(gave, all_right, all_lost, invented, tuple(orders))


def _solutions_in(order: SetOrder, instance: Instance, deadline: Deadline) -> frozenset[Values]:
    other = replace(instance, constraint=instance.constraint.in_order(order))
    return frozenset(Frame(other, deadline).solutions.assignments)

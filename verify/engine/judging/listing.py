"""What is wrong with a solver's list of all solutions, for an instance or for a small part of a large one."""

from collections.abc import Sequence
from heapq import nsmallest
from random import Random
from typing import NamedTuple

from propagators.model import Instance, IntDomain, Multiset, satisfies
from propagators.model.cells import counts_at, open_cells
from propagators.model.domains import Domain, SetDomain, Value, hull
from propagators.model.orders import SET_ORDERS, SetOrder
from verify.engine.subjects.base import Forbidding, Listing
from verify.oracles.enumeration import has_at_most
from verify.oracles.frame import Frame, Values
from verify.runtime.budget import Deadline

MOST_ASSIGNMENTS = 2**16  # of an instance whose solutions are all listed; that takes a fifth of a second

Solutions = frozenset[Values]


class Mismatch(NamedTuple):
    """The solutions that the solver `gave`, and the `right` ones. It is right in the other `orders`.

    `right` is None if the instance is too large to list them.
    """

    gave: list[Values]
    right: list[Values] | None
    lost: list[Values]
    invented: list[Values]
    orders: tuple[SetOrder, ...]


def is_listable(instance: Instance) -> bool:
    return has_at_most(MOST_ASSIGNMENTS, instance)


def in_order(solutions: Solutions) -> list[Values]:
    """The simplest first."""
    return sorted(solutions, key=lambda values: [[x] if isinstance(x, int) else [len(x), *x] for x in values])


def mismatch(
    listing: Listing,
    instance: Instance,
    frame: Frame,
    deadline: Deadline,
    forbidding: Forbidding | None = None,
) -> Mismatch | None:
    """`frame` is the table of the instance, or of a part of one that is too large."""
    forbidden = frozenset(forbidding.assignments if forbidding else ())
    lost, invented = _differences(listing, instance, frame, forbidden)
    if not (lost or invented):
        return None
    others = [order for order in SET_ORDERS if instance.constraint.set_order not in (None, order)]
    frames = {order: Frame(frame.instance.in_order(order), deadline) for order in others}
    orders = [x for x in others if not any(_differences(listing, instance.in_order(x), frames[x], forbidden))]
    right = (
        in_order(frozenset(frame.solutions.assignments) - forbidden) if frame.instance == instance else None
    )
    return Mismatch(in_order(listing.solutions), right, in_order(lost), in_order(invented), tuple(orders))


def _differences(
    listing: Listing, instance: Instance, frame: Frame, forbidden: Solutions
) -> tuple[Solutions, Solutions]:
    """What was lost, and what was invented. Only a search that finished can have lost anything."""
    right = frozenset(frame.solutions.assignments) - forbidden
    lost = right - listing.solutions if listing.status == "complete" else frozenset()
    return lost, frozenset(
        x
        for x in listing.solutions - right
        if x in forbidden or not satisfies(instance, instance.assignment(x))
    )


OPEN_CELLS = 8  # Each doubles the part at most, so it has up to 256 assignments.


def part_around(rng: Random, instance: Instance, centre: Sequence[Value]) -> Instance:
    """The instance with each row fixed to its value in `centre`, but for a few cells that stay open."""
    changes = [
        (row, each)
        for row, domain in enumerate(instance.domains)
        for each in _neighbours(rng, domain, centre[row])
    ]
    values = [[value] for value in centre]
    for row, value in rng.sample(changes, min(OPEN_CELLS, len(changes))):
        values[row].append(value)
    return instance.with_domains(map(hull, instance.domains, values))


def _neighbours(rng: Random, domain: Domain, value: Value) -> list[Value]:
    """A number has its nearest values. A set may both lose and gain members, so that its size can stay."""
    if not isinstance(domain, SetDomain):
        numbers = domain.dom if isinstance(domain, IntDomain) else range(value - 1, value + 2)
        return nsmallest(
            4, (v for v in numbers if v != value and v in domain), key=lambda v: (abs(v - value), v)
        )
    cells = open_cells(domain)
    inside = [v for v in cells if value.count(v) > counts_at(domain, v)[0]]
    outside = [v for v in cells if value.count(v) < counts_at(domain, v)[1]]
    fewer = [value - Multiset([v]) for v in rng.sample(inside, min(2, len(inside)))]
    return fewer + [
        value.with_counts({v: value.count(v) + 1}) for v in rng.sample(outside, min(2, len(outside)))
    ]

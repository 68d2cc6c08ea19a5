"""A part of a large instance that is small enough to list."""

from collections.abc import Sequence
from heapq import nsmallest
from random import Random

from propagators.model import Instance, IntDomain, Multiset
from propagators.model.cells import counts_at, open_cells
from propagators.model.domains import Domain, SetDomain, Value, hull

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

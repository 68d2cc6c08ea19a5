"""Domains as cells, which is how generation, dives, tables and pictures see them.

A *cell* is a number with a least and a greatest count:

- in a set or a multiset, there is a cell for each value, which counts its copies;
- in an integer, there is a cell for each value, which counts 1 if the integer equals it, and 0 if not;
- a `Range` is one cell, at value 0, whose count is the number itself.
"""

from collections.abc import Mapping, Sequence

from propagators.model.bounds import Bounds
from propagators.model.domains import Domain, SetDomain, Value
from propagators.model.int_domain import IntDomain, domain_of
from propagators.model.integers import Range

Counts = tuple[int, int]  # the least and the greatest


def counts_at(domain: Domain, v: int) -> Counts:
    if isinstance(domain, SetDomain):
        return domain.lb.count(v), domain.ub.count(v)
    if isinstance(domain, IntDomain):
        return (int(len(domain.dom) == 1), 1) if v in domain.dom else (0, 0)
    return domain.low, domain.high


def open_cells(domain: Domain) -> list[int]:
    """The values whose count is not decided, in rising order."""
    if isinstance(domain, SetDomain):
        return [] if domain.lb is domain.ub else sorted((domain.ub - domain.lb).support)
    if isinstance(domain, IntDomain):
        return sorted(domain.dom) if len(domain.dom) > 1 else []
    return [0] if domain.low < domain.high else []


def count_in(domain: Domain, value: Value, v: int) -> int:
    """The count of cell `v` when the variable takes `value`."""
    if isinstance(domain, SetDomain):
        return int(value.count(v))
    return int(value == v) if isinstance(domain, IntDomain) else int(value)


def counts_in(domain: Domain, values: Sequence[Value], v: int) -> Sequence[int]:
    """`count_in` for each of many values."""
    if isinstance(domain, IntDomain):
        return [value == v for value in values]
    return values if isinstance(domain, Range) else [value.count(v) for value in values]


def with_counts(domain: Domain, cells: Mapping[int, Counts]) -> Bounds | IntDomain | Range:
    """The domain with other counts in some cells. It has no name and no size."""
    if isinstance(domain, SetDomain):
        lb = domain.lb.with_counts({v: low for v, (low, _) in cells.items()})
        return Bounds(lb, domain.ub.with_counts({v: high for v, (_, high) in cells.items()}))
    if isinstance(domain, IntDomain):
        taken = frozenset(v for v, (low, _) in cells.items() if low)
        return domain_of(taken or domain.dom - {v for v, (_, high) in cells.items() if not high})
    return Range(*cells.get(0, domain))

"""What every sort of domain can do, for code that does not care which sort it has.

A set or a multiset has `Bounds`, or is a `Var`. An integer or a Boolean has an `IntDomain`. The paper's `k`
has a `Range`, since its file format has no holes.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations, product
from math import comb
from typing import Any

from propagators.model.bounds import Bounds, Var
from propagators.model.int_domain import IntDomain, domain_of
from propagators.model.integers import Range
from propagators.model.multiset import Multiset, counted, set_of, union_of

SetDomain = Bounds | Var
Domain = Bounds | Var | IntDomain | Range
# A `Multiset` for a set or a multiset, and an `int` for an integer or a Boolean.
Value = Any


def is_fixed(domain: Domain) -> bool:
    if isinstance(domain, SetDomain):
        return domain.lb == domain.ub
    return len(domain.dom) == 1 if isinstance(domain, IntDomain) else domain.low == domain.high


def least_value(domain: Domain) -> Value:
    """The lower bound, which is the value of a domain that is fixed."""
    return domain.lb if isinstance(domain, SetDomain) else domain.low


def fixed_to(value: Value, name: str | None = None) -> Var | IntDomain:
    return Var(value, value, name=name) if isinstance(value, Multiset) else IntDomain([value], name)


def is_empty(domain: Domain) -> bool:
    """Whether no value is left, counting the size that a set or a multiset must have."""
    if isinstance(domain, SetDomain):
        if not domain.lb <= domain.ub:
            return True
        return domain.card is not None and (
            len(domain.lb) > domain.card[1] or len(domain.ub) < domain.card[0]
        )
    return not domain.dom if isinstance(domain, IntDomain) else domain.low > domain.high


def admits(domain: Domain, value: Value) -> bool:
    """False for a value of another type."""
    return isinstance(value, Multiset) == isinstance(domain, SetDomain) and value in domain


def is_within(inner: Domain, outer: Domain) -> bool:
    """False for domains of different types. Sizes are not compared."""
    if isinstance(inner, SetDomain):
        return isinstance(outer, SetDomain) and outer.lb <= inner.lb and inner.ub <= outer.ub
    if isinstance(inner, IntDomain):
        return isinstance(outer, IntDomain) and inner.dom <= outer.dom
    return isinstance(outer, Range) and inner.within(outer)


def meet(first: Domain, second: Any) -> Bounds | IntDomain | Range:
    """What two domains of one type have in common. It may be empty, and it has no name."""
    if isinstance(first, IntDomain):
        return domain_of(first.dom & second.dom)
    if isinstance(first, Range):
        return Range(max(first.low, second.low), min(first.high, second.high))
    return Bounds(first.lb | second.lb, first.ub & second.ub)


def renewed(old: Domain, new: Any, take_size: bool = False) -> Domain:
    """The domain `new`, with the name and the size of `old`. With `take_size`, its own size counts too."""
    if isinstance(old, IntDomain):
        return old if old.dom is new.dom or old.dom == new.dom else domain_of(new.dom, old.name)
    if not isinstance(old, Var):
        return Bounds(new.lb, new.ub) if isinstance(old, Bounds) else Range(new.low, new.high)
    if new is old or new is old.bounds:
        return old
    if not (take_size and new.card) and new.lb == old.lb and new.ub == old.ub:
        return old
    card = old.card
    if take_size and new.card is not None:
        low, high = max(new.card.low, card.low if card else 0), min(new.card.high, (card or new.card).high)
        card = Range(low, high) if low <= high else card
    return Var(new.lb, new.ub, card, old.name)


def hull(like: Domain, values: Sequence[Value]) -> Bounds | IntDomain | Range:
    """The least domain, of the type of `like`, that holds some values."""
    if isinstance(like, SetDomain):
        return Bounds(reduce(Multiset.__and__, values), union_of(values))
    return IntDomain(values) if isinstance(like, IntDomain) else Range(min(values), max(values))


def mentioned_values(domain: Domain) -> frozenset[int]:
    """The integers that the domain names. A `Range` is of sizes, and names none."""
    if isinstance(domain, SetDomain):
        return domain.ub.support
    return domain.dom if isinstance(domain, IntDomain) else frozenset()


def _sizes_to_add(domain: SetDomain, optional: int) -> range:
    low, high = domain.card or (0, len(domain.ub))
    return range(max(low - len(domain.lb), 0), min(high - len(domain.lb), optional) + 1)


def members(domain: Domain) -> Iterator[Value]:
    """Every value in the domain."""
    if isinstance(domain, IntDomain):
        yield from sorted(domain.dom)
    elif isinstance(domain, Range):
        yield from range(domain.low, domain.high + 1)
    elif len(domain.ub) == len(domain.ub.support):
        optional = sorted(domain.ub.support - domain.lb.support)
        for size in _sizes_to_add(domain, len(optional)):
            yield from (set_of(domain.lb.support.union(more)) for more in combinations(optional, size))
    else:
        values = sorted((domain.ub - domain.lb).support)
        for counts in product(*(range(domain.lb.count(v), domain.ub.count(v) + 1) for v in values)):
            value = domain.lb | counted(dict(zip(values, counts, strict=True)))
            if domain.card is None or len(value) in domain.card:
                yield value


def member_count(domain: Domain, cap: int) -> int:
    """How many values `members` has to look at, and at least 1; or some number past `cap`."""
    if not isinstance(domain, SetDomain):
        return len(domain.dom) if isinstance(domain, IntDomain) else domain.high - domain.low + 1
    if len(domain.ub) == len(values := domain.ub.support):
        optional, total = len(values - domain.lb.support), 0
        if domain.card is None:
            return 1 << min(optional, cap.bit_length())
        for size in _sizes_to_add(domain, optional):
            total += comb(optional, min(size, optional - size, cap.bit_length()))
            if total > cap:
                break
        return max(total, 1)
    total = 1
    for gap in (domain.ub - domain.lb).counts().values():
        total *= gap + 1
        if total > cap:
            break
    return total

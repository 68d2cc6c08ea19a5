"""The enumeration oracle: try every assignment against the plain definition."""

from collections.abc import Iterable, Iterator
from itertools import product

from propagators.model import FAILED, Assignment, Bounds, InputError, Instance, Multiset, Range, Result
from propagators.model.definition import holds
from propagators.model.multiset import union_of
from verify.budget import NEVER, Deadline

MAX_ASSIGNMENTS = 5_000_000


def _k_values(instance: Instance) -> list[int] | list[None]:
    """No intersection is larger than a variable, so k's greatest value stands for all beyond that."""
    if instance.k is None:
        return [None]
    largest = max((len(var.ub) for var in instance.vars), default=0)
    low, high = instance.k
    return sorted({low, *range(low, min(high, largest) + 1), high})


def assignments(instance: Instance, cap: int = MAX_ASSIGNMENTS) -> int:
    """How many assignments enumeration would try, or some number past `cap`."""
    total = len(_k_values(instance))
    for var in instance.vars:
        for gap in var.bounds.undecided.counts().values():
            total *= gap + 1
            if total > cap:
                return total
    return total


def between(bounds: Bounds) -> Iterator[Multiset]:
    """Every multiset within the bounds."""
    values = sorted(bounds.undecided.support)
    for counts in product(*(range(bounds.lb.count(v), bounds.ub.count(v) + 1) for v in values)):
        yield bounds.lb | Multiset.from_counts(dict(zip(values, counts, strict=True)))


def _tuples(domains: list[Bounds]) -> Iterator[tuple[Multiset, ...]]:
    """The product of the domains. The widest is streamed, as it may not fit in memory."""
    if not domains:
        yield ()
        return
    widest = max(range(len(domains)), key=lambda i: len(domains[i].ub) - len(domains[i].lb))
    listed = [[] if i == widest else list(between(domain)) for i, domain in enumerate(domains)]
    for value in between(domains[widest]):
        listed[widest] = [value]
        yield from product(*listed)


def refuse_if_too_big(instance: Instance) -> None:
    if assignments(instance) > MAX_ASSIGNMENTS:
        raise InputError(
            f"too big to enumerate: more than {MAX_ASSIGNMENTS:,} assignments; "
            "use the sat oracle (--oracle sat, or --with sat)"
        )


def solutions(instance: Instance, deadline: Deadline = NEVER) -> Iterator[Assignment]:
    """Every solution, except that one very large k stands for the others."""
    refuse_if_too_big(instance)
    ks = _k_values(instance)
    for values in _tuples([var.bounds for var in instance.vars]):
        deadline.check()
        union = None
        if instance.union is not None:
            union = union_of(values)
            if not instance.union.admits(union):
                continue
        for k in ks:
            if holds(instance, assignment := Assignment(values, union, k)):
                yield assignment


def hull(found: Iterable[Assignment]) -> Result:
    """The tightest bounds around some solutions: their intersections and their unions."""
    lbs: list[Multiset] = []
    ubs: list[Multiset] = []
    ks: set[int] = set()
    last = None
    for each in found:
        lbs = list(each.rows if last is None else map(Multiset.__and__, lbs, each.rows))
        ubs = list(each.rows if last is None else map(Multiset.__or__, ubs, each.rows))
        ks.update(() if each.k is None else (each.k,))
        last = each
    if last is None:
        return FAILED
    rows = list(map(Bounds, lbs, ubs))
    union = None if last.union is None else rows.pop()
    return Result("consistent", tuple(rows), union, Range(min(ks), max(ks)) if ks else None)


def bounds(instance: Instance, deadline: Deadline = NEVER) -> Result:
    return hull(solutions(instance, deadline))


def solution(instance: Instance, deadline: Deadline = NEVER) -> Assignment | None:
    return next(solutions(instance, deadline), None)

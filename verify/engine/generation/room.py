"""Widening and narrowing an instance, while it stays small enough to enumerate."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from math import prod
from random import Random
from typing import Any

from propagators.model import Bounds, Instance, IntDomain, Range, Var
from propagators.model.domains import SetDomain, Value, hull, member_count
from propagators.model.layout import Ref, all_places
from verify.engine.generation.case import Case, narrow
from verify.engine.generation.steps import towards

# Completeness is judged with repeated variables taken apart and holes filled, which has to be enumerated too.
LOOSENED_FACTOR, LOOSENED_AT_LEAST = 2, 2048


def has_room(instance: Instance, limit: int) -> bool:
    """Whether it has at most so many assignments, and not many more once it is loosened."""
    domains, derived = instance.domains, instance.constraint.derived_rows(instance.layout)
    counts = [1 if row in derived else member_count(domain, limit) for row, domain in enumerate(domains)]
    if prod(counts) > limit:
        return False
    spans = [
        x.high - x.low + 1 if isinstance(x, IntDomain) else n for x, n in zip(domains, counts, strict=True)
    ]
    loosened = prod(spans[place.row] for place in all_places(instance.layout) if isinstance(place, Ref))
    return loosened <= max(LOOSENED_FACTOR * limit, LOOSENED_AT_LEAST)


def narrowed_to(rng: Random, case: Case, limit: int) -> Case:
    """The case with random cells fixed as they are planted, until it has room. Lone integers go last."""
    instance = case.instance
    if case.planted is None or has_room(instance, limit):
        return case
    derived = instance.constraint.derived_rows(instance.layout)
    lone = {x.row for x in instance.layout if isinstance(x, Ref)}
    last = {row for row in lone if not isinstance(instance.domains[row], SetDomain)}
    decisions = [each for each in towards(instance, case.planted.values) if each.row not in derived]
    step = tuple(sorted(decisions, key=lambda each: rng.random() + (each.row in last)))
    fewest = bisect_left(range(len(step)), True, key=lambda n: has_room(narrow(instance, step[:n]), limit))
    return replace(case, instance=narrow(instance, step[:fewest]))


def admitting(domain: Any, *values: Value) -> Any:
    """The domain, just wide enough to hold these values too."""
    if all(map(domain.__contains__, values)):
        return domain
    if isinstance(domain, IntDomain):
        return IntDomain(domain.dom.union(values), domain.name)
    if isinstance(domain, Range):
        return hull(domain, (*domain, *values))
    lb, ub = domain.lb.intersection(*values), domain.ub.union(*values)
    sizes: Sequence[int] = (*domain.card, *map(len, values)) if domain.card else ()
    card = Range(min(sizes), max(sizes)) if sizes else None
    return Var(lb, ub, card, domain.name) if isinstance(domain, Var) else Bounds(lb, ub)

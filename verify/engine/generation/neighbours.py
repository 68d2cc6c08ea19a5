"""The *neighbours* of a large assignment, which differ from it in one variable."""

from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from math import prod
from random import Random
from typing import Literal

from propagators.model import Instance, IntDomain, Multiset, Range
from propagators.model.domains import Value
from propagators.model.layout import Ref, all_places, places_of
from propagators.model.signature import Parameter
from verify.oracles.frame import Values

# What an integer may wrap like: a count in a few bits, a sum in a word, or nothing.
Wraps = Literal["count", "sum"] | None

CHANGES = 3  # that are drawn for each row in focus
WRAP = 2**32
WRAPPED_SHARE = 0.5  # of an integer's changes
WIDEST_COUNTED = 8  # values of the widest cell, so that one cell may be open by hundreds of copies


def neighbours(
    rng: Random, instance: Instance, centre: Values, wraps: Wraps, allows: Callable[[Parameter, Value], bool]
) -> Iterator[Values]:
    """Loops go wrong at their ends, so the last item of each array comes first."""
    focus = list[tuple[float, Parameter, int]]()
    for parameter, argument in zip(instance.target.signature, instance.layout, strict=True):
        rows = [place.row for place in places_of(argument) if isinstance(place, Ref)]
        chosen = dict.fromkeys([rows[-1], rng.choice(rows), rows[0]] if rows else [])
        focus += [(rank + rng.random(), parameter, row) for rank, row in enumerate(chosen)]
    known = [x for x in all_places(instance.layout) if not isinstance(x, Ref)] + list(centre)
    changes = [
        [(each, row, _changed(rng, each, centre[row], known, wraps)) for _ in range(CHANGES)]
        for _, each, row in sorted(focus, key=lambda each: each[0])
    ]
    for parameter, row, value in filter(None, (x for turn in zip_longest(*changes) for x in turn)):
        if allows(parameter, value):
            values = (*centre[:row], value, *centre[row + 1 :])
            is_derived = row in instance.constraint.derived_rows(instance.layout)
            yield values if is_derived else instance.constraint.completed(values)


def _changed(rng: Random, parameter: Parameter, old: Value, known: Sequence[Value], wraps: Wraps) -> Value:
    """A value that differs a little, or by as much as a narrow integer loses when it wraps."""
    if parameter.type == "bool":
        return 1 - old
    if not parameter.holds_sets:
        if wraps is None or rng.random() > WRAPPED_SHARE:
            return old + rng.choice((-1, 1))
        return _wrapped(old) if wraps == "count" else old - WRAP * (1 if old > 0 else -1)
    sets = [each for each in known if isinstance(each, Multiset) and each] or [Multiset([1])]
    other = rng.choice((sets[0], sets[-1], rng.choice(sets)))
    if parameter.is_array and rng.random() < 0.3:
        return other if parameter.type == "multiset" else Multiset(other.support)
    source = rng.choice((old or other, other))
    members = sorted(source.support, key=lambda v: (source.count(v), v))
    v = rng.choice((members[-1], members[-1], rng.choice(members), members[-1] + 1))
    if parameter.type == "set":
        return old ^ {v}
    return old.with_counts({v: rng.choice((abs(old.count(v) - 1), old.count(v) + 1, _wrapped(old.count(v))))})


def _wrapped(count: int) -> int:
    """A count that has lost the carry out of a byte, or a smaller one that out of four bits."""
    return count - 256 if count >= 256 else count - 16 if count >= 16 else count


def cost_of(instance: Instance) -> int:
    """The number of assignments, in which the widest cell or integer counts for no more than a few.

    Completeness is judged with an integer's holes filled, unless its values are as far apart as a wrap.
    """
    widths, derived = [1], instance.constraint.derived_rows(instance.layout)
    for row, domain in enumerate(instance.domains):
        if isinstance(domain, IntDomain | Range):
            span = domain.high - domain.low
            widths.append(span + 1 if span < WRAP else span - WRAP + 2)
        elif domain.lb is not domain.ub and row not in derived:
            widths += [gap + 1 for gap in (domain.ub - domain.lb).counts().values()]
    return prod(widths) // max(widths) * min(max(widths), WIDEST_COUNTED)

"""Extreme numbers, drawn together. A sum or a difference overflows only if two of its terms are large."""

from dataclasses import replace
from random import Random

from propagators.model import Instance, Range
from verify.engine.generation.case import Case
from verify.engine.generation.rebuilding import renamed
from verify.engine.generation.rounds import LARGEST_VALUE
from verify.engine.generation.stretched import with_large_sizes

SHARE = 0.15  # of all cases
# Powers of two at which machine integers wrap, or a solver's own limits lie.
_WIDTHS = (7, 8, 15, 16, 30, 31, 31, 31, 31, 31, 32, 32, 32, 32, 52)


def with_extremes(rng: Random, case: Case) -> Case:
    """Raise the sizes' and k's high ends, or move the values outwards, or both. No solution is lost."""
    instance, how = case.instance, rng.random()
    has_numbers = instance.parts.has_card or instance.parts.has_k
    width = rng.choice(_WIDTHS)
    if has_numbers and how < 0.85:
        case = replace(case, instance=_with_large_numbers(rng, instance, 2**width))
    if not has_numbers or how > 0.6:
        case = renamed(case, _far_values(rng, instance.values, 2**width)) or case
    return case


def _with_large_numbers(rng: Random, instance: Instance, limit: int) -> Instance:
    instance = with_large_sizes(rng, instance, limit)
    if (k := instance.k) is not None and (rng.random() < 0.75 or not instance.parts.has_card):
        return replace(instance, k=Range(k.low, max(k.high, limit - rng.choice((0, 1, 1)))))
    return instance


def _far_values(rng: Random, values: list[int], limit: int) -> dict[int, int]:
    """New names in the same order: all at the top of the range, all at its bottom, or some at each end."""
    limit = min(max(limit, len(values)), LARGEST_VALUE)
    low = rng.choice((0, len(values), rng.randint(0, len(values)), len(values) // 2))
    top = limit - rng.choice((0, 1, 1))
    names = [*range(-limit, low - limit), *range(top + 1 - (len(values) - low), top + 1)]
    return dict(zip(values, names, strict=True))

"""Extreme numbers, drawn together. A sum or a difference overflows only if two of its terms are large."""

from dataclasses import replace
from random import Random

from propagators.model import Instance, Range, Var
from verify.generation.case import Case
from verify.generation.planted.draft import LARGEST_VALUE
from verify.generation.rebuilding import renamed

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
    """The high ends are each at the limit, or share it between them, so that their sum just wraps."""
    n, how, edge = len(instance.vars), rng.random(), limit - rng.choice((0, 1, 1))
    highs = [0 if var.card is None else var.card.high for var in instance.vars]
    chosen = rng.sample(range(n), rng.choice((min(n, 2), n)))
    if how < 0.4:
        for i in chosen:
            highs[i] = edge
    elif chosen:
        for i in chosen:
            highs[i] = limit // len(chosen)
        highs[chosen[0]] += limit + rng.choice((0, 0, 0, 1, -1)) - sum(highs)
    variables = [
        Var(var.lb, var.ub, var.card and Range(var.card.low, max(var.card.high, high)), var.name)
        for var, high in zip(instance.vars, highs, strict=True)
    ]
    k = instance.k
    if k is not None and (rng.random() < 0.75 or not instance.parts.has_card):
        k = Range(k.low, max(k.high, edge))
    return Instance(instance.constraint, variables, kind=instance.kind, union=instance.union, k=k)


def _far_values(rng: Random, values: list[int], limit: int) -> dict[int, int]:
    """New names in the same order: all at the top of the range, all at its bottom, or some at each end."""
    limit = min(max(limit, len(values)), LARGEST_VALUE)
    low = rng.choice((0, len(values), rng.randint(0, len(values)), len(values) // 2))
    top = limit - rng.choice((0, 1, 1))
    names = [*range(-limit, low - limit), *range(top + 1 - (len(values) - low), top + 1)]
    return dict(zip(values, names, strict=True))

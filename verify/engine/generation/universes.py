"""The values that sets are drawn from."""

from collections.abc import Collection, Sequence
from random import Random
from typing import Literal

from verify.engine.generation.choices import weighted

# What a frame has beyond arrays of one length, with different variables, over the values 1, 2, 3 and so on.
Quirk = Literal["repeats", "empty array", "lengths", "offset", "negative", "gaps", "far", "literals"]

# Powers of two at which machine integers wrap, or a solver's own limits lie. Most integers have 32 bits.
WIDTHS = (6, 6, 7, 8, 10, 15, 16, 30, 31, 31, 31, 32, 32, 32)
# A narrow integer confuses congruent values, and the span of values at both ends overflows it.
_FAR_APART = {"congruent": 6, "across an edge": 3, "at both ends": 5, "some near zero": 4, "scattered": 2}


def universe(rng: Random, size: int, quirks: Collection[Quirk], largest: int) -> Sequence[int]:
    """So many values in rising order, of which none is much beyond ±`largest`."""
    if "far" in quirks:
        return _far_apart(rng, size, largest)
    start = rng.choice((1, 1, 1, 0))
    if "negative" in quirks:
        start = -rng.randint(1, size + 1)
    elif "offset" in quirks:
        start = rng.choice((0, 0, 1, 2, 4))
    if "gaps" in quirks:
        return sorted(rng.sample(range(start, start + rng.choice((2, 2, 4)) * size + 1), size))
    return range(start, start + size)


def _far_apart(rng: Random, size: int, largest: int) -> Sequence[int]:
    edge = rng.choice([2**width for width in WIDTHS if 2**width <= largest])
    low, top = rng.randint(size > 1, max(size - 1, 0)), max(edge, size + 1) + rng.choice((-1, -1, 0, 1, 37))
    highs = range(top + 1 - (size - low), top + 1)
    match weighted(rng, _FAR_APART):
        case "congruent":
            start = rng.randint(-1, 0)
            return [edge * (start + i // 2 + i % 2) + i // 2 + 1 for i in range(size)]
        case "across an edge":
            start = rng.choice((edge, edge, -edge)) - low
            return range(start, start + size)
        case "at both ends":
            return [*range(-edge, low - edge), *highs]
        case "some near zero":
            start = rng.choice((0, 1))
            return [*range(start, start + low), *highs]
    reach = max(rng.choice((edge, largest)), size)
    return sorted([-reach, reach, *rng.sample(range(1 - reach, reach), size)][:size])

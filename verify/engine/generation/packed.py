"""Cases that can share one call of a solver.

A frame costs more to draw than a packed case costs to solve, so a lap draws a few and varies the richer ones.
"""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from propagators.model import Instance, Target
from propagators.model.orders import SetOrder
from verify.engine.generation.case import Case
from verify.engine.generation.framed import fixed_case, framed_case
from verify.engine.generation.models import CANDIDATES, Models, changed, from_frame, search_order
from verify.engine.generation.plan import Plan, plan_for
from verify.oracles.frame import Frame, Values, covers, suits_a_table
from verify.runtime.budget import Deadline

_DRAWN = ("plain", "second from 0", "negative", "first from 0", "both from 0", "offset", "gaps", "larger")
# A short audit ends within its first lap, so each family comes once before any comes again.
_VARIED = (
    *("empty constant 1", "repeat 1", "constant 1", "no solution", "empty constant 2", "sizes", "constant 2"),
    *("repeat 2", "empty variable", "constants", "empty constant 3", "outside 2", "fixed to break it"),
    *("no solution", "constant 3", "no solution", "outside 1", "no solution", "constants that satisfy it"),
    "repeat 3",
)
LAP = len(_DRAWN) + len(_VARIED)
RICH_ENOUGH, RICH_IF_LARGER = 8, 100  # solutions, and as many non-solutions
TRIES = 4  # frames, the richest first, for a variation that keeps a solution
# A solver may keep a Boolean for each value in a set's range, and a pack prints sets that span all cases.
LARGEST_VALUE = 16
MOST_SOLUTIONS = 2048  # of one case; one with more would take as long as all the others in its pack


class Packed(NamedTuple):
    """The constraint is posted on the instance of `frame`, which `rests` at a solution outside its turn.

    That is the case's own instance, unless the case has no solution. Then its turn narrows the domains.
    The solver may give any of the `right` sets of solutions, since it may follow another order on sets.
    """

    family: str
    case: Case
    frame: Frame
    rests: Values
    right: tuple[frozenset[Values], ...]


def packed_lap(
    seed: int, target: Target, lap: int, source: Models, other_order: SetOrder | None, deadline: Deadline
) -> Iterator[Packed]:
    """Up to `LAP` cases. One is left out if it has a large value, or no solution to rest at."""
    rng = Random(f"{seed} {target.constraint} {target.kind} packed {lap}")
    for family, instance, frame in _lap(rng, plan_for(target, deadline), source, lap):
        if max(map(abs, frame.instance.values), default=0) > LARGEST_VALUE:
            continue
        frames = [frame, *([Frame(frame.instance.in_order(other_order), deadline)] if other_order else [])]
        shared = frozenset(frames[-1].solutions.assignments)
        rests = [each for each in frame.solutions.assignments if each in shared]
        if instance is frame.instance:
            right = tuple(frozenset(each.solutions.assignments) for each in frames)
        else:
            right = () if any(x.solutions.inside(instance.domains) for x in frames) else (frozenset(),)
        if right and 0 < len(rests) <= MOST_SOLUTIONS:
            yield Packed(family, Case(instance, search=search_order(rng)), frame, rng.choice(rests), right)


def _lap(rng: Random, plan: Plan, source: Models, lap: int) -> Iterator[tuple[str, Instance, Frame]]:
    bases = [_drawn(rng, plan, source, family) for family in _DRAWN]
    frames = [frame for _, frame in bases]
    yield from ((family, frame.instance, frame) for family, frame in zip(_DRAWN, frames, strict=True))
    for family in _VARIED:
        if family in ("no solution", "fixed to break it"):
            frame = max(rng.sample(frames, CANDIDATES), key=lambda each: each.richness)
            if frame.richness and suits_a_table(frame.instance):
                is_clash = family == "no solution"
                case = framed_case(rng, frame, "clash") if is_clash else fixed_case(rng, frame, False)
                if _only_loses_values(frame.instance, case.instance):
                    yield family, case.instance, frame
            continue
        is_framed = family.startswith(("outside", "constants that"))
        for base, frame in sorted(rng.sample(bases, TRIES), key=lambda each: -each[1].richness):
            varied = from_frame(rng, plan, frame, family, lap) if is_framed else changed(rng, base, family)
            if varied is not None and (own := Frame(varied.instance, plan.deadline)).solutions.assignments:
                frames.append(own)
                yield family, own.instance, own
                break
        else:  # The constraint may take no constants, say.
            frames.append(own := _drawn(rng, plan, source, "plain")[1])
            yield "plain", own.instance, own


def _drawn(rng: Random, plan: Plan, source: Models, family: str) -> tuple[Case, Frame]:
    """The first frame that is rich enough, or else the richest of a few."""
    tried, enough = list[tuple[Case, Frame]](), RICH_IF_LARGER if family == "larger" else RICH_ENOUGH
    while len(tried) < CANDIDATES and not (tried and tried[-1][1].richness >= enough):
        case = source.candidate(rng, plan, family)
        tried.append((case, Frame(case.instance, plan.deadline)))
    return max(tried, key=lambda each: each[1].richness)


def _only_loses_values(wide: Instance, narrow: Instance) -> bool:
    """A turn in a pack does not narrow a size."""
    sizes = ([getattr(domain, "card", None) for domain in each.domains] for each in (wide, narrow))
    return covers(wide, narrow) and next(sizes) == next(sizes)

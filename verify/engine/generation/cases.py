"""Case number i of an audit, which depends only on the seed and the target."""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from propagators.model import Constraint, PaperConstraint, Target
from verify.engine.generation.case import Case
from verify.engine.generation.constants import constants_alone, with_a_constant_outside
from verify.engine.generation.deep import deep_dive
from verify.engine.generation.framed import framed_case
from verify.engine.generation.planted.source import Planted, is_quick_to_list
from verify.engine.generation.rounds import STRETCHED, STRETCHED_DIVE, FrameSlot, Source
from verify.engine.generation.searched.source import Searched
from verify.engine.generation.stretched import stretched
from verify.oracles.frame import Frame
from verify.runtime.budget import NEVER, Deadline

REMEMBERED_FRAMES = 24

_frames: dict[tuple[int, Target, FrameSlot, int], Frame] = {}


class Generated(NamedTuple):
    """`frame` is one that the case lies in, if any. Its table judges the case, and gives quick cases."""

    family: str
    case: Case
    frame: Frame | None = None


def source_of(constraint: Constraint) -> Source:
    return Planted() if isinstance(constraint, PaperConstraint) else Searched(constraint.has_formula)


def generate(
    seed: int, target: Target, number: int, deadline: Deadline = NEVER, source: Source | None = None
) -> Generated:
    source = source or source_of(target.constraint)
    round, (names, slot) = number // len(source.turns), source.turns[number % len(source.turns)]
    visit, place = divmod(round, len(families := names.split("|")))
    family = families[place]
    rng = Random(f"{seed} {target.constraint} {target.kind} {number}")
    if slot is None:
        case = source.case(rng, target, family, number, deadline)
        is_small = isinstance(source, Planted) and is_quick_to_list(case.instance)
        return Generated(family, case, Frame(case.instance, deadline) if is_small else None)
    frame = _frame(seed, target, slot, round, deadline)
    if family in (STRETCHED, STRETCHED_DIVE):
        is_dive = family == STRETCHED_DIVE
        large = stretched(seed, frame, round, deadline)
        if large is not None and (large.has_a_solution or not is_dive):
            return Generated(
                large.family, large.case(rng, is_dive), None if large.stays_fixed else large.frame
            )
        family = "settled"  # Solutions are rare where none would grow.
    if family == "deep":
        return Generated(family, deep_dive(rng, frame, with_room=visit % 2 == 0), frame)
    if family == "constants":
        return Generated(family, constants_alone(rng, frame, is_solution=visit % 2 == 1))
    if family == "outside":
        return Generated(family, with_a_constant_outside(rng, frame, visit))
    return Generated(family, source.varied(rng, framed_case(rng, frame, family)), frame)


def smaller_cases(rng: Random, like: Case, deadline: Deadline) -> Iterator[Case]:
    """Fresh cases that are likely to be smaller than `like`. The shrinker calls it when no cut helps."""
    return source_of(like.instance.constraint).smaller(rng, like, deadline)


def _frame(seed: int, target: Target, slot: FrameSlot, number: int, deadline: Deadline) -> Frame:
    key = (seed, target, slot, number)
    if (frame := _frames.get(key)) is None:
        rng = Random(f"{seed} {target.constraint} {target.kind} {slot.name} {number}")
        wide = source_of(target.constraint).frame(rng, target, slot, number, deadline)
        for oldest in list(_frames)[:-REMEMBERED_FRAMES]:
            _frames.pop(oldest, None)
        frame = _frames[key] = Frame(wide, deadline)
    return frame

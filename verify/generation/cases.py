"""Case number i of an audit, which depends only on the seed and the target."""

from random import Random
from typing import NamedTuple

from propagators.model import AnyConstraint, Constraint, Target
from verify.budget import NEVER, Deadline
from verify.generation import framed
from verify.generation.case import Case
from verify.generation.planted.source import Planted
from verify.generation.searched.source import Searched
from verify.generation.source import ROUND, FrameSlot, Source
from verify.oracles.frame import Frame

REMEMBERED_FRAMES = 24

_frames: dict[tuple[int, Target, FrameSlot, int], Frame] = {}


class Generated(NamedTuple):
    """`frame` is the one that the case was cut from, if any. A judge can answer from its table."""

    family: str
    case: Case
    frame: Frame | None = None


def source_of(constraint: AnyConstraint) -> Source:
    return Planted() if isinstance(constraint, Constraint) else Searched(constraint.has_encodings)


def generate(
    seed: int, target: Target, number: int, deadline: Deadline = NEVER, source: Source | None = None
) -> Generated:
    source = source or source_of(target.constraint)
    family, slot = source.turns[number % ROUND]
    rng = Random(f"{seed} {target.constraint} {target.kind} {number}")
    if slot is None:
        return Generated(family, source.case(rng, target, family, deadline))
    frame = _frame(seed, target, slot, number // ROUND // slot.rounds, deadline)
    return Generated(family, source.varied(rng, framed.FAMILIES[family](rng, frame)), frame)


def _frame(seed: int, target: Target, slot: FrameSlot, number: int, deadline: Deadline) -> Frame:
    key = (seed, target, slot, number)
    if (frame := _frames.get(key)) is None:
        rng = Random(f"{seed} {target.constraint} {target.kind} {slot.name} {number}")
        frame = Frame(source_of(target.constraint).frame(rng, target, slot, number, deadline), deadline)
        for oldest in list(_frames)[:-REMEMBERED_FRAMES]:
            _frames.pop(oldest, None)
        _frames[key] = frame
    return frame

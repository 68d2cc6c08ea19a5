"""The source of cases for the paper's constraints."""

from collections.abc import Iterator
from random import Random

from propagators.model import Instance, PaperConstraint, Target
from verify.engine.generation.case import Case, Decision, narrow
from verify.engine.generation.planted import extremes, families
from verify.engine.generation.planted.draft import Draft
from verify.engine.generation.rounds import AT_TIMES_DEEP, ROUND, STRETCHED, STRETCHED_DIVE, FrameSlot, Turn
from verify.engine.generation.steps import case_around, towards
from verify.oracles.enumeration import assignments
from verify.runtime.budget import Deadline

FRESH_TRIES = 400
OWN_FRAME_UP_TO = 256  # assignments

_FRAME = FrameSlot("small", (256, 512, 1024))
_FRAMED = ("tight", "dive*", AT_TIMES_DEEP, STRETCHED, STRETCHED_DIVE)
# Each half of a round has one case of each of `FAMILIES_IN_TURN`. A star marks the frame's dive.
_NAMES = (
    *("tiny", "boundary", "loose", "fixed", "clash", "hall", "dive", "large", "tight", "settled"),
    *("crowded", "dive*", "large", "boundary", "embedded", "medium", STRETCHED, STRETCHED_DIVE),
    *("fixed", AT_TIMES_DEEP),
)


def _parts(target: Target) -> PaperConstraint:
    assert isinstance(target.constraint, PaperConstraint)
    return target.constraint


def _case(rng: Random, draft: Draft, dive: bool) -> Case:
    return case_around(rng, *draft.finish(), dive)


def is_quick_to_list(instance: Instance) -> bool:
    """Whether a table of its assignments costs no more than the SAT calls that it would save."""
    if instance.k is not None and instance.k.high - instance.k.low > 8:
        return False
    limit = OWN_FRAME_UP_TO * 5 // max(5, len(instance.vars), len(instance.values) // 8)
    return len(instance.vars) <= 10 and assignments(instance, limit) <= limit


class Planted:
    turns = tuple(Turn(name.rstrip("*"), _FRAME if name in _FRAMED else None) for name in _NAMES)

    def case(self, rng: Random, target: Target, family: str, number: int, deadline: Deadline) -> Case:
        if family in families.FAMILIES_IN_TURN:
            draft = families.FAMILIES_IN_TURN[family](rng, _parts(target), target.kind, 2 * number // ROUND)
        else:
            draft = families.FAMILIES[family](rng, _parts(target), target.kind)
        if family == "dive" and rng.random() < 0.5:
            draft.loosen_sizes()
        case = _case(rng, draft, family == "dive")
        return extremes.with_extremes(rng, case) if rng.random() < extremes.SHARE else case

    def frame(
        self, rng: Random, target: Target, slot: FrameSlot, number: int, deadline: Deadline
    ) -> Instance:
        """Wide bounds, narrowed towards the planted assignment until they can be enumerated."""
        instance, planted = families.wide_open(rng, _parts(target), target.kind).finish()
        if instance.k is not None:
            instance = narrow(instance, (Decision(len(instance.domains) - 1, 0, "ub", (planted.k or 0) + 2),))
        limit, decisions = rng.choice(slot.assignments), towards(instance, planted.vars)
        rng.shuffle(decisions)
        while decisions and assignments(instance, limit) > limit:
            instance = narrow(instance, (decisions.pop(),))
        return instance

    def varied(self, rng: Random, case: Case) -> Case:
        return case

    def smaller(self, rng: Random, like: Case, deadline: Deadline) -> Iterator[Case]:
        target, length = like.instance.target, len(like.instance.vars)
        for _ in range(FRESH_TRIES if 2 < length <= 8 else 0):
            draft = families.smaller(rng, _parts(target), target.kind, rng.randrange(2, length))
            yield _case(rng, draft, like.dive)

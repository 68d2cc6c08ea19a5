"""The source of cases for the paper's constraints."""

from collections.abc import Iterator
from random import Random

from propagators.model import Constraint, Instance, Target
from verify.budget import Deadline
from verify.generation.case import Case, Decision, narrow
from verify.generation.planted import extremes, families
from verify.generation.planted.draft import Draft
from verify.generation.source import FrameSlot, Turn
from verify.generation.steps import case_around, towards
from verify.oracles.enumeration import assignments

FRESH_TRIES = 400

_FRAME = FrameSlot("small", (256, 512, 1024))
_NAMES = (
    "tiny loose hall fixed boundary dive settled clash tight large "
    "crowded dive clash boundary embedded medium crowded dive fixed exchange"
)


def _parts(target: Target) -> Constraint:
    assert isinstance(target.constraint, Constraint)
    return target.constraint


def _case(rng: Random, draft: Draft, dive: bool) -> Case:
    return case_around(rng, *draft.finish(), dive)


class Planted:
    turns = tuple(Turn(name, _FRAME if name in ("tight", "exchange") else None) for name in _NAMES.split())

    def case(self, rng: Random, target: Target, family: str, deadline: Deadline) -> Case:
        draft = families.FAMILIES[family](rng, _parts(target), target.kind)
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

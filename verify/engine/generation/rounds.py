"""What the generator needs from a way of making instances."""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple, Protocol

from propagators.model import Instance, Target
from verify.engine.generation.case import Case
from verify.runtime.budget import Deadline

ROUND = 20  # cases, in which every family and every frame has its turn
# Every integer up to here is exact as a double, so a subject in any language can read it.
LARGEST_VALUE = 2**53 - 1


class FrameSlot(NamedTuple):
    """One of a round's frames. It has about one of these numbers of `assignments`."""

    name: str
    assignments: tuple[int, ...]


class Turn(NamedTuple):
    """One case of a round: from a family that every source shares if it has a `frame`.

    Families that are joined by "|" take the turn one after another, a round each.
    """

    family: str
    frame: FrameSlot | None = None


# The two turns of a round that go to its stretched instance.
STRETCHED, STRETCHED_DIVE = "stretched", "stretched dive"
AT_TIMES_DEEP = "exchange|deep|exchange|exchange"  # A deep dive is costly, and a few of them are enough.


class Source(Protocol):
    """A constraint whose solutions we know how to build has one source. Any other is searched."""

    @property
    def turns(self) -> tuple[Turn, ...]: ...

    def frame(
        self, rng: Random, target: Target, slot: FrameSlot, number: int, deadline: Deadline
    ) -> Instance:
        """The widest instance of the slot's frame with this number."""

    def case(self, rng: Random, target: Target, family: str, number: int, deadline: Deadline) -> Case:
        """The case with this number, from one of the source's own families, which need no frame."""

    def varied(self, rng: Random, case: Case) -> Case:
        """A case from a frame, at times with changes that the frame does not have."""

    def smaller(self, rng: Random, like: Case, deadline: Deadline) -> Iterator[Case]:
        """Fresh cases that are likely to be smaller than `like`, for the shrinker."""

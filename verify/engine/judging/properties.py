"""The properties of a propagator: which of them a run demands, and what a breach of one looks like."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, Protocol, get_args

from propagators.model import Assignment, Instance, Result
from propagators.model.constraint import Level
from propagators.model.errors import chosen
from propagators.model.orders import SetOrder
from verify.engine.generation.case import Case, Op, Request
from verify.engine.judging.listing import Mismatch
from verify.engine.subjects.base import Forbidding

Property = Literal[
    "sound", "checking", "contracting", "responsive", "stateful", "complete", "idempotent", "monotone"
]
PROPERTIES: tuple[str, ...] = get_args(Property)

# Only a subject that claims a level of consistency must have these. For the others they are counted.
PRUNING = ("complete", "idempotent", "monotone")

# In place of a property, when two of our oracles disagree. It says nothing about the subject.
ORACLES_DISAGREE = "oracles"

Exchange = tuple[Op, Instance, Result | None]


@dataclass(frozen=True)
class Expectation:
    """`--expect`, and the properties that `--require` adds to it.

    A solver that has been found to follow an `other_order` on sets is not blamed for that again.
    """

    strength: Level
    required: frozenset[str] = frozenset()
    other_order: SetOrder | None = None

    def demands(self, name: str, instance: Instance) -> bool:
        """A level says nothing of a fixpoint that would take seeing through a repeated variable or a size."""
        if name not in PRUNING or name in self.required:
            return True
        return self.strength != "sound" and (name == "complete" or not instance.has_repeats_or_sizes)


def required_properties(names: Iterable[str]) -> frozenset[str]:
    listed = [names] if isinstance(names, str) else list(names)
    return frozenset(chosen("property", name, PROPERTIES) for name in listed)


class Seen(Protocol):
    """What a violation on an instance and one on a whole model have in common."""

    @property
    def message(self) -> str: ...

    @property
    def confirmed(self) -> bool: ...

    @property
    def property(self) -> str: ...


@dataclass(frozen=True)
class Violation:
    """On `case`, the subject was `given` an instance and answered `got`, which breaks `property`.

    It is not `confirmed` while it rests on the reference's word alone. `history` is what the subject had
    been asked before the case, for a fault that does not show without it.
    """

    property: str
    message: str
    case: Case
    given: Instance
    got: Result | None = None
    right: Result | None = None
    lost: Assignment | None = None
    stderr: str = ""
    sequence: tuple[Exchange, ...] = ()
    confirmed: bool = True
    history: tuple[Request, ...] = field(default=(), compare=False, repr=False)
    mismatch: Mismatch | None = field(default=None, compare=False)  # for a solver's list of solutions
    forbidding: Forbidding | None = field(default=None, compare=False)  # what a solver's model ruled out

    def invented(self) -> Assignment | None:
        """A solver's solution that is none."""
        if self.mismatch is None or not self.mismatch.invented:
            return None
        return self.given.assignment(self.mismatch.invented[0])

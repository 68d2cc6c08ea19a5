"""What became of each thing that a solver claimed of a whole model."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from propagators.model import Target
from verify.engine.generation.model_case import ModelCase
from verify.oracles.models.question import Breach, Values


@dataclass(frozen=True)
class ModelViolation:
    """The solver's answer to `case` breaks `property`. `message` completes "the solver …".

    `values` are the solution that it invented, lost or failed to reach, and `shown` has them in the user's words.
    """

    property: str
    message: str
    case: ModelCase
    values: Values = field(default_factory=dict)
    shown: Sequence[str] = ()
    breaches: Sequence[Breach] = ()
    trusted: str = ""
    stderr: str = ""
    confirmed: bool = True  # It always is, since it rests on a predicate or on an oracle's proof.

    def target(self) -> Target:
        return self.case.target

    def broken(self) -> frozenset[str]:
        """The names and operators of the constraints that an invented solution breaks."""
        return frozenset(name for x in self.breaches for name in re.findall(r"\w+(?=\()", x.constraint))


@dataclass
class Claim:
    """It is open until it is confirmed or has a violation. `words` completes "the solver says that …"."""

    words: str
    is_confirmed: bool = False
    violations: list[ModelViolation] = field(default_factory=list)
    reasons: list[str] = field(default_factory=list)  # why some of it is not confirmed

    @property
    def unchecked(self) -> list[str]:
        if self.reasons or self.is_confirmed or self.violations:
            return [f"{self.words}: {reason}" for reason in dict.fromkeys(self.reasons)]
        return [f"{self.words}: it was not reached"]


class Printed(NamedTuple):
    """The solver printed `count` different solutions, of which so many are `confirmed`."""

    count: int = 0
    confirmed: int = 0


@dataclass
class Judgement:
    """`claims` are by their short names. `trusted` is what the confirmations rest on beside our predicates."""

    claims: dict[str, Claim] = field(default_factory=dict)
    printed: Printed = Printed()  # noqa: RUF009
    trusted: dict[str, None] = field(default_factory=dict)
    seconds: float = 0.0  # that the solver took

    @property
    def violations(self) -> list[ModelViolation]:
        return [each for claim in self.claims.values() for each in claim.violations]

    @property
    def unchecked(self) -> list[str]:
        if not self.claims:
            return ["the solver's answer: the time ran out before it came"]
        return [each for claim in self.claims.values() for each in claim.unchecked]

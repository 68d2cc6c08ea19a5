"""What became of each thing that a solver claimed of a whole model."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from verify.engine.generation.model_case import ModelCase
from verify.oracles.models.question import Breach, Values


class Cost(NamedTuple):
    """How long the solver took, and how many solutions it printed."""

    seconds: float = 0.0
    solutions: int = 0


@dataclass(frozen=True)
class ModelViolation:
    """The solver's answer to `case` breaks `property`. `message` completes "the solver …".

    `values` are the solution that it invented, lost or failed to reach, and `shown` has them in the user's
    words.
    """

    property: str
    message: str
    case: ModelCase
    values: Values = field(default_factory=dict)
    shown: Sequence[str] = ()
    breaches: Sequence[Breach] = ()
    trusted: str = ""
    stderr: str = ""
    cost: Cost = Cost()  # noqa: RUF009
    confirmed: bool = True  # It always is, since it rests on a predicate or on an oracle's proof.

    def broken(self) -> frozenset[str]:
        """The constraints that an invented solution breaks: their names in FlatZinc, their places in
        MiniZinc.
        """
        if self.case.model.suffix == ".mzn":
            return frozenset(each.place for each in self.breaches)
        return frozenset(
            x.constraint.partition("(")[0] if x.item is not None else "a domain" for x in self.breaches
        )


@dataclass
class Claim:
    """It is open until it is confirmed or has a violation. `words` completes "the solver says that …".

    The run itself, which may crash or be cut short, is a claim with no words.
    """

    words: str = ""
    is_confirmed: bool = False
    violations: list[ModelViolation] = field(default_factory=list)
    reasons: list[str] = field(default_factory=list)  # why some of it is not confirmed

    @property
    def unchecked(self) -> list[str]:
        is_settled = self.is_confirmed or self.violations
        reasons = dict.fromkeys(self.reasons or ([] if is_settled else ["it was not reached"]))
        return [f"that {self.words}: {reason}" if self.words else reason for reason in reasons]


class Printed(NamedTuple):
    """The solver printed so many `different` solutions, of which so many are `confirmed`."""

    different: int = 0
    confirmed: int = 0


@dataclass
class Judgement:
    """`claims` are by their short names.

    `trusted` is what the confirmations rest on beside our predicates.
    """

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
            return ["the time ran out before the solver had answered"]
        return [each for claim in self.claims.values() for each in claim.unchecked]

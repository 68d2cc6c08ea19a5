"""A case that is a whole model."""

from dataclasses import dataclass, field
from typing import Any

from propagators.formats.written import Written
from propagators.model import Constraint, Kind, Target
from propagators.model.extras import Extras
from propagators.model.orders import DEFAULT_ORDER, SetOrder
from propagators.model.signature import Parameter
from verify.oracles.models.question import Values

EXPRESSIONS = "expressions"  # the family of generated models


@dataclass(frozen=True, eq=False)
class WholeModels(Constraint):
    """It stands where a constraint does in audits, accounts and findings.

    Each model brings its own meaning.
    """

    name: str = "model"
    order: SetOrder = DEFAULT_ORDER

    @property
    def kinds(self) -> tuple[Kind, ...]:
        return ("set",)

    @property
    def summary(self) -> str:
        return "all the constraints of a model hold"

    def signature(self, kind: Kind) -> tuple[Parameter, ...]:
        return ()

    def holds(self, *arguments: Any) -> bool:
        raise TypeError("a whole model is judged by its own oracle")

    @property
    def extras(self) -> Extras:
        return Extras()

    @property
    def set_order(self) -> SetOrder:
        return self.order

    def in_order(self, order: SetOrder) -> "WholeModels":
        return WholeModels(self.name, order)

    @property
    def _identity(self) -> tuple[object, ...]:
        return self.name, self.order


@dataclass(frozen=True)
class ModelCase:
    """With `asks_all`, the solver is asked for all solutions. With a saved `output`, no solver is run.

    The `hint` may be a solution. It saves the oracle a search, and is never trusted.
    """

    model: Written
    topic: WholeModels = WholeModels()
    asks_all: bool = False
    output: str | None = None
    hint: Values = field(default_factory=dict, compare=False)

    @property
    def is_drawn(self) -> bool:
        """Whether we generated it, or shrank it from one that we did. It is then tiny, and valid."""
        return self.topic.name == EXPRESSIONS and self.model.suffix == ".mzn"

    @property
    def target(self) -> Target:
        return Target(self.topic, "set")

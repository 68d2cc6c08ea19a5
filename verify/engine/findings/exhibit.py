"""A counterexample, ready to be shown in any form of report."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from propagators.model import Instance, Result
from verify.oracles.counting.reasons import Reason


@dataclass
class Exhibit:
    """A counterexample: what was `given`, the `answers` to hold against each other, and `notes`.

    The `reasons` say why the first answer should have pruned more. A picture marks the first one's Hall set.
    """

    key: str
    title: str
    message: str
    given: Instance | None = None
    answers: list[tuple[str, Result]] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)
    reasons: Sequence[Reason] = ()

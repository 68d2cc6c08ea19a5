"""A counterexample, ready to be shown in any form of report."""

from dataclasses import dataclass, field

from propagators.model import Instance, Result


@dataclass
class Exhibit:
    """A counterexample: what was `given`, the `answers` to hold against each other, and `notes`."""

    key: str
    title: str
    message: str
    given: Instance | None = None
    answers: list[tuple[str, Result]] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)

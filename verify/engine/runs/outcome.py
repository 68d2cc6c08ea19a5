"""What became of one thing that a run was asked. The run's account is made of these."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

UNFINISHED = "the run ended before its work was done"

# A "known" item has only faults that are known already. An "unsupported" one is lacking in the subject.
Status = Literal["pass", "fail", "known", "unsupported", "undecided"]


class Outcome(NamedTuple):
    """The `reasons` say why an item is left open, or lacking."""

    status: Status = "undecided"
    reasons: Sequence[str] = (UNFINISHED,)

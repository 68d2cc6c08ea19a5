"""A case: an instance, and the narrowings to try on it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from propagators.model import Assignment, Bounds, Instance
from propagators.model.cells import counts_at, with_counts
from propagators.model.domains import SetDomain, is_empty
from verify.subjects.base import Request


class Decision(NamedTuple):
    """In the cell `value` of a row, raise the least count ("lb") or lower the greatest ("ub") to `copies`.

    For an integer x, `(row, 3, "ub", 0)` is x ≠ 3, and `(row, 3, "lb", 1)` is x = 3.
    """

    row: int
    value: int
    side: Literal["lb", "ub"]
    copies: int


# The decisions of one push. The empty step is a pop.
Step = tuple[Decision, ...]
POP: Step = ()


@dataclass(frozen=True)
class Case:
    """In a `dive`, the steps are pushes and pops. Otherwise each one tests monotonicity.

    Steps do not depend on the subject's answers, and one that no longer applies is passed over, so any
    part of a case is again a case. `planted` is a solution, or a near miss; it is checked before use.
    `before` holds requests to make first, for a fault that needs them. For a solver that lists all
    solutions, `search` chooses the order of its search, and 0 leaves that to the solver.
    """

    instance: Instance
    steps: tuple[Step, ...] = ()
    dive: bool = False
    planted: Assignment | None = None
    before: tuple[Request, ...] = ()
    search: int = 0


def narrow(instance: Instance, step: Step) -> Instance:
    """The instance after a step's decisions. None of them empties a domain, or breaks a precondition."""
    constraint, given = instance.constraint, instance.domains
    rows = list(given)
    for row, value, side, copies in step:
        low, high = counts_at(rows[row], value)
        count = min(max(copies, low), high)
        if count == (low if side == "lb" else high):
            continue
        new = with_counts(rows[row], {value: (count, high) if side == "lb" else (low, count)})
        size = None if constraint.constrains_sizes else getattr(given[row], "card", None)
        if size is None or not (isinstance(new, Bounds) and is_empty(Bounds(new.lb, new.ub, size))):
            rows[row] = new
    narrower = instance.with_domains(rows)
    if constraint.has_precondition and constraint.broken_precondition(narrower.arguments):
        return instance
    return narrower


def undecided_occurrences(instance: Instance) -> int:
    return sum(len(row.ub) - len(row.lb) for row in instance.domains if isinstance(row, SetDomain))

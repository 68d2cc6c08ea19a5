"""A case: an instance, and the narrowings to try on it."""

from dataclasses import dataclass
from itertools import groupby
from typing import Any, Literal, NamedTuple

from propagators.model import Assignment, Instance, Range, Target, Var
from propagators.model.cells import counts_at, with_counts
from propagators.model.domains import is_empty, renewed

Op = Literal["propagate", "post", "push", "pop"]
Request = tuple[Op, Instance]


class Decision(NamedTuple):
    """In the cell `value` of a row, raise the least count ("lb") or lower the greatest ("ub") to `copies`.

    For an integer x, `(row, 3, "ub", 0)` is x ≠ 3, and `(row, 3, "lb", 1)` is x = 3.

    The other sides name no cell. "min size" and "max size" narrow the row's size to `copies`. "depth" is a
    step of its own, which `to_depth` makes.
    """

    row: int
    value: int
    side: Literal["lb", "ub", "min size", "max size", "depth"]
    copies: int

    @property
    def is_on_a_cell(self) -> bool:
        return self.side in ("lb", "ub")


# The decisions of one push. The empty step is a pop.
Step = tuple[Decision, ...]
POP: Step = ()


def to_depth(depth: int) -> Step:
    """The step that pops, or pushes with no narrowing, until a dive is so many pushes deep.

    A search makes such a push whenever it branches on a variable of another constraint.
    """
    return (Decision(0, 0, "depth", depth),)


def depth_of(step: Step) -> int | None:
    return step[0].copies if step and step[0].side == "depth" else None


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

    @property
    def target(self) -> Target:
        return self.instance.target


def narrow(instance: Instance, step: Step) -> Instance:
    """The instance after a step's decisions. None of them empties a domain, or breaks a precondition."""
    rows = list(instance.domains)
    for (row, is_on_cells), run in groupby(step, lambda each: (each.row, each.is_on_a_cell)):
        decisions = list(run)
        if is_on_cells and isinstance(rows[row], Var):
            at_once = _with_bounds(rows[row], decisions)
            if not (at_once.card and is_empty(at_once)):
                rows[row] = at_once
                continue
        for decision in decisions:
            if is_on_cells or (decision.side != "depth" and row in instance.sizes):
                old, rows[row] = rows[row], _narrowed(rows[row], decision)
                is_emptied = isinstance(old, Var) and rows[row].card and is_empty(rows[row])
                if is_emptied and row in instance.with_rows(rows).domain_sizes:
                    rows[row] = old
    narrower = instance.with_rows(rows)
    return instance if narrower.broken_precondition else narrower


def _with_bounds(var: Var, decisions: list[Decision]) -> Var:
    """A set after some decisions on its cells. Each bound is copied once, however many they are."""
    lows: dict[int, int] = {}
    highs: dict[int, int] = {}
    for _, v, side, copies in decisions:
        low, high = lows.get(v, var.lb.count(v)), highs.get(v, var.ub.count(v))
        if side == "lb" and low < high and low < copies:
            lows[v] = min(copies, high)
        elif side == "ub" and low < high and copies < high:
            highs[v] = max(copies, low)
    if not (lows or highs):
        return var
    return Var(var.lb.with_counts(lows), var.ub.with_counts(highs), var.card, var.name)


def _narrowed(domain: Any, decision: Decision) -> Any:
    _, value, side, copies = decision
    low, high = counts_at(domain, value) if decision.is_on_a_cell else domain.card or (0, len(domain.ub))
    count = min(max(copies, low), high)
    ends = (count, high) if side in ("lb", "min size") else (low, count)
    if ends == (low, high):
        return domain
    if decision.is_on_a_cell:
        return renewed(domain, with_counts(domain, {value: ends}))
    return Var(domain.lb, domain.ub, Range(*ends), domain.name)

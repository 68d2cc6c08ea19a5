"""A case: an instance, and the narrowings to try on it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from propagators.model import Assignment, Bounds, Instance, Multiset, Range, Result, Var
from verify.subjects.base import Request

UNION, K = -1, -2


class Decision(NamedTuple):
    """Move one bound towards `count` copies of `value`; or, in row K, one end of k towards `count`."""

    row: int  # a variable's index, UNION or K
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
    `before` holds requests to make first, for a fault that needs them.
    """

    instance: Instance
    steps: tuple[Step, ...] = ()
    dive: bool = False
    planted: Assignment | None = None
    before: tuple[Request, ...] = ()


def take(step: Step, bounds: Result) -> Result:
    """The bounds after a step's decisions. No domain is ever left empty."""
    rows, k = list(bounds.rows), bounds.k
    for row, value, side, copies in step:
        if row == K:
            assert k is not None
            end = min(max(copies, k.low), k.high)
            k = Range(end, k.high) if side == "lb" else Range(k.low, end)
        else:
            lb, ub = rows[row].lb, rows[row].ub
            count = {value: min(max(copies, lb.count(value)), ub.count(value))}
            rows[row] = (
                Bounds(lb.with_counts(count), ub) if side == "lb" else Bounds(lb, ub.with_counts(count))
            )
    union = None if bounds.union is None else rows.pop()
    return Result("consistent", tuple(rows), union, k)


def undecided_occurrences(instance: Instance) -> int:
    return sum(len(row.ub) - len(row.lb) for row in instance.bounds.rows)


def renamed(case: Case, names: Mapping[int, int]) -> Case:
    """The case with other names for some values. Values that get one name are merged."""

    def bag(values: Multiset) -> Multiset:
        counts: dict[int, int] = {}
        for v, count in values.counts().items():
            name = names.get(v, v)
            counts[name] = max(count, counts.get(name, 0))
        return Multiset.from_counts(counts)

    old, planted = case.instance, case.planted
    variables = [Var(bag(var.lb), bag(var.ub), var.card, var.name) for var in old.vars]
    union = None if old.union is None else Bounds(bag(old.union.lb), bag(old.union.ub))
    if planted is not None:
        planted = Assignment(tuple(map(bag, planted.vars)), planted.union and bag(planted.union), planted.k)
    steps = tuple(tuple(d._replace(value=names.get(d.value, d.value)) for d in step) for step in case.steps)
    instance = Instance(old.constraint, variables, kind=old.kind, union=union, k=old.k)
    return replace(case, instance=instance, steps=steps, planted=planted)

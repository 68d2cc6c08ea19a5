"""Propagators that are right until a Hall set has more than 16, 64 or 1,000 values, or 16 or 64 variables.

Each takes the reference's result, finds the Hall sets in it, and goes wrong on those that are large.
"""

from dataclasses import dataclass, replace
from itertools import combinations, islice
from typing import NamedTuple

from propagators import FAILED, Bounds, Instance, Multiset, Var, decomposition, propagate
from tests.faults import Fault, variant

MOST_CANDIDATES = 200  # of a variable of `distinct`; one with more is in no Hall set here


class Hall(NamedTuple):
    """Its `items` are values, or for `distinct` candidate sets. It is `full` if it only lacks room."""

    rows: set
    items: set
    values: set
    full: bool


def items_of(instance, row, bounds):
    if instance.constraint != "distinct":
        return set(bounds.ub)
    low, high = (end - len(bounds.lb) for end in instance.vars[row].card)
    optional = sorted(bounds.ub - bounds.lb)
    sizes = range(max(low, 0), min(high, len(optional)) + 1)
    extras = (each for size in sizes for each in combinations(optional, size))
    return {bounds.lb.support.union(each) for each in islice(extras, MOST_CANDIDATES)}


def hall_sets(instance, right):
    """After BC, a Hall set shares nothing with the other variables. They come in the order of their rows."""
    groups = []
    for row, bounds in enumerate(right.vars):
        rows, items = {row}, items_of(instance, row, bounds)
        for other in [each for each in groups if not items.isdisjoint(each[1])]:
            groups.remove(other)
            rows, items = rows | other[0], items | other[1]
        groups.append((rows, items))
    for rows, items in sorted(groups, key=lambda group: min(group[0])):
        cards = [instance.vars[row].card for row in rows if instance.constraint.name.startswith("fc-")]
        values = {v for row in rows for v in right.vars[row].ub}
        if len(items) == (sum(card.low for card in cards) if cards else len(rows)):
            yield Hall(rows, items, values, False)
        elif instance.union and len(items & set(right.union.lb)) == sum(card.high for card in cards) > 0:
            yield Hall(rows, items, values, True)


def with_rows(result, rows):
    return replace(result, vars=tuple(rows.get(row, old) for row, old in enumerate(result.vars)))


@dataclass(frozen=True)
class PastALimit:
    """It goes `wrong` on the first Hall set that has more than `limit` of `what`."""

    what: str
    limit: int

    def is_large(self, rows, values):
        return len(rows if self.what == "variables" else values) > self.limit

    def large_in(self, instance, result):
        halls = [] if result.failed else hall_sets(instance, result)
        return [hall for hall in halls if len(hall.rows) > 1 and self.is_large(hall.rows, hall.values)]

    def __call__(self, instance: Instance):
        right = propagate(instance)
        return self.answer(instance, right) if self.is_large(instance.vars, instance.values) else right

    def answer(self, instance, right):
        large = self.large_in(instance, right)
        return self.wrong(instance, right, large[0]) if large else right

    def tempted(self, instance, hall):
        """The other variables that could have had its items, with the bounds that they came with."""
        return {
            row: Bounds(var.lb, var.ub)
            for row, var in enumerate(instance.vars)
            if row not in hall.rows and not hall.items.isdisjoint(items_of(instance, row, var))
        }


class MissesPruning(PastALimit):
    def wrong(self, instance, right, hall):
        return with_rows(right, self.tempted(instance, hall))


class MissesAnInclusion(PastALimit):
    def wrong(self, instance, right, hall):
        rows = hall.rows | self.tempted(instance, hall).keys()
        return with_rows(right, {row: Bounds(instance.vars[row].lb, right.vars[row].ub) for row in rows})


class PrunesInside(PastALimit):
    def wrong(self, instance, right, hall):
        lb, ub = (bounds := right.vars[row := max(hall.rows)]).lb, bounds.ub
        return with_rows(right, {row: Bounds(lb, ub - Multiset([max(ub - lb)]))})


class SeesOnlyTheOutermost(PastALimit):
    def wrong(self, instance, right, hall):
        around = {row for each in hall_sets(instance, right) for row in each.rows}
        return with_rows(right, {row: x for row, x in self.tempted(instance, hall).items() if row in around})


class SeesOnlyTheFirst(PastALimit):
    def answer(self, instance, right):
        halls = [] if right.failed else [hall for hall in hall_sets(instance, right) if len(hall.rows) > 1]
        later = [hall for hall in halls[1:] if self.is_large(hall.rows, hall.values)]
        return with_rows(right, self.tempted(instance, later[0])) if later else right


class IgnoresTheRoom(PastALimit):
    def wrong(self, instance, right, hall):
        rows = {row: Bounds(right.vars[row].lb, instance.vars[row].ub) for row in hall.rows}
        return with_rows(right, rows) if hall.full else right


class MissesAFailure(PastALimit):
    """It overlooks that a large Hall set is just one value short."""

    def answer(self, instance, right):
        if not right.failed or (weak := decomposition(instance)).failed:
            return right
        new = Multiset([max(instance.values) + 1])
        union = instance.union and Bounds(instance.union.lb, instance.union.ub | new)
        eased = variant(instance, [replace(var, ub=var.ub | new) for var in instance.vars], union=union)
        is_large = any(new.support <= hall.values for hall in self.large_in(eased, propagate(eased)))
        return weak if is_large else FAILED


class TakesSlackForTight(PastALimit):
    """It prunes as if a large set of variables needed one item more."""

    def answer(self, instance, right):
        n = len(instance.vars)
        for var in () if right.failed else instance.vars:
            twin = Var(var.lb, var.ub, var.card) if instance.constraint == "distinct" else None
            more = variant(instance, [*instance.vars, twin or Var((), var.ub, var.card and 1)])
            for hall in self.large_in(more, tight := propagate(more)):
                if n in hall.rows:
                    return with_rows(right, {row: tight.vars[row] for row in self.tempted(more, hall)})
        return right


VALUES = [("values", limit) for limit in (16, 64, 1000)]
VARIABLES = [("variables", limit) for limit in (16, 64)]
UNSOUND = (PrunesInside, TakesSlackForTight)
COMMON = (MissesPruning, MissesAnInclusion, MissesAFailure, SeesOnlyTheOutermost, SeesOnlyTheFirst, *UNSOUND)
# A non-empty variable needs one value, so a Hall set of them has as many variables as values.
PLANTED = (
    ("fc-disjoint", "set", COMMON, VALUES + VARIABLES),
    ("fc-partition", "set", (*COMMON, IgnoresTheRoom), VALUES + VARIABLES),
    ("ne-disjoint", "multiset", (MissesPruning, MissesAFailure, TakesSlackForTight), VARIABLES),
    ("ne-partition", "set", (MissesAnInclusion, SeesOnlyTheOutermost, PrunesInside), VARIABLES),
    ("distinct", "set", COMMON, VALUES + VARIABLES),
)
FAULTS = {
    f"{flaw.__name__} past {limit} {what}, {name}": Fault(
        f"past {limit} {what}", flaw(what, limit), name, kind, "sound" if flaw in UNSOUND else "bc"
    )
    for name, kind, flaws, limits in PLANTED
    for flaw in flaws
    for what, limit in limits
}

"""The ways to make a case smaller. Any collection of cuts, applied together, gives a valid case."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from typing import Literal, NamedTuple

from propagators.model import Assignment, Bounds, Instance, Multiset, Range, Var
from propagators.model.multiset import union_of
from verify.generation.case import Case, K

What = Literal[
    "request", "step", "decision", "variable", "value", "ub", "lb", "less", "lower high", "low", "high"
]


class Cut(NamedTuple):
    """Drop a request, step, decision, variable or value; drop one copy from a row's "ub" or "lb"; or
    make a size (k, in row K) `value` "less", "lower" its "high" end alone, or fix it to one of its ends."""

    what: What
    where: int
    value: int = 0


def size(case: Case) -> tuple[int, ...]:
    """The order in which cases count as simpler."""
    instance, values = case.instance, case.instance.values
    ranges = [ends for _, ends in numbers(instance)]
    return (
        len(case.before),
        len(instance.vars),
        len(values),
        sum(1 + len(step) for step in case.steps),
        sum(len(row.lb) + len(row.ub) for row in instance.bounds.rows),
        sum(high - low for low, high in ranges),
        sum(high for _, high in ranges),
        sum(abs(v - rank) for rank, v in enumerate(values, 1)),
    )


def coarse_cuts(case: Case, what: What) -> list[Cut]:
    """All the cuts of one sort: "request", "step", "variable" or "value"."""
    counts = {"request": len(case.before), "step": len(case.steps), "variable": len(case.instance.vars)}
    return [Cut(what, where) for where in (range(counts[what]) if what in counts else case.instance.values)]


def fine_cuts(case: Case) -> Iterator[Cut]:
    instance = case.instance
    for i, step in enumerate(case.steps):
        yield from (Cut("decision", i, place) for place in range(len(step)))
    for i, row in enumerate(instance.bounds.rows):
        yield from (Cut("ub", i, v) for v in row.ub)
        yield from (Cut("lb", i, v) for v in row.lb)
    yield from number_cuts(instance)


def numbers(instance: Instance) -> list[tuple[int, Range]]:
    """Each size and k, after its row."""
    rows = (*enumerate(var.card for var in instance.vars), (K, instance.k))
    return [(row, ends) for row, ends in rows if ends is not None]


def number_cuts(instance: Instance) -> Iterator[Cut]:
    for i, ends in numbers(instance):
        if ends.low < ends.high:
            yield from (Cut("low", i), Cut("high", i))
        if ends.high:
            yield Cut("less", i, 1)


def apply(case: Case, cuts: Collection[Cut]) -> Case:
    """A dropped value also comes off the size of the variable that has it, in the planted solution or lb."""
    instance, planted, n = case.instance, case.planted, len(case.instance.vars)
    chosen: defaultdict[tuple[str, int], Counter[int]] = defaultdict(Counter)
    for what, where, value in cuts:
        chosen[what, where][value] += 1
    gone = {where for what, where in chosen if what == "value"}
    kept = [i for i in range(n) if ("variable", i) not in chosen]

    def bounds(i: int, row: Bounds) -> Bounds:
        ub = (row.ub - Multiset.from_counts(chosen.get(("ub", i), {}))).without(gone)
        return Bounds((row.lb - Multiset.from_counts(chosen.get(("lb", i), {}))) & ub, ub)

    def number(i: int, ends: Range | None, less: int = 0) -> Range | None:
        if ends is None:
            return None
        low = ends.high if ("high", i) in chosen and ("low", i) not in chosen else ends.low
        high = ends.low if ("low", i) in chosen else ends.high
        high = max(low, high - sum(chosen.get(("lower high", i), ())))
        less += sum(chosen.get(("less", i), ()))
        return Range(max(low - less, 0), max(high - less, 0))

    variables = []
    for i in kept:
        var = instance.vars[i]
        row, has = bounds(i, var.bounds), planted.vars[i] if planted else var.lb
        variables.append(Var(row.lb, row.ub, number(i, var.card, len(has.only(gone))), var.name))
    union = None if instance.union is None else bounds(n, instance.union)
    k = number(K, instance.k)
    if planted is not None:
        xs = tuple(planted.vars[i].without(gone) & var.ub for i, var in zip(kept, variables, strict=True))
        planted_k = None if k is None else min(max(planted.k or 0, k.low), k.high)
        planted = Assignment(xs, None if union is None else union_of(xs), planted_k)

    place = {old: new for new, old in enumerate(kept)}
    steps = []
    for i, step in enumerate(case.steps):
        left = tuple(
            decision._replace(row=place.get(decision.row, decision.row))
            for at, decision in enumerate(step)
            if (decision.row < 0 or decision.row in place)
            and (decision.row == K or decision.value not in gone)
            and at not in chosen.get(("decision", i), ())
        )
        if ("step", i) not in chosen and (left or not step):
            steps.append(left)
    before = tuple(request for i, request in enumerate(case.before) if ("request", i) not in chosen)
    smaller = Instance(instance.constraint, variables, kind=instance.kind, union=union, k=k)
    return Case(smaller, tuple(steps), case.dive, planted, before)

"""The narrowings that go with a generated instance."""

from random import Random

from propagators.model import Assignment, Instance, Multiset
from verify.generation.case import POP, UNION, Decision, K, Step


def steps_for(rng: Random, instance: Instance, planted: Assignment | None, diving: bool) -> tuple[Step, ...]:
    """One narrowing; or, for a dive, several descents with backtracking between them."""
    n, rows = len(instance.vars), instance.bounds.rows
    cells = [(i if i < n else UNION, v) for i, row in enumerate(rows) for v in sorted(row.undecided.support)]
    cells += [(K, 0)] * (instance.k is not None and instance.k.low < instance.k.high)

    def decisions(row: int, v: int, sides: str, faith: float) -> list[Decision]:
        """Head for the planted count with probability `faith`, and otherwise for any."""
        low, high = instance.k if row == K and instance.k else (rows[row].lb.count(v), rows[row].ub.count(v))
        if planted is not None and rng.random() < faith:
            goal = planted.k or 0 if row == K else planted.rows[row].count(v)
        else:
            goal = rng.randint(low, min(high, low + 5))
        raising, lowering = goal > low and sides != "ub", goal < high and sides != "lb"
        return [Decision(row, v, "lb", goal)] * raising + [Decision(row, v, "ub", goal)] * lowering

    if not diving:
        chosen = rng.sample(cells, min(len(cells), rng.randint(1, 3)))
        return (tuple(each for row, v in chosen for each in decisions(row, v, "both", 0.5)),) * bool(chosen)
    steps: list[Step] = []
    # After bound consistency, one decision seldom fails. Many at once do, as when other constraints prune.
    for sides in ("lb", "ub"):
        goals = _any_assignment(rng, instance)
        leap = tuple(Decision(row, v, sides, goals[row].count(v)) for row, v in cells if row >= 0)
        steps += [leap, POP] if leap else []
    style = rng.choice(("lb", "ub", "both", "both", "mixed"))
    # Leave one variable to the last: a subject that does not wake for it then accepts what it must not.
    open_rows = sorted({row for row, _ in cells}) if style in ("both", "mixed") else []
    for last in rng.sample(open_rows, min(len(open_rows), 4)):
        others = [each for row, v in cells if row != last for each in decisions(row, v, "both", 1)]
        own = [each for row, v in cells if row == last for each in decisions(row, v, "both", 0)]
        steps += [*filter(None, (tuple(others), tuple(own))), POP, POP]
    for _ in range(rng.randint(2, 3)):
        sides = rng.choice(("lb", "ub", "both")) if style == "mixed" else style
        faith = rng.choice((0, 0.6, 0.9, 1))
        todo = [each for row, v in rng.sample(cells, len(cells)) for each in decisions(row, v, sides, faith)]
        depth = rng.choice((2, 4, 6, 9))
        for _ in range(depth - 1):
            size = rng.choice((1, 1, 1, 2, 3))
            steps += [tuple(todo[:size])] * bool(todo)
            todo = todo[size:]
        # The rest goes one side at a time, so that an event of one sort alone completes the assignment.
        halves = [tuple(each for each in todo if each.side == side) for side in rng.sample(("lb", "ub"), 2)]
        steps += filter(None, halves)
        steps += [POP] * rng.choice((1, 2, depth, depth + 4))
    return tuple(steps)


def _any_assignment(rng: Random, instance: Instance) -> list[Multiset]:
    """A value for each variable that suits its own bounds and size, with no regard for the others."""
    values = []
    for var in instance.vars:
        optional = [v for v, count in var.bounds.undecided.counts().items() for _ in range(min(count, 64))]
        low, high = (end - len(var.lb) for end in var.card or (len(var.lb), len(var.ub)))
        more = rng.randint(*(min(max(end, 0), len(optional)) for end in (low, high)))
        values.append(Multiset([*var.lb, *rng.sample(optional, more)]))
    return values


def single_decisions(instance: Instance) -> tuple[Step, ...]:
    """Every narrowing that moves one bound by one. Any narrower domain is reached by a chain of these."""
    decisions = []
    for i, bounds in enumerate(instance.bounds.rows):
        row = i if i < len(instance.vars) else UNION
        for v in sorted(bounds.undecided.support):
            decisions += [
                Decision(row, v, "lb", bounds.lb.count(v) + 1),
                Decision(row, v, "ub", bounds.ub.count(v) - 1),
            ]
    if (k := instance.k) is not None and k.low < k.high:
        decisions += [Decision(K, 0, "lb", k.low + 1), Decision(K, 0, "ub", k.high - 1)]
    return tuple((decision,) for decision in decisions)

"""The families of cases inside a frame. They read only the frame's tables, and suit any constraint.

A *conflict* is a set of decisions that leaves no solution, and a minimal one has no decision to spare. Undo
one decision of a minimal conflict, and a complete propagator must prune its opposite, for a reason that
needs all the others. That is how Hall sets, and their like in other constraints, come from a predicate alone.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import log2
from operator import attrgetter
from random import Random

from propagators.model import Instance, IntDomain
from propagators.model.domains import Domain, hull, is_fixed
from verify.generation.case import POP, Case, Decision, Step, narrow
from verify.generation.steps import case_around, one_side_at_a_time, single_decisions, towards
from verify.oracles.frame import Frame, Table, Values


def _mask(table: Table, decisions: Sequence[Decision]) -> int:
    """The assignments that the decisions leave."""
    mask = table.everything
    for row, v, side, copies in decisions:
        mask &= table.at_least(row, v, copies) if side == "lb" else ~table.at_least(row, v, copies + 1)
    return mask


def _draw(rng: Random, frame: Frame, table: Table) -> Values | None:
    """An assignment from the table. Each value of a Boolean gets an even chance, however rare it is there."""
    mask = table.everything
    for row, type in enumerate(frame.instance.types):
        if type == "bool":
            mask = mask & table.at_least(row, rng.randrange(2), 1) or mask
    return table.pick(mask, rng)


def _next_to(rng: Random, frame: Frame, table: Table, other: Table) -> Values | None:
    """An assignment from `table`; half of the time, one that is as near as can be to one from `other`."""
    if rng.random() < 0.5 or (start := _draw(rng, frame, other)) is None:
        return _draw(rng, frame, table)
    decisions, mask = towards(frame.instance, start), table.everything
    for decision in rng.sample(decisions, len(decisions)):
        mask = mask & _mask(table, [decision]) or mask
    return table.pick(mask, rng)


def _non_solution(rng: Random, frame: Frame) -> Values | None:
    return _next_to(rng, frame, frame.non_solutions, frame.solutions)


def _solution(rng: Random, frame: Frame) -> Values | None:
    return _next_to(rng, frame, frame.solutions, frame.non_solutions)


def _one_minimal_conflict(rng: Random, frame: Frame, goal: Values) -> list[Decision]:
    """Of the decisions that fix a non-solution, drop in turn each one that the conflict does not need."""
    decisions = towards(frame.instance, goal)
    rng.shuffle(decisions)
    # Dropping by variable, or by value, leaves a conflict that is about a few variables, or a few values.
    if (group := rng.choice((attrgetter("row"), attrgetter("value"), None))) is not None:
        order = list(dict.fromkeys(map(group, decisions)))
        decisions.sort(key=lambda decision: order.index(group(decision)))
    if (dropped_first := rng.choice(("lb", "lb", "ub", ""))) != "":
        decisions.sort(key=lambda decision: decision.side != dropped_first)
    table = frame.solutions
    masks = [_mask(table, [decision]) for decision in decisions]
    after = [table.everything]  # what the last so many decisions leave
    for mask in reversed(masks):
        after.append(after[-1] & mask)
    kept, left = [], table.everything
    for i, (decision, mask) in enumerate(zip(decisions, masks, strict=True)):
        if left & after[len(masks) - 1 - i]:
            kept.append(decision)
            left &= mask
    return kept


def minimal_conflict(rng: Random, frame: Frame) -> list[Decision]:
    """The widest of a few, in random order. It is empty if the frame has no solution, or nothing else."""
    goals = filter(None, [_non_solution(rng, frame) for _ in range(rng.choice((1, 2, 4, 8)))])
    conflicts = [_one_minimal_conflict(rng, frame, goal) for goal in goals]
    widest = max(conflicts, key=lambda found: len({decision.row for decision in found}), default=[])
    return rng.sample(widest, len(widest))


def _some(rng: Random, decisions: Sequence[Decision], shares: Sequence[float]) -> list[Decision]:
    share = rng.choice(shares)
    return [decision for decision in decisions if rng.random() < share]


def _narrowed(frame: Frame, decisions: Sequence[Decision]) -> Instance:
    return narrow(frame.instance, tuple(decisions))


def _case(rng: Random, instance: Instance, near: Values | None, dive: bool = False) -> Case:
    return case_around(rng, instance, None if near is None else instance.assignment(near), dive)


def tight(rng: Random, frame: Frame) -> Case:
    """A minimal conflict less one decision, at times with more decisions that keep a solution."""
    if not (conflict := minimal_conflict(rng, frame)):
        return loose(rng, frame)
    undone, *reason = conflict
    solution = frame.solutions.pick(_mask(frame.solutions, reason), rng)
    noise = _some(rng, towards(frame.instance, solution or ()), (0, 0, 0.15, 0.3, 0.5))
    return _case(rng, _narrowed(frame, reason + [x for x in noise if x[:2] != undone[:2]]), solution)


def clash(rng: Random, frame: Frame) -> Case:
    """A minimal conflict, which has no solution; at times with more decisions."""
    if (goal := _non_solution(rng, frame)) is None:
        return loose(rng, frame)
    noise = _some(rng, towards(frame.instance, goal), (0, 0, 0.3, 0.8))
    return _case(rng, _narrowed(frame, _one_minimal_conflict(rng, frame, goal) + noise), goal)


def fixed(rng: Random, frame: Frame) -> Case:
    """One assignment: a solution, or one that just misses."""
    goal = _non_solution(rng, frame) if rng.random() < 0.65 else None
    goal = goal or _solution(rng, frame) or _non_solution(rng, frame)
    return _case(rng, _narrowed(frame, towards(frame.instance, goal or ())), goal)


def loose(rng: Random, frame: Frame) -> Case:
    """Some of the decisions that lead to an assignment, or all of those for some of the variables."""
    goal = (_solution(rng, frame) if rng.random() < 0.7 else None) or _non_solution(rng, frame)
    decisions = towards(frame.instance, goal or ())
    if rng.random() < 0.35:
        rows = {row for row in range(len(frame.instance.domains)) if rng.random() < 0.5}
        return _case(rng, _narrowed(frame, [each for each in decisions if each.row in rows]), goal)
    return _case(rng, _narrowed(frame, _some(rng, decisions, (0, 0.2, 0.4, 0.7))), goal)


def settled(rng: Random, frame: Frame) -> Case:
    """The hull of a few solutions, in which there is nothing to prune."""
    table, mask, solution = frame.solutions, 0, None
    for _ in range(rng.randint(2, 4)):
        if (solution := _solution(rng, frame)) is None:
            return loose(rng, frame)
        mask |= _mask(table, towards(frame.instance, solution))
    return _case(rng, frame.instance.with_domains(table.hull(mask, frame.instance.domains)), solution)


def exchange(rng: Random, frame: Frame) -> Case:
    """The hull of two solutions that differ in many variables, with few solutions between them.

    Those variables can only move together. The others get their widest domains, and must make room for them.
    """
    table, wide = frame.solutions, frame.instance.domains
    open_rows = sum(not is_fixed(domain) for domain in wide)
    best: tuple[float, list[Domain], Values] | None = None
    for _ in range(12 if table.assignments else 0):
        one, other = rng.choice(table.assignments), rng.choice(table.assignments)
        around = [hull(domain, ends) for domain, *ends in zip(wide, one, other, strict=True)]
        moved = sum(a != b for a, b in zip(one, other, strict=True))
        score = (moved if moved < open_rows else 1) - log2(table.inside(around).bit_count())
        if best is None or score > best[0]:
            best = (score, list(around), one)
    if best is None:
        return clash(rng, frame)
    _, domains, solution = best
    domains = [old if is_fixed(new) else new for old, new in zip(wide, domains, strict=True)]
    return _case(rng, frame.instance.with_domains(domains), solution)


def _single_events(rng: Random, frame: Frame, root: Instance) -> list[Step]:
    """One push; and from there, one at a time, a few decisions after which there is something to prune.

    They are of different sorts, so that a propagator which sleeps through one sort of event is found out.
    """
    spared = rng.randrange(len(root.domains) or 1)
    decisions = [each for each in towards(root, _solution(rng, frame) or ()) if each.row != spared]
    start = tuple(_some(rng, decisions, (0, 0.4, 0.8)))
    if (result := frame.exact(now := narrow(root, start))).failed:
        return []
    now, chosen = now.with_domains(result.domains), dict[object, Step]()
    singles = single_decisions(now)
    for step in rng.sample(singles, min(len(singles), 24)):
        row, v, side, _ = step[0]
        domain = now.domains[row]
        sort = (row, side, isinstance(domain, IntDomain) and domain.low < v < domain.high)
        if sort not in chosen and frame.exact(narrower := narrow(now, step)) != narrower.bounds:
            chosen[sort] = step
    events = [each for step in list(chosen.values())[:6] for each in (step, POP)]
    return [start, *events, POP] if start else events


def dive(rng: Random, frame: Frame) -> Case:
    """Random descents, mixed with those that walk into a conflict or fix a non-solution bit by bit."""
    solution = _solution(rng, frame)
    instance = _narrowed(frame, _some(rng, towards(frame.instance, solution or ()), (0, 0, 0.2)))
    descents: list[list[Step]] = []
    for _ in range(3):
        # The last decision but one must prune, and the last must fail if it has not.
        conflict = minimal_conflict(rng, frame)
        descents.append([tuple(conflict[2:]), tuple(conflict[1:2]), tuple(conflict[:1])])
    for _ in range(2):
        decisions = towards(instance, _non_solution(rng, frame) or ())
        last = rng.choice(decisions).row if decisions else None
        own = one_side_at_a_time(rng, [each for each in decisions if each.row == last])
        descents.append([tuple(each for each in decisions if each.row != last), *own])
    walks = [[*filter(None, pushes), *[POP] * len(pushes)] for pushes in descents]
    walks += [_single_events(rng, frame, instance) for _ in range(2)]
    steps = [step for walk in rng.sample(walks, len(walks)) for step in walk]
    case = _case(rng, instance, solution, dive=True)
    return replace(case, steps=(*steps, *case.steps))


FAMILIES: dict[str, Callable[[Random, Frame], Case]] = {
    family.__name__: family for family in (tight, exchange, clash, fixed, loose, settled, dive)
}

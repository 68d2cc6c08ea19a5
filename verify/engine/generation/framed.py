"""The families of cases inside a frame. They read only the frame's tables, and suit any constraint.

A *conflict* is a set of decisions that leaves no solution, and a minimal one has no decision to spare. Undo
one decision of a minimal conflict, and a complete propagator must prune its opposite, for a reason that
needs all the others. That is how Hall sets, and their like in other constraints, come from a predicate alone.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import reduce
from math import log2
from operator import and_
from random import Random
from typing import NamedTuple

from propagators.model import Instance, IntDomain
from verify.engine.generation.case import POP, Case, Step, narrow
from verify.engine.generation.decisions import Bits, Decisions, bits_of, decisions_in, numbers_in
from verify.engine.generation.steps import case_around, one_side_at_a_time, single_decisions, towards
from verify.oracles.frame import Frame, Table, Values


class Choice(NamedTuple):
    """The decisions that make a case, and an assignment that they leave, if one is known."""

    bits: Bits
    near: Values | None = None


Family = Callable[[Random, Decisions], Choice]


def _draw(rng: Random, decisions: Decisions, table: Table) -> Values | None:
    """An assignment from the table. Each value of a Boolean gets an even chance, however rare it is there."""
    mask = table.everything
    for row in decisions.booleans:
        mask = mask & table.at_least(row, rng.randrange(2), 1) or mask
    return table.pick(mask, rng)


def _shuffled(rng: Random, bits: Bits) -> list[int]:
    return sorted(numbers_in(bits), key=lambda _: rng.random())  # It is twice as fast as `shuffle`.


def _next_to(rng: Random, decisions: Decisions, table: Table, other: Table) -> Values | None:
    """An assignment from `table`; half of the time, one that is as near as can be to one from `other`."""
    if rng.random() < 0.5 or (start := _draw(rng, decisions, other)) is None:
        return _draw(rng, decisions, table)
    mask, leaves = table.everything, decisions.leaves(table)
    for number in _shuffled(rng, decisions.towards(start)):
        mask = mask & leaves[number] or mask
    return table.pick(mask, rng)


def _non_solution(rng: Random, decisions: Decisions) -> Values | None:
    return _next_to(rng, decisions, decisions.frame.non_solutions, decisions.frame.solutions)


def _solution(rng: Random, decisions: Decisions) -> Values | None:
    return _next_to(rng, decisions, decisions.frame.solutions, decisions.frame.non_solutions)


def _some(rng: Random, bits: Bits, *halvings: int) -> Bits:
    """Each decision stays with probability 1/2, 1/4 or the like, by one of the `halvings`. 0 keeps none."""
    times = rng.choice(halvings)
    for _ in range(times):
        bits &= rng.getrandbits(bits.bit_length())
    return bits if times else 0


def _some_rows(rng: Random, decisions: Decisions) -> Bits:
    """All the decisions on about half of the variables."""
    return sum([own for own in decisions.of_row if rng.random() < 0.5])


def _towards_a_non_solution(rng: Random, decisions: Decisions) -> Choice | None:
    """The frame lists no assignment with a wrong size or a wrong union, so some are drawn at random."""
    goal = _non_solution(rng, decisions)
    if decisions.has_unlisted and (goal is None or rng.random() < 0.25):
        bits = decisions.towards_anything(rng)
        if not decisions.left_by(numbers_in(bits), decisions.frame.solutions):
            return Choice(bits)
    return None if goal is None else Choice(decisions.towards(goal), goal)


def _minimal(rng: Random, decisions: Decisions, conflict: Bits) -> list[int]:
    """Drop in turn each decision that the conflict does not need."""
    numbers, listed = _shuffled(rng, conflict), decisions.listed
    # Dropping by variable, or by value, leaves a conflict that is about a few variables, or a few values.
    if (group := rng.choice(("row", "value", None))) is not None:
        rank: dict[int, int] = {}
        numbers.sort(key=lambda number: rank.setdefault(getattr(listed[number], group), len(rank)))
    if (dropped_first := rng.choice(("lb", "lb", "ub", None))) is not None:
        numbers.sort(key=lambda number: listed[number].side != dropped_first)
    table = decisions.frame.solutions
    leaves, after = decisions.leaves(table), [table.everything]  # what the last so many decisions leave
    for number in reversed(numbers[1:]):
        after.append(after[-1] & leaves[number])
    kept, left = [], table.everything
    for number in numbers:
        if left & after.pop():
            kept.append(number)
            left &= leaves[number]
    return kept


def minimal_conflict(rng: Random, decisions: Decisions) -> list[int]:
    """The widest of a few, in random order. It is empty if the frame has no solution, or nothing else."""
    goals = [_towards_a_non_solution(rng, decisions) for _ in range(rng.choice((1, 2, 4, 8)))]
    conflicts = [_minimal(rng, decisions, goal.bits) for goal in goals if goal]
    widest = max(conflicts, key=lambda found: len({decisions.listed[x].row for x in found}), default=[])
    return rng.sample(widest, len(widest))


def _undoing(rng: Random, decisions: Decisions, conflict: list[int], undone: int) -> Choice:
    """The conflict less one decision, at times with more decisions that keep a solution."""
    table, reason = decisions.frame.solutions, [number for number in conflict if number != undone]
    solution = table.pick(decisions.left_by(reason, table), rng)
    noise = 0
    if solution is not None and rng.random() < 0.6:
        noise = _some(rng, decisions.towards(solution), 2, 1) & _some_rows(rng, decisions)
    return Choice(bits_of(reason) | noise & ~decisions.in_cell_of(undone), solution)


def tight(rng: Random, decisions: Decisions) -> Choice:
    """A minimal conflict less one decision."""
    conflict = minimal_conflict(rng, decisions)
    return _undoing(rng, decisions, conflict, conflict[0]) if conflict else loose(rng, decisions)


def clash(rng: Random, decisions: Decisions) -> Choice:
    """A minimal conflict, which has no solution; at times with more decisions."""
    if (goal := _towards_a_non_solution(rng, decisions)) is None:
        return loose(rng, decisions)
    noise = _some(rng, goal.bits, 0, 2) if rng.random() < 0.75 else goal.bits ^ _some(rng, goal.bits, 2)
    return Choice(bits_of(_minimal(rng, decisions, goal.bits)) | noise, goal.near)


def _fixing(rng: Random, decisions: Decisions, share_of_solutions: float) -> Choice:
    if rng.random() >= share_of_solutions and (goal := _towards_a_non_solution(rng, decisions)):
        return goal
    if (solution := _solution(rng, decisions)) is not None:
        return Choice(decisions.towards(solution), solution)
    return _towards_a_non_solution(rng, decisions) or Choice(0)


def fixed(rng: Random, decisions: Decisions) -> Choice:
    """One assignment: a solution, or one that just misses."""
    return _fixing(rng, decisions, 0.35)


def loose(rng: Random, decisions: Decisions) -> Choice:
    """Some of the decisions that lead to an assignment, or all of those for some of the variables."""
    bits, goal = _fixing(rng, decisions, 0.7)
    if rng.random() < 0.35:
        return Choice(bits & _some_rows(rng, decisions), goal)
    return Choice(_some(rng, bits, 0, 2, 1) if rng.random() < 0.75 else bits ^ _some(rng, bits, 2), goal)


def settled(rng: Random, decisions: Decisions) -> Choice:
    """The hull of a few solutions, in which there is nothing to prune."""
    if not decisions.frame.solutions.assignments:
        return loose(rng, decisions)
    table, mask, solutions = decisions.frame.solutions, decisions.frame.solutions.everything, []
    integers = [row for row in decisions.integers if row not in decisions.booleans]
    row = rng.choice(integers) if integers else None
    for _ in range(rng.randint(2, 4)):
        solutions.append(table.pick(mask, rng) or _solution(rng, decisions) or ())
        if row is not None:  # The next one gives that integer another value.
            mask &= ~table.at_least(row, solutions[-1][row], 1)
    return Choice(reduce(and_, map(decisions.towards, solutions)), solutions[0])


def exchange(rng: Random, decisions: Decisions) -> Choice:
    """The hull of two solutions that differ in many variables, with few solutions between them.

    Those variables can only move together. The others get their widest domains, and must make room for them.
    """
    table, open_rows = decisions.frame.solutions, list(filter(None, decisions.of_row))
    if not table.assignments:
        return clash(rng, decisions)
    scored = []
    for _ in range(12):
        one, other = rng.choice(table.assignments), rng.choice(table.assignments)
        first, second = decisions.towards(one), decisions.towards(other)
        moved = [own for own in open_rows if (first ^ second) & own]
        between = decisions.left_by(numbers_in(first & second), table).bit_count()
        score = (len(moved) if len(moved) < len(open_rows) else 1) - log2(between)
        scored.append((score, Choice(first & second & sum(moved), one)))
    return max(scored, key=lambda each: each[0])[1]


def _near_a_solution(rng: Random, decisions: Decisions) -> Choice:
    """Some or all of the decisions that lead to a solution, with none on one of the variables."""
    bits = decisions.towards(_solution(rng, decisions) or ()) & ~rng.choice(decisions.of_row or [0])
    return Choice(_some(rng, bits, 0, 1) if rng.random() < 0.6 else bits)


def _single_events(rng: Random, decisions: Decisions, root: Instance, family: Family) -> list[Step]:
    """One push; and from there, one at a time, a few decisions after which there is something to prune.

    They are of different sorts, so that a propagator which sleeps through one sort of event is found out.
    """
    frame, (bits, _) = decisions.frame, family(rng, decisions)
    start = decisions.spelled(numbers_in(bits))
    if (result := frame.exact(now := narrow(root, start))).failed:
        return []
    now, chosen = now.with_domains(result.domains), dict[object, Step]()

    def makes_a_hole(step: Step) -> bool:
        row, v, side, _ = step[0]
        return (
            isinstance(domain := now.domains[row], IntDomain)
            and side == "ub"
            and domain.low < v < domain.high
        )

    # Few decisions make a hole, so those are tried first.
    for step in sorted(single_decisions(now), key=lambda step: rng.random() - makes_a_hole(step))[:24]:
        sort = (step[0].row, step[0].side, makes_a_hole(step))
        if sort not in chosen and frame.exact(narrower := narrow(now, step)) != narrower.bounds:
            chosen[sort] = step
    events = [each for step in list(chosen.values())[:6] for each in (step, POP)]
    return [start, *events, POP] if start else events


def dive(rng: Random, decisions: Decisions) -> Case:
    """Random descents, mixed with those that walk into a conflict or fix a non-solution bit by bit."""
    solution = _solution(rng, decisions)
    case = _case(
        rng, decisions, Choice(_some(rng, decisions.towards(solution or ()), 0, 0, 2), solution), True
    )
    descents: list[list[Step]] = []
    for _ in range(3):
        # The last decision but one must prune, and the last must fail if it has not.
        conflict = decisions.spelled(minimal_conflict(rng, decisions))
        descents.append([conflict[2:], conflict[1:2], conflict[:1]])
    for _ in range(2):
        leading = towards(case.instance, _non_solution(rng, decisions) or ())
        last = rng.choice(leading).row if leading else None
        own = one_side_at_a_time(rng, [each for each in leading if each.row == last])
        descents.append([tuple(each for each in leading if each.row != last), *own])
    walks = [[*filter(None, pushes), *[POP] * len(pushes)] for pushes in descents]
    walks += [_single_events(rng, decisions, case.instance, each) for each in (_near_a_solution, settled)]
    steps = [step for walk in rng.sample(walks, len(walks)) for step in walk]
    return replace(case, steps=(*steps, *case.steps))


def fixed_case(rng: Random, frame: Frame, is_solution: bool) -> Case:
    """One assignment, which is a solution or just misses, if the frame has one of that sort."""
    decisions = decisions_in(frame)
    return _case(rng, decisions, _fixing(rng, decisions, is_solution))


def _case(rng: Random, decisions: Decisions, choice: Choice, dive: bool = False) -> Case:
    instance = decisions.instance(choice.bits)
    return case_around(rng, instance, None if choice.near is None else instance.assignment(choice.near), dive)


_FAMILIES: dict[str, Family] = {
    family.__name__: family for family in (tight, exchange, clash, fixed, loose, settled)
}


def framed_case(rng: Random, frame: Frame, family: str) -> Case:
    decisions = decisions_in(frame)
    return (
        dive(rng, decisions) if family == "dive" else _case(rng, decisions, _FAMILIES[family](rng, decisions))
    )


def _quick_choices(rng: Random, decisions: Decisions) -> Iterator[Choice]:
    """The same families. One conflict serves for several tight cases, so most of these need pruning."""
    yield fixed(rng, decisions)
    for _ in range(2):
        if (goal := _towards_a_non_solution(rng, decisions)) is not None:
            conflict = _minimal(rng, decisions, goal.bits)
            yield from (_undoing(rng, decisions, conflict, undone) for undone in conflict[:6])
            yield Choice(bits_of(conflict))
    yield loose(rng, decisions)
    yield rng.choice((loose, loose, settled, settled, clash, clash, tight, exchange))(rng, decisions)


def quick_cases(rng: Random, frame: Frame) -> Iterator[Instance]:
    """Instances of the frame, no two alike. They end when the frame has few new ones left to give."""
    decisions, seen, repeats = decisions_in(frame), set[Bits](), 0
    while repeats <= len(seen) // 2 + 2:
        for bits, _ in _quick_choices(rng, decisions):
            if (bits := decisions.closure(bits)) in seen:
                repeats += 1
            else:
                seen.add(bits)
                # The frame itself comes back for decisions that break a precondition.
                if (instance := decisions.instance(bits)) is not frame.instance:
                    yield instance

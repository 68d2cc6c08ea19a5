"""Dives that go far down and come back, with answers to judge at every level."""

from collections.abc import Sequence
from itertools import cycle
from random import Random

from propagators.model import Instance, Var
from propagators.model.domains import hull
from verify.engine.generation.case import Case, Step, to_depth
from verify.engine.generation.steps import fixing, towards
from verify.oracles.frame import Frame, Values

DEPTH = 40  # past the 16 and the 32 levels at which a trail is likely to be full
SOLUTIONS, DRAWS = 3, 8


def deep_dive(rng: Random, frame: Frame, with_room: bool) -> Case:
    """The way down keeps a few solutions and non-solutions. Each level fixes those, and takes that back.

    A frame has too few decisions for every level, so most of its pushes narrow nothing. `with_room`, the
    sets get a further value to lose at each level. That takes a constraint with a formula, since a
    propagator for a bare predicate may well try every assignment.
    """
    instance, (solutions, non_solutions) = frame.instance, _goals(rng, frame)
    common = [set(towards(instance, goal)) for goal in (*solutions, *non_solutions)]
    shared = sorted(set.intersection(*common)) if common else []
    levels = [rng.randrange(DEPTH) for _ in shared]
    spine = [[each for each, at in zip(shared, levels, strict=True) if at == level] for level in range(DEPTH)]
    if with_room and instance.constraint.has_formula:
        fresh = range(top := max(instance.values, default=0) + 1, top + DEPTH)
        instance = _with_values(instance, fresh)
        for each in towards(instance, (*solutions, *non_solutions, ())[0]):
            if each.value in fresh and instance.types[each.row] == instance.kind:
                spine[each.value - top].append(each)
    good, bad = (cycle([fixing(instance, x) for x in goals] or [()]) for goals in (solutions, non_solutions))
    steps: list[Step] = []
    for level, decisions in enumerate(spine):
        steps += [next(good), to_depth(level), next(bad), to_depth(level)]
        steps += [tuple(decisions), to_depth(level + 1)]
    for level in range(DEPTH, -1, -1):
        steps += [to_depth(level), next(bad), to_depth(level), next(good)]
    planted = instance.assignment(solutions[0]) if solutions else None
    return Case(instance, (*filter(None, steps), to_depth(0)), dive=True, planted=planted)


def _goals(rng: Random, frame: Frame) -> tuple[list[Values], list[Values]]:
    """Some solutions, and a non-solution: if possible one between them, which no sound pruning removes."""
    table, others, solutions = frame.solutions, frame.non_solutions, list[Values]()
    for _ in range(DRAWS if table.assignments else 0):
        solutions = rng.sample(table.assignments, min(SOLUTIONS, len(table.assignments)))
        between = list(map(hull, frame.instance.domains, zip(*solutions, strict=True)))
        if (other := others.pick(others.inside(between), rng)) is not None:
            return solutions, [other]
    return solutions, rng.sample(others.assignments, min(1, len(others.assignments)))


def _with_values(instance: Instance, fresh: Sequence[int]) -> Instance:
    """Every set may hold these values too, unless the constraint forbids that."""
    if any(each.values is not None for each in instance.target.signature if each.holds_sets):
        return instance
    domains = [
        Var(old.lb, old.ub.union(fresh), old.card, old.name) if isinstance(old, Var) else old
        for old in instance.domains
    ]
    wider = instance.with_rows(domains)
    return instance if wider.broken_precondition else wider

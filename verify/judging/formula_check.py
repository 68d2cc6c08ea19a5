"""Comparing a user's formula with their predicate, before anything is judged by the formula alone."""

from random import Random

from propagators.model import Instance, Target
from propagators.model.domains import fixed_to
from propagators.model.formula import Formula, disagreement
from propagators.model.terms import TRUE
from verify.budget import NEVER, Deadline
from verify.generation.cases import generate
from verify.generation.source import ROUND

ROUNDS, ASSIGNMENTS = 5, 30  # of generated cases; on each side of each frame


def check_formula(target: Target, deadline: Deadline = NEVER) -> None:
    """Raise an input error if the two differ on some assignments of small frames.

    On fixed variables a formula folds to true or false, so no solver is needed.
    """
    rng = Random(0)
    frames = dict.fromkeys(generate(0, target, number, deadline).frame for number in range(ROUNDS * ROUND))
    for frame in filter(None, frames):
        wide = frame.instance
        for truth, table in ((True, frame.solutions), (False, frame.non_solutions)):
            for values in rng.sample(table.assignments, min(ASSIGNMENTS, len(table.assignments))):
                fixed = Instance.unchecked(target, list(map(fixed_to, values, wide.labels)), wide.args)
                if (Formula(fixed).condition is TRUE) != truth:
                    raise disagreement(fixed, fixed.assignment(values), by_formula=not truth)

"""Solutions from another solver, as hints. The predicates check each, so that solver is never trusted."""

import shutil
from collections.abc import Sequence
from contextlib import suppress

from propagators.formats.flatzinc.model import FlatZincModel, all_printed
from propagators.formats.written import Written
from propagators.model import InputError
from propagators.model.whole import Goal
from verify.engine.subjects.blackbox.output import answer_of, ends_a_solution
from verify.engine.subjects.one_shot import run_once
from verify.oracles.models.question import Values
from verify.runtime.budget import Deadline, OutOfBudget

SCOUT = "fzn-gecode"  # It searches a large, easy model far sooner than we can encode one.
SECONDS, SHARE = 15.0, 0.25  # that it may take, at most, and of the time that is left


def scouted(model: Written, goal: Goal, count: int, deadline: Deadline) -> Sequence[Values]:
    """Up to `count` solutions of a FlatZinc model, the best first.

    There are none if Gecode is absent or fails.
    """
    if not (isinstance(model, FlatZincModel) and shutil.which(SCOUT)):
        return ()
    flags = ["-n", str(count)] if goal == "satisfy" else ["-a"]
    seconds = min(SECONDS, SHARE * deadline.left)
    shown = FlatZincModel(model.name, all_printed(model.items))
    with suppress(InputError, OutOfBudget), shown.on_disk() as [file]:
        # Copying a large model at every eighth node, as it does by default, takes gigabytes.
        argv = [SCOUT, *flags, "-c-d", "256", "-time", str(int(900 * seconds)), str(file)]
        solutions = answer_of(
            run_once(argv, None, seconds, deadline, ends_a_solution), shown.text, goal
        ).solutions
        return [each.values for each in reversed(solutions)][:count]
    return ()

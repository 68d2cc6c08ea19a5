"""A solver's finding as a model that stands alone, ready to attach to a bug report."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from verify.engine.judging.listing import is_listable
from verify.engine.judging.properties import Violation
from verify.engine.subjects.blackbox.route import Route
from verify.engine.subjects.blackbox.solver import version_of
from verify.oracles.frame import Frame, Values
from verify.runtime.wording import printable

MOST_SHOWN = 64  # solutions


def reproducer_beside(finding_file: Path, route: Route) -> Path:
    return finding_file.with_suffix(".fzn" if route.language == "flatzinc" else ".mzn")


def reproducer(violation: Violation, message: str, solver: str, route: Route, file: Path) -> str:
    writer = route.writer(violation.case.instance, violation.case.search)

    def listed(title: str, solutions: Sequence[Values]) -> list[str]:
        lines = [f"{title}: {len(solutions):,} solution{'' if len(solutions) == 1 else 's'}"]
        for values in solutions[:MOST_SHOWN]:
            shown = [
                str(bool(x)).lower() if t == "bool" else x for x, t in zip(values, writer.types, strict=True)
            ]
            named = " ".join(f"{name} = {x};" for name, x in zip(writer.names, shown, strict=True))
            lines.append(f"  {named or 'the model has no variables, and is satisfied'}")
        return [*lines, "  ..."] if len(solutions) > MOST_SHOWN else lines

    mismatch, instance = violation.mismatch, violation.case.instance
    comments = [
        f"The solver {message}.",
        f"Solver: {version_of(solver, route)}",
        f"Run: {shlex.join([*route.argv(solver), file.name])}",
    ]
    if violation.stderr:
        comments += ["It printed:", *(f"  {line}" for line in violation.stderr.splitlines())]
    if mismatch is not None and mismatch.right is not None:
        comments += listed("The right answer", mismatch.right)
    elif is_listable(instance):
        comments += listed("The right answer", Frame(instance).solutions.assignments)
    if mismatch is not None:
        comments += listed("Lost", mismatch.lost) if mismatch.lost else []
        comments += listed("Invented", mismatch.invented) if mismatch.invented else []
    lines = [f"% {line}" for comment in comments for line in printable(comment).split("\n")]
    return "\n".join([*lines, *writer.lines()]) + "\n"

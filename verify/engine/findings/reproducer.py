"""A solver's finding as a model that stands alone, ready to attach to a bug report."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from verify.engine.judging.listing import is_listable
from verify.engine.judging.properties import Violation
from verify.engine.subjects.blackbox.solver import version_of
from verify.engine.subjects.spec import SubjectSpec
from verify.oracles.frame import Frame, Values
from verify.runtime.wording import printable

MOST_SHOWN = 64  # solutions


def heading(message: str, spec: SubjectSpec, command: str, words: str) -> list[str]:
    """What went wrong, in which version of the solver, and how to see it."""
    lines = [f"The solver {message}."]
    if spec.route is not None:
        lines += [f"Solver: {version_of(spec.name, spec.route)}", f"Run: {command}"]
    return [*lines, "It printed:", *(f"  {line}" for line in words.splitlines())] if words else lines


def commented(comments: Sequence[str]) -> str:
    return "".join(f"% {line}\n" for comment in comments for line in printable(comment).split("\n"))


def reproducer(violation: Violation, message: str, spec: SubjectSpec, file: Path) -> str:
    route = spec.route
    assert route is not None
    writer = route.writer(violation.case.instance, violation.case.search, violation.forbidding)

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
    comments = heading(message, spec, shlex.join([*route.argv(spec.name), file.name]), violation.stderr)
    if mismatch is not None and mismatch.right is not None:
        comments += listed("The right answer", mismatch.right)
    elif is_listable(instance):
        forbidden = violation.forbidding.assignments if violation.forbidding else ()
        right = [each for each in Frame(instance).solutions.assignments if each not in forbidden]
        comments += listed("The right answer", right)
    if mismatch is not None:
        comments += listed("Lost", mismatch.lost) if mismatch.lost else []
        comments += listed("Invented", mismatch.invented) if mismatch.invented else []
    return commented(comments) + "\n".join(writer.lines()) + "\n"

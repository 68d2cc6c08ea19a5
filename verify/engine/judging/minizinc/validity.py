"""Telling the user's mistake from the compiler's failure on a valid model."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from propagators.formats.minizinc.language.printing import text_of
from propagators.formats.minizinc.language.tree import Constraint, Program
from propagators.formats.minizinc.language.validity import verdict_on
from verify.engine.judging.minizinc.running import STANDARD, Message, compiled
from verify.engine.subjects.one_shot import run_once
from verify.oracles.models.question import Open
from verify.runtime.budget import Deadline

# MiniZinc reports these as it does a mistake, but they are about its own workings.
_ITS_OWN = re.compile(r"internal error|ambiguous overloading on return type|bad_alloc|stack overflow", re.I)
# These are the user's wherever they arise, since the library asserts what it needs of its arguments.
_ASSERTED = re.compile(r"assertion failed|abort: (?!reified)", re.I)
_IN_READING = re.compile(r"cannot open|multiple models|solve item|cyclic include", re.I)


def invalidity(files: Sequence[str], deadline: Deadline) -> str | Open | None:
    """MiniZinc's words for the user's mistake. It is None for a valid model, and `Open` if we cannot tell."""
    error = compiled([*STANDARD, *files], deadline).error
    if error and (solver := _solver_with_the_file(error, deadline)):
        error = compiled(["minizinc", "--solver", solver, *files], deadline).error
    if error is None or _ITS_OWN.search(str(error)):
        return None
    own = [frame for frame in error.frames if frame.file in files or not _is_in_a_library(frame.file)]
    if own and (error.frames[-1] == own[-1] or _ASSERTED.search(str(error))):
        return f"{_as_typed(own[-1].file)}, line {own[-1].line}: {error}"
    if error.frames:
        return None
    if _IN_READING.search(error.text) or error.kind in ("syntax error", "include error"):
        return str(error)
    return Open([f"MiniZinc names no place in the model for its failure '{error}'"])


def is_valid_after_all(program: Program, words: str, deadline: Deadline) -> bool:
    """MiniZinc points at the user's line for some failures of its own.

    We take it for one if our type checker accepts the model, and MiniZinc accepts all but its constraints.
    """
    if _ASSERTED.search(words) or verdict_on(program) != "valid":
        return False
    rest = text_of(tuple(item for item in program if not isinstance(item, Constraint)))
    return compiled([*STANDARD, "rest.mzn"], deadline, {"rest.mzn": rest}).flatzinc is not None


def _as_typed(file: str) -> str:
    return os.path.relpath(file) if Path(file).is_relative_to(Path.cwd()) else file


def _is_in_a_library(file: str) -> bool:
    """MiniZinc keeps its own library and the solvers' under `share/minizinc`, or else beside a `std`."""
    folders = Path(file).parents
    return "/share/minizinc/" in file or any((each / "std" / "stdlib.mzn").is_file() for each in folders)


def _solver_with_the_file(error: Message, deadline: Deadline) -> str | None:
    """The installed solver that a missing file, such as `gecode.mzn`, is named after."""
    if error.kind != "include error" or not (missing := re.search(r"'(\w+)\.mzn'", error.text)):
        return None
    listed = "\n".join(run_once(["minizinc", "--solvers"], None, deadline.left, deadline).lines)
    found = re.search(rf"\(((?:[\w-]+\.)*{missing[1]})[,)]", listed)
    return found[1] if found else None

"""Running a program that takes no input, and collecting all that it prints."""

import signal
import time
from collections.abc import Callable, Sequence
from math import inf
from typing import Literal, NamedTuple

from verify.engine.subjects.base import Unresponsive
from verify.engine.subjects.process import Ended, Flooded, Process
from verify.runtime.budget import Deadline, OutOfBudget

MOST_OUTPUT = 64 * 2**20  # bytes
LINE_OVERHEAD = 64  # bytes of memory that a line takes beside its text

# SIGABRT is not among them, since that is how many solvers end after they have declined a model.
_CRASHES = (signal.SIGSEGV, signal.SIGBUS, signal.SIGFPE, signal.SIGILL)

# A program that did not exit had printed "enough" solutions. Or, at a limit of time or of output, it was
# still "printing" solutions, or it was "silent", or it had "flooded" its output with other things.
Ending = Literal["exited", "enough", "printing", "silent", "flooded"]


class Transcript(NamedTuple):
    """`fate` says in words how it ended, and completes "the program …"."""

    lines: list[str]
    stderr: str = ""
    status: int | None = 0
    fate: str = "exited with status 0"
    ending: Ending = "exited"

    @property
    def has_crashed(self) -> bool:
        """A wrapper script reports its child's signal as 128 more than the signal's number."""
        return any(self.status in (-each, 128 + each) for each in _CRASHES)


def run_once(
    argv: Sequence[str],
    folder: str | None,
    timeout: float,
    deadline: Deadline,
    ends_a_solution: Callable[[str], bool] = lambda line: False,
    most: float = inf,
) -> Transcript:
    """A solver is stopped once it has printed over `most` solutions. The deadline raises `OutOfBudget`."""
    limit, lines, size = deadline.capped(timeout), list[str](), 0
    solutions, last_solution_at, size_at_last_solution = 0, -inf, 0
    process, status, fate, is_flood = Process(argv, folder), None, "", False
    try:
        process.close_input()
        while solutions <= most and not limit.passed and (line := process.line(limit, MOST_OUTPUT)):
            lines.append(_text(line))
            if (size := size + len(line) + LINE_OVERHEAD) > MOST_OUTPUT:
                raise Flooded
            if ends_a_solution(lines[-1]):
                solutions, last_solution_at, size_at_last_solution = solutions + 1, time.monotonic(), size
    except Ended:
        lines.append(_text(process.unasked()))
        if (status := process.wait(limit)) is not None:
            fate = process.fate()
    except Flooded:
        is_flood = True
    finally:
        stderr = process.kill()
    if deadline.stopped or (status is None and deadline.passed):
        raise OutOfBudget
    ending: Ending = "exited"
    if solutions > most:
        ending, fate = "enough", f"was stopped after {most:,} solutions"
    elif is_flood and size_at_last_solution > MOST_OUTPUT / 2:
        ending, fate = "printing", f"was still printing solutions after {MOST_OUTPUT // 2**20} MiB"
    elif is_flood:
        ending, fate = "flooded", f"flooded its output: over {MOST_OUTPUT // 2**20} MiB"
    elif status is None and time.monotonic() - last_solution_at < timeout / 2:
        ending, fate = "printing", f"was still printing solutions after {timeout:g} s"
    elif status is None:
        ending, fate = "silent", f"did not end within {timeout:g} s"
    return Transcript(lines, stderr, status, fate, ending)


def run_to_end(argv: Sequence[str], folder: str | None, timeout: float, deadline: Deadline) -> Transcript:
    """Like `run_once`, but it raises `Unresponsive` unless the program exits."""
    if (run := run_once(argv, folder, timeout, deadline)).ending != "exited":
        raise Unresponsive(run.fate, run.stderr)
    return run


def _text(line: bytes) -> str:
    return line.decode(errors="replace").lstrip("\ufeff")

"""Running a program that takes no input, and collecting all that it prints."""

from collections.abc import Sequence
from typing import NamedTuple

from verify.budget import Deadline, OutOfBudget
from verify.subjects.base import Unresponsive
from verify.subjects.process import Ended, Flooded, Process

MOST_OUTPUT = 64 * 2**20  # bytes


class Finished(NamedTuple):
    """`fate` says the exit `status` in words."""

    lines: list[str]
    stderr: str
    status: int
    fate: str


def run_to_end(argv: Sequence[str], folder: str | None, timeout: float, deadline: Deadline) -> Finished:
    """Raises `Unresponsive` after `timeout` seconds or too much output, and `OutOfBudget` at the deadline."""
    limit, lines, size = deadline.capped(timeout), list[bytes](), 0
    process = Process(argv, folder)
    try:
        process.close_input()
        while (line := process.line(limit, MOST_OUTPUT)) is not None and not limit.passed:
            lines.append(line)
            if (size := size + len(line) + 64) > MOST_OUTPUT:
                raise Flooded
    except Ended:
        lines.append(process.unasked())
        status = process.wait(limit)
    except Flooded:
        raise Unresponsive(f"flooded its output: over {MOST_OUTPUT // 2**20} MiB", process.kill()) from None
    except BaseException:
        process.kill()
        raise
    else:
        status = None
    fate, stderr = "" if status is None else process.fate(), process.kill()
    if deadline.stopped or (status is None and deadline.passed):
        raise OutOfBudget
    if status is None:
        raise Unresponsive(f"did not end within {timeout:g} s", stderr)
    return Finished([line.decode(errors="replace").lstrip("\ufeff") for line in lines], stderr, status, fate)

"""Running a solver on one model, in a fresh process each time."""

import re
import shlex
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from propagators.model import UNSUPPORTED, InputError, Instance, Result
from verify.budget import NEVER, Deadline, OutOfBudget
from verify.subjects.base import CutOff, Listing, Op, SolutionLister, Unresponsive
from verify.subjects.blackbox.output import listing_of
from verify.subjects.blackbox.route import Route
from verify.subjects.blackbox.writing import CannotState
from verify.subjects.one_shot import run_to_end
from verify.subjects.traffic import record

VERSION_SECONDS = 5.0


class Solver(SolutionLister):
    def __init__(
        self, name: str, route: Route, timeout: float, folder: str | None = None, log: Path | None = None
    ) -> None:
        super().__init__()
        self.argv, self.route, self.timeout, self.folder = route.argv(name), route, timeout, folder
        self.log, self._slowest = log, 0.0  # The slowest run so far, in seconds.
        if route.language == "minizinc" and not shutil.which("minizinc"):
            raise InputError("--minizinc needs `minizinc` on the path; on Debian: apt-get install minizinc")

    def ask(self, op: Op, instance: Instance, deadline: Deadline = NEVER) -> Result:
        return UNSUPPORTED

    def solutions(self, instance: Instance, search: int = 0, deadline: Deadline = NEVER) -> Listing:
        deadline.check()
        try:
            writer = self.route.writer(instance, search)
            text = "\n".join(writer.lines()) + "\n"
        except CannotState as reason:
            return Listing("lacking", reason=str(reason))
        clock = Deadline.after(self.timeout)
        with tempfile.TemporaryDirectory(prefix="setverify-") as scratch:
            file = Path(scratch, f"model{writer.suffix}")
            file.write_text(text)
            record(self.log, "#", f"started {shlex.join([*self.argv, file.name])}")
            record(self.log, ">", text)
            try:
                run = run_to_end([*self.argv, str(file)], self.folder, self.timeout, deadline)
            except OutOfBudget:
                waited = self.timeout - clock.left
                raise (CutOff(waited) if waited > 2 * self._slowest else OutOfBudget()) from None
            except Unresponsive as trouble:
                record(self.log, "!", trouble.stderr)
                record(self.log, "#", trouble.reason)
                raise
        self._slowest = max(self._slowest, self.timeout - clock.left)
        stderr = run.stderr.replace(f"{scratch}/", "")
        record(self.log, "<", "\n".join(run.lines))
        record(self.log, "!", stderr)
        record(self.log, "#", run.fate)
        return listing_of(run.lines, stderr, run.status, run.fate, writer.names, writer.types)


def _answers(argv: Sequence[str], *flags: str) -> Iterator[str]:
    for flag in flags:
        with suppress(Unresponsive, InputError, OutOfBudget):
            run = run_to_end([*argv, flag], None, VERSION_SECONDS, NEVER)
            yield from (*run.lines, *run.stderr.splitlines())


def _banner(argv: Sequence[str]) -> str:
    """A comment with a number in it, which a solver such as Choco prints before its solutions."""
    with tempfile.TemporaryDirectory(prefix="setverify-") as scratch:
        (file := Path(scratch, "model.fzn")).write_text("var 1..1: x :: output_var;\nsolve satisfy;\n")
        comments = (line for line in _answers(argv, str(file)) if re.match(r"%+ .*\d", line))
        return next(comments, "version unknown")


@cache
def version_of(name: str, route: Route) -> str:
    """What the solver says of its version. No flag for that is standard, so the usual ones are tried."""
    numbered = re.compile(r"\d+\.\d+\.\d+|(?<!FlatZinc )version\W+\d+\.\d+", re.IGNORECASE)
    if route.language == "minizinc":
        driver = next(
            filter(numbered.search, _answers(["minizinc"], "--version")), "MiniZinc, version unknown"
        )
        solvers = (
            line.strip() for line in _answers(["minizinc"], "--solvers") if name.lower() in line.lower()
        )
        return f"{driver}; {next(solvers, name).partition(' (')[0]}"
    words = route.argv(name)[:-1]
    said = next(filter(numbered.search, _answers(words, "--version", "-help")), None) or _banner(words)
    return f"{shlex.join(Path(word).name for word in words)}: {said.strip(' -%')[:200]}"

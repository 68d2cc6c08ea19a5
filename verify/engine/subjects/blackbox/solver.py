"""Running a solver on one model, in a fresh process each time."""

import re
import shlex
import shutil
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from math import inf
from pathlib import Path

from propagators.formats.writer import CannotState, Writer
from propagators.model import UNSUPPORTED, InputError, Instance, Result
from verify.engine.generation.case import Op
from verify.engine.subjects.base import Forbidding, Listing, SolutionLister, out_of_budget
from verify.engine.subjects.blackbox.output import ends_a_solution, listing_of
from verify.engine.subjects.blackbox.route import Route
from verify.engine.subjects.one_shot import Transcript, run_once
from verify.engine.subjects.program import START_ALLOWANCE
from verify.engine.subjects.traffic import record
from verify.runtime.budget import NEVER, Deadline, OutOfBudget

VERSION_SECONDS = 5.0  # for each try, since a solver that lacks the flag may wait for input instead
NO_CONSTRAINT = "var 1..1: x :: output_var;\nsolve satisfy;\n"  # It is both FlatZinc and MiniZinc.
_NOT_PRINTED = re.compile(r"^var (?!.*\boutput_var\b)", re.MULTILINE)


class BlackBox(SolutionLister):
    """A first call that runs out of time proves nothing, since the solver may be slow to start.

    It then gets ample time for a model with no constraint, and the first model once more.
    """

    def __init__(
        self, name: str, route: Route, timeout: float, folder: str | None = None, log: Path | None = None
    ) -> None:
        super().__init__()
        self.argv, self.route, self.timeout, self.folder = route.argv(name), route, timeout, folder
        self.log, self.slowest = log, 0.0  # The slowest run so far, in seconds.
        self._is_warm, self.sort = False, route.sort
        if route.language == "minizinc" and not shutil.which("minizinc"):
            raise InputError("--minizinc needs `minizinc` on the path; on Debian: apt-get install minizinc")

    def ask(self, op: Op, instance: Instance, deadline: Deadline = NEVER) -> Result:
        return UNSUPPORTED

    def solutions(
        self,
        instance: Instance,
        search: int = 0,
        deadline: Deadline = NEVER,
        most: float = inf,
        forbidding: Forbidding | None = None,
    ) -> Listing:
        deadline.check()
        try:
            writer = self.route.writer(instance, search, forbidding)
        except CannotState as reason:
            return Listing("lacking", reason=str(reason))
        return self.solutions_of(writer, deadline, most)

    def solutions_of(
        self, writer: Writer, deadline: Deadline, most: float, timeout: float | None = None
    ) -> Listing:
        """Each solution has a value for each row that the model prints."""
        model, type_of = writer.text(), dict(zip(writer.names, writer.types, strict=True))
        printed, timeout = list(writer.printed or writer.names), timeout or self.timeout
        run = self._run(model, writer.suffix, timeout, deadline, most)
        if run.ending == "silent" and not self._is_warm and not any(map(ends_a_solution, run.lines)):
            self._run(NO_CONSTRAINT, writer.suffix, self.timeout + START_ALLOWANCE, deadline, inf)
            run = self._run(model, writer.suffix, timeout, deadline, most)
        self._is_warm = True
        listing = listing_of(run, model, printed, [type_of[name] for name in printed])
        hides_variables = writer.suffix == ".mzn" or bool(_NOT_PRINTED.search(model))
        return listing._replace(has_hidden_variables=hides_variables, has_crashed=run.has_crashed)

    def _run(self, model: str, suffix: str, timeout: float, deadline: Deadline, most: float) -> Transcript:
        with tempfile.TemporaryDirectory(prefix="setverify-") as scratch:
            (file := Path(scratch, f"model{suffix}")).write_text(model)
            return self.run_on(self.argv, [file], model, timeout, deadline, most)

    def run_on(
        self,
        argv: Sequence[str],
        files: Sequence[Path],
        text: str,
        timeout: float,
        deadline: Deadline,
        most: float,
    ) -> Transcript:
        """One call on the `files` of a model, whose `text` goes to the log.

        A scratch folder is never named.
        """
        began, folder = time.monotonic(), files[0].parent
        scratch = f"{folder}/" if folder.name.startswith("setverify-") and folder.is_absolute() else ""
        words = [*argv, *(f"./{file}" if str(file).startswith("-") else str(file) for file in files)]
        record(self.log, "#", f"started {shlex.join(word.replace(scratch, '') for word in words)}")
        record(self.log, ">", text)
        try:
            run = run_once(words, self.folder, timeout, deadline, ends_a_solution, most)
        except OutOfBudget:
            raise out_of_budget(time.monotonic() - began, self.slowest) from None
        if run.ending == "exited":
            self.slowest = max(self.slowest, time.monotonic() - began)
        lines = [line.replace(scratch, "") for line in run.lines]
        run = run._replace(lines=lines, stderr=run.stderr.replace(scratch, ""))
        record(self.log, "<", "\n".join(run.lines))
        record(self.log, "!", run.stderr)
        record(self.log, "#", run.fate)
        return run


def _answers(argv: Sequence[str], *flags: str) -> Iterator[str]:
    for flag in flags:
        with suppress(InputError, OutOfBudget):
            run = run_once([*argv, flag], None, VERSION_SECONDS, NEVER, ends_a_solution, most=1)
            yield from (*run.lines, *run.stderr.splitlines())


def _banner(argv: Sequence[str]) -> str:
    """A comment with a number in it, which a solver such as Choco prints before its solutions."""
    with tempfile.TemporaryDirectory(prefix="setverify-") as scratch:
        (file := Path(scratch, "model.fzn")).write_text(NO_CONSTRAINT)
        comments = (line for line in _answers(argv, str(file)) if re.match(r"%+ .*\d", line))
        return next(comments, "version unknown")


@cache
def version_of(name: str, route: Route) -> str:
    """What the solver says of its version. No flag for that is standard, so the usual ones are tried."""
    numbered = re.compile(r"\d+\.\d+\.\d+|(?<!FlatZinc )version\W+\d+\.\d+", re.IGNORECASE)
    if route.language == "minizinc":
        versions = filter(numbered.search, _answers(["minizinc"], "--version"))
        driver = next(versions, "MiniZinc, version unknown")
        solvers = (line for line in _answers(["minizinc"], "--solvers") if name.lower() in line.lower())
        return f"{driver}; {next(map(str.strip, solvers), name).partition(' (')[0]}"
    words = route.command(name)
    said = next(filter(numbered.search, _answers(words, "--version", "-help")), None) or _banner(words)
    return f"{shlex.join(Path(word).name for word in words)}: {said.strip(' -%')[:200]}"

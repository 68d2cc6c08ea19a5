"""The way a report goes out, however the run has ended."""

import json
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NoReturn

import typer

from propagators.model import InputError
from verify.cli.signals import signals
from verify.engine.findings.exhibit import Exhibit
from verify.engine.workers import WorkersLost
from verify.report.model import Report
from verify.report.terminal import print_exhibit, print_report
from verify.report.verdict import EXIT_STATUS, INTERRUPTED
from verify.runtime.budget import Deadline, OutOfBudget
from verify.runtime.files import check_writable, write_whole
from verify.runtime.wording import say


@dataclass(frozen=True)
class Outputs:
    """Where a report goes. The files are checked at once, so that a long run is not wasted."""

    as_json: bool = False
    html: Path | None = None
    junit: Path | None = None
    reading: Sequence[str] = ()
    known: Path | None = None  # a file of known findings, which the command itself writes
    log: Path | None = None  # the subject's traffic, which the subject's adapter writes
    shown: list[Exhibit] = field(default_factory=list)

    def __post_init__(self) -> None:
        flags = {"--html": self.html, "--junit": self.junit, "--write-known": self.known, "--log": self.log}
        named_by: dict[str, str] = {}
        for flag, path in flags.items():
            if path is not None:
                check_writable(path, self.reading)
                if (first := named_by.setdefault(os.path.realpath(path), flag)) != flag:
                    raise InputError(f"{first} and {flag} both name {path}")

    def show(self, exhibit: Exhibit) -> None:
        """Print an exhibit while the run goes on. If that fails, `deliver` will meet the same trouble."""
        if not self.as_json:
            with suppress(OSError):
                print_exhibit(exhibit)
                self.shown.append(exhibit)

    def deliver(self, report: Report, trouble: BaseException | None = None) -> NoReturn:
        """`trouble` is what ended the run early, if anything did. The report then has what it had shown."""
        interrupted = signals.stopped or isinstance(trouble, KeyboardInterrupt)
        if (interrupted or trouble) and report.verdict == "pass":
            report = replace(report, verdict="undecided")
        if interrupted:
            summary = f"{report.summary} The run was interrupted."
            report = replace(report, summary=summary, json=report.json | {"interrupted": True})
        try:
            if self.as_json:
                print(json.dumps({"verdict": report.verdict, **report.json}))
            else:
                print_report(replace(report, exhibits=[x for x in report.exhibits if x not in self.shown]))
        finally:  # A closed pipe, as after `| head`, must not cost the files.
            self._write_files(report)
        if interrupted:
            raise typer.Exit(INTERRUPTED)
        if isinstance(trouble, InputError | WorkersLost) and report.verdict == "fail":
            say(f"error: {trouble}")  # The findings stand all the same.
        elif trouble is not None:
            raise trouble
        raise typer.Exit(EXIT_STATUS[report.verdict])

    @contextmanager
    def undecided_at(self, deadline: Deadline, when: str, json: dict[str, object]) -> Iterator[None]:
        """Hold a command's preparations to its budget. If they outlast it, the report says just that."""
        try:
            with deadline.enforced():
                yield
        except OutOfBudget:
            self.deliver(Report("No verdict", "undecided", f"the time ran out {when}.", json))

    def _write_files(self, report: Report) -> None:
        if self.html:
            from verify.report.html import page

            write_whole(self.html, page(report))
        if self.junit:
            from verify.report.junit import junit_xml

            write_whole(self.junit, junit_xml(report))


@dataclass
class Salvage:
    """Around a command's work: catches whatever ends it early, so that a report can still be delivered.

    Bad input passes through while there is nothing `to_report`, and then takes one message.
    """

    to_report: Callable[[], object] = lambda: False
    trouble: BaseException | None = None

    def __enter__(self) -> "Salvage":
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> bool:
        if not isinstance(error, Exception | KeyboardInterrupt):
            return False
        if isinstance(error, InputError) and not self.to_report():
            return False
        self.trouble = None if isinstance(error, OutOfBudget) else error
        return True

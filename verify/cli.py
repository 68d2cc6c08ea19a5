"""What the commands share: options, the way a report goes out, and the way errors end a run."""

import io
import json
import math
import os
import secrets
import signal
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from propagators.model import InputError
from verify import budget
from verify.budget import Deadline, OutOfBudget
from verify.report.model import Exhibit, Report
from verify.report.output import check_writable, write_whole
from verify.report.terminal import print_exhibit, print_report, say
from verify.report.verdict import BAD_INPUT, EXIT_STATUS, INTERRUPTED
from verify.startup import INTERNAL_ERROR, describe_internal_error
from verify.workers import WorkersLost

CONTEXT = {"help_option_names": ["-h", "--help"], "max_content_width": 110}


def _seconds(value: float | None) -> float | None:
    if value is not None and not (0 <= value < math.inf):
        raise typer.BadParameter("give a finite number of seconds, not below 0")
    return value


def seconds_option(help: str) -> object:
    return typer.Option(metavar="SECONDS", callback=_seconds, help=help, show_default=False)


Json = Annotated[bool, typer.Option("--json", help="Print JSON alone on standard output.")]
Html = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the report as one HTML page.")]
Junit = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the report as JUnit XML.")]
Seed = Annotated[int, typer.Option(metavar="N", help="The same seed gives the same inputs.")]
Budget = Annotated[float | None, seconds_option("Time for the whole run.")]
Jobs = Annotated[int | None, typer.Option(metavar="N", min=1, max=1024, help="Worker processes.")]


@dataclass(frozen=True)
class Outputs:
    """Where a report goes. The files are checked at once, so that a long run is not wasted."""

    as_json: bool = False
    html: Path | None = None
    junit: Path | None = None
    reading: Sequence[str] = ()
    shown: list[Exhibit] = field(default_factory=list)

    def __post_init__(self) -> None:
        for path in filter(None, (self.html, self.junit)):
            check_writable(path, self.reading)
        if self.html and self.junit and self.html.resolve() == self.junit.resolve():
            raise InputError(f"--html and --junit both name {self.html}")

    def show(self, exhibit: Exhibit) -> None:
        """Print an exhibit while the run goes on. If that fails, `deliver` will meet the same trouble."""
        if not self.as_json:
            with suppress(OSError):
                print_exhibit(exhibit)
                self.shown.append(exhibit)

    def deliver(self, report: Report, trouble: BaseException | None = None) -> NoReturn:
        """`trouble` is what ended the run early, if anything did. The report then has what it had shown."""
        interrupted = _signals.stopped or isinstance(trouble, KeyboardInterrupt)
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


def new_app(help: str | None = None) -> typer.Typer:
    return typer.Typer(
        help=help,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings=CONTEXT,
    )


def print_version() -> NoReturn:
    print(f"setverify {version('setverify')}")
    sys.exit(0)


class _Signals:
    """Ctrl-C, SIGTERM and SIGHUP. Once a command has a deadline, the first of them only makes it pass."""

    def __init__(self) -> None:
        self.run = ""
        self.first_at: float | None = None

    @property
    def stopped(self) -> bool:
        return self.first_at is not None

    def listen(self) -> None:
        self.run, self.first_at = "", None
        for ending in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if signal.getsignal(ending) is not signal.SIG_IGN:
                signal.signal(ending, self._handle)

    def _handle(self, *_: object) -> None:
        if not self.run:
            raise KeyboardInterrupt
        if self.first_at is None:
            self.first_at = time.monotonic()
            budget.stop(self.run)
        elif time.monotonic() > self.first_at + 1:  # `timeout` sends its signal twice in quick succession.
            raise KeyboardInterrupt


_signals = _Signals()


def start_clock(seconds: float | None) -> Deadline:
    """The deadline of the whole command, which also passes at Ctrl-C."""
    _signals.run = secrets.token_hex(8)
    return Deadline.after(seconds, _signals.run)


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


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    say(f"warning: {message}")


def _prepare_streams() -> None:
    """A closed stream acts as an empty one, and no character can fail to print."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def run(app: typer.Typer, name: str, argv: Sequence[str] | None, default: str | None = None) -> NoReturn:
    """Run `setverify NAME`. If the arguments name no command, `default` is meant."""
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] == ["--version"]:
        print_version()
    if default and (not words or (words[0].startswith("-") and words[0] not in ("-h", "--help"))):
        words.insert(0, default)
    _prepare_streams()
    _signals.listen()
    warnings.showwarning = _show_warning
    status = _status_of(app, words, name)
    sys.exit(INTERRUPTED if _signals.stopped else status)


def _status_of(app: typer.Typer, words: list[str], name: str) -> int | str | None:
    try:
        try:
            app(words, prog_name=f"setverify {name}")
        finally:
            sys.stdout.flush()
    except SystemExit as ending:
        # Typer and Rich answer a closed pipe and an EOFError with status 1, which here would mean a finding.
        if isinstance(ending.__context__, BrokenPipeError):
            return _status_for(ending.__context__)
        if isinstance(ending.__context__, typer.Abort):
            return _status_for(ending.__context__.__cause__ or ending.__context__)
        return ending.code
    except (Exception, KeyboardInterrupt) as error:
        return _status_for(error)
    return 0


def _status_for(error: BaseException) -> int:
    """Say what ended the run. No error has status 1."""
    match error:
        case KeyboardInterrupt():
            return INTERRUPTED
        case InputError():
            say(f"error: {error}")
            return BAD_INPUT
        case WorkersLost() | OutOfBudget():
            cause = "the budget ran out" if isinstance(error, OutOfBudget) else str(error)
            say("interrupted" if _signals.stopped else f"undecided: {cause}")
            return EXIT_STATUS["undecided"]
        case OSError():
            # The system refused something, most often output. Drop what is left, or Python would retry it.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if isinstance(error, BrokenPipeError):
                return 128 + signal.SIGPIPE
            say(f"error: {error}")
            return BAD_INPUT
    say(describe_internal_error(error))
    return INTERNAL_ERROR

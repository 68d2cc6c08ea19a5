"""What the commands share: options, the way a report goes out, and the way errors end a run."""

import io
import json
import math
import os
import signal
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from propagators.model import InputError
from verify.report.model import Report
from verify.report.output import check_writable, write_whole
from verify.report.terminal import print_report, say
from verify.report.verdict import BAD_INPUT, EXIT_STATUS, INTERRUPTED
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

    def __post_init__(self) -> None:
        for path in filter(None, (self.html, self.junit)):
            check_writable(path, self.reading)
        if self.html and self.junit and self.html.resolve() == self.junit.resolve():
            raise InputError(f"--html and --junit both name {self.html}")

    def deliver(self, report: Report) -> NoReturn:
        try:
            if self.as_json:
                print(json.dumps({"verdict": report.verdict, **report.json}))
            else:
                print_report(report)
        finally:  # A closed pipe, as after `| head`, must not cost the files.
            self._write_files(report)
        raise typer.Exit(EXIT_STATUS[report.verdict])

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


def _interrupt(*_: object) -> NoReturn:
    raise KeyboardInterrupt


def _prepare_streams() -> None:
    """A closed stream acts as an empty one, and no character can fail to print."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _stop_for(error: OSError) -> NoReturn:
    """The system refused something, most often output. Drop what is left, or Python would try it again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    if isinstance(error, BrokenPipeError):
        sys.exit(128 + signal.SIGPIPE)
    say(f"error: {error}")
    sys.exit(BAD_INPUT)


def run(app: typer.Typer, name: str, argv: Sequence[str] | None, default: str | None = None) -> NoReturn:
    """Run `setverify NAME`. If the arguments name no command, `default` is meant."""
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] == ["--version"]:
        print_version()
    if default and (not words or (words[0].startswith("-") and words[0] not in ("-h", "--help"))):
        words.insert(0, default)
    _prepare_streams()
    # These end a run the way Ctrl-C does, which leaves no subject or worker behind.
    for ending in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(ending) is not signal.SIG_IGN:
            signal.signal(ending, _interrupt)
    try:
        try:
            app(words, prog_name=f"setverify {name}")
        finally:
            sys.stdout.flush()
    except InputError as error:
        say(f"error: {error}")
        sys.exit(BAD_INPUT)
    except WorkersLost as error:
        say(f"undecided: {error}")
        sys.exit(EXIT_STATUS["undecided"])
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except SystemExit as ending:
        # Typer and Rich answer a closed pipe with status 1, which here would mean a finding.
        if isinstance(ending.__context__, BrokenPipeError):
            _stop_for(ending.__context__)
        raise
    except OSError as error:
        _stop_for(error)
    sys.exit(0)

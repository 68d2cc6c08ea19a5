"""Running a command, and turning whatever ends it into an exit status."""

import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

import typer

from propagators.model import InputError
from verify import __version__
from verify.cli.signals import signals
from verify.engine.workers import WorkersLost
from verify.report.verdict import EXIT_STATUS, INTERRUPTED
from verify.runtime.budget import OutOfBudget
from verify.runtime.startup import BAD_INPUT, INTERNAL_ERROR, describe_internal_error
from verify.runtime.wording import say


def print_version() -> NoReturn:
    print(f"setverify {__version__}")
    sys.exit(0)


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
    signals.listen()
    warnings.showwarning = _show_warning
    if not gc.get_freeze_count():
        gc.freeze()  # These two calls move our modules to the oldest generation, with no pass over them.
        gc.unfreeze()
    status = _status_of(app, words, name)
    sys.exit(INTERRUPTED if signals.stopped else status)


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
            say("interrupted" if signals.stopped else f"undecided: {cause}")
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

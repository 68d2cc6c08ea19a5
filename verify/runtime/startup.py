"""What must be settled before any other module is imported. It uses the standard library alone.

A solver's author may well have modules named `propagators` or `reductions`. Our commands must then still
import ours; `verify.engine.subjects.loading` gives a subject theirs.
"""

import atexit
import gc
import os
import signal
import sys
import traceback
from importlib.machinery import PathFinder
from pathlib import Path

PACKAGES = ("propagators", "reductions", "verify")
ROOT = Path(__file__).resolve().parents[2]
USERS_PATH = tuple(sys.path)  # as Python set it up, before `prepare` put our packages first
HAS_POSIX_SIGNALS = hasattr(signal, "setitimer") and hasattr(signal, "SIGHUP") and hasattr(os, "killpg")
NEEDS_POSIX = "setverify needs POSIX signals, which this system lacks; on Windows, run it under WSL"
BAD_INPUT = 2
INTERNAL_ERROR = 3  # The run has no verdict, and status 1 would blame the subject.
USUAL_THRESHOLDS = gc.get_threshold()
# New objects between two runs of the collector. Modules and tables hold many objects and few cycles, and at
# Python's own 700 the collector takes a twentieth of a short command's time.
COLLECT_AFTER = 200_000


def foreign_module(name: str, folder: str) -> Path | None:
    """The module or regular package of this name in `folder`, unless it is setverify's own."""
    found = PathFinder.find_spec(name, [os.path.abspath(folder)])
    if found is None or found.origin is None:
        return None
    file = Path(found.origin).resolve()
    return None if file == ROOT / name / "__init__.py" else file


def describe_internal_error(error: BaseException) -> str:
    """One line for a bug report; or the whole traceback, if SETVERIFY_DEBUG is set."""
    if os.environ.get("SETVERIFY_DEBUG"):
        return "".join(traceback.format_exception(error))
    frames = traceback.extract_tb(error.__traceback__)
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return (
        f"internal error: {type(error).__name__}: {error}{place}. This is a fault in setverify or its "
        "installation, and not in the subject. SETVERIFY_DEBUG=1 shows where it happened."
    )


def prepare() -> None:
    if _is_our_command():
        if not HAS_POSIX_SIGNALS:
            print(f"error: {NEEDS_POSIX}", file=sys.stderr)
            sys.exit(BAD_INPUT)
        sys.excepthook = _end_on_error
        _put_ours_first()
        gc.set_threshold(COLLECT_AFTER)
        atexit.register(gc.freeze)  # Python would go through every object once more on its way out.
        return
    # The host program decides what its imports mean, so all that we can do here is to say what is wrong.
    import propagators

    theirs = Path(propagators.__file__ or "").resolve()
    if theirs != ROOT / "propagators" / "__init__.py":
        raise ImportError(
            f"`import propagators` gives {theirs}, which hides setverify's package of that name. Rename it "
            "or move it into a package; or judge it with the `setverify` command, which keeps the two apart."
        )


def _is_our_command() -> bool:
    words = getattr(sys, "argv", None) or [""]
    if words[0] == "-m":  # Python is still looking for the module that follows -m.
        return sys.orig_argv[-len(words)].removeprefix("-m").partition(".")[0] == "verify"
    return Path(words[0]).name == "setverify"


def _put_ours_first() -> None:
    if sys.argv[0] == "-m" and not sys.flags.safe_path and Path(sys.path[0]).resolve() != ROOT:
        del sys.path[0]  # The current folder, in which any file could hide one of our dependencies.
    sys.path.sort(key=lambda folder: any(foreign_module(name, folder) for name in PACKAGES))


def _end_on_error(kind: type[BaseException], error: BaseException, _: object) -> None:
    if issubclass(kind, KeyboardInterrupt):
        os._exit(130)
    print(describe_internal_error(error), file=sys.stderr, flush=True)
    os._exit(INTERNAL_ERROR)

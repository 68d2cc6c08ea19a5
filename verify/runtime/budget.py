"""Time limits, and stopping a run early.

Ctrl-C does not tear a run down. It moves the run's deadlines to the present, so the work ends as it does
when the budget is spent, and what was found is still reported.
"""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import inf
from types import FrameType

from propagators.model.errors import Interruption

GRACE = 0.4  # seconds past a deadline, after which `enforced` interrupts the work
_TICK = 0.1

_stopped_at: dict[str, float] = {}  # by the name of the run
_enforced: list[Deadline] = []  # the main thread's blocks, with the innermost last


class OutOfBudget(Interruption):
    """The work stopped before it had an answer."""


@dataclass(frozen=True, slots=True)
class Deadline:
    """A moment on the monotonic clock. It travels to other processes and machines as a time of day.

    A deadline that names a `run` also passes when that run is stopped.
    """

    at: float = inf
    run: str = ""

    @staticmethod
    def after(seconds: float | None, run: str = "") -> Deadline:
        return Deadline(inf if seconds is None else time.monotonic() + seconds, run)

    @property
    def left(self) -> float:
        return min(self.at, _stopped_at.get(self.run, inf)) - time.monotonic()

    @property
    def passed(self) -> bool:
        return self.left <= 0

    @property
    def stopped(self) -> bool:
        return self.run in _stopped_at

    def capped(self, seconds: float) -> Deadline:
        """The earlier of this deadline and `seconds` from now."""
        return Deadline(min(self.at, time.monotonic() + seconds), self.run)

    def with_grace(self) -> Deadline:
        """This deadline or, if it is upon us, a moment more: enough to judge an answer that has come."""
        return self if self.left > GRACE / 2 else Deadline.after(self.left + GRACE / 2)

    def check(self) -> None:
        if self.left <= 0:
            raise OutOfBudget

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """Raise `OutOfBudget`, `GRACE` after the deadline, inside code that never looks at the clock.

        This takes the alarm signal. It does nothing without one, off the main thread, or if the host
        program has a timer.
        """
        if self == NEVER or not (hasattr(signal, "setitimer") and _on_main_thread()):
            yield
            return
        outermost = not _enforced
        if outermost and signal.getitimer(signal.ITIMER_REAL)[0]:
            yield
            return
        depth = len(_enforced)
        previous = signal.signal(signal.SIGALRM, _tick) if outermost else None
        try:
            _enforced.append(self)
            if outermost:
                signal.setitimer(signal.ITIMER_REAL, _TICK, _TICK)
            yield
        except Exception as error:
            if _was_enforced(error):
                raise OutOfBudget from None
            raise
        finally:
            del _enforced[depth:]
            if outermost:
                signal.setitimer(signal.ITIMER_REAL, 0)
                signal.signal(signal.SIGALRM, previous)

    def __reduce__(self) -> tuple[object, ...]:
        return _at_time_of_day, (time.time() + self.left, self.run)


NEVER = Deadline()


def stop(run: str) -> None:
    """Make every deadline of this run pass now, in this process."""
    _stopped_at.setdefault(run, time.monotonic())


def forget(run: str) -> None:
    """Undo `stop`, once none of the run's work is left in this process."""
    _stopped_at.pop(run, None)


@contextmanager
def shielded() -> Iterator[None]:
    """Hold off `enforced` during work that must not be left half done, such as saving a finding."""
    if not (_enforced and _on_main_thread()):
        yield
        return
    _enforced.append(NEVER)
    try:
        yield
    finally:
        _enforced.pop()


def _on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def _tick(_: int, frame: FrameType | None) -> None:
    if not _enforced or _enforced[-1].left > -GRACE:
        return
    while frame is not None:
        if _must_finish(frame.f_code.co_name, frame.f_globals.get("__name__")):
            return
        frame = frame.f_back
    raise OutOfBudget


def _must_finish(function: str, module: str | None) -> bool:
    """Where an exception would do harm, so that the next tick has to do.

    Python drops one in a finalizer. One in this module would leave the timer running. An object of Z3's that
    is only half built prints a traceback when it is collected.
    """
    is_z3_constructor = (function, module) == ("__init__", "z3.z3")
    return function == "__del__" or module in (__name__, "contextlib") or is_z3_constructor


def _was_enforced(error: Exception) -> bool:
    """ctypes, through which Z3 is called, replaces an exception with its own and keeps only the name."""
    return type(error).__name__ == "ArgumentError" and OutOfBudget.__name__ in str(error)


def _at_time_of_day(moment: float, run: str) -> Deadline:
    return Deadline.after(moment - time.time(), run)

"""Time limits."""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import inf


class OutOfBudget(Exception):
    """The work stopped before it had an answer."""


@dataclass(frozen=True, slots=True)
class Deadline:
    """A moment on the monotonic clock. It travels to other processes and machines as a time of day."""

    at: float = inf

    @staticmethod
    def after(seconds: float | None) -> Deadline:
        return Deadline(inf if seconds is None else time.monotonic() + seconds)

    @property
    def left(self) -> float:
        return self.at - time.monotonic()

    @property
    def passed(self) -> bool:
        return self.left <= 0

    def capped(self, seconds: float) -> Deadline:
        """The earlier of this deadline and `seconds` from now."""
        return Deadline(min(self.at, time.monotonic() + seconds))

    def check(self) -> None:
        if self.passed:
            raise OutOfBudget

    @contextmanager
    def alarm(self) -> Iterator[None]:
        """Raise `OutOfBudget` inside Python code that never looks at the clock. Main thread only."""
        if not 0 < self.left < 1e8 or threading.current_thread() is not threading.main_thread():
            yield
            return

        def ring(*_: object) -> None:
            raise OutOfBudget

        previous = signal.signal(signal.SIGALRM, ring)
        signal.setitimer(signal.ITIMER_REAL, max(self.left, 1e-3))
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, previous)

    def __reduce__(self) -> tuple[object, ...]:
        return _at_time_of_day, (time.time() + self.left,)


def _at_time_of_day(moment: float) -> Deadline:
    return Deadline.after(moment - time.time())


NEVER = Deadline()

"""Time limits."""

from __future__ import annotations

import time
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

    def __reduce__(self) -> tuple[object, ...]:
        return _at_time_of_day, (time.time() + self.left,)


def _at_time_of_day(moment: float) -> Deadline:
    return Deadline.after(moment - time.time())


NEVER = Deadline()

"""A limit on memory, in the form of a deadline, so that all code that heeds the time heeds it too."""

from __future__ import annotations

import resource
import sys
import time
from dataclasses import dataclass, replace
from math import inf

from verify.runtime.budget import Deadline

# The most that the process may hold, unless it has held more before. A small laptop can spare that much.
MAX_BYTES = 3 * 2**30
_LOOKS_EVERY = 0.05  # seconds, since a look takes far longer than one at the clock
_UNIT = 1 if sys.platform == "darwin" else 1024  # of ru_maxrss, in bytes

_latest = [-inf, 0]  # when the peak was last looked at, and what it was


def _peak() -> float:
    if (now := time.monotonic()) > _latest[0] + _LOOKS_EVERY:
        _latest[:] = now, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * _UNIT
    return _latest[1]


@dataclass(frozen=True, slots=True)
class _Limited(Deadline):
    most: float = inf

    @property
    def left(self) -> float:
        return -inf if _peak() > self.most else super(_Limited, self).left

    def capped(self, seconds: float) -> Deadline:
        return replace(self, at=min(self.at, time.monotonic() + seconds))


def within_memory(deadline: Deadline) -> Deadline:
    """A deadline that also passes once the process holds too much."""
    return _Limited(deadline.at, deadline.run, max(_peak(), MAX_BYTES))

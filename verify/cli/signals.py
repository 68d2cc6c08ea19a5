"""A command's clock, and the signals that stop it."""

import os
import secrets
import signal
import sys
import threading
import time

from verify.runtime import budget
from verify.runtime.budget import Deadline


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
        sys.unraisablehook = _repeat_if_dropped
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


def _repeat_if_dropped(dropped: "sys.UnraisableHookArgs") -> None:
    """Python drops an exception in a finalizer or a ctypes callback. Numba's compiler is full of both."""
    if issubclass(dropped.exc_type, KeyboardInterrupt):
        again = threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGTERM))
        again.daemon = True
        again.start()
    else:
        sys.__unraisablehook__(dropped)


signals = _Signals()


def start_clock(seconds: float | None) -> Deadline:
    """The deadline of the whole command, which also passes at Ctrl-C."""
    signals.run = secrets.token_hex(8)
    return Deadline.after(seconds, signals.run)

"""A child process that is spoken to in lines, and that can never block us or outlive us."""

import atexit
import os
import selectors
import shlex
import signal
from collections.abc import Sequence
from contextlib import suppress
from subprocess import DEVNULL, PIPE, Popen, TimeoutExpired

from propagators.model import InputError
from propagators.model.errors import excerpt
from verify.runtime.budget import Deadline, shielded
from verify.runtime.startup import HAS_POSIX_SIGNALS, NEEDS_POSIX

STDERR_HEAD, STDERR_TAIL = 1000, 2000  # bytes that are kept
POLL_SECONDS = 0.1  # between looks at whether the child has died, or the run was stopped
CATCH_UP_SECONDS = 0.05  # past a deadline, for reading what a child has already written
EXIT_SECONDS = 0.5  # from the closing of a child's output to its exit status
_RUNNING: set[int] = set()


class Ended(Exception):
    """The process closed its output."""


class Flooded(Exception):
    """The process wrote a longer line than any answer could be."""


def command_words(command: str, flag: str) -> list[str]:
    """A command as a shell would split it. No shell ever runs it."""
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"{flag} {excerpt(command)}: {str(error).lower()}") from None
    if not words:
        raise InputError(f"{flag} is empty")
    return words


def _kill_group(leader: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)
    _RUNNING.discard(leader)


@atexit.register
def kill_all() -> None:
    """End every child that is still running, and whatever it started."""
    for leader in list(_RUNNING):
        _kill_group(leader)


def _start_guardian(leader: int) -> Popen[bytes]:
    """A shell that kills the group when its input closes, which happens even if we die by `kill -9`."""
    argv = ["/bin/sh", "-c", f"read line; kill -s KILL -- -{leader}"]
    return Popen(argv, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL, start_new_session=True)


class Process:
    def __init__(self, argv: Sequence[str], folder: str | None = None) -> None:
        if not HAS_POSIX_SIGNALS:
            raise InputError(NEEDS_POSIX)
        try:
            # In a session of its own, it does not see the terminal's Ctrl-C, and dies with its children.
            with shielded():
                child = Popen(argv, stdin=PIPE, stdout=PIPE, stderr=PIPE, cwd=folder, start_new_session=True)
                _RUNNING.add(child.pid)
                self._child, self._guardian = child, _start_guardian(child.pid)
        except OSError as error:
            raise InputError(f"cannot start {excerpt(argv[0], 200)}: {error.strerror}") from None
        assert child.stdin and child.stdout and child.stderr
        self._pipes = (child.stdin, child.stdout, child.stderr)
        self._stdin, self._stdout, self._stderr = (each.fileno() for each in self._pipes)
        self._selector = selectors.DefaultSelector()
        for descriptor in (self._stdin, self._stdout, self._stderr):
            os.set_blocking(descriptor, False)
        for descriptor in (self._stdout, self._stderr):
            self._selector.register(descriptor, selectors.EVENT_READ)
        self._unsent, self._received = bytearray(), bytearray()
        self._errors, self._errors_dropped = bytearray(), 0
        self._ended = False

    def send(self, data: bytes) -> None:
        """Queue `data`. What the pipe cannot take now is written while we wait for lines."""
        if self._unsent:
            self._unsent += data
            return
        self._unsent += data
        self._write()
        if self._unsent:
            self._selector.register(self._stdin, selectors.EVENT_WRITE)

    def close_input(self) -> None:
        self._pipes[0].close()

    def wait(self, deadline: Deadline) -> int | None:
        """The exit status of a process that has closed its output, or None if the deadline passes first."""
        while (status := self._child.poll()) is None and not deadline.passed:
            self._pump(0.001)
        return status

    def line(self, deadline: Deadline, longest: int) -> bytes | None:
        """The next line that is not blank, or None if the deadline passes first."""
        searched = 0
        while True:
            if (end := self._received.find(b"\n", searched)) >= 0:
                line = bytes(self._received[:end])
                del self._received[: end + 1]
                if line.strip():
                    return line
                searched = 0
            elif len(self._received) > longest:
                raise Flooded
            elif self._ended:
                raise Ended
            else:
                searched = len(self._received)
                # A child's own child can hold the pipe open after it has died.
                if not self._pump(min(deadline.left, POLL_SECONDS)) and self._child.poll() is not None:
                    self._ended = not self._pump(0)
            if deadline.passed and b"\n" not in self._received.lstrip():
                self._catch_up(longest)
                if b"\n" not in self._received.lstrip():
                    return None

    def responds_before(self, deadline: Deadline) -> bool:
        """Whether it writes something or closes its output in time. What it wrote is left for `line`."""
        while not (self._received.strip() or self._ended or deadline.passed):
            self._pump(min(deadline.left, POLL_SECONDS))
        self._pump(0)
        return bool(self._received.strip()) or self._ended

    def _catch_up(self, longest: int) -> None:
        """Read what is waiting. If it was this process that stood still, the reply may well be there."""
        limit = Deadline.after(CATCH_UP_SECONDS)
        while self._pump(0) and len(self._received) <= longest and not limit.passed:
            pass

    def unasked(self) -> bytes:
        """Output that is waiting although every request has been answered."""
        return bytes(self._received.strip())

    def _write(self) -> None:
        try:
            del self._unsent[: os.write(self._stdin, self._unsent)]
        except BlockingIOError:
            pass
        except BrokenPipeError:
            self._unsent.clear()

    def _pump(self, seconds: float) -> bool:
        events = self._selector.select(max(seconds, 0))
        for key, _ in events:
            if key.fd == self._stdin:
                self._write()
                if not self._unsent:
                    self._selector.unregister(self._stdin)
            elif not (data := os.read(key.fd, 1 << 16)):
                self._selector.unregister(key.fd)
                self._ended |= key.fd == self._stdout
            elif key.fd == self._stdout:
                self._received += data
            else:
                self._keep_errors(data)
        return bool(events)

    def _keep_errors(self, data: bytes) -> None:
        """A compiler or a JVM gives the cause first, and Python gives it last, so both ends are kept."""
        self._errors += data
        if (excess := len(self._errors) - STDERR_HEAD - STDERR_TAIL) > 0:
            del self._errors[STDERR_HEAD : STDERR_HEAD + excess]
            self._errors_dropped += excess

    def fate(self) -> str:
        """How a process that has closed its output ended."""
        try:
            status = self._child.wait(EXIT_SECONDS)
        except TimeoutExpired:
            return "closed its output"
        if status >= 0:
            return f"exited with status {status}"
        return f"was killed by signal {-status} ({signal.strsignal(-status)})"

    def kill(self) -> str:
        """End the process and its children. Returns the start and the end of its standard error."""
        _kill_group(self._child.pid)
        self._guardian.kill()
        self._guardian.communicate()
        self._child.wait()
        with suppress(BlockingIOError):
            self._keep_errors(os.read(self._stderr, 1 << 20))
        self._selector.close()
        for pipe in self._pipes:
            pipe.close()
        if self._errors_dropped:
            self._errors[STDERR_HEAD:STDERR_HEAD] = b"\n[%d bytes left out]\n" % self._errors_dropped
        return self._errors.decode(errors="replace")

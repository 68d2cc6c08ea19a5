"""A subject in another process, behind the line protocol."""

import shlex
import time
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from math import inf
from pathlib import Path

from propagators.formats import Json, to_json
from propagators.formats.jsontext import line_of
from propagators.formats.result_json import result_from_line
from propagators.model import InputError, Instance, Result, Target
from propagators.model.errors import excerpt
from verify.engine.generation.case import Op, Request
from verify.engine.generation.simple import simple_instances
from verify.engine.subjects.base import Subject, Unresponsive, Unusable, out_of_budget
from verify.engine.subjects.process import Ended, Flooded, Process
from verify.engine.subjects.traffic import record
from verify.runtime.budget import NEVER, Deadline, OutOfBudget

START_ALLOWANCE = 20.0  # seconds, on top of the timeout, for a program to give its first answer
BLOCK = 16  # requests that are sent together; two blocks may be unanswered
WARM_UP_SECONDS = 3.0  # for trying simple requests on a program that ends or talks nonsense at each
# A longer reply is a flood. A right one lists no more values than its request, but may be laid out loosely.
REPLY_BYTES, REPLY_BYTES_PER_BYTE = 1 << 20, 20

Replies = Generator[Result, None, None]
Sent = tuple[Request, bytes]  # a request, and the line that it was sent as


class _TimedOut(Unresponsive):
    pass


@dataclass(frozen=True)
class Launch:
    """How to run a program. One that leaks is replaced after `lifetime` requests.

    `targets` are those of the run: a program that answers none of them is unusable.
    """

    argv: Sequence[str]
    timeout: float
    folder: str | None = None
    targets: Sequence[Target] = ()
    lifetime: float = inf
    log: Path | None = None


class Program(Subject):
    """Starts on the first request, and again after a fault.

    The first reply after a start includes the time that the program takes to start, so its being late
    proves nothing. The program then gets a *warm-up*, a simple request with ample time, and the late
    request again. From then on, each start begins with a warm-up.
    """

    _overhead = 0.0  # seconds for each byte of a request that are ours, and do not count against the timeout

    def __init__(self, launch: Launch) -> None:
        super().__init__()
        self.launch = launch
        self._process: Process | None = None
        self._served = 0  # replies since the last start
        self._slowest = 0.0  # seconds
        self._has_answered = False
        self._easy: Instance | None = None  # one that the program has decided
        self._needs_warm_up = False

    def ask(self, op: Op, instance: Instance, deadline: Deadline = NEVER) -> Result:
        [result] = self._exchange([(op, instance)], iter(()), deadline)
        return result

    def propagate_all(self, instances: Iterable[Instance], deadline: Deadline = NEVER) -> Iterator[Result]:
        requests: Iterator[Request] = (("propagate", instance) for instance in instances)
        if first := list(islice(requests, BLOCK)):
            yield from self._exchange(first, requests, deadline)

    def stop(self) -> None:
        self._kill()

    def _kill(self) -> str:
        process, self._process, self._served = self._process, None, 0
        self.history.clear()
        if process is None:
            return ""
        stderr = process.kill()
        record(self.launch.log, "!", stderr)
        record(self.launch.log, "#", "stopped")
        return stderr

    def start(self, deadline: Deadline = NEVER) -> Process:
        if self._process is None:
            self._process = Process(self.launch.argv, self.launch.folder)
            record(self.launch.log, "#", f"started {shlex.join(self.launch.argv)}")
        return self._process

    def _exchange(self, requests: list[Request], more: Iterator[Request], deadline: Deadline) -> Replies:
        """`more` is not touched before the first reply, so `requests` can be sent again to a slow starter."""
        deadline.check()
        op, instance = requests[0]
        if self._served > self.launch.lifetime and op in ("propagate", "post"):
            self._kill()
        if self._needs_warm_up and not self._served:
            self._warm_up(instance, deadline)
        cold, replies = not self._served, self._replies(requests, more, deadline, self.launch.timeout)
        try:
            first = next(replies)
        except Unresponsive as trouble:
            if cold and isinstance(trouble, _TimedOut):
                self._needs_warm_up = True
                yield from self._exchange(requests, more, deadline)
                return
            if not self._has_answered:
                self._warm_up(instance, deadline)
                self._kill()
            raise
        with closing(replies):
            yield first
            yield from replies

    def _warm_up(self, troubled: Instance, deadline: Deadline) -> None:
        """Get one reply to a simple request, or raise `Unusable`."""
        candidates = simple_instances(troubled, self.launch.targets, deadline)
        if self._easy is not None and self._easy != troubled:
            candidates.insert(0, self._easy)
        troubles: list[tuple[Instance, Unresponsive]] = []
        enough, ample = Deadline.after(WARM_UP_SECONDS), self.launch.timeout + START_ALLOWANCE
        for instance in candidates:
            try:
                [result] = self._replies([("propagate", instance)], iter(()), deadline, ample)
            except Unresponsive as trouble:
                troubles.append((instance, trouble))
                if isinstance(trouble, _TimedOut) or (len(troubles) > 1 and enough.passed):
                    break
            else:
                self.warm_ups += [*troubles, (instance, result)]
                return
        raise self._unusable(*troubles[0])

    def _unusable(self, instance: Instance, trouble: Unresponsive) -> Unusable:
        state = "has stopped answering" if self._has_answered else "answers nothing"
        text = f"the subject {state}: it {trouble.reason}, on {instance}."
        if isinstance(trouble, _TimedOut):
            text += " If it needs longer to start, raise --timeout."
        elif len(self.launch.targets) > 1:
            text += " If it lacks that constraint, let it reply `unsupported`, or give --constraint."
        if stderr := trouble.stderr.strip().splitlines():
            text += "\nIts standard error:" + "".join(f"\n  {line}" for line in stderr)
        return Unusable(text)

    def _message(self, op: Op, instance: Instance) -> Json:
        return {"op": op} if op == "pop" else {"op": op, "instance": to_json(instance)}

    def _encoded(self, request: Request) -> bytes:
        return line_of(self._message(*request)) + b"\n"

    def _send(self, process: Process, requests: list[Request]) -> list[Sent]:
        lines = list(map(self._encoded, requests))
        process.send(b"".join(lines))
        return list(zip(requests, lines, strict=True))

    def _replies(
        self, requests: list[Request], more: Iterator[Request], deadline: Deadline, timeout: float
    ) -> Replies:
        """The next block is made and sent while the program works on the last, so that neither waits."""
        deadline.check()
        process, is_clean = self.start(deadline), False
        try:
            unanswered = deque(self._send(process, requests))
            while unanswered:
                (op, instance), _ = unanswered[0]
                result = self._reply(process, unanswered.popleft(), deadline, timeout)
                if len(unanswered) < BLOCK and (block := list(islice(more, BLOCK))):
                    unanswered += self._send(process, block)
                if not unanswered:
                    self._refuse_more(process)
                self._served, self._has_answered, is_clean = self._served + 1, True, not unanswered
                if self._easy is None and op == "propagate" and result.decided:
                    self._easy = instance
                yield result
        finally:
            if not is_clean:
                self._kill()  # Its late replies would be taken for answers to other requests.

    def _reply(
        self, process: Process, sent: Sent, deadline: Deadline, timeout: float, waited: float = 0.0
    ) -> Result:
        """We have already `waited` some of the timeout."""
        request, line = sent
        self.history.append(request)
        record(self.launch.log, ">", line)  # It was sent earlier, and is logged beside its reply.
        longest = REPLY_BYTES + REPLY_BYTES_PER_BYTE * len(line)
        reply = self._line(process, deadline, timeout, longest, self._overhead * len(line) - waited)
        record(self.launch.log, "<", reply)
        return self._result(reply, request[1])

    def _refuse_more(self, process: Process) -> None:
        if extra := process.unasked():
            record(self.launch.log, "<", extra)
            raise self._trouble(f"wrote more than one line for a request: {excerpt(extra)}")

    def _line(
        self, process: Process, deadline: Deadline, timeout: float, longest: int, overhead: float = 0.0
    ) -> bytes:
        began = time.monotonic()
        try:
            line = process.line(deadline.capped(timeout + overhead), longest)
        except Ended:
            trouble = self._trouble(f"{process.fate()} before it answered")
            # Whatever stopped us may have ended the subject too.
            raise OutOfBudget if deadline.stopped else trouble from None
        except Flooded:
            raise self._trouble(f"flooded its output: over {longest:,} bytes in a line") from None
        waited = time.monotonic() - began
        if line is not None:
            if self._served:
                self._slowest = max(self._slowest, waited)
            return line
        stderr = self._kill()
        if waited < timeout + overhead:
            raise out_of_budget(waited, self._slowest)
        raise _TimedOut(f"gave no answer within {timeout:g} s (is its output flushed?)", stderr)

    def _result(self, line: bytes, instance: Instance) -> Result:
        try:
            return result_from_line(line, instance)
        except InputError as error:
            cause = str(error)
        except (ValueError, RecursionError):
            cause = "not JSON"
        raise self._trouble(f"answered nonsense ({cause}): {excerpt(line.decode(errors='replace'), 200)}")

    def _trouble(self, reason: str) -> Unresponsive:
        """The error to raise. This ends the program, so that all of its standard error is there."""
        return Unresponsive(reason, self._kill())

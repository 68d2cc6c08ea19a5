"""A subject in another process, behind the line protocol."""

import codecs
import json
import time
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice
from math import inf

from propagators.model import InputError, Instance, Result, to_json
from propagators.model.errors import excerpt
from propagators.model.files import result_from_json
from propagators.model.jsontext import number
from verify.budget import NEVER, Deadline, OutOfBudget
from verify.subjects.base import Op, Request, Subject, Unresponsive
from verify.subjects.process import Ended, Flooded, Process

FIRST_START = 5.0  # seconds, on top of the timeout, for a program whose start-up time is not yet known
WORKER_START = 60.0
PIPELINE = 256
HISTORY = 2000


class Program(Subject):
    """Starts on the first request, and again after a fault.

    Our own workers (`greets`) first write one line, to say that they are ready or why they cannot be.
    A program that leaks is replaced after `lifetime` requests.
    """

    def __init__(
        self, argv: Sequence[str], timeout: float, greets: bool = False, lifetime: float = inf
    ) -> None:
        self.argv, self.timeout, self.greets, self.lifetime = argv, timeout, greets, lifetime
        self._process: Process | None = None
        self._history: deque[Request] = deque(maxlen=HISTORY)
        self._served = 0
        self._start_up: float | None = None

    def ask(self, op: Op, instance: Instance, deadline: Deadline = NEVER) -> Result:
        [result] = self._exchange([(op, instance)], deadline)
        return result

    def propagate_all(self, instances: Sequence[Instance], deadline: Deadline = NEVER) -> Iterator[Result]:
        remaining = iter(instances)
        while batch := list(islice(remaining, PIPELINE)):
            yield from self._exchange([("propagate", instance) for instance in batch], deadline)

    def history(self) -> list[Request]:
        return list(self._history)

    def stop(self) -> None:
        self._kill()

    def _kill(self) -> str:
        process, self._process = self._process, None
        return process.kill() if process else ""

    def start(self, deadline: Deadline = NEVER) -> Process:
        if self._process is None:
            self._process, self._served = Process(self.argv), 0
            self._history.clear()
            if self.greets:
                self._await_greeting(self._process, deadline)
        return self._process

    def _await_greeting(self, process: Process, deadline: Deadline) -> None:
        try:
            greeting = self._line(process, deadline, WORKER_START, 1 << 20)
        except Unresponsive as trouble:
            raise InputError(
                f"the subject did not load: it {trouble.reason}\n{trouble.stderr}".strip()
            ) from None
        if error := json.loads(greeting).get("error"):
            self._kill()
            raise InputError(error)

    def _exchange(self, requests: list[Request], deadline: Deadline) -> Iterator[Result]:
        deadline.check()
        if self._served > self.lifetime and requests[0][0] in ("propagate", "post"):
            self._kill()
        process = self.start(deadline)
        lines = [
            json.dumps({"op": op} if op == "pop" else {"op": op, "instance": to_json(instance)}).encode()
            + b"\n"
            for op, instance in requests
        ]
        process.send(b"".join(lines))
        unanswered = len(requests)
        try:
            for request, line in zip(requests, lines, strict=True):
                self._history.append(request)
                result = self._result(self._reply(process, deadline, (1 << 20) + 20 * len(line)), request[1])
                unanswered -= 1
                if not unanswered and (extra := process.unasked()):
                    raise Unresponsive(
                        f"wrote more than one line for a request: {excerpt(extra)}", self._kill()
                    )
                yield result
        finally:
            if unanswered:
                self._kill()  # Its late replies would be taken for answers to other requests.

    def _reply(self, process: Process, deadline: Deadline, longest: int) -> bytes:
        self._served += 1
        if self._served > 1 or self.greets:
            return self._line(process, deadline, self.timeout, longest)
        # The first reply includes the time that the program takes to start.
        grace = min(FIRST_START, deadline.left / 4) if self._start_up is None else 2 * self._start_up
        began, measured = time.monotonic(), self._start_up is not None
        self._start_up = self._start_up or 0.0
        line = self._line(process, deadline, self.timeout + grace, longest)
        if not measured:
            self._start_up = time.monotonic() - began
        return line

    def _line(self, process: Process, deadline: Deadline, patience: float, longest: int) -> bytes:
        limit = deadline.capped(patience)
        try:
            line = process.line(limit, longest)
        except Ended:
            raise Unresponsive(f"{process.fate()} before it answered", self._kill()) from None
        except Flooded:
            raise Unresponsive(
                f"flooded its output: over {longest:,} bytes in a line", self._kill()
            ) from None
        if line is not None:
            return line
        stderr = self._kill()
        if limit == deadline:
            raise OutOfBudget
        raise Unresponsive(f"gave no answer within {self.timeout:g} s (is its output flushed?)", stderr)

    def _result(self, line: bytes, instance: Instance) -> Result:
        try:
            return result_from_json(
                json.loads(line.removeprefix(codecs.BOM_UTF8).decode(), parse_float=number), instance
            )
        except InputError as error:
            cause = str(error)
        except (ValueError, RecursionError):
            cause = "not JSON"
        raise Unresponsive(
            f"answered nonsense ({cause}): {excerpt(line.decode(errors='replace'), 200)}", self._kill()
        )

"""The program that `--command` names, which may be unable to take several requests at a time."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import islice

from propagators.model import Instance, Result
from verify.budget import NEVER, Deadline
from verify.subjects.base import Request
from verify.subjects.process import Process
from verify.subjects.program import Launch, Program
from verify.subjects.traffic import record

PATIENCE = 1.0  # seconds; a program that is slower than this gains nothing from requests that wait for it


class Command(Program):
    """Requests are sent ahead only once the program has answered two that came together.

    A program that makes a new buffered reader for each line loses the second of them. So if the second reply
    is late, its request is sent again, and later ones go one at a time. A real hang still gets no reply.
    """

    def __init__(self, launch: Launch) -> None:
        super().__init__(launch)
        self._reads_ahead: bool | None = None
        self._was_asked_twice = False

    def propagate_all(self, instances: Iterable[Instance], deadline: Deadline = NEVER) -> Iterator[Result]:
        remaining = iter(instances)
        if self._reads_ahead is None:
            match list(islice(remaining, 2)):
                case [first, second]:
                    yield from self._together(("propagate", first), ("propagate", second), deadline)
                case fewer:
                    remaining = iter(fewer)
        if self._reads_ahead:
            yield from super().propagate_all(remaining, deadline)
        else:
            yield from (self.ask("propagate", instance, deadline) for instance in remaining)

    def _together(self, first: Request, second: Request, deadline: Deadline) -> Iterator[Result]:
        with closing(self._exchange([first, second], iter(()), deadline)) as replies:
            yield next(replies)
            process = self.start(deadline)
            is_prompt = process.responds_before(deadline.capped(min(PATIENCE, self.launch.timeout / 4)))
            if not is_prompt:
                record(self.launch.log, "#", "no reply yet to the next request, so it is sent again")
                self._send(process, [second])
            self._was_asked_twice = not is_prompt
            try:
                result = next(replies)
            finally:
                self._was_asked_twice = False
        self._reads_ahead = is_prompt
        if not is_prompt:
            self.stop()  # If it was only slow, it owes a second reply.
        yield result

    def _unasked(self, process: Process) -> bytes:
        return b"" if self._was_asked_twice else super()._unasked(process)

"""Handing out tasks, and hearing from them while they run."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextvars import ContextVar
from dataclasses import dataclass, field
from queue import SimpleQueue
from typing import Any, TypeVar

from verify.runtime.budget import GRACE, NEVER, Deadline, shielded

T = TypeVar("T")
R = TypeVar("R")
Listener = Callable[[Any], None]

POLL = 0.05  # seconds
ABANDON_AFTER = 2 * GRACE  # seconds past the deadline, when a task that has not come back is given up

_outbox: ContextVar[Listener] = ContextVar("outbox", default=lambda message: None)


class WorkersLost(Exception):
    """The workers or their scheduler went away, so the run has no verdict."""


def notify(message: object) -> None:
    """From inside a task: pass `message` to the pool's listener now, and not when the task ends."""
    with shielded():
        _outbox.get()(message)


def run_task(outbox: Listener, function: Callable[..., R], *arguments: Any) -> R:
    token = _outbox.set(outbox)
    try:
        return function(*arguments)
    finally:
        _outbox.reset(token)


@dataclass
class Workers:
    """`width` tasks in flight keep every worker busy. With no `send`, a task runs here when it is given.

    Other threads put what tasks `notify` into `inbox`, and the waiting thread hands it to `listener`. It
    also calls `supervise`, which passes a stop on to the workers, or raises if they are lost.
    """

    send: Callable[..., Future[Any]] | None = None
    width: int = 1
    deadline: Deadline = NEVER
    supervise: Callable[[], None] = lambda: None
    listener: Listener = lambda message: None
    inbox: SimpleQueue[object] = field(default_factory=SimpleQueue)

    def submit(self, function: Callable[..., R], *arguments: Any) -> Future[R]:
        if self.send is not None:
            return self.send(function, *arguments)
        done: Future[R] = Future()
        done.set_result(run_task(self.listener, function, *arguments))
        return done

    def finished(self, running: dict[Future[R], T]) -> Iterator[tuple[T, R]]:
        """Wait for at least one of the futures, and take those that are done out of `running`.

        Shortly after the deadline, it empties `running` and gives nothing.
        """
        while True:
            done, _ = wait(running, POLL, FIRST_COMPLETED)
            self.hear()
            if done:
                break
            self.supervise()
            if self.deadline.left < -ABANDON_AFTER:
                running.clear()
                return
        for future in [future for future in running if future in done]:
            yield running.pop(future), future.result()

    def hear(self) -> None:
        while not self.inbox.empty():
            self.listener(self.inbox.get())

    def unordered(self, function: Callable[[T], R], tasks: Iterable[T]) -> Iterator[tuple[T, R]]:
        """Each task with its result, as they finish. Tasks are drawn only when there is room, and time."""
        running: dict[Future[R], T] = {}
        for task in tasks:
            if self.deadline.passed:
                break
            running[self.submit(function, task)] = task
            if len(running) >= self.width:
                yield from self.finished(running)
        while running:
            yield from self.finished(running)

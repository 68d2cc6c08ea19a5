"""The one runner. It shares the workers among some lanes, and gives each lane its results in order."""

import gc
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from verify.engine.workers import Workers
from verify.runtime.budget import Deadline

R = TypeVar("R")


class Job(NamedTuple):
    """`task` runs on a worker, so it must pickle. `then` gets its result here, and may give further jobs."""

    task: Callable[[], Any]
    then: Callable[[Any], Iterable["Job"]]


class Lane(ABC, Generic[R]):
    """A sequence of tasks, such as one target's batches of cases or one sweep's chunks.

    A result that comes early waits for those before it, so a report does not depend on the workers' timing.
    """

    def __init__(self) -> None:
        self._issued = self._counted = 0
        self.early: dict[int, R] = {}

    @abstractmethod
    def next_task(self) -> Callable[[], R] | None:
        """None if the lane wants nothing for now. It is asked again after each result."""

    @abstractmethod
    def count(self, result: R) -> Iterable[Job]:
        """Take in the next result. The jobs that it gives, such as shrinking a finding, start at once."""

    @property
    def is_waiting(self) -> bool:
        """Whether some task's result has not been counted."""
        return self._counted < self._issued

    def next_job(self) -> Job | None:
        if (task := self.next_task()) is None:
            return None
        self._issued += 1
        return Job(task, partial(self._arrived, self._issued - 1))

    def _arrived(self, number: int, result: R) -> Iterator[Job]:
        self.early[number] = result
        while self._counted in self.early:
            self._counted += 1
            yield from self.count(self.early.pop(self._counted - 1))


@contextmanager
def collector_paused() -> Iterator[None]:
    """A task holds many objects and few cycles, and the collector would go through them again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def run(
    lanes: Sequence[Lane[Any]],
    pool: Workers,
    until: Deadline,
    progress: Callable[[], None] = lambda: None,
    jobs: Iterable[Job] = (),
) -> None:
    """Run `jobs`, and the lanes' tasks in turn. No lane starts a task after `until`."""
    turns = deque(lanes)
    running: dict[Future[Any], Job] = {pool.submit(job.task): job for job in jobs}

    def next_job() -> Job | None:
        for _ in lanes:
            turns.rotate(-1)
            if (job := turns[-1].next_job()) is not None:
                return job
        return None

    while True:
        while len(running) < pool.width and not until.passed and (job := next_job()) is not None:
            running[pool.submit(job.task)] = job
        if not running:
            return
        for job, result in pool.finished(running):
            running.update((pool.submit(each.task), each) for each in list(job.then(result)))
        progress()

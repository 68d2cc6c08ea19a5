"""Where tasks run: in this process, on local cores, or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import contextmanager
from dataclasses import dataclass
from multiprocessing.connection import wait as wait_for_handles
from typing import Any, TypeVar

from propagators.model import InputError
from propagators.model.errors import excerpt
from verify.subjects.process import kill_all
from verify.subjects.spec import stop_subjects

T = TypeVar("T")
R = TypeVar("R")


class WorkersLost(Exception):
    """The workers or their scheduler went away, so the run has no verdict."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass
class Workers:
    """`width` tasks in flight keep every worker busy. With no executor, a task runs when it is given."""

    executor: Executor | None = None
    width: int = 1

    def submit(self, function: Callable[..., R], *arguments: Any) -> Future[R]:
        if self.executor is not None:
            return self.executor.submit(function, *arguments)
        done: Future[R] = Future()
        done.set_result(function(*arguments))
        return done

    def unordered(self, function: Callable[[T], R], tasks: Iterable[T]) -> Iterator[tuple[T, R]]:
        """Each task with its result, as they finish. Tasks are drawn only when there is room."""
        running: dict[Future[R], T] = {}
        for task in tasks:
            running[self.submit(function, task)] = task
            if len(running) >= self.width:
                yield from finished(running)
        while running:
            yield from finished(running)


def finished(running: dict[Future[R], T]) -> Iterator[tuple[T, R]]:
    """Wait for at least one of the futures, and take those that are done out of `running`."""
    done, _ = wait(running, return_when=FIRST_COMPLETED)
    for future in [future for future in running if future in done]:
        yield running.pop(future), future.result()


def _leave(*_: object) -> None:
    kill_all()
    os._exit(0)


def _become_worker() -> None:
    """Ctrl-C is the parent's to handle. A worker ends when it is told to, or when the parent is gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, _leave)
    parent = multiprocessing.parent_process()
    assert parent is not None
    threading.Thread(target=lambda: _leave(wait_for_handles([parent.sentinel])), daemon=True).start()


@contextmanager
def _local(jobs: int) -> Iterator[Workers]:
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _become_worker)
    try:
        yield Workers(pool, 2 * jobs)
    except BrokenExecutor:
        raise WorkersLost("a worker process was killed, perhaps for lack of memory") from None
    finally:
        ours = set(multiprocessing.active_children()) - others
        for child in ours:
            child.terminate()
        for child in ours:
            if not wait_for_handles([child.sentinel], 1):
                child.kill()
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError('--scheduler needs Dask: in a clone, run pip install ".[cluster]"') from None
    # Dask, Tornado and asyncio each log a traceback when a connection drops. We word that ourselves.
    logging.disable(logging.ERROR)
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {excerpt(address)}: cannot connect: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=30)
        except TimeoutError:
            raise InputError(f"--scheduler {excerpt(address)}: no worker joined in 30 s") from None
        try:
            yield Workers(client.get_executor(pure=False), 3 * sum(client.nthreads().values()))
        except KilledWorker:
            raise WorkersLost("one task killed several workers in turn, perhaps for lack of memory") from None
        except CancelledError:
            raise WorkersLost("the scheduler went away, or cancelled a task") from None
        finally:
            if client.status == "running":
                client.run(stop_subjects, on_error="ignore")


@contextmanager
def workers(jobs: int = 1, scheduler: str | None = None) -> Iterator[Workers]:
    """On the way out, by any road, no worker and no subject is left running."""
    try:
        if scheduler is None and jobs == 1:
            yield Workers()
        else:
            stop_subjects()  # Each worker starts its own.
            with _local(jobs) if scheduler is None else _cluster(scheduler) as pool:
                yield pool
    finally:
        stop_subjects()

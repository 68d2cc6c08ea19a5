"""Worker processes on this machine."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.queues import SimpleQueue
from typing import Any

from verify.engine.subjects.process import kill_all
from verify.engine.workers.pool import Workers, WorkersLost, run_task
from verify.runtime import budget
from verify.runtime.budget import Deadline

_to_parent: "SimpleQueue[object]"  # set in each worker


def _leave(*_: object) -> None:
    kill_all()
    os._exit(0)


def _become_worker(messages: "SimpleQueue[object]", stop_signal: Connection, run: str) -> None:
    """Ctrl-C is the parent's to handle. A worker ends when it is told to, or when the parent is gone."""
    global _to_parent
    _to_parent = messages
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, _leave)
    signal.signal(
        signal.SIGHUP, _leave if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN else signal.SIG_IGN
    )
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        wait([parent.sentinel, stop_signal])
        budget.stop(run)
        wait([parent.sentinel])
        _leave()

    threading.Thread(target=watch, daemon=True).start()


def _run(function: Callable[..., Any], *arguments: Any) -> Any:
    return run_task(_to_parent.put, function, *arguments)


@contextmanager
def local_workers(jobs: int, deadline: Deadline) -> Iterator[Workers]:
    others, context = set(multiprocessing.active_children()), multiprocessing.get_context("spawn")
    messages: SimpleQueue[object] = context.SimpleQueue()
    stop_signal, stop_switch = context.Pipe(duplex=False)
    executor = ProcessPoolExecutor(jobs, context, _become_worker, (messages, stop_signal, deadline.run))

    def send(*task: Any) -> Future[Any]:
        # A new worker inherits the mask, so that Ctrl-C cannot end it with a traceback while it starts.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            return executor.submit(_run, *task)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def supervise() -> None:
        if deadline.stopped:
            stop_switch.close()

    def relay() -> None:
        with suppress(EOFError, OSError):
            while True:
                pool.inbox.put(messages.get())

    pool = Workers(send, 2 * jobs, deadline, supervise)
    threading.Thread(target=relay, daemon=True).start()
    try:
        yield pool
    except BrokenExecutor:
        raise WorkersLost("a worker process was killed, perhaps for lack of memory") from None
    finally:
        ours = set(multiprocessing.active_children()) - others
        for child in ours:
            child.terminate()
        patience = Deadline.after(0.3)
        for child in ours:
            if not wait([child.sentinel], max(patience.left, 0)):
                child.kill()
        executor.shutdown(cancel_futures=True)
        pool.hear()

"""The workers of a Dask scheduler, as the client sees them. `lease` is the workers' side."""

import logging
import pickle
import threading
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from typing import Any

from propagators.model import InputError
from propagators.model.errors import excerpt
from verify.engine.workers import lease
from verify.engine.workers.pool import Workers, WorkersLost
from verify.runtime.budget import Deadline

WAIT_FOR_A_WORKER = 30.0  # seconds, at the start and after the last one is lost
HEARTBEAT = 0.2


class _Heartbeat(threading.Thread):
    """Renews the run's leases, and collects what its tasks have said."""

    def __init__(self, client: Any, pool: Workers) -> None:
        super().__init__(daemon=True)
        self.client, self.pool = client, pool
        self.ending = threading.Event()
        self.last_answer = time.monotonic()

    def run(self) -> None:
        deadline, last = self.pool.deadline, False
        while not last:
            last = self.ending.wait(HEARTBEAT)
            with suppress(Exception, CancelledError):  # If the scheduler is gone, `supervise` says so.
                replies = self.client.run(
                    lease.renew, deadline.run, last or deadline.stopped, on_error="ignore"
                )
                for said in replies.values():
                    self.last_answer = time.monotonic()
                    for message in said:
                        self.pool.inbox.put(pickle.loads(message))

    def supervise(self) -> None:
        if time.monotonic() > self.last_answer + WAIT_FOR_A_WORKER:
            raise WorkersLost(f"the cluster has had no worker for {WAIT_FOR_A_WORKER:g} s")


def _await_workers(client: Any, option: str, deadline: Deadline) -> int:
    """The number of threads, once there is a worker and each is known to have our code."""
    patience = Deadline.after(WAIT_FOR_A_WORKER)
    while not (threads := sum(client.nthreads().values())):
        if patience.passed:
            raise InputError(f"{option}: no worker joined in {WAIT_FOR_A_WORKER:g} s")
        deadline.check()
        time.sleep(HEARTBEAT)
    try:
        client.run(lease.check_code, lease.LOADED_CODE)
    except (ImportError, AttributeError) as error:
        raise InputError(f"{option}: a worker cannot load this release of setverify: {error}") from None
    except OSError:
        pass  # A worker has just gone. Each task makes the same check.
    return int(threads)


@contextmanager
def cluster_workers(address: str, deadline: Deadline) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError('--scheduler needs Dask: in a clone, run pip install ".[cluster]"') from None
    option = f"--scheduler {excerpt(address)}"
    # Dask, Tornado and asyncio each log a traceback when a connection drops. We word that ourselves.
    logging.disable(logging.CRITICAL)
    try:
        with deadline.enforced():
            client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"{option}: cannot connect: {error}") from None
    executor = client.get_executor(pure=False)

    def send(*task: Any) -> Future[Any]:
        if client.status != "running":
            raise CancelledError
        sent: Future[Any] = executor.submit(
            lease.run_leased, deadline.run, lease.LOADED_CODE, pickle.dumps(task)
        )
        return sent

    pool = Workers(send, deadline=deadline)
    heartbeat = _Heartbeat(client, pool)
    pool.supervise = heartbeat.supervise
    try:
        with deadline.enforced():
            pool.width = 3 * _await_workers(client, option, deadline)
        heartbeat.last_answer = time.monotonic()
        heartbeat.start()
        yield pool
    except KilledWorker:
        raise WorkersLost("one task killed several workers in turn, perhaps for lack of memory") from None
    except CancelledError:
        raise WorkersLost("the scheduler went away, or cancelled a task") from None
    finally:
        heartbeat.ending.set()
        if heartbeat.is_alive():
            heartbeat.join(0.5)
        with suppress(Exception):
            client.close(timeout=0.5)
        pool.hear()

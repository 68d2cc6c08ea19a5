"""A run's hold on one Dask worker. The functions here are called on the worker.

A worker outlives its clients, and may serve several at once. So each run has its own subjects, and a lease
that the client renews. When the client lets go, or falls silent, the run's tasks and subjects are stopped.
"""

import pickle
import threading
import time
from dataclasses import dataclass, field
from typing import Any

from propagators.model import InputError
from verify.engine.subjects.spec import stop_subjects
from verify.engine.workers.pool import WorkersLost, run_task
from verify.runtime import budget
from verify.runtime.identity import package_digest
from verify.runtime.startup import PACKAGES, ROOT

LEASE_SECONDS = 5.0

# The source as it was when this process loaded it, which a later edit or upgrade does not change.
LOADED_CODE = " ".join(package_digest(ROOT / name) for name in PACKAGES)


@dataclass
class _Lease:
    renewed: float = field(default_factory=time.monotonic)
    tasks: int = 0
    released: bool = False
    expired: bool = False
    outbox: list[bytes] = field(default_factory=list)


_leases: dict[str, _Lease] = {}
_lock = threading.Lock()


def _lease(run: str) -> _Lease:
    if run not in _leases:
        _leases[run] = _Lease()
        threading.Thread(target=_watch, args=(run, _leases[run]), daemon=True).start()
    _leases[run].renewed = time.monotonic()
    return _leases[run]


def _watch(run: str, lease: _Lease) -> None:
    while True:
        time.sleep(0.05)
        with _lock:
            lease.expired |= time.monotonic() > lease.renewed + LEASE_SECONDS
            if not (lease.released or lease.expired):
                continue
            budget.stop(run)
            if lease.tasks:
                continue
            stop_subjects(run)
            if lease.expired:  # Until then, a task that arrives late finds its run stopped.
                del _leases[run]
                budget.forget(run)
                return


def check_code(clients_code: str) -> None:
    if clients_code != LOADED_CODE:
        raise InputError(
            "a Dask worker has loaded other code for setverify than this machine has; "
            "install the same on every worker, and restart the workers"
        )


def renew(run: str, release: bool = False) -> list[bytes]:
    """Returns what the run's tasks have said since the last call."""
    with _lock:
        lease = _lease(run)
        lease.released |= release
        said, lease.outbox = lease.outbox, []
    return said


def run_leased(run: str, clients_code: str, task: bytes) -> Any:
    """The task comes pickled, so that nothing of it is read before the code is known to be the same."""
    check_code(clients_code)
    with _lock:
        lease = _lease(run)
        lease.tasks += 1

    def outbox(message: object) -> None:
        with _lock:
            lease.outbox.append(pickle.dumps(message))

    try:
        result = run_task(outbox, *pickle.loads(task))
        if lease.expired:
            raise WorkersLost(f"a worker heard nothing from this run for {LEASE_SECONDS:g} s, and gave it up")
        return result
    finally:
        with _lock:
            lease.tasks -= 1

"""Where tasks run: in this process, on local cores, or on a Dask cluster."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from verify.budget import NEVER, Deadline
from verify.subjects.spec import stop_subjects
from verify.workers.local import local_workers
from verify.workers.pool import Workers, WorkersLost, notify

__all__ = ["Workers", "WorkersLost", "cores", "notify", "workers"]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def workers(jobs: int = 1, scheduler: str | None = None, deadline: Deadline = NEVER) -> Iterator[Workers]:
    """On the way out, by any road, no worker and no subject is left running."""
    try:
        if scheduler is None and jobs == 1:
            yield Workers(deadline=deadline)
            return
        stop_subjects()  # Each worker starts its own.
        if scheduler is None:
            opened = local_workers(jobs, deadline)
        else:
            from verify.workers.cluster import cluster_workers

            opened = cluster_workers(scheduler, deadline)
        with opened as pool:
            yield pool
    finally:
        stop_subjects()

"""Where tasks run: in this process, on local cores, or on a Dask cluster."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from verify.engine.subjects.spec import stop_subjects
from verify.engine.workers.local import local_workers
from verify.engine.workers.pool import Workers, WorkersLost, notify
from verify.runtime.budget import NEVER, Deadline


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
            from verify.engine.workers.cluster import cluster_workers

            opened = cluster_workers(scheduler, deadline)
        with opened as pool:
            yield pool
    finally:
        stop_subjects()

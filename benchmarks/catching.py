"""The time until an audit first sees each fault of `tests/faults.py`, with the subject in this process."""

import runpy
import time
from collections.abc import Iterator
from math import inf
from statistics import median
from typing import Any, NoReturn

from benchmarks.measuring import ROOT, Row, duration
from propagators.model import Target
from propagators.model.catalogue import as_constraint
from verify.engine.audit.lane import run_audits
from verify.engine.findings.keeper import Keeper
from verify.engine.runs.settings import Settings
from verify.engine.workers import Workers
from verify.oracles import oracle_named
from verify.runtime.budget import Deadline
from verify.testing.subjects import spec_of

SEEDS = range(3)
LIMIT = 15.0  # seconds, after which a fault counts as missed


class Seen(BaseException):
    """Ends an audit at its first wrong answer."""


def _stop(*_: object) -> NoReturn:
    raise Seen


def seconds_until_seen(fault: Any, seed: int) -> float:
    began = time.perf_counter()
    settings = Settings(spec_of(fault.subject), fault.expect, seed=seed, deadline=Deadline.after(LIMIT))
    audit = settings.audit(Target(as_constraint(fault.name), fault.kind))
    try:
        run_audits(settings, [audit], inf, Workers(), Keeper(on_seen=_stop))
    except Seen:
        return time.perf_counter() - began
    return inf


def run() -> Iterator[Row]:
    faults = runpy.run_path(str(ROOT / "tests" / "faults.py"))["FAULTS"].values()
    for oracle in ("sat", "smt"):  # Their libraries are loaded before any clock starts.
        oracle_named(oracle)
    times = [median(seconds_until_seen(fault, seed) for seed in SEEDS) for fault in faults]
    caught = [each for each in times if each < inf]
    yield Row(f"faults caught within {LIMIT:g} s", f"{len(caught)} of {len(times)}", "all", caught == times)
    yield Row("the time to catch the median fault", duration(median(caught)))
    yield Row("the time to catch the slowest", duration(max(caught)))

"""Timing, and the row that a benchmark gives."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[1]


class Row(NamedTuple):
    work: str
    measured: str
    target: str = ""
    met: bool | None = None


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The least time of several runs."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)


def duration(time_taken: float) -> str:
    unit, scale = next(
        (u, s)
        for u, s in (("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9))
        if time_taken >= s or u == "ns"
    )
    return f"{time_taken / scale:.3g} {unit}"


def speed_up(work: str, ours: float, theirs: float, target: float | None) -> Row:
    measured = f"{theirs / ours:,.2f}× ({duration(ours)} against {duration(theirs)})"
    return (
        Row(work, measured)
        if target is None
        else Row(work, measured, f"{target:,g}×", theirs / ours >= target)
    )

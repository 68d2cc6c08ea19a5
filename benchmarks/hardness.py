"""Deciding the reductions of two SATLIB files, and the time that building takes."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from random import Random

from benchmarks.measuring import ROOT, Row, duration, seconds
from reductions import REDUCTIONS, Formula, build
from reductions.catalogue import MENDED

CNF = Path(os.environ.get("SATLIB", ROOT.parent / "shared" / "data" / "cnf"))


def _decide(name: str, file: Path) -> tuple[float, float, str]:
    """Seconds and megabytes for the whole command."""
    began = time.perf_counter()
    command = [sys.executable, "-m", "verify.hardness", name, "--cnf", str(file)]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        raise AssertionError(f"{name} was not confirmed on {file.name}")
    return time.perf_counter() - began, usage.ru_maxrss / 1024, name


def _time_a_value(name: str, m: int) -> tuple[float, int]:
    rng = Random(0)
    formula = Formula([rng.choice((x, -x)) for x in rng.sample(range(1, m // 4), 3)] for _ in range(m))
    size = build(name, formula).size
    return seconds(partial(build, name, formula), 3) / size, size


def run() -> Iterator[Row]:
    for file, target in (("uf20-01.cnf", 5), ("uuf50-01.cnf", 60)):
        if not (CNF / file).exists():
            yield Row(file, "not run: set SATLIB to the folder that holds it")
            continue
        runs = [_decide(name, CNF / file) for name in REDUCTIONS]
        (slowest, _, name), memory = max(runs), max(megabytes for _, megabytes, _ in runs)
        measured = f"{duration(slowest)} ({name}), {memory:.0f} MB"
        yield Row(
            f"{file}, the worst of 17 reductions",
            measured,
            f"{target} s, 2 GB",
            slowest <= target and memory < 2000,
        )
    ratios = []
    for name in REDUCTIONS:
        (before, small), (after, large) = (
            _time_a_value(name, m) for m in ((400, 8000), (100, 500))[MENDED[name].degree - 1]
        )
        ratios.append((after / before, large / small, name))
    worst, growth, name = max(ratios)
    measured = f"{worst:.2f}× ({name}, at {growth:.0f} times the size)"
    yield Row(
        "building time for each unit of size, the worst of 17", measured, "level, within 2×", worst <= 2
    )

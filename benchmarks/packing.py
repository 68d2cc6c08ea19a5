"""`setverify solver` beside the last release: its pace, how hard its cases are, and how soon it finds faults.

The two run at the same time with one job each, so that they meet the same load. That needs two cores.
"""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from benchmarks.measuring import ROOT, Row, duration
from benchmarks.release import COMMIT, both_trees
from propagators import InputError
from propagators.formats import Json

T = TypeVar("T")

SABOTAGED = ["sh", str(ROOT / "tests" / "verify" / "sabotaged_gecode.sh")]
TOY = [sys.executable, "-S", "-E", str(ROOT / "tests" / "verify" / "toy_solver.py")]
FLATZINC, MINIZINC = ("--flatzinc", "fzn-gecode"), ("--minizinc", "gecode")
SLOW_BUDGET, CATCH_SECONDS, POLL_SECONDS = 15, 4, 0.01


def _named(*names: str) -> list[str]:
    return [word for name in names for word in ("--constraint", name)]


# The flags, the budget in seconds, and the target. Gecode is right on the constraints that are named.
_PACES = {
    "fzn-gecode, 3 constraints": ([*FLATZINC, *_named("set_union", "set_subset_reif", "set_card")], 6, 5),
    "fzn-gecode, by default": ([*FLATZINC], 8, 5),
    "MiniZinc, 3 constraints": ([*MINIZINC, *_named("set_subset", "all_disjoint", "fc-disjoint")], 15, 10),
    "MiniZinc, by default": ([*MINIZINC], 30, 10),
}
_QUIRKS = """never-fails trusts-constants wrong-on-millions loses-negatives loses-repeats wrong-alone
    wrong-in-company"""
_FAULTS = {
    **{quirk: [*SABOTAGED, quirk] for quirk in _QUIRKS.split()},
    **{f"toy {mode}": [*TOY, mode] for mode in ("loses", "invents", "mirror")},
}


class Run(NamedTuple):
    """`per_call` is the solutions for each call in the log, which only the release keeps."""

    audits: list[Json]
    cpu_seconds: float
    per_call: float

    @property
    def cases(self) -> int:
        return sum(audit["instances"] for audit in self.audits)

    def mean(self, of: Callable[[Json], float | None]) -> float:
        return float(sum((of(audit) or 0) * audit["instances"] for audit in self.audits) / max(self.cases, 1))


@contextmanager
def _started(tree: Path, flags: Sequence[object]) -> Iterator[tuple[subprocess.Popen[bytes], Path]]:
    words = [sys.executable, "-m", "verify.solver", *map(str, flags), "--jobs", "1", "--json"]
    environment = os.environ | {"PYTHONPATH": str(tree)}
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(
            words, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as child,
    ):
        yield child, Path(folder)


def _audited(flags: Sequence[object], tree: Path) -> Run:
    with _started(tree, [*flags, *["--log", "log"] * (tree != ROOT)]) as (child, folder):
        assert child.stdout is not None
        report, usage = json.load(child.stdout), os.wait4(child.pid, 0)[2]
        log = "" if tree == ROOT else (folder / "log").read_text()
    per_call = log.count("-" * 10) / max(log.count("started"), 1)
    return Run(report["audits"], usage.ru_utime + usage.ru_stime, per_call)


def _time_to_catch(solver: Sequence[str], tree: Path) -> float | None:
    """From the start of the command until a finding is on disk."""
    flags = ["--flatzinc", shlex.join(solver), *_named("set_union", "set_subset"), "--budget", 60]
    began, caught = time.monotonic(), None
    with _started(tree, [*flags, "--findings", "found"]) as (child, folder):
        while caught is None and (now := time.monotonic() - began) < CATCH_SECONDS:
            caught = now if any(folder.glob("found/*.json")) else None
            time.sleep(POLL_SECONDS)
        child.send_signal(signal.SIGINT)
        child.communicate()
    return caught


def _of_both(work: Callable[[Path], T], trees: Sequence[Path]) -> list[T]:
    with ThreadPoolExecutor() as threads:
        return list(threads.map(work, trees))


def _paces(trees: Sequence[Path]) -> Iterator[Row]:
    for work, (flags, budget, target) in _PACES.items():
        today, before = runs = _of_both(partial(_audited, [*flags, "--budget", budget]), trees)
        ratio = today.cases / max(before.cases, 1)
        by_cpu = ratio * before.cpu_seconds / today.cpu_seconds
        paces = f"{today.cases / budget:.0f} against {before.cases / budget:.1f} in {COMMIT}"
        measured = f"{ratio:.1f}× ({paces}), and {by_cpu:.1f}× by CPU time"
        yield Row(f"{work}, cases a second", measured, f"{target}×", ratio >= target)
        shares = (f"{run.mean(lambda audit: audit['shares']['failed']):.0%}" for run in runs)
        yield Row("  with no solution", " against ".join(shares))
        if not any(audit["findings"] for audit in before.audits):  # Otherwise shrinking is in its log too.
            per_case = today.mean(lambda audit: audit.get("solutions_per_case"))
            yield Row("  solutions per case", f"{per_case:.1f} against {before.per_call:.1f}")


def _slow_start(trees: Sequence[Path]) -> Row:
    flags = ["--flatzinc", shlex.join([*SABOTAGED, "slow-start"]), "--budget", SLOW_BUDGET]
    runs = _of_both(partial(_audited, flags), trees)
    done = [
        sum(x["verdict"] in ("pass", "fail") and bool(x["shares"]["failed"]) for x in run.audits)
        for run in runs
    ]
    said = (f"{count} ({run.cases:,} cases)" for count, run in zip(done, runs, strict=True))
    work = f"built-ins with a verdict and an unsatisfiable case in {SLOW_BUDGET} s, if a start takes 0.3 s"
    return Row(work, " against ".join(said), "all", done[0] == len(runs[0].audits))


def run() -> Iterator[Row]:
    if not (shutil.which("minizinc") and shutil.which("fzn-gecode")):
        raise InputError("it needs MiniZinc and fzn-gecode")
    with both_trees() as trees:
        yield from _paces(trees)
        yield _slow_start(trees)
        for fault, solver in _FAULTS.items():
            times = _of_both(partial(_time_to_catch, solver), trees)
            said = (duration(each) if each else f"over {CATCH_SECONDS} s" for each in times)
            yield Row(f"time to catch {fault}", " against ".join(said))

"""Audits, sweeps and `fc-disjoint` at scale, beside the last release, which is unpacked from git.

Each side runs the same command in a process of its own, and uses only what both trees make public.
"""

import compileall
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from benchmarks.measuring import ROOT, Row, duration
from propagators import InputError

COMMIT = "491c1e1"
ROUNDS = 3  # The one with the median ratio counts.
MOST_RATIO = 1.1

_EXAMPLE = "examples/my_constraint.py"
_COMMANDS = {
    "an audit of the paper's constraints": (
        "audit --constraint fc-disjoint --constraint cover-le --instances 200"
    ),
    "an audit of the library's": (
        "audit --constraint set_union --constraint array_var_set_element_reif --kind set --instances 200"
    ),
    "an audit of a predicate": (
        f"audit --constraint {_EXAMPLE}:least --propagator {_EXAMPLE}:careful --instances 500"
    ),
    "a sweep of the paper's, with symmetry": "sweep --constraint intersect-le --scope 3x4",
    "a sweep of the paper's, without symmetry": "sweep --constraint fc-disjoint --scope 2x4 --no-symmetry",
    "a sweep of the library's": "sweep --constraint set_union --constraint set_diff --kind set --scope 3x3",
}
_AT_SCALE = """
from random import Random
from propagators import Instance, Var, propagate
rng = Random(0)
ubs = [rng.sample(range(5000), 1500) for _ in range(200)]
for _ in range(25):
    assert not propagate(Instance("fc-disjoint", [Var(ub=ub, card=20) for ub in ubs])).failed
"""


@contextmanager
def both_trees() -> Iterator[tuple[Path, Path]]:
    """Today's source and the release's, both compiled, so that neither side pays for that."""
    archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        raise InputError(f"it needs a clone whose history has commit {COMMIT}")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
        trees = ROOT, Path(folder)
        for package in (tree / name for tree in trees for name in ("propagators", "reductions", "verify")):
            compileall.compile_dir(package, quiet=1)
        yield trees


def _on_one_core() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def _cpu_seconds(trees: Sequence[Path], arguments: list[str]) -> list[float]:
    """What Python and its children take, when it imports setverify from each tree. It must succeed.

    A shared machine's speed drifts by more than the target allows, so both run at once, on one core.
    """
    children = [
        subprocess.Popen(
            [sys.executable, *arguments],
            cwd=tree,
            env=os.environ | {"PYTHONPATH": str(tree), "PYTHONHASHSEED": "0"},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            preexec_fn=_on_one_core,
        )
        for tree in trees
    ]
    endings = [os.wait4(child.pid, 0)[1:] for child in children]
    if any(status for status, _ in endings):
        raise InputError(f"{shlex.join(arguments)} failed")
    return [usage.ru_utime + usage.ru_stime for _, usage in endings]


def run() -> Iterator[Row]:
    works = {work: ["-m", "verify.bc", *words.split(), "--jobs", "1"] for work, words in _COMMANDS.items()}
    works["fc-disjoint on 200 variables and 5,000 values"] = ["-c", _AT_SCALE]
    with both_trees() as trees:
        for work, arguments in works.items():
            rounds = sorted(
                (_cpu_seconds(trees, arguments) for _ in range(ROUNDS)), key=lambda x: x[0] / x[1]
            )
            today, before = rounds[ROUNDS // 2]
            measured = (
                f"{today / before:.2f}× the time of {COMMIT} ({duration(today)} against {duration(before)})"
            )
            yield Row(work, measured, f"{MOST_RATIO}×", today <= MOST_RATIO * before)

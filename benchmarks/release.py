"""Audits, sweeps and `fc-disjoint` at scale, beside the last release, which is unpacked from git.

Each side runs the same command in a process of its own, and uses only what both trees make public.
"""

import compileall
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.measuring import ROOT, Row, duration
from propagators import InputError

COMMIT = "491c1e1"
ROUNDS = 3  # The least time of these counts, since a busy machine only ever adds time.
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


def cpu_seconds(tree: Path, arguments: list[str]) -> float:
    """What Python and its children take, when it imports setverify from this tree. It must succeed."""
    environment = os.environ | {"PYTHONPATH": str(tree), "PYTHONHASHSEED": "0"}
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, *arguments], cwd=tree, env=environment, capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def run() -> Iterator[Row]:
    works = {work: ["-m", "verify.bc", *words.split(), "--jobs", "1"] for work, words in _COMMANDS.items()}
    works["fc-disjoint on 200 variables and 5,000 values"] = ["-c", _AT_SCALE]
    with both_trees() as trees:
        for work, arguments in works.items():
            rounds = [[cpu_seconds(tree, arguments) for tree in trees] for _ in range(ROUNDS)]
            today, before = map(min, zip(*rounds, strict=True))
            measured = (
                f"{today / before:.2f}× the time of {COMMIT} ({duration(today)} against {duration(before)})"
            )
            yield Row(work, measured, f"{MOST_RATIO}×", today <= MOST_RATIO * before)

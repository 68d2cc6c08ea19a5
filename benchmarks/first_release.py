"""The first release of setverify, unpacked from git, for benchmarks that run it beside today's code."""

import compileall
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from propagators import InputError

COMMIT = "7d8449c"
ROOT = Path(__file__).parents[1]


@contextmanager
def both_trees() -> Iterator[tuple[Path, Path]]:
    """Today's source and the first release's, both compiled, so that neither side pays for that."""
    archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        raise InputError(f"it needs a clone whose history has commit {COMMIT}")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
        trees = ROOT, Path(folder)
        for package in (tree / name for tree in trees for name in ("propagators", "reductions", "verify")):
            compileall.compile_dir(package, quiet=1)
        yield trees


def output_in(tree: Path, *arguments: str | Path) -> str:
    """What Python prints with these arguments, when it imports setverify from this tree."""
    environment = os.environ | {"PYTHONPATH": str(tree)}
    return subprocess.check_output([sys.executable, *arguments], cwd=tree, env=environment, text=True)

"""`python -m benchmarks [NAME]…`, or `make bench ONLY="NAME…"`."""

import subprocess
import sys
from importlib import import_module

from propagators import InputError
from propagators.model.errors import unknown

NAMES = (
    "release",
    "auditing",
    "catching",
    "packing",
    "sweeping",
    "matching",
    "counting",
    "growth",
    "scaling",
    "backbone",
    "reading",
    "checking",
    "shrinking",
    "hardness",
    "golfers",
)


def run(name: str) -> None:
    print(f"\n{name}", flush=True)
    try:
        for row in import_module(f"benchmarks.{name}").run():
            verdict = "" if row.met is None else f"  [target {row.target}: {'met' if row.met else 'MISSED'}]"
            print(f"  {row.work}: {row.measured}{verdict}", flush=True)
    except InputError as error:
        print(f"  not run: {error}")


def main() -> None:
    """Each part gets a process of its own, since on Linux a child inherits its parent's peak memory."""
    names = sys.argv[1:] or NAMES
    for name in names:
        if name not in NAMES:
            sys.exit(f"error: {unknown('benchmark', name, NAMES)}")
    if len(names) == 1:
        run(names[0])
    else:
        sys.exit(max([subprocess.call([sys.executable, "-m", "benchmarks", name]) != 0 for name in names]))


if __name__ == "__main__":
    main()

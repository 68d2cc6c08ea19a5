"""Reading a FlatZinc model: time and memory at 100,000 constraints, against a tenth of that."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import Row, duration

CONSTRAINTS = 100_000
LIMIT = 15  # times as much, for ten times the constraints
_READER = """
import resource, sys, time
from propagators import read_instances
read_instances(sys.argv[1])
peak, began = lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.perf_counter()
before = peak()
count = len(read_instances(sys.argv[2]))
print(count, time.perf_counter() - began, (peak() - before) / 1024)
"""


def _model(constraints: int) -> str:
    names = [f"X_INTRODUCED_{i}_" for i in range(constraints + 2)]
    lines = [f"var set of 1..{20 + i % 7}: {name} ::var_is_introduced;" for i, name in enumerate(names)]
    lines += [
        f"constraint set_union({','.join(names[i : i + 3])}):: defines_var({names[i + 2]});"
        for i in range(constraints)
    ]
    return "\n".join([*lines, "solve satisfy;"])


def _cost(constraints: int) -> tuple[float, float]:
    """Seconds and megabytes, in a process of its own that has already read a tiny model."""
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "first.fzn"), Path(folder, "model.fzn")]
        for file, size in zip(files, (1, constraints), strict=True):
            file.write_text(_model(size))
        count, seconds, megabytes = subprocess.check_output([sys.executable, "-c", _READER, *files]).split()
    assert int(count) == constraints
    return float(seconds), float(megabytes)


def run() -> Iterator[Row]:
    (less_time, less_memory), (time, memory) = _cost(CONSTRAINTS // 10), _cost(CONSTRAINTS)
    for what, ratio, cost in (
        ("time", time / less_time, duration(time)),
        ("memory", memory / less_memory, f"{memory:.0f} MB"),
    ):
        work = f"{what} for {CONSTRAINTS:,} constraints, against a tenth"
        yield Row(work, f"{ratio:.1f}× ({cost})", f"{LIMIT}×", ratio <= LIMIT)

"""Reading a FlatZinc model of 100,000 constraints: against `fzn-gecode`, and against a tenth of the model."""

import resource
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

from benchmarks.measuring import Row, duration
from propagators.formats.flatzinc.parsing import read_model
from propagators.formats.flatzinc.printing import json_of

CONSTRAINTS = 100_000
GROWTH = 15  # times as much, for ten times the constraints
SLOWER = 4  # times as long as Gecode
REPEATS = 3  # The least time counts, since the others were disturbed.
_READER = """
import resource, sys, time
from propagators import read_instances
from propagators.formats.flatzinc.parsing import read_model
from propagators.formats.flatzinc.resolving import model_of
read = read_instances if sys.argv[1] == "instances" else lambda x: model_of(read_model(x)[0], x).constraints
peak, began = lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
before = peak()
found = read(sys.argv[2])
print(len(found), time.process_time() - began, (peak() - before) / 1024)
"""


def _annotated(count: int) -> list[str]:
    """A variable for each constraint, with names and annotations as MiniZinc writes them."""
    names = [f"X_INTRODUCED_{i}_" for i in range(count + 2)]
    return [
        *(f"var set of 1..{20 + i % 7}: {name} ::var_is_introduced;" for i, name in enumerate(names)),
        *(
            f"constraint set_union({','.join(names[i : i + 3])}):: defines_var({names[i + 2]});"
            for i in range(count)
        ),
    ]


def _plain(count: int) -> list[str]:
    """Few variables and no annotations, which is what Gecode reads fastest."""
    rng, names = Random(0), [f"s{i}" for i in range(1000)]
    return [
        *(f"var set of 1..8: {name} :: output_var;" for name in names),
        *(f"constraint set_subset({', '.join(rng.sample(names, 2))});" for _ in range(count)),
    ]


def _linear(count: int) -> list[str]:
    """Integers and Booleans, with named coefficients and with arrays in the calls."""
    rng, half = Random(0), count // 2
    lines = ["array [1..8] of int: weights = [1,-1,2,-2,3,-3,4,-4];"]
    lines += [f"var 0..9: x{i};" for i in range(half)]
    lines += [f"var bool: b{i} ::var_is_introduced :: is_defined_var;" for i in range(half)]
    for i in range(half):
        xs, bs = (",".join(f"{x}{rng.randrange(half)}" for _ in range(n)) for x, n in (("x", 8), ("b", 3)))
        lines.append(f"constraint int_lin_le_reif(weights,[{xs}],{i % 50},b{i}):: defines_var(b{i});")
        lines.append(f"constraint bool_clause([{bs}],[]);")
    return lines


def _written(file: Path, items: Callable[[int], list[str]], count: int) -> Path:
    """The last three constraints fail when they propagate, so Gecode posts them all and does not search.

    A search on a model this large would take many gigabytes.
    """
    last = [f"constraint {call};" for call in ("set_subset(p,q)", "set_card(p,2)", "set_card(q,1)")]
    lines = ["var set of 1..3: p;", "var set of 1..3: q;", *items(count), *last, "solve satisfy;\n"]
    file.write_text("\n".join(lines))
    return file


def _ours(what: str, file: Path, count: int = CONSTRAINTS) -> tuple[float, float]:
    """Seconds of CPU and megabytes, in a process of its own that has done its imports."""
    runs = [
        subprocess.check_output([sys.executable, "-c", _READER, what, file]).split() for _ in range(REPEATS)
    ]
    assert all(int(found) == count + 3 for found, _, _ in runs)
    return min(float(seconds) for _, seconds, _ in runs), float(runs[0][2])


def _gecode(file: Path) -> float:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run(["fzn-gecode", file], check=True, capture_output=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def _against_gecode(folder: Path) -> Iterator[Row]:
    for items in (_annotated, _plain, _linear):
        file = _written(folder / "model.fzn", items, CONSTRAINTS)
        theirs, works = min(_gecode(file) for _ in range(REPEATS)), {"a whole model": ("model", file)}
        if items is not _linear:
            works["instances"] = "instances", file
        if items is _annotated:
            (other := folder / "model.fzn.json").write_text(json_of(read_model(file)[0]))
            works["a whole model in JSON"] = "model", other
        for work, arguments in works.items():
            ratio = (ours := _ours(*arguments)[0]) / theirs
            work = f"{items.__name__[1:]}, as {work}, against fzn-gecode"
            yield Row(work, f"{ratio:.1f}× ({duration(ours)})", f"{SLOWER}×", ratio <= SLOWER)


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        (less_time, less_memory), (time, memory) = (
            _ours("instances", _written(Path(folder, "model.fzn"), _annotated, count), count)
            for count in (CONSTRAINTS // 10, CONSTRAINTS)
        )
        for what, ratio, cost in (
            ("time", time / less_time, duration(time)),
            ("memory", memory / less_memory, f"{memory:.0f} MB"),
        ):
            work = f"{what} for {CONSTRAINTS:,} constraints, against a tenth"
            yield Row(work, f"{ratio:.1f}× ({cost})", f"{GROWTH}×", ratio <= GROWTH)
        if shutil.which("fzn-gecode"):
            yield from _against_gecode(Path(folder))

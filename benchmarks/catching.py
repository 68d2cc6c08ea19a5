"""The time until an audit first sees each fault of `tests/faults.py`, against the first release."""

import json
from collections.abc import Iterator
from math import inf
from statistics import median

from benchmarks.first_release import COMMIT, ROOT, both_trees, output_in
from benchmarks.measuring import Row, speed_up
from benchmarks.stopwatch import LIMIT

SEEDS = range(3)


def run() -> Iterator[Row]:
    stopwatch, faults = ROOT / "benchmarks" / "stopwatch.py", ROOT / "tests" / "faults.py"
    with both_trees() as trees:
        runs = [
            [json.loads(output_in(tree, stopwatch, faults, str(seed))) for tree in trees] for seed in SEEDS
        ]
    today, before = (
        {name: median(each[name] for each in side) for name in side[0]} for side in zip(*runs, strict=True)
    )
    caught = [name for name in before if before[name] < inf]
    for which, summary in (("median", median), ("slowest", max)):
        ours, theirs = (summary([side[name] for name in caught]) for side in (today, before))
        yield speed_up(f"the {which} of the {len(caught)} faults that {COMMIT} catches", ours, theirs, 3)
    lost = [name for name in caught if today[name] == inf]
    measured = f"{sum(each < inf for each in today.values())} of {len(today)}, against {len(caught)}"
    yield Row(f"faults caught within {LIMIT:g} s", measured, "none lost", not lost)

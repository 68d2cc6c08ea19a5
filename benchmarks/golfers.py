"""The golfers kernel: the whole table, and its nodes a second against Gecode's."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.measuring import Row, duration, seconds, speed_up
from verify.engine.subjects.gecode import built
from verify.golfers.problem import Problem
from verify.golfers.solving import solve

SECONDS = 2.0
CELLS = (
    (Problem(3, 5, 5, 27), "global", "static-golfer"),
    (Problem(3, 5, 5, 26), "decomposition", "static-week"),
    (Problem(3, 9, 9, 85), "decomposition", "min-domain"),
    (Problem(3, 9, 9, 83), "global", "min-domain"),
    (Problem(10, 9, 3, 30), "global", "group"),
    (Problem(3, 6, 6, 39), "decomposition", "week"),
)


def run() -> Iterator[Row]:
    solve(Problem(1, 1, 1, 1), "global", "week")  # Compile, if this is the first run.
    command = [sys.executable, "-m", "verify.golfers", "table"]
    taken = seconds(partial(subprocess.run, command, check=True, capture_output=True))
    yield Row("the 96 printed cells, on all cores", duration(taken), "60 s", taken <= 60)
    program = built(Path(__file__).with_name("gecode_golfers.cpp"))
    for problem, model, heuristic in CELLS:
        arguments = map(str, (program, *vars(problem).values(), model, heuristic, SECONDS))
        nodes, theirs = subprocess.run(
            list(arguments), capture_output=True, text=True, check=True
        ).stdout.split()
        ours = solve(problem, model, heuristic, SECONDS)
        work = f"a node of {problem}, {model}, {heuristic}, against Gecode"
        yield speed_up(work, ours.seconds / ours.nodes, float(theirs) / int(nodes), 1)

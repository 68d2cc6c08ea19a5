"""Shrinking a planted fault in a FlatZinc model of 10,000 constraints, as a user would run it."""

import json
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from random import Random

from benchmarks.measuring import ROOT, Row, duration
from propagators import InputError

CONSTRAINTS = 10_000
MOST_LEFT, MOST_SECONDS = 5, 60
FAULTS = ("ignores=set_ne", "no-solution=set_ne,int_max,set_superset", "crashes=set_ne,int_max")
SOLVER = ROOT / "tests" / "verify" / "model" / "wrong_solver.sh"


def model(constraints: int) -> str:
    """Chains of sets with their sizes, which all hang together. Three constraints occur once each."""
    count, rng = constraints // 4, Random(0)
    lines = [f"var set of 1..6: s{i};" for i in range(count)]
    for i in range(count):
        lines += [f"var set of 1..6: u{i} :: var_is_introduced;", f"var 0..6: n{i} :: var_is_introduced;"]
    listed = ", ".join(f"s{i}" for i in range(count))
    lines.append(f"array [1..{count}] of var set of int: s :: output_array([1..{count}]) = [{listed}];")
    calls = []
    for i in range(count):
        calls += [
            f"set_union(s{i}, s{(i + 1) % count}, u{i}) :: defines_var(u{i})",
            f"set_card(u{i}, n{i}) :: defines_var(n{i})",
            f"int_lin_le([1, 1], [n{i}, n{rng.randrange(count)}], 12)",
            f"set_in(1, s{i})",
        ]
    for rare in ("set_ne(s7, s8)", "int_max(n20, n30, n40)", "set_superset(u50, s51)"):
        calls[rng.randrange(count) * 4 + 2] = rare
    search = "solve :: set_search(s, input_order, indomain_min, complete) satisfy;"
    return "\n".join([*lines, *(f"constraint {call};" for call in calls), search, ""])


def run() -> Iterator[Row]:
    if not shutil.which("fzn-gecode"):
        raise InputError("it needs fzn-gecode")
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "model.fzn")).write_text(model(CONSTRAINTS))
        for fault in FAULTS:
            solver, began = shlex.join(["sh", str(SOLVER), fault]), time.perf_counter()
            command = [sys.executable, "-m", "verify.model", str(file), "--flatzinc", solver, "--json"]
            report = json.loads(subprocess.run(command, cwd=folder, capture_output=True).stdout)
            taken, reproducer = time.perf_counter() - began, Path(folder, report["findings"][0]["reproducer"])
            left = sum(line.startswith("constraint") for line in reproducer.read_text().splitlines())
            target, is_met = f"{MOST_LEFT} in {MOST_SECONDS} s", left <= MOST_LEFT and taken <= MOST_SECONDS
            yield Row(
                f"a solver that {fault}",
                f"{left} left of {CONSTRAINTS:,}, in {duration(taken)}",
                target,
                is_met,
            )

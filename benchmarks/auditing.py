"""Instances judged a second: through an outside program, and on a user's predicate in this process."""

import json
import runpy
import shlex
import subprocess
import sys
import time
from collections.abc import Iterator
from statistics import median

from benchmarks.measuring import ROOT, Row, duration
from propagators import Instance, Result
from propagators.formats import Json
from propagators.model import Target
from propagators.model.catalogue import as_constraint
from verify.engine.audit.batch import Audited, Batch, run_batch
from verify.engine.generation.rounds import ROUND
from verify.engine.runs.settings import Settings
from verify.testing.subjects import spec_of

BUDGET, SEEDS = 10, range(3)
ROUNDS, QUICK_A_ROUND = 30, 180  # A long audit has nine quick cases to each ordinary one.


def _audit(seed: int) -> Json:
    program = shlex.join([sys.executable, "-m", "benchmarks.outside_program"])
    flags = f"--constraint fc-disjoint --kind set --expect bc --jobs 1 --budget {BUDGET} --seed {seed} --json"
    command = [sys.executable, "-m", "verify.bc", "audit", "--command", program, *flags.split()]
    audit: Json = json.loads(subprocess.check_output(command, cwd=ROOT))["audits"][0]
    return audit


def outside_program() -> Iterator[Row]:
    audits = list(map(_audit, SEEDS))
    rate, dives = (median(each[key] for each in audits) / BUDGET for key in ("instances", "dives"))
    yield Row("fc-disjoint through an outside program: instances a second", f"{rate:,.0f}")
    yield Row("  the share of them that need pruning", f"{median(x['shares']['pruned'] for x in audits):.0%}")
    yield Row("  dives a second", f"{dives:,.0f}")


def predicate() -> Iterator[Row]:
    """The subject's own time is what its calls take inside the audit. The rest is the harness's."""
    example, own = runpy.run_path(str(ROOT / "examples" / "my_constraint.py")), [0.0]

    def timed(instance: Instance) -> Result:
        began = time.perf_counter()
        result: Result = example["careful"](instance)
        own[0] += time.perf_counter() - began
        return result

    def audit(quick: int) -> tuple[list[Audited], float]:
        """The batches, and the subject's time in them."""
        own[0], target = 0.0, Target(as_constraint(example["least"]), "set")
        rounds = [range(first, first + ROUND) for first in range(0, ROUNDS * ROUND, ROUND)]
        return [run_batch(Batch(settings, target, numbers, quick=quick)) for numbers in rounds], own[0]

    settings = Settings(spec_of(timed), "hybrid")
    (_, on_ordinary), (done, on_all) = (
        min((audit(quick) for _ in range(5)), key=lambda each: each[1]) for quick in (0, QUICK_A_ROUND)
    )
    quick = sum(x.quick_seconds for x in done), on_all - on_ordinary, sum(x.tally.quick for x in done)
    both = sum(x.seconds for x in done), on_all, sum(x.tally.instances for x in done)
    for what, (whole, subject, count), target in (("quick", quick, "2×"), ("all", both, "")):
        measured = f"{whole / subject:.1f}× ({duration(whole / count)} against {duration(subject / count)})"
        work = f"{what} cases of the predicate `least`, against the subject's own time"
        yield Row(work, measured, target, whole <= 2 * subject if target else None)


def run() -> Iterator[Row]:
    yield from outside_program()
    yield from predicate()

"""The whole-scope oracle, the sweep's harness, and a second worker."""

import gc
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from random import Random

from benchmarks.measuring import Row, seconds, speed_up
from propagators import CONSTRAINTS, Range, propagate
from propagators.model import Target
from propagators.model.scope import Scope
from verify.engine.runs.settings import Settings
from verify.engine.sweep.chunk import sweep_chunk
from verify.engine.sweep.plan import Plan
from verify.oracles import enumeration, table
from verify.oracles.table import Parameters

FC_DISJOINT = Target(CONSTRAINTS["fc-disjoint"], "set")


def whole_scope() -> Iterator[Row]:
    plan = Plan(FC_DISJOINT, Scope(4, 4), cards=(Range(1, 1),))
    numbering, parameters = plan.numbering, Parameters((Range(1, 1),) * 4, ())

    def tabulate() -> None:
        for prefix in range(numbering.column_states):
            table.block(numbering, parameters, numbering.rows, prefix)

    sample = plan.sample(2000)
    theirs = seconds(lambda: list(map(enumeration.bounds, sample))) / len(sample)
    yield speed_up(
        "whole-scope oracle, a domain of 4×4, against enumeration",
        seconds(tabulate) / plan.size,
        theirs,
        2000,
    )


def harness() -> Iterator[Row]:
    """The sweep over all sizes has 66 million calls, so both sides run on one sample of its chunks."""
    for label, cards in (("all sizes", None), ("size 1", (Range(1, 1),))):
        chunks = [
            chunk
            for chunk in Plan(FC_DISJOINT, Scope(3, 4), cards, None, False).chunks()
            if chunk.values == 4
        ]
        sweep = subject = enumerating = 0.0
        for chunk in Random(0).sample(chunks, 4 if cards else 20):
            instances = chunk.domains().instances
            sweep += seconds(partial(sweep_chunk, chunk, Settings()), 2)
            gc.disable()  # As in a sweep.
            subject += seconds(lambda batch=instances: all(map(propagate, batch)), 2)  # type: ignore[misc]
            enumerating += 32 * seconds(lambda batch=instances: all(map(enumeration.bounds, batch[::32])))  # type: ignore[misc]
            gc.enable()
        yield speed_up(
            f"sweep of fc-disjoint 3×4, no symmetry, {label}, against enumeration", sweep, enumerating, 3
        )
        added = sweep / subject - 1
        yield Row(
            f"the harness, on top of the reference's own time, {label}", f"{added:.0%}", "25%", added <= 0.25
        )


def two_workers() -> Iterator[Row]:
    def sweep(jobs: int) -> None:
        arguments = f"sweep --constraint ne-disjoint --scope 3x4 --no-symmetry --jobs {jobs}"
        arguments += " --constraint fc-disjoint --card 1 --constraint intersect-le --k 1"
        subprocess.run(
            [sys.executable, "-m", "verify.bc", *arguments.split()], check=True, capture_output=True
        )

    rounds = [(seconds(partial(sweep, 2)), seconds(partial(sweep, 1))) for _ in range(3)]
    two, one = map(min, zip(*rounds, strict=True))
    yield speed_up("a sweep on two workers, against one", two, one, 1.8)


def run() -> Iterator[Row]:
    yield from whole_scope()
    yield from harness()
    yield from two_workers()

"""The reference `fc-disjoint` against Gecode's fastest bound-consistent model."""

import subprocess
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from random import Random

from benchmarks.measuring import Row, seconds, speed_up
from propagators import Instance, Var, propagate
from verify.engine.subjects.gecode import built

DENSITY = 0.3


def upper_bounds(n: int, d: int, hall: bool) -> tuple[list[list[int]], int]:
    """Each set has values of its own, and others with probability DENSITY. Together they need 80%.

    With `hall`, half of the sets may use only the values that they need between them.
    """
    rng, size = Random(0), d * 4 // (5 * n)
    values = rng.sample(range(d), d)
    pools = [values[: n // 2 * size] if hall and i < n // 2 else values for i in range(n)]
    own = [values[i * size : (i + 1) * size] for i in range(n)]
    return [sorted({*own[i], *(v for v in pools[i] if rng.random() < DENSITY)}) for i in range(n)], size


def _instance(ubs: list[list[int]], size: int) -> Instance:
    return Instance("fc-disjoint", [Var(ub=ub, card=size) for ub in ubs])


def run() -> Iterator[Row]:
    program = built(Path(__file__).with_name("gecode_dual.cpp"))
    for n, d in ((8, 32), (50, 500), (200, 5000)):
        for hall in (False, True):
            ubs, size = upper_bounds(n, d, hall)
            holders: list[list[int]] = [[] for _ in range(d)]
            for i, ub in enumerate(ubs):
                for v in ub:
                    holders[v].append(i)
            numbers = [n, d, 9, *[size] * n, *(x for sets in holders for x in (len(sets), *sets))]
            text = " ".join(map(str, numbers))
            theirs, remaining = subprocess.run(
                [program], input=text, capture_output=True, text=True, check=True
            ).stdout.split()
            instance = _instance(ubs, size)
            if int(remaining) != sum(len(var.ub) for var in propagate(instance).vars):
                raise AssertionError("Gecode and the reference prune differently")
            ours = seconds(lambda ubs=ubs, size=size: propagate(_instance(ubs, size)), 9)  # type: ignore[misc]
            work = f"fc-disjoint {n}×{d:,}{', Hall set' * hall}"
            yield speed_up(
                f"{work}: build and propagate, against Gecode", ours, float(theirs), 1 if n == 200 else None
            )
            if n == 200:
                yield speed_up(
                    f"{work}: our propagation alone",
                    seconds(partial(propagate, instance), 9),
                    float(theirs),
                    None,
                )

"""Each bound-consistent reference at ten times the variables and ten times the values."""

import tracemalloc
from collections.abc import Iterator
from functools import partial
from random import Random

from benchmarks.measuring import Row, seconds
from propagators import CONSTRAINTS, Bounds, Constraint, Instance, Var, propagate, strength
from propagators.model import KINDS

USUAL = (12, 60)


def allowed_growth(constraint: Constraint) -> float:
    """What the filter's stated cost gives for 10n and 10d."""
    if constraint.pair == "different":
        return 10_000
    if constraint.pair in ("<=", ">=") or constraint.size != "free":
        return 1000  # n²d, or nd²
    return 160 if constraint.pair == "none" else 100  # nd log d, or nd


def planted(constraint: Constraint, kind: str, n: int, d: int) -> Instance:
    """Variable i owns a rising block of values. Some are in its lb, and a third of all values in its ub."""
    rng, size, copies = Random(0), d // n, 1 if kind == "set" else 2
    variables = []
    for i in range(n):
        own = range(i * size, (i + 1) * size)
        ub = [*{*own, *rng.sample(range(d), d // 3), *([-1] if constraint.pair == ">=" else [])}] * copies
        variables.append(Var(own[: i % 3], ub, size if constraint.has_card else None))
    union = Bounds(range(0, d, 2), [*range(-1, d)] * copies) if constraint.cover else None
    return Instance(constraint, variables, kind=kind, union=union, k=(0, 1) if constraint.has_k else None)


def _peak_memory(instance: Instance) -> int:
    tracemalloc.start()
    if propagate(instance).failed:
        raise AssertionError("a planted instance failed")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def run() -> Iterator[Row]:
    for name, constraint in CONSTRAINTS.items():
        for kind in (kind for kind in KINDS if strength(name, kind) == "bc"):
            small, large = (
                planted(constraint, kind, USUAL[0] * scale, USUAL[1] * scale) for scale in (1, 10)
            )
            time = seconds(partial(propagate, large), 3) / seconds(partial(propagate, small), 20)
            memory, allowed = _peak_memory(large) / _peak_memory(small), allowed_growth(constraint)
            measured = f"time {time:.0f}×, memory {memory:.0f}×"
            yield Row(
                f"{name} on {kind}s, 12×60 to 120×600",
                measured,
                f"{allowed:,}×",
                max(time, memory) <= allowed,
            )

"""Each reference that is only sound, at 1,000 variables and 100,000 values, against a tenth of each."""

from collections.abc import Iterator

from benchmarks.measuring import Row, duration, seconds
from propagators import CONSTRAINTS, Bounds, Constraint, Instance, Var, propagate, strength
from propagators.model import KINDS
from propagators.model.signature import Kind

VARIABLES, VALUES_EACH = 1000, 100
ALLOWED_GROWTH = 1000  # the stated cost of one round, O(n²d)
FEW_OVERLAP_SECONDS = 2.0


def planted(constraint: Constraint, kind: str, n: int, shape: str) -> Instance:
    """Variable i owns a rising block of values, and may also take the next block.

    In a `ripple` the union needs every value, so that fixing one variable fixes the next, from end to end.
    Where `all overlap`, each variable may also take the value −1, and k is 1.
    """
    shared, copies, variables = [-1] if shape == "all overlap" else [], 1 if kind == "set" else 2, []
    values = range(n * VALUES_EACH)
    for first in values[::VALUES_EACH]:
        ub = [*shared, *values[first : first + 2 * VALUES_EACH]]
        variables.append(
            Var(values[first : first + 10], ub * copies, VALUES_EACH if constraint.has_card else None)
        )
    needed = values if shape == "ripple" else values[::2]
    union = Bounds(needed, [*shared, *values] * copies) if constraint.cover else None
    k = (1 if shared else 0, 1) if constraint.has_k else None
    return Instance(constraint, variables, kind=kind, union=union, k=k)


def _seconds(instance: Instance) -> float:
    def propagate_and_check() -> None:
        if propagate(instance).failed:
            raise AssertionError(f"a planted instance of {instance.target} failed")

    return seconds(propagate_and_check, 1 if len(instance.vars) == VARIABLES else 3)


def _rows(shape: str, targets: list[tuple[Constraint, Kind]]) -> Iterator[Row]:
    times, growths = [], []
    for constraint, kind in targets:
        small, large = (_seconds(planted(constraint, kind, n, shape)) for n in (VARIABLES // 10, VARIABLES))
        times.append((large, f"{constraint} on {kind}s"))
        growths.append((large / small, f"{constraint} on {kind}s"))
    (slowest, name), (growth, grown) = max(times), max(growths)
    work, measured = f"{shape}: the slowest of {len(targets)}", f"{duration(slowest)} ({name})"
    if shape == "all overlap":
        yield Row(work, measured)
    else:
        yield Row(work, measured, f"{FEW_OVERLAP_SECONDS:g} s", slowest < FEW_OVERLAP_SECONDS)
    yield Row(
        "  the greatest growth", f"{growth:.0f}× ({grown})", f"{ALLOWED_GROWTH:,}×", growth <= ALLOWED_GROWTH
    )


def run() -> Iterator[Row]:
    sound = [(row, kind) for row in CONSTRAINTS.values() for kind in KINDS if strength(row, kind) == "sound"]
    yield from _rows("neighbours overlap", sound)
    yield from _rows("ripple", [(row, kind) for row, kind in sound if row.cover])
    # Half a million pairs take a while, so a few constraints stand for all. Between them they use every rule.
    few = ("atmost1", "ordered-intersect-ge", "fc-cover-eq")
    yield from _rows("all overlap", [(row, kind) for row, kind in sound if row.name in few and kind == "set"])

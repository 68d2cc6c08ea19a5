"""The exact verdict on `fc-disjoint` with a Hall set, against the reference's own time."""

import json
import resource
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

from benchmarks.matching import upper_bounds
from benchmarks.measuring import Row, duration, seconds
from propagators import Instance, Var, propagate
from verify.engine.judging.answers import fault_in
from verify.engine.judging.judge import Judge
from verify.oracles import COUNTING
from verify.proofs.certificates.checking import objection
from verify.proofs.certificates.making import certify
from verify.runtime.budget import NEVER

SMALL, LARGE = (20, 500), (200, 5000)  # sets and values
MOST_TIMES, MOST_MEGABYTES = 10, 500
REPEATS = 5


def _instance(n: int, d: int) -> Instance:
    ubs, size = upper_bounds(n, d, hall=True)
    return Instance("fc-disjoint", [Var(ub=ub, card=size) for ub in ubs])


def _works(instance: Instance) -> dict[str, Callable[[], object]]:
    answer = propagate(instance)
    if answer.failed or answer == instance.bounds:
        raise AssertionError("the instance needs no pruning")

    def judge() -> None:
        truth = Judge(subject="reference").truth(instance, answer, "bc", NEVER)
        if truth.oracle != COUNTING or not truth.exact.decided or fault_in(instance, answer, truth, "bc"):
            raise AssertionError("counting did not confirm the reference's answer")

    def written() -> str:
        return json.dumps(certify(instance).to_json())

    def check(text: str) -> None:
        if reason := objection(json.loads(text)):
            raise AssertionError(reason)

    return {
        "the reference": partial(propagate, instance),
        "judging its answer": judge,
        "making and writing a certificate": written,
        "reading and checking it": partial(check, written()),
    }


def _allocated(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def run() -> Iterator[Row]:
    instances = [_instance(*SMALL), _instance(*LARGE)]
    small, large = map(_works, instances)
    times = {name: seconds(work, REPEATS) for name, work in large.items()}
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # before tracing adds to it
    for name, taken in list(times.items())[1:]:
        ratio = taken / (own := times["the reference"])
        measured = f"{ratio:.1f}× the reference's time ({duration(taken)} against {duration(own)})"
        yield Row(f"{LARGE[0]}×{LARGE[1]:,}: {name}", measured, f"{MOST_TIMES}×", ratio <= MOST_TIMES)
    yield Row("the process's peak", f"{megabytes:.0f} MB", f"{MOST_MEGABYTES} MB", megabytes < MOST_MEGABYTES)
    before, after = (sum(len(var.ub) for var in each.vars) for each in instances)
    yield Row(f"growth from {SMALL[0]}×{SMALL[1]}: the upper bounds", f"{after / before:.0f}×")
    for name, taken in times.items():
        time, memory = (
            taken / seconds(small[name], REPEATS),
            _allocated(large[name]) / _allocated(small[name]),
        )
        yield Row(f"  {name}", f"{time:.0f}× the time, and {memory:.0f}× the memory")

"""The kernel, driven from Python: a search in slices."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from propagators.formats import Json
from propagators.model import InputError
from verify.golfers.problem import HEURISTICS, Problem, Schedule
from verify.runtime.budget import NEVER, Deadline

SLICE = 0.05  # seconds between looks at the clock, and chances for Ctrl-C
NO_LIMIT = 2**62
MAX_MEMBERSHIPS = 10_000_000  # weeks × groups × golfers


@dataclass
class Outcome:
    status: Literal["solved", "infeasible", "undecided"] = "undecided"
    fails: int = 0
    nodes: int = 0
    seconds: float = 0.0
    schedule: Schedule | None = None
    reason: str = ""

    def to_json(self) -> Json:
        return {**vars(self), "seconds": round(self.seconds, 3), "schedule": self.schedule or []}


def _words(members: Iterable[int], length: int) -> "np.typing.NDArray[np.int64]":
    bits = np.zeros(64 * length, np.uint8)
    bits[list(members)] = 1
    return np.packbits(bits, bitorder="little").view("<i8")


def _members(words: "np.typing.NDArray[np.int64]") -> list[int]:
    bits = np.unpackbits(words.astype("<i8").view(np.uint8), bitorder="little")
    return list(map(int, np.flatnonzero(bits)))


def solve(
    problem: Problem,
    model: str,
    heuristic: str,
    seconds: float | None = None,
    max_fails: int = NO_LIMIT,
    progress: Callable[[Outcome], None] = lambda outcome: None,
    within: Deadline = NEVER,
) -> Outcome:
    """`seconds` count from when the kernel is compiled. A schedule is checked before it is returned."""
    if reason := problem.ruled_out():
        return Outcome("infeasible", reason=reason)
    if problem.weeks * problem.groups * problem.golfers > MAX_MEMBERSHIPS:
        raise InputError(f"{problem}: weeks × groups × golfers is past the limit of {MAX_MEMBERSHIPS:,}")
    from verify.golfers import kernel  # Nothing else pays for importing Numba.

    sizes = [problem.size] * problem.groups
    state = kernel.new_state(problem.weeks, sizes, problem.golfers, is_global=model == "global")
    state.bounds[kernel.UB] = _words(range(problem.golfers), state.bounds.shape[2])
    order, outcome, step = HEURISTICS.index(heuristic), Outcome(reason="out of budget"), 1
    status = kernel.RUNNING
    began, deadline = time.monotonic(), within if seconds is None else within.capped(seconds)
    while status == kernel.RUNNING and not deadline.passed and outcome.fails < max_fails:
        status = kernel.search(state, order, outcome.nodes + step, min(max_fails, NO_LIMIT))
        lap = time.monotonic() - began - outcome.seconds
        outcome.seconds += lap
        outcome.nodes, outcome.fails = int(state.counters[kernel.NODES]), int(state.counters[kernel.FAILS])
        step = step * 2 if lap < SLICE else max(step // 2, 1)
        progress(outcome)

    if status == kernel.EXHAUSTED:
        outcome.status, outcome.reason = "infeasible", "the search is complete"
    elif status == kernel.SOLVED:
        weeks = state.bounds[kernel.LB].reshape(problem.weeks, problem.groups, -1)
        schedule = [[[golfer + 1 for golfer in _members(group)] for group in week] for week in weeks]
        if fault := problem.fault(schedule):
            raise AssertionError(f"the kernel's schedule is wrong: {fault}")
        outcome.status, outcome.schedule, outcome.reason = "solved", schedule, ""
    return outcome

"""Z3, called so that a deadline and Ctrl-C are both heard."""

import threading
from collections.abc import Sequence
from concurrent.futures import Future, wait

import z3

from verify.runtime.budget import Deadline, OutOfBudget

_LINES_A_SLICE = 500
_POLL = 0.05  # seconds

_per_thread = threading.local()


def context() -> z3.Context:
    """Only one thread at a time may use a Z3 context, and a Dask worker may run several."""
    if not hasattr(_per_thread, "context"):
        _per_thread.context = z3.Context()
    return _per_thread.context


def load(solver: z3.Solver, lines: Sequence[str], deadline: Deadline) -> None:
    """Give the solver some SMT-LIB commands."""
    for start in range(0, len(lines), _LINES_A_SLICE):
        deadline.check()
        solver.from_string("\n".join(lines[start : start + _LINES_A_SLICE]))


def decide(solver: z3.Solver, deadline: Deadline, assumed: Sequence[z3.BoolRef] = ()) -> bool:
    """Whether the solver's assertions have a model. Z3's `unknown` is never taken for an answer.

    Python cannot handle a signal while its main thread is inside Z3, so the search has a thread of its own.
    """
    deadline.check()
    solver.set(ctrl_c=False)  # Otherwise Z3 takes the signal for itself.
    answer: Future[z3.CheckSatResult] = Future()

    def search() -> None:
        try:
            answer.set_result(solver.check(*assumed))
        except z3.Z3Exception as error:
            answer.set_exception(error)

    threading.Thread(target=search, daemon=True).start()
    try:
        while not wait([answer], _POLL).done:
            deadline.check()
    finally:
        if not answer.done():
            _call_off(solver, answer)
    if answer.result() == z3.unknown:
        raise OutOfBudget
    return bool(answer.result() == z3.sat)


def _call_off(solver: z3.Solver, answer: "Future[z3.CheckSatResult]") -> None:
    vars(_per_thread).pop("context", None)  # The search may take a while to notice, and still uses it.
    for _ in range(4):
        solver.interrupt()
        if wait([answer], _POLL).done:
            return

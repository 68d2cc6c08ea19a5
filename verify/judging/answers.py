"""What is wrong with one answer. Every answer of every run is held to `fault_in`."""

from typing import NamedTuple

from propagators.model import Assignment, Instance, Result, satisfies
from verify.budget import Deadline
from verify.judging.truth import Judge, Truth


class Fault(NamedTuple):
    """It is not `confirmed` if `right` is only the reference's answer."""

    property: str
    message: str
    right: Result | None = None
    lost: Assignment | None = None
    confirmed: bool = True


def fault_in(given: Instance, got: Result, truth: Truth, judge: Judge, deadline: Deadline) -> Fault | None:
    """The gravest thing that is wrong with `got`, which is bounds or failure."""
    right = truth.exact if truth.exact.decided else None
    if got == right:
        return None
    if not got.within(given.bounds):
        return Fault("contracting", "widened a bound", right)
    if right is not None:
        return _against(right, given, got)
    if truth.solution is not None and not got.admits(truth.solution):
        return Fault("sound", _unsound(got), lost=truth.solution)
    if (reference := truth.reference) is None:
        return None
    if not reference.within(got) and not truth.reference_is_bc:
        # It pruned more than a reference that is only sound. A search must say whether it was right to.
        if (lost := judge.lost_solution(given, got, deadline)) is not None:
            return Fault("sound", _unsound(got), lost=lost)
        fault = None if got.within(reference) else Fault("complete", _missed(reference), reference)
    else:
        fault = _against(reference, given, got)
    return None if fault is None else fault._replace(confirmed=False)


def _against(right: Result, given: Instance, got: Result) -> Fault | None:
    if not right.within(got):
        return Fault("sound", _unsound(got), right)
    if right.failed and not got.failed and given.is_fixed:
        return Fault("checking", "accepted fixed variables that break the constraint", right)
    if not got.within(right):
        return Fault("complete", _missed(right), right)
    return None


def _unsound(got: Result) -> str:
    return "failed, though there is a solution" if got.failed else "lost a solution"


def _missed(right: Result) -> str:
    return "did not fail, though there is no solution" if right.failed else "pruned less than BC does"


def fixes_a_non_solution(given: Instance, got: Result) -> bool:
    """Whether `got`, which is within the bounds given, fixes every variable and breaks the constraint.

    A solver that takes such an answer for a fixpoint reports a solution that is none.
    """
    if got.failed or any(row.lb != row.ub for row in got.rows) or (got.k and got.k.low != got.k.high):
        return False
    union = None if got.union is None else got.union.lb
    return not satisfies(given, Assignment(tuple(var.lb for var in got.vars), union, got.k and got.k.low))

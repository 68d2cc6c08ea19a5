"""What is wrong with one answer. Every answer of every run is held to `fault_in`."""

from contextlib import suppress
from typing import NamedTuple

from propagators.model import Assignment, Bounds, Instance, IntDomain, Result, satisfies
from propagators.model.constraint import Level
from propagators.model.domains import SetDomain, is_fixed, least_value
from propagators.model.meaning import holds
from verify.engine.judging.truth import Judge, Truth
from verify.runtime.budget import Deadline, OutOfBudget

SAMPLED_VALUES = 16  # of those that a subject has pruned from an integer, where no oracle reaches


class Fault(NamedTuple):
    """It is not `confirmed` if `right` is only the reference's answer."""

    property: str
    message: str
    right: Result | None = None
    lost: Assignment | None = None
    confirmed: bool = True


class Unknown(NamedTuple):
    """No oracle could tell whether the answer has this property."""

    property: str


def fault_in(
    given: Instance, got: Result, truth: Truth, level: Level, judge: Judge, deadline: Deadline
) -> Fault | Unknown | None:
    """The gravest thing that is wrong with `got`, which is domains or failure."""
    right = truth.exact if truth.exact.decided else None
    if got == right:
        return None
    if not got.within(given.bounds) or widens_a_size(given, got):
        return Fault("contracting", "widened a bound", right)
    if right is not None and not right.within(got):
        return Fault("sound", _unsound(got), right)
    if right is None and truth.solution is not None and not got.admits(truth.solution):
        return Fault("sound", _unsound(got), lost=truth.solution)
    if right is None and truth.solution is not None and (lost := _lost_nearby(given, got, truth.solution)):
        return Fault("sound", _unsound(got), lost=lost)
    if right is not None and right.failed and given.is_fixed:
        return _accepts_a_non_solution(right)
    of_sizes = fault_in_sizes(given, got, right, judge, deadline)
    if isinstance(of_sizes, Fault):
        return of_sizes
    if right is None:
        return _against_the_reference(given, got, truth, judge, deadline)
    return _against_the_promise(given, got, right, level, judge, deadline) or of_sizes


def _lost_nearby(given: Instance, got: Result, solution: Assignment) -> Assignment | None:
    """A solution that differs from a known one in one integer, whose value `got` has pruned."""
    for row, (old, new) in enumerate(zip(given.vars, got.vars, strict=True)):
        pruned = sorted(old.dom - new.dom) if isinstance(old, IntDomain) else []
        for v in (*pruned[:: len(pruned) // SAMPLED_VALUES + 1], *pruned[-1:]):
            if holds(given, other := Assignment((*solution.vars[:row], v, *solution.vars[row + 1 :]))):
                return other
    return None


def widens_a_size(given: Instance, got: Result) -> bool:
    """Whether `got` states a size that allows more than the one in the variable's domain did."""
    for row, size in got.sizes.items():
        card, bounds = given.domain_sizes.get(row), got.vars[row]
        if card and (max(size.low, len(bounds.lb)) < card.low or min(size.high, len(bounds.ub)) > card.high):
            return True
    return False


def fault_in_sizes(
    given: Instance, got: Result, right: Result | None, judge: Judge, deadline: Deadline
) -> Fault | Unknown | None:
    """A subject may add sizes to its answer, as long as they lose no solution."""
    if right is not None and right.failed:
        return None
    for row, size in got.sizes.items():
        var, bounds = given.domains[row], (right or got).domains[row]
        assert isinstance(var, SetDomain) and isinstance(bounds, Bounds)
        low, high = var.card or (0, len(bounds.ub))
        if size.low > max(low, len(bounds.lb)) or size.high < min(high, len(bounds.ub)):
            break
    else:
        return None  # Each size follows from the bounds.
    try:
        lost = judge.lost_solution(given, got, deadline)
    except OutOfBudget:
        return Unknown("sound")
    return None if lost is None else Fault("sound", "lost a solution", right, lost)


def _against_the_promise(
    given: Instance, got: Result, right: Result, level: Level, judge: Judge, deadline: Deadline
) -> Fault | Unknown | None:
    if got.within(right):
        return None
    promise = right if given.args is None else judge.promised(given, "hybrid", deadline)
    if level != "hybrid" and given.args is not None and not (promise.decided and got.within(promise)):
        promise = judge.promised(given, "bc", deadline)
    if not promise.decided:
        return Unknown("complete")
    return None if got.within(promise) else Fault("complete", _missed(promise, level), promise)


def _against_the_reference(
    given: Instance, got: Result, truth: Truth, judge: Judge, deadline: Deadline
) -> Fault | None:
    """Beyond the oracles' reach, a fault is only a suspicion, unless a lost solution is found."""
    if (reference := truth.reference) is None:
        return None
    if not reference.within(got):
        if truth.reference_is_bc:
            return Fault("sound", _unsound(got), reference, confirmed=False)
        # It pruned more than a reference that is only sound. A search must say whether it was right to.
        with suppress(OutOfBudget):
            if (lost := judge.lost_solution(given, got, deadline)) is not None:
                return Fault("sound", _unsound(got), lost=lost)
    if got.within(reference):
        return None
    if reference.failed and given.is_fixed:
        return _accepts_a_non_solution(reference)._replace(confirmed=False)
    return Fault("complete", _missed(reference, "bc"), reference, confirmed=False)


def _accepts_a_non_solution(right: Result) -> Fault:
    return Fault("checking", "accepted fixed variables that break the constraint", right)


def _unsound(got: Result) -> str:
    return "failed, though there is a solution" if got.failed else "lost a solution"


def _missed(right: Result, level: Level) -> str:
    if right.failed:
        return "did not fail, though there is no solution"
    return f"pruned less than {'hybrid consistency' if level == 'hybrid' else 'BC'} does"


def fixes_a_non_solution(given: Instance, got: Result) -> bool:
    """Whether `got`, which is within the domains given, fixes every variable and breaks the constraint.

    A solver that takes such an answer for a fixpoint reports a solution that is none.
    """
    if got.failed or not all(map(is_fixed, got.domains)):
        return False
    return not satisfies(given, given.assignment(list(map(least_value, got.domains))))

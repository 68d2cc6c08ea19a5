"""What is wrong with one answer. Every answer of every run is held to `fault_in`."""

from typing import NamedTuple

from propagators.model import UNDECIDED, Assignment, Bounds, Instance, Result, satisfies
from propagators.model.constraint import Level
from propagators.model.domains import is_fixed, least_value


class Truth(NamedTuple):
    """All that it takes to judge one answer. `Judge.truth` gathers it, and `fault_in` asks for nothing more.

    Where no `oracle` gave the `exact` result, a `solution` and the `reference`'s answer stand in. Solutions
    have been checked by the predicate, but the reference can raise only a suspicion.
    """

    exact: Result = UNDECIDED
    oracle: str = ""
    solution: Assignment | None = None
    reference: Result | None = None
    reference_is_bc: bool = False
    promise: Result | None = None  # the weakest complete result, if the answer is weaker than the exact one
    lost: Assignment | None = None  # a solution that the answer has lost, if it took a search to see that
    sizes_are_settled: bool = True  # False if the search for one that its sizes lose ran out of time

    @property
    def can_judge(self) -> bool:
        return self.exact.decided or self.solution is not None or self.reference_is_bc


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


def fault_in(given: Instance, got: Result, truth: Truth, level: Level) -> Fault | Unknown | None:
    """The gravest thing that is wrong with `got`, which is domains or failure."""
    right = truth.exact if truth.exact.decided else None
    if got == right:
        return None
    if not got.within(given.bounds) or widens_a_size(given, got):
        return Fault("contracting", "widened a bound", right)
    if truth.lost is not None or (right is not None and not right.within(got)):
        return Fault("sound", _unsound(got), right, truth.lost)
    if right is None:
        return _against_the_reference(given, got, truth)
    if right.failed and given.is_fixed:
        return _accepts_a_non_solution(right)
    promise = truth.promise or right
    if not promise.decided:
        return Unknown("complete") if truth.sizes_are_settled else Unknown("sound")
    if not got.within(promise):
        return Fault("complete", _missed(promise, level), promise)
    return None if truth.sizes_are_settled else Unknown("sound")


def widens_a_size(given: Instance, got: Result) -> bool:
    """Whether `got` states a size that allows more than the one in the variable's domain did."""
    stated, domains = got.sizes, got.domains
    for row, card in given.domain_sizes.items() if stated else ():
        if (size := stated.get(row)) and isinstance(bounds := domains[row], Bounds):
            least, most = max(size.low, len(bounds.lb)), min(size.high, len(bounds.ub))
            if least < card.low or most > card.high:
                return True
    return False


def states_more_than_bounds(given: Instance, got: Result, right: Result) -> bool:
    """Whether `got` adds a size that could lose a solution, since it does not follow from the bounds."""
    domains = (right if right.decided else got).domains
    for row, size in got.sizes.items() if not right.failed else ():
        bounds = domains[row]
        assert isinstance(bounds, Bounds)
        low, high = given.domains[row].card or (0, len(bounds.ub))
        if size.low > max(low, len(bounds.lb)) or size.high < min(high, len(bounds.ub)):
            return True
    return False


def _against_the_reference(given: Instance, got: Result, truth: Truth) -> Fault | None:
    """Beyond the oracles' reach, a fault is only a suspicion, unless a lost solution was found."""
    if (reference := truth.reference) is None:
        return None
    if truth.reference_is_bc and not reference.within(got):
        return Fault("sound", _unsound(got), reference, confirmed=False)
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

"""The counting oracle. Its result is the one that the checker works out, so it never rests on the search."""

from collections.abc import Callable
from functools import partial
from typing import Any, Protocol

from propagators.model import Assignment, InputError, Instance, PaperConstraint, Result, Target
from verify.oracles.counting.checker import Refused
from verify.oracles.counting.disjoint import Disjointness
from verify.oracles.counting.distinct import Distinctness
from verify.oracles.counting.reasons import Reason
from verify.runtime.budget import NEVER, Deadline, OutOfBudget


class View(Protocol):
    """An instance as a question of counting. Its evidence is a msgspec type, which a certificate can hold."""

    evidence_type: Any

    def __init__(self, instance: Instance, parts: PaperConstraint) -> None: ...

    @staticmethod
    def takes(parts: PaperConstraint, kind: str) -> bool: ...

    def find(self, deadline: Deadline) -> Any:
        """Evidence, which may be wrong."""

    def check(self, evidence: Any, deadline: Deadline) -> Result:
        """The bound-consistent result that the evidence shows. Raises `Refused` if it shows none."""

    def solution(self, evidence: Any, deadline: Deadline) -> Assignment:
        """One solution, from evidence that `check` has accepted and that shows no failure."""

    def reasons(self, evidence: Any, deadline: Deadline) -> list[Reason]:
        """From evidence that `check` has accepted: one reason for a failure, or one for each move of a bound.

        Moves with the same cause share a reason.
        """


_VIEWS: tuple[type[View], ...] = (Disjointness, Distinctness)


def _view_for(asked: Instance | Target) -> Callable[[Instance], View] | None:
    """A reified form gets none, since counting says nothing of where a constraint is false."""
    if not isinstance(parts := asked.constraint, PaperConstraint):
        return None
    return next((partial(view, parts=parts) for view in _VIEWS if view.takes(parts, asked.kind)), None)


def takes(asked: Instance | Target) -> bool:
    return _view_for(asked) is not None


def view_of(instance: Instance) -> View:
    if (view := _view_for(instance)) is None:
        raise InputError(f"counting cannot decide {instance.constraint} on {instance.kind}s")
    return view(instance)


def certified(instance: Instance, deadline: Deadline = NEVER) -> tuple[View, Any, Result]:
    """The view, its evidence and the result. If the evidence does not check, the instance is undecided."""
    view = view_of(instance)
    evidence = view.find(deadline)
    try:
        return view, evidence, view.check(evidence, deadline)
    except Refused:
        raise OutOfBudget from None


def bounds(instance: Instance, deadline: Deadline = NEVER) -> Result:
    return certified(instance, deadline)[2]


def solution(instance: Instance, deadline: Deadline = NEVER) -> Assignment | None:
    view, evidence, result = certified(instance, deadline)
    return None if result.failed else view.solution(evidence, deadline)

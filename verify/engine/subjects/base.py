"""What the audit asks of a subject, the propagator under test."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable, Iterator
from math import inf
from typing import Any, Literal, NamedTuple

from propagators.model import InputError, Instance, Result
from verify.engine.generation.case import Op, Request
from verify.runtime.budget import NEVER, Deadline, OutOfBudget

HISTORY = 2000  # requests that are kept, so that a fault which builds up over them can be replayed

# Asked for all solutions, a solver lists "all" and says so, leaves its list "unclosed", or gives "one".
# A "bare" solver gives one too, but cannot be asked for all. It is run without `-a`.
Sort = Literal["all", "unclosed", "one", "bare"]


class Unresponsive(Exception):
    """The subject crashed, hung, flooded its output or answered nonsense."""

    def __init__(self, reason: str, stderr: str = "") -> None:
        super().__init__(reason, stderr)
        self.reason, self.stderr = reason, stderr


class Unusable(InputError):
    """The subject started, but answers nothing at all. That takes one message, and not a finding."""


class CutOff(OutOfBudget):
    """The budget ended a call that had `waited` more than twice as long as any that was answered."""

    def __init__(self, waited: float) -> None:
        super().__init__(waited)
        self.waited = waited


def out_of_budget(waited: float, slowest: float) -> OutOfBudget:
    """The exception for a call that the budget ended. `slowest` is the longest that an answer has taken."""
    return CutOff(waited) if waited > 2 * slowest else OutOfBudget()


class Subject(ABC):
    """`history` holds the latest requests since the subject started, in case a fault depends on them.

    `warm_ups` holds the replies to requests that nobody asked for, but that showed that a program had
    started. Whoever judges the subject takes them out and judges them too.
    """

    def __init__(self) -> None:
        self.history: deque[Request] = deque(maxlen=HISTORY)
        self.warm_ups: deque[tuple[Instance, Result | Unresponsive]] = deque(maxlen=HISTORY)

    @abstractmethod
    def ask(self, op: Op, instance: Instance, deadline: Deadline = NEVER) -> Result:
        """One request of the line protocol. For "pop", `instance` gives only the reply's shape.

        Raises `Unresponsive`, or `OutOfBudget` if the deadline comes before the subject's own timeout.
        """

    def propagate_all(self, instances: Iterable[Instance], deadline: Deadline = NEVER) -> Iterator[Result]:
        """The results in order. An exception belongs to the first instance that has no result yet."""
        return (self.ask("propagate", instance, deadline) for instance in instances)

    def stop(self) -> None:  # noqa: B027
        """Release the subject. The next request starts it afresh."""


class Listing(NamedTuple):
    """A solver's answer. Each of its `solutions` has a value for each row, and is judged however it ended.

    The list is "complete", or the search is "unfinished". The solver may be "lacking" the constraint, or
    have "refused" a model that is past its limits. Anything else has "failed". `reason` says what happened,
    and `words` has what a solver that failed printed beside its solutions.
    """

    status: Literal["complete", "unfinished", "lacking", "refused", "failed"]
    solutions: frozenset[tuple[Any, ...]] = frozenset()
    reason: str = ""
    words: str = ""
    repeats_a_solution: bool = False
    has_hidden_variables: bool = False  # whether the model has some that are not printed
    timed_out: bool = False
    has_crashed: bool = False  # by a fatal signal


class Forbidding(NamedTuple):
    """Assignments that a model rules out. One that `drops_the_constraint` tests just that ruling out."""

    assignments: tuple[tuple[Any, ...], ...]
    drops_the_constraint: bool = False


class SolutionLister(Subject):
    """A subject that shows no pruning, but lists an instance's solutions, or some of them."""

    sort: Sort = "all"

    @abstractmethod
    def solutions(
        self,
        instance: Instance,
        search: int = 0,
        deadline: Deadline = NEVER,
        most: float = inf,
        forbidding: Forbidding | None = None,
    ) -> Listing:
        """`search` chooses an order for the search, which is stopped after `most` solutions.

        Raises `OutOfBudget` if the deadline comes before the subject's own timeout.
        """

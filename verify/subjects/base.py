"""What the audit asks of a subject, the propagator under test."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Literal

from propagators.model import Instance, Result
from verify.budget import NEVER, Deadline

Op = Literal["propagate", "post", "push", "pop"]
Request = tuple[Op, Instance]

# A function from an instance to a result, or to a result's JSON form.
Propagator = Callable[[Instance], Result | Mapping[str, Any]]


class Unresponsive(Exception):
    """The subject crashed, hung, flooded its output or answered nonsense."""

    def __init__(self, reason: str, stderr: str = "") -> None:
        super().__init__(reason, stderr)
        self.reason, self.stderr = reason, stderr


class Subject(ABC):
    @abstractmethod
    def ask(self, op: Op, instance: Instance, deadline: Deadline = NEVER) -> Result:
        """One request of the line protocol. For "pop", `instance` gives only the reply's shape.

        Raises `Unresponsive`, or `OutOfBudget` if the deadline comes before the subject's own timeout.
        """

    def propagate_all(self, instances: Sequence[Instance], deadline: Deadline = NEVER) -> Iterator[Result]:
        """The results in order. An exception belongs to the first instance that has no result yet."""
        return (self.ask("propagate", instance, deadline) for instance in instances)

    def history(self) -> list[Request]:
        """The latest requests since the subject started, in case a fault depends on them."""
        return []

    def stop(self) -> None:  # noqa: B027
        """Release the subject. The next request starts it afresh."""

"""Putting many instances to a subject at once, when the exact result of each is already known."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from propagators.model import Instance, Result
from verify.engine.generation.case import Case, Request, Step
from verify.engine.judging.answers import Truth
from verify.engine.judging.examination import Examination
from verify.engine.judging.judge import Judge
from verify.engine.judging.properties import Expectation, Violation
from verify.engine.subjects.base import Subject, Unresponsive
from verify.runtime.budget import Deadline, OutOfBudget

Reply = Result | Unresponsive


@dataclass
class Bulk:
    """One run of `propagate` requests, which a program gets without our waiting for each reply.

    A reply that equals the exact result has every property. Each other one goes to an `Examination`.
    """

    subject: Subject
    judge: Judge
    expectation: Expectation
    deadline: Deadline
    on_violation: Callable[[Violation], None]
    instances: list[Instance] = field(default_factory=list)
    replies: list[Reply] = field(default_factory=list)
    earlier: tuple[Request, ...] = ()
    cut_short: OutOfBudget | None = None

    def ask(self, instances: Iterable[Instance]) -> "Bulk":
        """Fill `instances` and `replies`. The replies stop short after a crash, or at the deadline.

        Instances that come from an iterator are made while a program works on those before them.
        """

        def noted() -> Iterator[Instance]:
            for instance in instances:
                self.instances.append(instance)
                yield instance

        self.earlier = tuple(self.subject.history)
        if isinstance(instances, list):
            self.instances = instances
        try:
            self.replies.extend(self.subject.propagate_all(self.instances or noted(), self.deadline))
        except Unresponsive as trouble:
            self.replies.append(trouble)
        except OutOfBudget as end:
            self.cut_short = end
        return self

    def inexact(self, right: Sequence[Result]) -> list[int]:
        """The places of the replies that are not the exact result."""
        pairs = enumerate(zip(self.replies, right, strict=False))
        # Failure is a common answer, and `is` settles it without a comparison.
        return [i for i, (got, exact) in pairs if got is not exact and got != exact]

    def examine(self, i: int, truth: Truth | None) -> Examination:
        """Judge reply i. If that cannot be settled, the examination's tally has it as undecided."""

        def with_history(violation: Violation) -> None:
            before: list[Request] = [("propagate", each) for each in self.instances[:i]]
            self.on_violation(replace(violation, history=(*self.earlier, *before)))

        examination = self._examination(Case(self.instances[i]), with_history)
        if not examination.judge_reply(self.instances[i], self.replies[i], truth):
            examination.tally.undecided = 1
        return examination

    def ask_further(self, i: int, truth: Truth, steps: tuple[Step, ...] = ()) -> Examination:
        """Instance i once more, then a second run on the result, and then each narrowing of `steps`."""
        return self._examination(Case(self.instances[i], steps), self.on_violation, truth).run()

    def judge_warm_ups(self) -> None:
        self._examination(Case(self.instances[0]), self.on_violation).judge_warm_ups()

    def _examination(
        self, case: Case, on_violation: Callable[[Violation], None], known: Truth | None = None
    ) -> Examination:
        return Examination(
            self.subject, self.judge, self.expectation, case, self.deadline, on_violation, known=known
        )

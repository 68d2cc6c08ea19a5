"""Whether a subject that compares sets wrongly is only using another of the known orders."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import NamedTuple

from propagators.model import Instance, Result
from propagators.model.orders import SET_ORDERS, SetOrder
from verify.engine.generation.cases import generate
from verify.engine.judging.answers import Fault, fault_in
from verify.engine.judging.judge import Judge
from verify.engine.judging.properties import Violation
from verify.runtime.budget import Deadline

SAMPLE = 100  # further cases, of which enough tell two orders apart


class Agreement(NamedTuple):
    """Of so many further `answers`, `right` break no property in `order`, which is more than in ours."""

    order: SetOrder
    right: int
    answers: int

    def __str__(self) -> str:
        share = f"all {self.answers}" if self.right == self.answers else f"{self.right} of {self.answers}"
        return (
            f"this answer is right in the {self.order} order on sets, and so are {share} others; "
            f"--set-order {self.order} judges the subject by that order"
        )


def agreement(
    violation: Violation, ask: Callable[[Instance], Result], judge: Judge, deadline: Deadline
) -> Agreement | None:
    """The subject is asked in the order of the run. Only the judging of its answers changes."""
    given, got = violation.given, violation.got
    own = given.constraint.set_order
    if own is None or got is None or violation.property not in ("sound", "checking", "stateful"):
        return None

    def right_in(order: SetOrder, answers: Sequence[tuple[Instance, Result]]) -> int:
        count = 0
        for instance, answer in answers:
            other = instance.in_order(order)
            fault = fault_in(other, answer, judge.truth(other, answer, "sound", deadline), "sound")
            count += not isinstance(fault, Fault) or fault.property == "complete"
        return count

    if not (orders := [order for order in SET_ORDERS if order != own and right_in(order, [(given, got)])]):
        return None
    instances = [generate(0, given.target, number, deadline).case.instance for number in range(SAMPLE)]
    answers = [(each, answer) for each in instances if (answer := ask(each)).decided]
    best = max((Agreement(x, right_in(x, answers), len(answers)) for x in orders), key=attrgetter("right"))
    return best if best.right > right_in(own, answers) else None

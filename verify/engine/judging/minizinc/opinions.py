"""The three opinions on a MiniZinc model, each made when it is first needed, and how one checks another."""

import time
from collections.abc import Sequence
from functools import cached_property

from propagators.formats.minizinc.language.printing import quoted
from propagators.formats.minizinc.language.tree import Program, Raw
from propagators.model.orders import SetOrder
from verify.engine.judging.minizinc.flattening import Flattening
from verify.engine.judging.minizinc.names import Names
from verify.engine.judging.minizinc.source import Source
from verify.oracles.models.evaluated import EvaluatedOracle
from verify.oracles.models.question import Found, Open, Question, Refuted, Reply, Values
from verify.runtime.budget import Deadline, OutOfBudget

FLATTENING = "MiniZinc's flattening of the model with its standard library"
AS_DATA = "MiniZinc's evaluation of the model with the solution as data"

# A share of the time that is left, and the most seconds that it may come to.
Share = tuple[float, float]
NEAR: Share = 0.25, 0.5  # for our evaluator's search from one hint
_SAMPLING: Share = 0.25, 15.0  # in all, for giving back as data the solutions that the flattening accepts
_MOST_WITNESSES = 20  # refuted ones, after which a flattening is plainly of no use for the question


class Unconfirmed(Open):
    """A flattening has a solution, which no other opinion would confirm."""


def share(deadline: Deadline, part: Share) -> Deadline:
    return deadline.capped(min(deadline.left * part[0], part[1]))


def joined(*trusted: str) -> str:
    return ", and ".join(dict.fromkeys(filter(None, trusted)))


class Opinions:
    """`doubt` says how the second flattening was shown wrong for this model, if it was.

    Whatever starts MiniZinc may raise `OutOfBudget`.
    """

    def __init__(self, program: Program, order: SetOrder) -> None:
        self._program, self.order = program, order
        self.evaluator = EvaluatedOracle(program, order)
        self.doubt = ""
        self._second: Flattening | None = None
        self._sampling_seconds = 0.0

    @cached_property
    def source(self) -> Source:
        return Source.of(self._program, self.evaluator.printed)

    @cached_property
    def names(self) -> Names:
        return Names(self.source)

    @property
    def has_flattened(self) -> bool:
        return self._second is not None

    def second(self, deadline: Deadline) -> Flattening:
        if self._second is None:
            self._second = Flattening(self.source, self.order, deadline)
        return self._second

    def as_data(self, values: Values, deadline: Deadline, more: Sequence[str] = ()) -> Flattening:
        """What is left of the model once it has these values, and `more` items."""
        given = (each for each in self.source.free if each.name in values)
        texts = ((each.name, self.names.data(each, values[each.name], deadline)) for each in given)
        data = [*(f"{quoted(name)} = {text}" for name, text in texts if text), *more]
        return Flattening(self.second(deadline).source.with_data(list(map(Raw, data))), self.order, deadline)

    def only(self, values: Values, question: Question) -> Question:
        """The question, on this solution alone. Whoever checks it computes the defined variables anew."""
        chosen = {name: values[name] for name in self.source.chosen if name in values}
        return question._replace(fixed={**chosen, **question.fixed}, hint=values)

    def witness(
        self,
        flattening: Flattening,
        question: Question,
        deadline: Deadline,
        searches: bool = True,
        is_vouched_for: bool = False,
        most: int = _MOST_WITNESSES,
    ) -> Reply:
        """The flattening's reply, where a solution has been checked. One that is refuted spoils its proof.

        A solution that the solver printed `is_vouched_for`, so the flattening is already its second opinion.
        """
        spurious: list[Values] = []
        while len(spurious) < most:
            asked = question._replace(avoided=[*question.avoided, *spurious]) if spurious else question
            if not isinstance(found := flattening.ask(asked, deadline, searches), Found):
                if spurious:
                    break
                return found
            only = self.only(found.values, question)
            if isinstance(check := self.evaluator.ask(only, deadline, searches=False), Open):
                check = self._confirmed(found, only, deadline, is_vouched_for and not self.doubt)
            if not isinstance(check, Refuted):
                return check
            if flattening is self._second:
                self.doubt = "it accepts values that are no solution"
            near = question._replace(hint=found.values)
            if searches and isinstance(own := self.evaluator.ask(near, share(deadline, NEAR)), Found):
                return own
            spurious.append(only.fixed)
        reasons = [f"{FLATTENING} accepts values that another opinion rejects"]
        return Unconfirmed(reasons) if is_vouched_for else Open(reasons)

    def _confirmed(self, found: Found, only: Question, deadline: Deadline, may_skip: bool) -> Reply:
        """By the solution as data. That costs a process, so where it `may_skip`, a sample will do."""
        alone = found._replace(trusted=joined(FLATTENING, found.trusted))
        spent, started = self._sampling_seconds, time.monotonic()
        if may_skip and spent > min((spent + deadline.left) * _SAMPLING[0], _SAMPLING[1]):
            return alone
        try:
            check = self.as_data(only.fixed, deadline).ask(only, deadline)
        except OutOfBudget:
            check = Open(["the time ran out"])
        self._sampling_seconds += time.monotonic() - started
        if isinstance(check, Open):
            return alone if may_skip else Unconfirmed([f"only {FLATTENING} has a solution", *check.reasons])
        return check._replace(trusted=joined(FLATTENING, AS_DATA))

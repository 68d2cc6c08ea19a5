"""Putting one case to a subject: which requests it takes, and how the case is counted."""

from dataclasses import dataclass, field, replace

from propagators.model import Instance
from propagators.model.catalogue import is_users_code
from verify.engine.generation.case import POP, Case, depth_of, narrow
from verify.engine.generation.features import features_of
from verify.engine.judging import coverage
from verify.engine.judging.answers import Fault, Truth
from verify.engine.judging.coverage import Coverage
from verify.engine.judging.dialogue import Answer, Dialogue
from verify.engine.judging.properties import ORACLES_DISAGREE, Violation
from verify.engine.judging.solving import Solving
from verify.engine.subjects.base import SolutionLister, Unresponsive
from verify.oracles import OWN
from verify.oracles.frame import covers


@dataclass
class Examination(Dialogue):
    """With `cross_check`, other oracles are asked for the case's exact result too, and must agree.

    `known` is what is known of the case's instance already.
    """

    cross_check: bool = field(default=False, kw_only=True)
    known: Truth | None = field(default=None, kw_only=True)

    def run(self) -> "Examination":
        if self.case.before:
            self.subject.stop()
        self.history = tuple(self.subject.history)
        try:
            self.earlier_requests()
            if isinstance(self.subject, SolutionLister):
                self.count_case(Solving(self, self.subject).run())
            elif not (self.case.dive and self.dive()):
                self.single()
        except Unresponsive as trouble:
            self.note_crash(trouble)
            self.tally.instances = self.tally.unresponsive = 1
        finally:
            self.judge_warm_ups()
        return self

    def earlier_requests(self) -> None:
        """Shrinking cuts requests out of `before`, so a `push` or `pop` that no longer fits is left out."""
        for op, given in self.case.before:
            now = self.trail[-1] if self.trail else None
            if op == "pop":
                self.pop()
            elif op != "push" or (now is not None and _narrows(given, now)):
                self.ask(op, given)
        self.case_begins, self.coverage = len(self.sequence), Coverage()

    def count_case(self, answer: Answer) -> None:
        """The answer to the case's own instance decides how the case is counted."""
        instance, right, tally = self.case.instance, answer.truth.exact, self.tally
        if not answer.got.decided:
            tally.count_declined(answer.got.status)
            tally.declined_features.update(features_of(instance))
            return
        if not (self.violations or (answer.truth.can_judge and answer.settled)):
            tally.undecided = 1
            return
        tally.instances = 1
        tally.features.update(features_of(instance))
        if answer.violation is not None and answer.violation.property == "complete":
            tally.missed["complete"] = 1
        if not right.decided:
            tally.beyond_oracles = 1
            return
        tally.oracles[answer.truth.oracle] = 1
        tally.count_effect(coverage.effect_of(instance, right))
        if self.cross_check:
            self.compare_oracles(answer.truth)

    def compare_oracles(self, truth: Truth) -> None:
        instance = self.case.instance
        for name, other in self.judge.second_opinions(instance, truth.oracle, self.deadline).items():
            self.tally.cross_checked = self.tally.second_opinions[name] = 1
            if other != truth.exact:
                cause = "a fault in setverify"
                if is_users_code(instance.constraint):
                    asked = {name, truth.oracle}
                    brought = "an oracle" if OWN in asked else "a formula" if asked & {"sat", "smt"} else ""
                    differs = brought and f"{brought} that differs from its predicate, "
                    cause = f"{differs}a predicate whose answers change, or a fault in setverify"
                message = f"the {name} oracle disagrees with another: {cause}, not in the subject"
                self.note(Violation(ORACLES_DISAGREE, message, Case(instance), instance, other, truth.exact))

    def single(self) -> None:
        """`propagate`; again on the result, for idempotence; and on narrower input, for monotonicity."""
        instance = self.case.instance
        first = self.ask("propagate", instance, known=self.known)
        self.count_case(first)
        if not first.keeps_every_solution:
            return
        exact = Truth(first.truth.exact, first.truth.oracle)
        if not first.got.failed and first.got.without_sizes() != instance.bounds:
            pruned = instance.with_domains(first.got.domains)
            again = self.ask("propagate", pruned, coverage.SECOND_RUN, exact)  # It has the same solutions.
            if again.keeps_every_solution and again.got.without_sizes() != first.got.without_sizes():
                right = again.truth.exact if again.truth.exact.decided else None
                fault = Fault("idempotent", "changed its own result on a second run", right)
                self.note(self.violation(fault))
                self.tally.missed["idempotent"] = 1
        for step in self.case.steps:
            if (narrower := narrow(instance, step)) == instance:
                continue
            less = self.ask(
                "propagate", narrower, coverage.NARROWER_RUN, exact if exact.exact.failed else None
            )
            if less.keeps_every_solution and not less.got.within(first.got):
                breach = self.violation(Fault("monotone", "gave wider bounds for a narrower input"))
                self.note(replace(breach, sequence=(breach.sequence[0], breach.sequence[-1])))
                self.tally.missed["monotone"] = 1

    def dive(self) -> bool:
        """False if the subject declines to begin one."""
        first = self.ask("post", self.case.instance)
        if not first.got.decided:
            self.case = replace(self.case, steps=self.case.steps[:1], dive=False)
            self.case_begins = len(self.sequence)
            return False
        self.tally.dives = 1
        self.count_case(first)
        for step in self.case.steps:
            if not self.trail or (now := self.trail[-1]) is None:
                break
            if (depth := depth_of(step)) is not None:
                self.go_to(depth)
            elif step != POP and (narrower := narrow(now, step)) != now:
                self.ask("push", narrower)
            if step == POP or self.trail[-1:] == [None]:
                self.pop()
        return True

    def go_to(self, depth: int) -> None:
        while len(self.trail) > depth + 1:
            self.pop()
        while 0 < len(self.trail) <= depth and (now := self.trail[-1]) is not None:
            self.ask("push", now)

    def pop(self) -> None:
        if len(self.trail) > 1 and (earlier := self.trail[-2]) is not None:
            self.ask("pop", earlier)


def _narrows(given: Instance, now: Instance) -> bool:
    """Whether `given` is `now` with narrower domains, and nothing else changed."""
    return covers(now, given) and now.labels == given.labels

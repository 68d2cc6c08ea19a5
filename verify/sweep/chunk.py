"""A subject on one chunk of a sweep, against the exact results that come with it."""

import gc
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace

from propagators.model import Instance, Result
from verify.budget import OutOfBudget
from verify.engine.record import smaller_warning
from verify.engine.settings import Settings
from verify.findings.finding import Finding
from verify.findings.keeper import key_of, report_sighting
from verify.generation.case import Case
from verify.generation.steps import single_decisions
from verify.judging.examination import Examination
from verify.judging.properties import Violation
from verify.judging.tally import Tally
from verify.judging.truth import TABLE, Truth
from verify.subjects.base import Request, Unresponsive
from verify.sweep.plan import Chunk, Plan

CALLS_AT_ONCE = 256


@dataclass
class Swept:
    """Unless the chunk is `whole`, the budget or a violation ended it early.

    `sightings` has the first finding of each property, in order. The counts stop at the first of them.
    """

    tally: Tally = field(default_factory=Tally)
    sightings: list[Finding] = field(default_factory=list)
    warning: Violation | None = None
    whole: bool = False


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A chunk holds many objects and no cycles, and the collector would go through them again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class _Sweeper:
    """Asks for many answers at once, and has an `Examination` judge each that is not the exact result."""

    def __init__(self, settings: Settings, swept: Swept) -> None:
        self.settings, self.swept = settings, swept
        self.subject, self.judge = settings.spec.subject(settings.deadline), settings.judge()

    def seen(self, violation: Violation) -> None:
        finding = self.settings.finding(violation, 0)
        if key_of(finding) not in map(key_of, self.swept.sightings):
            self.swept.sightings.append(finding)
            report_sighting(finding)

    def examination(self, case: Case) -> Examination:
        expectation = self.settings.expectation(case.instance.target)
        return Examination(
            self.subject, self.judge, expectation, case, self.settings.deadline, False, self.seen
        )

    def replies(self, instances: Sequence[Instance]) -> list[Result | Unresponsive]:
        """They stop short after a crash, or at the deadline."""
        replies: list[Result | Unresponsive] = []
        try:
            replies.extend(self.subject.propagate_all(instances, self.settings.deadline))
        except Unresponsive as trouble:
            replies.append(trouble)
        except OutOfBudget:
            pass
        return replies

    def judge_reply(
        self,
        earlier: Sequence[Request],
        instances: Sequence[Instance],
        i: int,
        reply: Result | Unresponsive,
        truth: Truth | None,
    ) -> Examination:
        examination = self.examination(Case(instances[i]))
        examination.on_violation = lambda violation: self.seen(
            replace(violation, history=(*earlier, *(("propagate", each) for each in instances[:i])))
        )
        if not examination.judge_reply(instances[i], reply, truth):
            examination.tally.undecided = 1
        if examination.warning is not None:
            self.swept.warning = smaller_warning(self.swept.warning, examination.warning)
        return examination

    def sweep(self, instances: list[Instance], right: list[Result], weights: list[int]) -> bool:
        """True if every one of the instances was answered, and no finding has come up."""
        earlier, tally = tuple(self.subject.history), Tally()
        replies, expectation = self.replies(instances), self.settings.expectation(instances[0].target)
        # Exact answers on every domain are monotone. Where a level allows other answers, we must ask.
        narrowing = "monotone" in expectation.required and (
            expectation.strength == "sound" or instances[0].args is not None
        )
        # Failure is the commonest answer by far, and `is` settles it without a comparison.
        pairs = enumerate(zip(replies, right, strict=False))
        doubtful = [i for i, (got, exact) in pairs if got is not exact and got != exact]
        counted = len(replies)
        for i in range(len(replies)) if narrowing else doubtful:
            reply, truth = replies[i], Truth(right[i], TABLE)
            if isinstance(reply, Result) and not reply.decided:
                counts = Tally()
                counts.count_declined(reply.status)
            else:
                counts = self.judge_reply(earlier, instances, i, reply, truth).tally
                further = narrowing or expectation.demands("idempotent", instances[i])
                if (
                    further
                    and not self.swept.sightings
                    and not self.ask_further(instances[i], truth, narrowing)
                ):
                    counts.count_declined("unsupported")
            if counts.declined or counts.undecided:
                counts.instances, counts.domains = -1, -weights[i]
            if i < counted:
                tally.add(counts)
                counted = i + 1 if self.swept.sightings else counted
        self.examination(Case(instances[0])).judge_warm_ups()
        tally.add(Tally(instances=counted, domains=sum(weights[:counted])))
        tally.oracles[TABLE] = tally.instances
        self.swept.tally.add(tally)
        return counted == len(instances) and not self.swept.sightings

    def ask_further(self, instance: Instance, truth: Truth, narrowing: bool) -> bool:
        """A second run, and perhaps every narrowing by one decision. False if the subject declines one."""
        self.judge.remember(instance, truth)
        examination = self.examination(Case(instance, single_decisions(instance) if narrowing else ())).run()
        return not examination.coverage.declined_ops


def sweep_chunk(chunk: Chunk, settings: Settings) -> Swept:
    swept, deadline = Swept(), settings.deadline
    with suppress(OutOfBudget), _collector_paused(), deadline.enforced():
        deadline.check()
        sweeper = _Sweeper(settings, swept)
        instances, right, weights, swept.tally.excluded, frame = chunk.domains(deadline)
        sweeper.judge.use(frame)
        parts = (slice(start, start + CALLS_AT_ONCE) for start in range(0, len(instances), CALLS_AT_ONCE))
        swept.whole = all(sweeper.sweep(instances[part], right[part], weights[part]) for part in parts)
    return swept


def time_a_sample(task: tuple[Plan, Settings]) -> tuple[float, Swept]:
    """The seconds that a call takes, on a few of the plan's domains. Their answers are judged too."""
    (plan, settings), swept, seconds = task, Swept(), 1.0
    with suppress(OutOfBudget), settings.deadline.enforced():
        sweeper, sample, enough = _Sweeper(settings, swept), plan.sample(101), settings.deadline.capped(1)
        # The first call, which includes the subject's start, is not timed. Later rounds are ten times larger.
        for instances in filter(None, (sample[:1], sample[1:2], sample[2:11], sample[11:])):
            earlier, began = tuple(sweeper.subject.history), time.perf_counter()
            replies = sweeper.replies(instances)
            seconds = (time.perf_counter() - began) / len(instances) + 3e-6
            for i, reply in enumerate(replies):
                sweeper.judge_reply(earlier, instances, i, reply, None).judge_warm_ups()
            if swept.sightings or (
                10 * len(instances) * seconds > max(enough.left, 0) and instances != sample[:1]
            ):
                break
    return seconds, swept

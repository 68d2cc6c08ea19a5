"""A subject on one chunk of a sweep, against the exact results that come with it."""

from __future__ import annotations

import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from propagators.model import Instance, Result
from verify.engine.findings.instance_finding import InstanceFinding
from verify.engine.findings.keeper import key_of, report_sighting
from verify.engine.generation.steps import single_decisions
from verify.engine.judging.answers import Truth
from verify.engine.judging.bulk import Bulk
from verify.engine.judging.promise import is_exactness_promised
from verify.engine.judging.properties import Violation
from verify.engine.judging.tally import Tally
from verify.engine.runs.record import smaller_warning
from verify.engine.runs.runner import collector_paused
from verify.engine.runs.settings import Settings
from verify.oracles import TABLE
from verify.runtime.budget import OutOfBudget

if TYPE_CHECKING:  # A plan loads NumPy, which only a sweep should wait for.
    from verify.engine.sweep.plan import Chunk, Plan

CALLS_AT_ONCE = 256  # enough to keep a program busy, and few to replay before a finding


@dataclass
class Swept:
    """Unless the chunk is `whole`, the budget or a violation ended it early.

    `sightings` has the first finding of each property, in order. The counts stop at the first of them.
    """

    tally: Tally = field(default_factory=Tally)
    sightings: list[InstanceFinding] = field(default_factory=list)
    warning: Violation | None = None
    whole: bool = False


class _Sweeper:
    """Judges the runs of requests that a chunk is cut into, and fills in `swept`."""

    def __init__(self, settings: Settings, swept: Swept) -> None:
        self.settings, self.swept = settings, swept
        self.subject, self.judge = settings.spec.subject(settings.deadline), settings.judge()

    def seen(self, violation: Violation) -> None:
        finding = self.settings.finding(violation, 0)
        if key_of(finding) not in map(key_of, self.swept.sightings):
            self.swept.sightings.append(finding)
            report_sighting(finding)

    def ask(self, instances: list[Instance]) -> Bulk:
        expectation = self.settings.expectation(instances[0].target)
        return Bulk(self.subject, self.judge, expectation, self.settings.deadline, self.seen).ask(instances)

    def examine(self, bulk: Bulk, i: int, truth: Truth | None) -> Tally:
        examination = bulk.examine(i, truth)
        if examination.warning is not None:
            self.swept.warning = smaller_warning(self.swept.warning, examination.warning)
        return examination.tally

    def sweep(self, instances: list[Instance], right: list[Result], weights: list[int]) -> bool:
        """True if every one of the instances was answered, and no finding has come up."""
        bulk, tally = self.ask(instances), Tally()
        expectation, counted = bulk.expectation, len(bulk.replies)
        # Exact answers on every domain are monotone. Where a level allows other answers, we must ask.
        allows_others = expectation.strength == "sound" or not is_exactness_promised(instances[0])
        narrowing = allows_others and "monotone" in expectation.required
        for i in range(counted) if narrowing else bulk.inexact(right):
            reply, truth = bulk.replies[i], Truth(right[i], TABLE)
            if isinstance(reply, Result) and not reply.decided:
                counts = Tally()
                counts.count_declined(reply.status)
            else:
                counts = self.examine(bulk, i, truth)
                asks_further = narrowing or expectation.demands("idempotent", instances[i])
                if asks_further and not self.swept.sightings:
                    steps = single_decisions(instances[i]) if narrowing else ()
                    if bulk.ask_further(i, truth, steps).coverage.declined_ops:
                        counts.count_declined("unsupported")
            if counts.declined or counts.undecided:
                counts.instances, counts.domains = -1, -weights[i]
            if i < counted:
                tally.add(counts)
                counted = i + 1 if self.swept.sightings else counted
        bulk.judge_warm_ups()
        tally.add(Tally(instances=counted, domains=sum(weights[:counted])))
        tally.oracles[TABLE] = tally.instances
        self.swept.tally.add(tally)
        return counted == len(instances) and not self.swept.sightings


def sweep_chunk(chunk: Chunk, settings: Settings) -> Swept:
    swept, deadline = Swept(), settings.deadline
    with suppress(OutOfBudget), collector_paused(), deadline.enforced():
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
    timings: list[float] = []
    with suppress(OutOfBudget), settings.deadline.enforced():
        sweeper, sample, enough = _Sweeper(settings, swept), plan.sample(101), settings.deadline.capped(1)
        # The first call, which includes the subject's start, is not timed. Later rounds are ten times larger.
        for instances in filter(None, (sample[:1], sample[1:2], sample[2:11], sample[11:])):
            began, bulk = time.perf_counter(), sweeper.ask(instances)
            timings.append((time.perf_counter() - began) / len(instances) + 3e-6)
            seconds = min(timings[-2:])  # One round may include the test of whether a program reads ahead.
            for i in range(len(bulk.replies)):
                sweeper.examine(bulk, i, None)
            bulk.judge_warm_ups()
            is_too_slow = 10 * len(instances) * seconds > max(enough.left, 0)
            if swept.sightings or (is_too_slow and instances != sample[:1]):
                break
    return seconds, swept

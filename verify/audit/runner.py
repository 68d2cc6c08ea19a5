"""Running an audit: batches of cases, shared round-robin among the pairs and among the workers."""

import time
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from random import Random
from typing import Any

from propagators.model import Constraint, InputError, Instance, Kind
from propagators.reference import Strength
from verify.audit.report import Audit
from verify.budget import NEVER, Deadline, OutOfBudget
from verify.findings.finding import Finding
from verify.findings.refine import refine
from verify.generation.case import Case
from verify.generation.families import generate
from verify.generation.steps import steps_for
from verify.judging.examination import Examination, Violation
from verify.judging.truth import Judge
from verify.subjects.base import Request
from verify.subjects.spec import Spec
from verify.workers import Workers, finished

BATCH = 20  # cases: one round of the families
CROSS_CHECK_EVERY = 11  # shares no factor with BATCH, so every family has its turn
GIVE_UP_AFTER = 100  # cases in a row of which none could be judged
LOST_SECONDS = 30.0  # spent on crashes and hangs, after which a pair with no budget stops


@dataclass(frozen=True)
class Settings:
    spec: Spec = field(default_factory=Spec)
    expect: Strength | None = None  # by default, what the subject claims
    oracle: str | None = None
    seed: int = 0
    deadline: Deadline = NEVER

    def judge(self, thorough: bool = False) -> Judge:
        return Judge(self.oracle, self.spec.built_in, thorough)

    def audit(self, constraint: Constraint, kind: Kind) -> Audit:
        return Audit(constraint, kind, self.expect or self.spec.claim(constraint, kind))


@dataclass(frozen=True)
class Batch:
    settings: Settings
    constraint: Constraint
    kind: Kind
    expect: Strength
    start: int
    given: Sequence[Instance]  # if empty, the cases are generated
    known: frozenset[str]  # properties that already have a finding

    def cases(self) -> Iterator[tuple[int, str, Case]]:
        seed = self.settings.seed
        for number, instance in enumerate(self.given, self.start):
            steps = steps_for(Random(f"{seed} {number}"), instance, None, diving=False)
            yield number, "given", Case(instance, steps)
        for number in range(self.start, self.start + BATCH) if not self.given else ():
            yield number, *generate(seed, self.constraint, self.kind, number)


@dataclass(frozen=True)
class Sighting:
    """A violation before it is shrunk."""

    violation: Violation
    after: int
    history: list[Request]


@dataclass
class Outcome:
    tally: Counter[str] = field(default_factory=Counter)
    sightings: dict[str, Sighting] = field(default_factory=dict)
    lost_seconds: float = 0.0


def run_batch(batch: Batch) -> Outcome:
    settings, outcome = batch.settings, Outcome()
    subject, judge = settings.spec.subject(), settings.judge(thorough=bool(batch.given))
    for number, family, case in batch.cases():
        began, cross_check = time.monotonic(), bool(batch.given) or number % CROSS_CHECK_EVERY == 0
        examination = Examination(subject, judge, batch.expect, case, settings.deadline, cross_check)
        try:
            examination.run()
        except OutOfBudget:
            if not examination.violations:
                break
        except InputError:
            if batch.given or settings.spec.built_in != "enum":
                raise
            examination.tally["unsupported"] = 1  # We made this one up, and it is too big to enumerate.
        outcome.tally += examination.tally
        outcome.tally[family] += examination.tally["instances"]
        if examination.tally["unresponsive"]:
            outcome.lost_seconds += time.monotonic() - began
        for violation in examination.violations:
            if violation.property not in batch.known and violation.property not in outcome.sightings:
                asked = [instance for _, instance, _ in examination.sequence]
                history = subject.history()[: asked.index(violation.case.instance) - len(asked)]
                outcome.sightings[violation.property] = Sighting(
                    violation, outcome.tally["instances"], history
                )
        # Hand a hang in at once: waiting out the rest of the batch would leave no time to shrink it.
        if outcome.lost_seconds > 1 and not batch.given:
            break
    return outcome


def finding_from(settings: Settings, expect: Strength, thorough: bool, sighting: Sighting) -> Finding:
    subject, judge = settings.spec.subject(), settings.judge(thorough)
    violation = refine(subject, judge, expect, sighting.violation, sighting.history, settings.deadline)
    return Finding(violation, settings.spec, expect, sighting.after)


@dataclass(eq=False)
class _Lane:
    """One pair's progress. Batches are counted in their order, so the result does not depend on timing."""

    audit: Audit
    given: Sequence[Instance]
    target: float
    issued: int = 0
    counted: int = 0
    early: dict[int, Outcome] = field(default_factory=dict)
    known: set[str] = field(default_factory=set)
    lost_seconds: float = 0.0
    barren: int = 0

    @property
    def wants_more(self) -> bool:
        if self.given:
            return self.issued < len(self.given)
        expected = self.audit.tally["instances"] + self.issued - self.counted
        patient = self.lost_seconds < LOST_SECONDS or self.target == float("inf")
        return expected < self.target and self.barren < GIVE_UP_AFTER and patient

    def next_batch(self, settings: Settings) -> Batch:
        audit, start = self.audit, self.issued
        self.issued += BATCH
        given = self.given[start : self.issued]
        return Batch(
            settings, audit.constraint, audit.kind, audit.expect, start, given, frozenset(self.known)
        )

    def count(self, batch: Batch, outcome: Outcome) -> Iterator[Sighting]:
        """Take in a batch, and give the sightings that are the first of their property."""
        self.early[batch.start] = outcome
        while (ready := self.early.pop(self.counted, None)) is not None:
            for name in sorted(ready.sightings.keys() - self.known):
                self.known.add(name)
                yield replace(
                    ready.sightings[name], after=self.audit.tally["instances"] + ready.sightings[name].after
                )
            self.audit.tally += ready.tally
            self.counted += BATCH
            self.lost_seconds += ready.lost_seconds
            self.barren = 0 if ready.tally["instances"] else self.barren + BATCH


def run_audits(
    settings: Settings,
    pairs: dict[tuple[Constraint, Kind], list[Instance]],
    instances: float,
    pool: Workers,
    progress: Callable[[int], None] = lambda judged: None,
) -> list[Audit]:
    """Audit each pair on its given instances or, if it has none, on at least `instances` generated ones."""
    lanes = [_Lane(settings.audit(*pair), given, instances) for pair, given in pairs.items()]
    # Sampling leaves a little of the budget, to shrink what it finds last.
    deadline = settings.deadline
    sampling = replace(settings, deadline=Deadline(deadline.at - min(2.0, deadline.left / 10)))
    rota = deque(lanes)
    running: dict[Future[Any], tuple[_Lane, Batch | None]] = {}

    def submit_batch() -> bool:
        for _ in range(len(rota)):
            lane = rota[0]
            rota.rotate(-1)
            if lane.wants_more:
                batch = lane.next_batch(sampling)
                running[pool.submit(run_batch, batch)] = (lane, batch)
                return True
        return False

    while True:
        while len(running) < pool.width and not sampling.deadline.passed and submit_batch():
            pass
        if not running:
            break
        for (lane, batch), result in finished(running):
            if batch is None:
                lane.audit.add(result)
                continue
            for sighting in list(lane.count(batch, result)):
                # With other pairs waiting, one finding may not use up what is left.
                limit = deadline.capped(max(deadline.left / min(len(lanes), 4), min(deadline.left, 2)))
                arguments = (replace(settings, deadline=limit), lane.audit.expect, bool(lane.given), sighting)
                running[pool.submit(finding_from, *arguments)] = (lane, None)
        progress(sum(lane.audit.tally["instances"] for lane in lanes))

    for lane in lanes:
        tally = lane.audit.tally
        lane.audit.cut_short = tally["instances"] + tally["unsupported"] < len(lane.given)
        lane.audit.findings.sort(key=lambda finding: (finding.found_after, finding.violation.property))
    return [lane.audit for lane in lanes]

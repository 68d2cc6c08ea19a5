"""One task of an audit: a batch of cases of one target."""

import time
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from random import Random

from propagators.model import InputError, Instance, Result, Target
from propagators.model.predicate import PredicateError
from verify.engine.audit.quick import judge_quick_cases
from verify.engine.findings.instance_finding import InstanceFinding
from verify.engine.findings.keeper import likeness_of, report_sighting
from verify.engine.generation.case import Case
from verify.engine.generation.cases import Generated, generate
from verify.engine.generation.framed import quick_cases
from verify.engine.generation.steps import case_around
from verify.engine.judging.bulk import Bulk
from verify.engine.judging.examination import Examination
from verify.engine.judging.properties import Violation
from verify.engine.judging.reach import is_in_reach
from verify.engine.judging.tally import Tally
from verify.engine.runs.record import smaller_warning
from verify.engine.runs.sampling import Sample
from verify.engine.runs.settings import Settings
from verify.engine.subjects.local import OracleSubject
from verify.oracles.frame import Frame

QUICK_FROM_EACH = 8  # frame, as it comes up; the batch's other quick cases are from its richest frames
# Oracles cross-check about one case a round at first, and seldom after that, since SMT is slow. The periods
# are coprime to a round, so that each family has a turn.
EARLY_CASES, EARLY_PERIOD, LATER_PERIOD = 380, 19, 211
SOONEST_HANG = 1.0  # seconds lost, after which a batch is handed in, to leave time to shrink the hang


def is_cross_checked(number: int) -> bool:
    return (number + 1) % EARLY_PERIOD == 0 if number < EARLY_CASES else number % LATER_PERIOD == 0


@dataclass(frozen=True)
class Batch:
    settings: Settings
    target: Target
    numbers: Sequence[int]
    given: Sequence[Instance] = ()  # one for each number; if empty, the cases are generated
    known: frozenset[str] = frozenset()  # properties that already have a confirmed finding
    after: int = 0  # instances of the target that were drawn before these
    quick: int = 0  # quick cases to add, from the frames of the others
    tells_faults_apart: bool = False

    def cases(self) -> Iterator[tuple[int, Generated]]:
        seed = self.settings.seed
        if not self.given:
            deadline, source = self.settings.deadline, self.settings.spec.source
            yield from ((n, generate(seed, self.target, n, deadline, source)) for n in self.numbers)
        for number, instance in zip(self.numbers, self.given, strict=False):
            yield number, Generated("given", case_around(Random(f"{seed} {number}"), instance, None))
            if "stateful" in self.settings.required:
                dive = case_around(Random(f"{seed} {number}"), instance, None, dive=True)
                yield number, Generated("given", dive)


@dataclass
class Audited(Sample):
    """`sightings` has the first of each likeness, with `found_after` counted from the batch's start."""

    sightings: dict[Hashable, InstanceFinding] = field(default_factory=dict)
    given: dict[int, Tally] = field(default_factory=dict)  # each given instance's, by its number
    warning: Violation | None = None
    lost_seconds: float = 0.0  # to crashes and hangs
    seconds: float = 0.0
    quick_seconds: float = 0.0  # of those


def run_batch(batch: Batch) -> Audited:
    audited, began = Audited(len(batch.numbers) + batch.quick), time.monotonic()
    with audited.filled_until(batch.settings.deadline):
        Auditor(batch, audited).run()
    audited.seconds = time.monotonic() - began
    return audited


class Auditor:
    """Works through a batch. It fills in `audited` as it goes, since the budget may end it at any point."""

    def __init__(self, batch: Batch, audited: Audited) -> None:
        self.batch, self.audited, self.settings = batch, audited, batch.settings
        self.deadline = self.settings.deadline
        self.subject = self.settings.spec.subject(self.deadline)
        if isinstance(self.subject, OracleSubject) and not batch.given:
            self.subject = self.subject.hurried(is_in_reach)
        self.judge = self.settings.judge(thorough=bool(batch.given))
        self.expectation = self.settings.expectation(batch.target)
        self.quick_left = batch.quick

    def run(self) -> None:
        batch, streams = self.batch, dict[Frame, Iterator[Instance]]()
        for number, generated in batch.cases():
            self.examine(number, generated)
            if self.audited.lost_seconds > SOONEST_HANG and not batch.given:
                return
            if self.quick_left and (frame := generated.frame) and frame not in streams:
                streams[frame] = quick_cases(Random(f"{self.settings.seed} {number}"), frame)
                self.examine_quickly(frame, streams[frame], QUICK_FROM_EACH)
        for frame in sorted(streams, key=lambda frame: -frame.richness):
            self.examine_quickly(frame, streams[frame], self.quick_left)

    def seen(self, violation: Violation) -> None:
        batch, sightings = self.batch, self.audited.sightings
        finding = self.settings.finding(violation, self.audited.tally.instances + 1)
        key = likeness_of(finding, batch.tells_faults_apart)
        is_known = violation.property in batch.known and violation.given.target == batch.target
        if key not in sightings and (batch.tells_faults_apart or not is_known):
            sightings[key] = finding
            report_sighting(replace(finding, found_after=batch.after + finding.found_after))

    def examine(self, number: int, generated: Generated) -> None:
        batch, audited, case = self.batch, self.audited, generated.case
        self.judge.use(generated.frame)
        began, cross_check = time.monotonic(), bool(batch.given) or is_cross_checked(number)
        examination = self.examination(case, cross_check)
        try:
            examination.run()
        except InputError as error:
            if batch.given or self.settings.spec.built_in != "enum" or isinstance(error, PredicateError):
                raise
            examination.tally.count_declined("unsupported")  # It is too big to enumerate.
        finally:
            self.count(examination, generated.family, is_again=bool(batch.given) and case.dive)
        if batch.given and not case.dive:
            audited.given[number] = examination.tally
        if examination.tally.unresponsive or examination.tally.timed_out:
            audited.lost_seconds += time.monotonic() - began

    def examination(self, case: Case, cross_check: bool = False) -> Examination:
        subject, judge, expectation = self.subject, self.judge, self.expectation
        return Examination(
            subject, judge, expectation, case, self.deadline, self.seen, cross_check=cross_check
        )

    def count(self, examination: Examination, family: str, is_again: bool = False) -> None:
        """A given instance is counted once, though it is put to the subject again as a dive."""
        audited = self.audited
        counted = Tally(dives=examination.tally.dives) if is_again else examination.tally
        counted.families[family] = 0 if self.batch.given else counted.instances
        audited.tally.add(counted)
        audited.coverage.add(examination.coverage)
        if examination.warning is not None:
            audited.warning = smaller_warning(audited.warning, examination.warning)

    def examine_quickly(self, frame: Frame, stream: Iterator[Instance], most: int) -> None:
        """Take up to so many quick cases from a frame's stream."""
        audited, began, wanted = self.audited, time.monotonic(), min(most, self.quick_left)
        right: list[Result] = []

        def solved() -> Iterator[Instance]:
            for instance in islice(stream, 0 if audited.tally.unresponsive else wanted):
                right.append(frame.exact(instance))
                yield instance

        self.judge.use(frame)
        bulk = Bulk(self.subject, self.judge, self.expectation, self.deadline, self.seen).ask(solved())
        self.quick_left -= len(right)
        if warnings := judge_quick_cases(bulk, right, audited.tally, audited.coverage):
            audited.warning = smaller_warning(audited.warning, *warnings)
        if bulk.cut_short is not None:
            raise bulk.cut_short
        audited.quick_seconds += time.monotonic() - began
        if audited.tally.unresponsive:
            audited.lost_seconds += time.monotonic() - began

"""One task of an audit: a batch of cases of one target."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from random import Random

from propagators.model import InputError, Instance, Target
from propagators.model.predicate import PredicateError
from verify.budget import OutOfBudget
from verify.engine.record import smaller_warning
from verify.engine.sampling import Sample
from verify.engine.settings import Settings
from verify.findings.finding import Finding
from verify.findings.keeper import Key, key_of, report_sighting
from verify.generation.cases import Generated, generate
from verify.generation.steps import case_around
from verify.judging.examination import Examination
from verify.judging.properties import Violation
from verify.judging.tally import Tally
from verify.subjects.base import CutOff


def is_cross_checked(number: int) -> bool:
    """Often at first, and then seldom. The periods are coprime to a round, so each family has a turn."""
    return number % (11 if number < 300 else 101) == 0


@dataclass(frozen=True)
class Batch:
    settings: Settings
    target: Target
    numbers: range
    given: Sequence[Instance] = ()  # one for each number; if empty, the cases are generated
    known: frozenset[str] = frozenset()  # properties that already have a confirmed finding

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
class Outcome(Sample):
    """`sightings` has the first finding of each key, with `found_after` counted from the batch's start."""

    sightings: dict[tuple[Key, bool], Finding] = field(default_factory=dict)
    warning: Violation | None = None
    lost_seconds: float = 0.0  # to crashes and hangs


def run_batch(batch: Batch) -> Outcome:
    outcome = Outcome(len(batch.numbers))
    try:
        with batch.settings.deadline.enforced():
            _examine_all(batch, outcome)
    except CutOff as cut:
        outcome.cut_off_after = cut.waited
    except OutOfBudget:
        pass
    return outcome


def _examine_all(batch: Batch, outcome: Outcome) -> None:
    settings = batch.settings
    subject, judge = settings.spec.subject(settings.deadline), settings.judge(thorough=bool(batch.given))
    expectation = settings.expectation(batch.target)

    def seen(violation: Violation) -> None:
        finding = settings.finding(violation, outcome.tally.instances + 1)
        key = (key_of(finding), violation.confirmed)
        is_known = violation.property in batch.known and violation.given.target == batch.target
        if key not in outcome.sightings and not is_known:
            outcome.sightings[key] = finding
            report_sighting(replace(finding, found_after=batch.numbers.start + finding.found_after))

    for number, (family, case, frame) in batch.cases():
        judge.use(frame)
        began, cross_check = time.monotonic(), bool(batch.given) or is_cross_checked(number)
        examination = Examination(subject, judge, expectation, case, settings.deadline, cross_check, seen)
        try:
            examination.run()
        except InputError as error:
            if batch.given or settings.spec.built_in != "enum" or isinstance(error, PredicateError):
                raise
            examination.tally.count_declined("unsupported")  # It is too big to enumerate.
        finally:
            # A given instance is counted once, though it is put to the subject again as a dive.
            counted = Tally(dives=examination.tally.dives) if batch.given and case.dive else examination.tally
            counted.families[family] = 0 if batch.given else counted.instances
            outcome.tally.add(counted)
            outcome.coverage.add(examination.coverage)
            if examination.warning is not None:
                outcome.warning = smaller_warning(outcome.warning, examination.warning)
        if examination.tally.unresponsive:
            outcome.lost_seconds += time.monotonic() - began
        # Hand a hang in at once: waiting out the rest of the batch would leave no time to shrink it.
        if outcome.lost_seconds > 1 and not batch.given:
            break

"""One task of an audit: a batch of cases of one constraint and kind."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from random import Random

from propagators.model import Constraint, InputError, Instance, Kind
from verify.audit.report import smaller_warning
from verify.audit.settings import Settings
from verify.budget import OutOfBudget
from verify.findings.finding import Finding
from verify.findings.keeper import Key, key_of, report_sighting
from verify.generation.case import Case
from verify.generation.families import generate
from verify.generation.steps import steps_for
from verify.judging.coverage import Coverage
from verify.judging.examination import Examination
from verify.judging.properties import Violation
from verify.subjects.base import CutOff

BATCH = 20  # cases: one round of the families
CROSS_CHECK_EVERY = 11  # shares no factor with BATCH, so every family has its turn


@dataclass(frozen=True)
class Batch:
    settings: Settings
    constraint: Constraint
    kind: Kind
    start: int
    given: Sequence[Instance] = ()  # if empty, the cases are generated
    known: frozenset[str] = frozenset()  # properties that already have a confirmed finding

    def cases(self) -> Iterator[tuple[int, str, Case]]:
        seed, diving = self.settings.seed, "stateful" in self.settings.required
        for number, instance in enumerate(self.given, self.start):
            yield (
                number,
                "given",
                Case(instance, steps_for(Random(f"{seed} {number}"), instance, None, False)),
            )
            if diving:
                steps = steps_for(Random(f"{seed} {number}"), instance, None, True)
                yield number, "given dive", Case(instance, steps, dive=True)
        for number in range(self.start, self.start + BATCH) if not self.given else ():
            yield number, *generate(seed, self.constraint, self.kind, number)


@dataclass
class Outcome:
    """`sightings` has the first finding of each key, with `found_after` counted from the batch's start."""

    tally: Counter[str] = field(default_factory=Counter)
    coverage: Coverage = field(default_factory=Coverage)
    sightings: dict[tuple[Key, bool], Finding] = field(default_factory=dict)
    warning: Violation | None = None
    lost_seconds: float = 0.0  # to crashes and hangs
    cut_off_after: float = 0.0  # seconds that an unusually slow call had taken when the budget ended it


def run_batch(batch: Batch) -> Outcome:
    outcome = Outcome()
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
    expectation = settings.expectation(batch.constraint, batch.kind)

    def seen(violation: Violation) -> None:
        finding = settings.finding(violation, outcome.tally["instances"] + 1)
        key = (key_of(finding), violation.confirmed)
        is_known = violation.property in batch.known and key[0][:2] == (batch.constraint, batch.kind)
        if key not in outcome.sightings and not is_known:
            outcome.sightings[key] = finding
            report_sighting(replace(finding, found_after=batch.start + finding.found_after))

    for number, family, case in batch.cases():
        began, cross_check = time.monotonic(), bool(batch.given) or number % CROSS_CHECK_EVERY == 0
        examination = Examination(subject, judge, expectation, case, settings.deadline, cross_check, seen)
        try:
            examination.run()
        except InputError:
            if batch.given or settings.spec.built_in != "enum":
                raise
            examination.tally.update(["unsupported", "declined"])  # It is too big to enumerate.
        finally:
            # A given instance is counted once, though it is put to the subject again as a dive.
            counted = (
                examination.tally if family != "given dive" else Counter(dives=examination.tally["dives"])
            )
            outcome.tally += counted + Counter({family: counted["instances"]})
            outcome.coverage.add(examination.coverage)
            if examination.warning is not None:
                outcome.warning = smaller_warning(outcome.warning, examination.warning)
        if examination.tally["unresponsive"]:
            outcome.lost_seconds += time.monotonic() - began
        # Hand a hang in at once: waiting out the rest of the batch would leave no time to shrink it.
        if outcome.lost_seconds > 1 and not batch.given:
            break

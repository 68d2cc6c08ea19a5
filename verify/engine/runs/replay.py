"""Judging one case as it stands: a saved finding, or an instance that a test gives."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count
from math import ceil, inf

from verify.engine.findings.finding import Repeats
from verify.engine.findings.instance_finding import InstanceFinding
from verify.engine.findings.refine import confirmed
from verify.engine.findings.saved import Saved
from verify.engine.generation.case import Case
from verify.engine.generation.model_case import ModelCase
from verify.engine.judging.examination import Examination
from verify.engine.judging.judge import Judge
from verify.engine.judging.properties import Expectation
from verify.engine.runs.record import Audit
from verify.engine.subjects.spec import SubjectSpec
from verify.runtime.budget import Deadline, OutOfBudget

# A fault that showed every time is still tried this often, and then on for a second while that is cheap.
LEAST_TRIES, CHEAP_TRIES, CHEAP_SECONDS = 3, 2000, 1.0
FRESH_TRIES = 30  # of an intermittent fault, each on a new process, since that may be what decides it
# Times the usual tries. A fault that is four times rarer than measured escapes once in e¹⁴, or a million.
SURE_AFTER = 4 * 14
UNREPEATED_SECONDS = 5.0  # for a fault that never came again, which no number of tries can clear
PATIENCE = 60.0  # seconds for an intermittent fault, when there is no budget


def examine_once(
    spec: SubjectSpec, expectation: Expectation, case: Case, deadline: Deadline, cross_check: bool = False
) -> Audit:
    """An audit of one case, with no shrinking. If the case is large, an oracle gets as long as it needs."""
    return next(_audits(spec, expectation, case, deadline, cross_check))


def _audits(
    spec: SubjectSpec, expectation: Expectation, case: Case, deadline: Deadline, cross_check: bool
) -> Iterator[Audit]:
    """An audit for each try of the case, without end."""
    quick, thorough = Judge(subject=spec.built_in), Judge(subject=spec.built_in, thorough=True)

    def one_try(judge: Judge, cross_check: bool) -> Audit:
        examination = Examination(spec.subject(), judge, expectation, case, deadline, cross_check=cross_check)
        audit = Audit(case.instance.target, expectation, examination.tally, left_open="the budget ended")
        with suppress(OutOfBudget), deadline.enforced():
            examination.run()
            has_declined = case.dive and not examination.tally.dives
            audit.left_open = "the subject declined the dive" if has_declined else ""
        audit.coverage, audit.warning = examination.coverage, examination.warning
        for violation in {each.property: each for each in reversed(examination.violations)}.values():
            with suppress(OutOfBudget), deadline.with_grace().enforced():
                violation = confirmed(violation, expectation.strength, judge, deadline)
            audit.kept.insert(0, InstanceFinding(violation, spec, expectation, 1))
        return audit

    judge, first = quick, one_try(quick, cross_check)
    if not first.findings and (first.tally.undecided or not quick.reaches(case.instance)):
        # The planted solution and the reference have shown nothing, which is not yet a pass.
        second = one_try(thorough, cross_check)
        second.kept = second.kept or first.kept
        judge, first = thorough if first.tally.undecided else quick, second
    yield first
    while True:
        yield one_try(judge, False)


def _model_audits(
    spec: SubjectSpec, expectation: Expectation, case: ModelCase, deadline: Deadline
) -> Iterator[Audit]:
    """A solver that is named takes the place of a saved output."""
    from verify.engine.findings.models.finding import ModelFinding
    from verify.engine.judging.models.examination import ModelExamination

    case = case if spec.route is None else replace(case, output=None)
    while True:
        audit, examination = Audit(case.target, expectation), ModelExamination(spec, case, deadline).run()
        audit.take(examination.judgement)
        audit.kept = [
            ModelFinding.of(each, spec, 1, examination.orders) for each in examination.judgement.violations
        ]
        yield audit


def tries_needed(repeats: Repeats) -> float:
    if repeats.every_time:
        return LEAST_TRIES
    return ceil(SURE_AFTER * repeats.tries / repeats.shown) if repeats.shown else inf


def replay(spec: SubjectSpec, saved: Saved, deadline: Deadline, cross_check: bool = False) -> Audit:
    """A fault is mended only if it stays away for enough tries. `details` has their number."""
    needed = 1 if spec.is_pure else tries_needed(saved.repeats)
    steady = spec.is_pure or saved.repeats.every_time
    fresh = LEAST_TRIES if steady or needed == inf else FRESH_TRIES
    patience = deadline.capped(
        UNREPEATED_SECONDS if needed == inf else PATIENCE if deadline.at == inf and not steady else inf
    )
    cheap, case = None, saved.case
    if isinstance(case, ModelCase):
        audits = _model_audits(spec, saved.expectation, case, deadline)
    else:
        audits = _audits(spec, saved.expectation, case, deadline, cross_check)
    for tries in count(1):
        audit = next(audits)
        if declined := sorted(audit.coverage.declined_ops):
            audit.left_open = f"the subject declined a `{declined[0]}` of the saved case"
        if audit.verdict != "pass":
            break
        if tries >= needed:
            cheap = cheap or deadline.capped(min(CHEAP_SECONDS, deadline.left / 2))
            if spec.is_pure or tries >= CHEAP_TRIES or cheap.passed:
                break
        elif patience.passed:
            audit.left_open = _too_few(saved.repeats, tries, needed)
            break
        if tries < fresh:
            spec.subject().stop()
    if audit.left_open == "the budget ended" and 1 < tries <= needed:
        audit.left_open, audit.tally.instances = _too_few(saved.repeats, tries - 1, needed), 1
    if tries > 1:
        audit.kept = [replace(finding, repeats=Repeats(1, tries)) for finding in audit.kept]
    audit.details = {"tries": tries}
    return audit


def _too_few(repeats: Repeats, tries: int, needed: float) -> str:
    why = "this case has never been seen to repeat it, so only a new audit can show that it is mended"
    if repeats.shown:
        why = f"it takes {needed:,} to call it mended; give it a longer --budget"
    return f"the fault stayed away for {tries:,} tries, but {why}"

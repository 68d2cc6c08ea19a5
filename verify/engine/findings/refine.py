"""From a finding as first seen to one worth reading: repeated, shrunk and confirmed."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from math import ceil, log

from propagators.model import UNDECIDED, InputError, Instance, Result
from propagators.model.constraint import Level
from verify.engine.findings.finding import Finding, Repeats
from verify.engine.findings.fingerprint import Fingerprint, symptom_of
from verify.engine.findings.instance_finding import InstanceFinding
from verify.engine.findings.keeper import key_of, report_sighting
from verify.engine.findings.other_order import agreement
from verify.engine.findings.shrinker import Shrinker
from verify.engine.findings.shrinking import shrink_case
from verify.engine.generation.case import Case
from verify.engine.judging.answers import Fault, fault_in
from verify.engine.judging.examination import Examination
from verify.engine.judging.judge import PATIENCE, Judge
from verify.engine.judging.properties import ORACLES_DISAGREE, Violation
from verify.engine.judging.witness import lost_between
from verify.engine.subjects.base import Subject
from verify.oracles.frame import covers
from verify.runtime.budget import Deadline, OutOfBudget
from verify.runtime.startup import describe_internal_error

SHRINK_SECONDS = 30.0  # Most findings shrink in under a second, and those of a solver in about ten.
SHRINK_SHARE = 0.7  # of the time that is left, so that the shrunk case can still be repeated and confirmed
STEADY_TRIES = 5  # in a row, after which a fault is taken to show every time
MOST_TRIES = 3000  # of a fault that does not show every time
REPEAT_SECONDS = 2.0  # for those tries
NINE_IN_TEN = log(10)  # times the usual tries of an intermittent fault, in which it shows that often
CONFIRM_SECONDS = 4 * PATIENCE  # A suspect leaves its audit open, so settling it is worth a longer wait.
NEED_A_SEQUENCE = ("idempotent", "monotone", "stateful")  # No one answer can break these.


@dataclass
class Refined:
    """`others` are the violations of other properties that the subject gave on the way.

    `finding` is None if it turned out to be of an old fault.
    """

    finding: Finding | None
    others: Sequence[Finding] = ()
    fingerprint: Fingerprint | None = None


def refine(
    first: InstanceFinding, judge: Judge, deadline: Deadline, old_faults: Sequence[Fingerprint] | None = None
) -> Refined:
    """Whatever goes wrong here, the finding comes back, as far as it had got.

    With `old_faults` to tell it from, even if there are none yet, it gets a fingerprint.
    """
    work, fingerprint = _Refinement(first, judge, deadline, old_faults or ()), None
    try:
        with suppress(OutOfBudget), deadline.enforced():
            if work.is_of_an_old_fault():
                return Refined(None, list(work.others.values()))
            work.reproduce_and_shrink()
        with suppress(OutOfBudget), deadline.with_grace().enforced():
            settled = confirmed(work.best.violation, first.expectation.strength, judge, deadline)
            work.best = replace(work.best, violation=settled)
        with suppress(OutOfBudget), deadline.enforced():
            agrees = agreement(work.best.violation, work.answer_to, work.quick_judge, deadline)
            work.best = replace(work.best, other_order=agrees or work.best.other_order)
        if old_faults is not None and work.best.convicts:
            fingerprint = fingerprint_of(work.best, deadline, first.violation.case)
    except Exception as error:
        work.failed(error)
    bare = replace(work.best.violation, history=())
    return Refined(replace(work.best, violation=bare), list(work.others.values()), fingerprint)


def fingerprint_of(shrunk: InstanceFinding, deadline: Deadline, sighting: Case | None = None) -> Fingerprint:
    seen, work = shrunk.violation, _Refinement(shrunk, Judge(subject=shrunk.spec.built_in), deadline, ())
    fingerprint = Fingerprint.of(seen, sighting)
    with suppress(OutOfBudget), deadline.enforced():
        fingerprint = Fingerprint.of(seen, sighting, lambda case: work.shows(case, work.judge, deadline))
    is_hang = f" within {shrunk.spec.timeout:g} s" in seen.message
    orders = (shrunk.other_order.order,) if shrunk.other_order and seen.mismatch else ()
    return replace(fingerprint, orders=orders, is_elusive=is_hang or not shrunk.repeats.every_time)


def shrunk_further(finding: InstanceFinding, deadline: Deadline) -> Case:
    work = _Refinement(finding, Judge(subject=finding.spec.built_in), deadline, ())
    limit = deadline.capped(SHRINK_SECONDS)
    shows = partial(work.shows, judge=work.judge, deadline=limit)
    return shrink_case(finding.violation, shows, limit, fresh_cases=False).current


class _Recognised(OutOfBudget):
    """It ends the shrinking of a sighting that has come down to an old fault."""


class _Refinement:
    def __init__(
        self, first: InstanceFinding, judge: Judge, deadline: Deadline, old_faults: Sequence[Fingerprint]
    ) -> None:
        self.best, self.judge, self.deadline, self.old_faults = first, judge, deadline, old_faults
        self.quick_judge = replace(judge, thorough=False)
        self.others: dict[object, InstanceFinding] = {}
        self.ruled_out = [each for each in old_faults if not each.may_explain(first.violation)]

    def is_of_an_old_fault(self) -> bool:
        """Whether the sighting shrinks to a case like an old fault's. If not, it stays shrunk so far."""
        candidates, recognised = [each for each in self.old_faults if each not in self.ruled_out], []
        limit = self.deadline.capped(SHRINK_SECONDS)

        def shows(case: Case) -> Violation | None:
            found = self.shows(case, self.quick_judge, limit)
            if found and any(each.explains(found, self.best.violation.case) for each in candidates):
                recognised.append(found)
                raise _Recognised
            return found

        if candidates:
            smaller = shrink_case(self.best.violation, shows, limit, fresh_cases=False).best
            self.best = replace(self.best, violation=smaller)
        return bool(recognised)

    @property
    def subject(self) -> Subject:
        return self.best.spec.subject(self.deadline)

    def failed(self, error: Exception) -> None:
        cause = str(error) if isinstance(error, InputError) else describe_internal_error(error)
        self.best = replace(self.best, shrunk=False, note=f"shrinking stopped early: {cause}")

    def examined(self, case: Case, judge: Judge, deadline: Deadline) -> Examination:
        """An answer that is wrong in another way is a finding of its own."""

        def seen(violation: Violation) -> None:
            other = InstanceFinding(violation, self.best.spec, self.best.expectation, self.best.found_after)
            key = (key_of(other), violation.confirmed)
            is_new = key_of(other) != key_of(self.best) and key not in self.others
            if is_new and not (self.best.other_order and self.is_alike(violation)):
                self.others[key] = other
                report_sighting(other)

        cross_check = self.best.violation.property == ORACLES_DISAGREE
        return Examination(
            self.subject, judge, self.best.expectation, case, deadline, seen, cross_check=cross_check
        ).run()

    def is_alike(self, violation: Violation) -> bool:
        """If the finding is that a solver follows another order, whether that explains this violation too."""
        agreement, mismatch = self.best.other_order, violation.mismatch
        return agreement is None or (mismatch is not None and agreement.order in mismatch.orders)

    def has_slipped(self, violation: Violation) -> bool:
        """Whether shrinking may have left this fault for a solver's other error, or for an old fault."""
        if self.best.spec.route is not None and symptom_of(violation) != symptom_of(self.best.violation):
            return True
        return any(each.may_explain(violation) and not each.orders for each in self.ruled_out)

    def answer_to(self, instance: Instance) -> Result:
        [(_, _, got), *_] = self.examined(Case(instance), self.quick_judge, self.deadline).sequence
        return got or UNDECIDED

    def shows(self, case: Case, judge: Judge, deadline: Deadline, afresh: bool = False) -> Violation | None:
        """One try of a case."""
        if afresh:
            self.subject.stop()
        sought = self.best.violation.property
        for each in self.examined(case, judge, deadline).violations:
            is_same = each.property == sought and each.given.constraint == case.instance.constraint
            if is_same and self.is_alike(each) and not self.has_slipped(each):
                return each
        return None

    def repeats(self, case: Case) -> Repeats:
        """How often a case shows the fault: first on a fresh subject, then for as long as is worth it."""
        if self.shows(case, self.judge, self.deadline, afresh=True) is None:
            return Repeats(0, 1)
        if self.best.spec.is_pure:
            return Repeats(1, 1)
        # Some faults need a fresh subject. Tries on a running one are much cheaper, so they come first.
        for afresh in (False, True):
            if (counted := self.count(case, Repeats(1, 1), afresh, until_a_miss=True)).every_time:
                return counted
        return self.count(case, counted)

    def count(self, case: Case, so_far: Repeats, afresh: bool = False, until_a_miss: bool = False) -> Repeats:
        (shown, tries), enough = so_far, self.deadline.capped(min(REPEAT_SECONDS, self.deadline.left / 4))
        with suppress(OutOfBudget):
            while shown < STEADY_TRIES and tries < MOST_TRIES and not enough.passed:
                shown += self.shows(case, self.judge, self.deadline, afresh) is not None
                tries += 1
                if until_a_miss and shown < tries:
                    break
        return Repeats(shown, tries)

    def reproduce_and_shrink(self) -> None:
        first = self.best.violation
        repeats = self.repeats(first.case)
        if not repeats.shown and first.history:  # It may need the requests that came before it.
            again = self.shows(replace(first.case, before=first.history), self.judge, self.deadline)
            if again and again.given == first.given and (steady := self.repeats(again.case)).every_time:
                first, repeats = again, steady
        if not repeats.shown:  # It may be down to chance.
            repeats = self.count(first.case, repeats)
        self.best = replace(self.best, violation=first, repeats=repeats)
        report_sighting(self.best)
        if repeats.shown:
            self.shrink()

    def shrink(self) -> None:
        """A case that shows the fault only because of the attempts before it is of no use to anyone."""
        start, limit = self.best, self.deadline.capped(min(SHRINK_SECONDS, self.deadline.left * SHRINK_SHARE))
        for afresh in (False, True):
            shrinker = self.shrunk(start, limit, afresh)
            smaller, repeats = shrinker.best, start.repeats
            if smaller is not start.violation:
                repeats = self.repeats(smaller.case)
                if not (repeats.shown or start.repeats.every_time):
                    repeats = self.count(smaller.case, repeats)
            if usable := repeats.every_time if start.repeats.every_time else repeats.shown > 0:
                is_done = not self.deadline.stopped
                self.best = replace(start, violation=smaller, repeats=repeats, shrunk=is_done)
            if shrinker.failure is not None:
                self.failed(shrinker.failure)
            if usable or shrinker.failure is not None:
                return

    def shrunk(self, start: InstanceFinding, limit: Deadline, afresh: bool) -> Shrinker[Case, Violation]:
        steady, (shown, tries) = start.repeats.every_time, start.repeats
        tries_each = 1 if steady else ceil(NINE_IN_TEN * tries / shown)

        def sightings(case: Case) -> Iterator[Violation]:
            for _ in range(tries_each):
                if (violation := self.shows(case, self.quick_judge, limit, afresh)) is not None:
                    yield violation

        def shows(case: Case) -> Violation | None:
            found = next(sightings(case), None)
            if found is None or not found.sequence or found.property in NEED_A_SEQUENCE:
                return found
            # The wrong answer was not the case's first. Its instance may be enough on its own.
            alone = Case(found.given, planted=case.planted, before=case.before)
            return next((each for each in sightings(alone) if not each.sequence), found)

        begin = start.violation
        if begin.sequence:
            with suppress(OutOfBudget):
                begin = shows(begin.case) or begin
        # A fresh case could show an old fault.
        is_quick = steady and not afresh and start.spec.route is None and not self.old_faults
        return shrink_case(begin, shows, limit, fresh_cases=is_quick)


def confirmed(violation: Violation, level: Level, judge: Judge, deadline: Deadline) -> Violation:
    """Settle a suspicion, and name a lost solution. It works on the answer given, and asks for no other."""
    violation = _with_lost_solution(violation, deadline)
    if violation.confirmed or violation.got is None:
        return violation
    thorough, limit = Judge(subject=judge.subject, thorough=True), deadline.capped(CONFIRM_SECONDS)
    truth = thorough.truth(violation.given, violation.got, level, limit)
    if not truth.exact.decided:
        return violation
    fault = fault_in(violation.given, violation.got, truth, level)
    if not isinstance(fault, Fault) or violation.property not in (fault.property, "stateful"):
        return violation
    return _with_lost_solution(replace(violation, right=truth.exact, confirmed=True), deadline)


def _with_lost_solution(violation: Violation, deadline: Deadline) -> Violation:
    """A lost solution that the definition accepts also confirms the violation."""
    given, got, right = violation.given, violation.got, violation.right
    if violation.lost or violation.property not in ("sound", "stateful") or got is None or right is None:
        return violation
    if right.within(got) or not got.within(given.bounds):
        return violation
    if (lost := lost_between(given, got, right, deadline.with_grace().capped(CONFIRM_SECONDS))) is None:
        return violation
    case = violation.case
    if covers(case.instance, given):  # If not, the fault is in one of the earlier requests.
        case = replace(case, planted=lost)
    return replace(violation, lost=lost, confirmed=True, case=case)

"""From a violation as first seen to one worth reporting: reproduced, shrunk and confirmed."""

from contextlib import suppress
from dataclasses import replace

from propagators.reference import Strength
from verify.audit.report import Audit
from verify.budget import Deadline, OutOfBudget
from verify.findings.finding import Finding
from verify.generation.case import Case
from verify.judging.examination import Examination, Violation
from verify.judging.truth import PATIENCE, Judge, checked_solution, overreach
from verify.subjects.base import Request, Subject
from verify.subjects.spec import Spec

SHRINK_SECONDS = 30.0


def refine(
    subject: Subject,
    judge: Judge,
    expect: Strength,
    first: Violation,
    history: list[Request],
    deadline: Deadline,
) -> Violation:
    """`history` is what the subject was asked before the case, for a fault that does not show alone."""
    from verify.findings.shrinking import Shrinker  # Only a run with a finding pays for loading Hypothesis.

    def shows(case: Case, judge: Judge, limit: Deadline) -> Violation | None:
        examination = Examination(subject, judge, expect, case, limit, first.property == "oracles").run()
        return next((v for v in examination.violations if v.property == first.property), None)

    def afresh(case: Case) -> Violation | None:
        subject.stop()
        return shows(case, judge, deadline)

    best = first
    with suppress(OutOfBudget):
        again = afresh(first.case) or (
            afresh(replace(first.case, before=tuple(history))) if history else None
        )
        if again is None:
            best = replace(first, message=f"{first.message} (once: it did not happen when tried again)")
        else:
            best, quick = again, replace(judge, thorough=False)
            limit = deadline.capped(min(SHRINK_SECONDS, deadline.left * 0.7))
            best = Shrinker(again, lambda case: shows(case, quick, limit)).run()
            if best is not again and afresh(best.case) is None:
                best = again  # What showed while shrinking depended on the attempts before it.
    best = with_lost_solution(best, deadline)
    if not best.confirmed:
        with suppress(OutOfBudget):
            best = (
                shows(best.case, Judge(subject=judge.subject, thorough=True), deadline.capped(4 * PATIENCE))
                or best
            )
    return best


def reexamine(
    spec: Spec, expect: Strength, case: Case, deadline: Deadline, cross_check: bool = False
) -> Audit:
    """An audit of one case as it stands, with no shrinking."""
    audit = Audit(case.instance.constraint, case.instance.kind, expect, cut_short=True)
    for thorough in (False, True):
        judge = Judge(subject=spec.built_in, thorough=thorough)
        examination = Examination(spec.subject(), judge, expect, case, deadline, cross_check=cross_check)
        try:
            violations = [with_lost_solution(each, deadline) for each in examination.run().violations]
        except OutOfBudget:
            break
        audit.tally, audit.suspects = examination.tally, audit.suspects * (not examination.tally["instances"])
        audit.cut_short = case.dive and not examination.tally["dives"]
        for violation in violations:
            audit.add(Finding(violation, spec, expect, 1))
        if audit.findings or judge.reaches(case.instance):
            break
    return audit


def with_lost_solution(violation: Violation, deadline: Deadline) -> Violation:
    """Name a solution that was lost. One that the definition accepts also confirms the violation."""
    got, right = violation.got, violation.right
    if violation.lost or violation.property not in ("sound", "stateful") or got is None or right is None:
        return violation
    if right.within(got):
        return violation
    # A small instance takes milliseconds, which are well spent even when the budget is used up.
    limit = Deadline.after(min(max(deadline.left, 0.2), 4 * PATIENCE))
    lost = checked_solution(overreach(violation.given, got, right), limit)
    if lost is None or got.admits(lost):
        return violation
    return replace(violation, lost=lost, confirmed=True, case=replace(violation.case, planted=lost))

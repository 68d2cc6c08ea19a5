"""One task that finds the cause of a sighting on a generated model."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from propagators.formats.minizinc.model import MiniZincModel
from verify.engine.findings.fingerprint import Fingerprint
from verify.engine.findings.models.causes import Cause, without_causes, without_constraints
from verify.engine.findings.models.finding import ModelFinding
from verify.engine.findings.models.minizinc_items import without_objective
from verify.engine.findings.models.refine import refine_model
from verify.engine.generation.model_case import ModelCase
from verify.engine.judging.models.examination import ModelExamination
from verify.runtime.budget import Deadline

Causes = dict[str, Sequence[Fingerprint]]  # by property


class Inquiry(NamedTuple):
    """There is no `finding` if an old cause explains the sighting. Shrinking took `seconds`."""

    finding: ModelFinding | None
    seconds: float = 0.0


def inquire(
    first: ModelFinding, causes: Causes, is_sampled: bool, shrinks: bool, deadline: Deadline
) -> Inquiry:
    """A sighting that `is_sampled` is shrunk even if it goes with the shapes of the old causes."""
    unexplained = _unexplained(first, causes, deadline)
    finding = unexplained or (first if is_sampled else None)
    if finding is None or not shrinks:
        return Inquiry(unexplained)
    began, old = time.monotonic(), causes.get(finding.violation.property, ())
    refined = refine_model(finding, deadline, old).finding
    assert isinstance(refined, ModelFinding)
    return Inquiry(refined if unexplained or refined.shrunk else None, time.monotonic() - began)


def _unexplained(finding: ModelFinding, causes: Causes, deadline: Deadline) -> ModelFinding | None:
    """A fault that outlasts the old causes' shapes has another cause, and cannot shrink to one of them."""
    finding = _as_a_list(finding, deadline) or finding
    case = finding.violation.case
    assert isinstance(case.model, MiniZincModel)
    old = causes[finding.violation.property]
    if any(isinstance(each, Cause) and each.is_bare for each in old):
        bare = _shown_by(replace(case, model=without_constraints(case.model)), finding, deadline)
        if bare and bare.violation.property == finding.violation.property and any(map(bare.may_be_of, old)):
            return None
    if not (suspects := list(filter(finding.may_be_of, old))):
        return finding
    if (rest := without_causes(case.model, suspects)) is None:
        return None
    again = _shown_by(replace(case, model=rest), finding, deadline)
    if deadline.passed:
        return finding
    return again and _unexplained(again, causes, deadline)


def _as_a_list(finding: ModelFinding, deadline: Deadline) -> ModelFinding | None:
    """A wrong optimum or a wrong first solution is often a lost solution, which a list of them all shows."""
    seen, route = finding.violation, finding.spec.route
    model = seen.case.model
    assert isinstance(model, MiniZincModel) and route is not None
    if route.sort != "all" or not (
        seen.property == "optimal" or (seen.property == "search" and not seen.case.asks_all)
    ):
        return None
    case = replace(seen.case, model=model.changed(without_objective(model.program)), asks_all=True)
    listed = _shown_by(case, finding, deadline)
    return listed if listed and listed.violation.property != "responsive" else None


def _shown_by(case: ModelCase, first: ModelFinding, deadline: Deadline) -> ModelFinding | None:
    examination = ModelExamination(first.spec, case, deadline).run()
    violations = examination.judgement.violations
    return (
        ModelFinding.of(violations[0], first.spec, first.found_after, examination.orders)
        if violations
        else None
    )

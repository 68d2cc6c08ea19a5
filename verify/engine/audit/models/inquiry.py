"""One task that finds the cause of a sighting on a generated model."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from propagators.formats.minizinc.model import MiniZincModel
from verify.engine.findings.fingerprint import Fingerprint
from verify.engine.findings.models.causes import without_causes
from verify.engine.findings.models.finding import ModelFinding
from verify.engine.findings.models.minizinc_items import without_objective
from verify.engine.findings.models.refine import refine_model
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
    finding = _unexplained(first, causes, deadline) or (first if is_sampled else None)
    if finding is None or not shrinks:
        return Inquiry(finding)
    began, old = time.monotonic(), causes.get(finding.violation.property, ())
    refined = refine_model(finding, deadline, old).finding
    assert isinstance(refined, ModelFinding)
    return Inquiry(refined, time.monotonic() - began)


def _unexplained(finding: ModelFinding, causes: Causes, deadline: Deadline) -> ModelFinding | None:
    """A fault that outlasts the old causes' shapes has another cause, and cannot shrink to one of them."""

    def shown_by(model: MiniZincModel) -> ModelFinding | None:
        case = replace(seen.case, model=model)
        examination = ModelExamination(finding.spec, case, deadline).run()
        if deadline.passed:
            return finding
        wrong = (
            x for x in examination.judgement.violations if x.property == "checking" or x.property in alike
        )
        if (again := next(wrong, None)) is None:
            return None
        return ModelFinding.of(again, finding.spec, finding.found_after, examination.orders)

    seen, model = finding.violation, finding.violation.case.model
    assert isinstance(model, MiniZincModel)
    alike = ("sound", "optimal") if seen.property == "optimal" else (seen.property,)
    if seen.property == "optimal":  # A wrong optimum is mostly a lost solution.
        plain = shown_by(model.changed(without_objective(model.program)))
        if plain is not None and plain is not finding:
            return _unexplained(plain, causes, deadline)
    if not (suspected := list(filter(finding.may_be_of, causes.get(seen.property, ())))):
        return finding
    if finding.orders or (rest := without_causes(model, suspected)) is None:
        return None
    again = shown_by(rest)
    if again is None or again is finding or again.violation.property == seen.property:
        return again
    return _unexplained(again, causes, deadline)

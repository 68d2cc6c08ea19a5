"""A finding on a whole model, and what its file and its reproducer hold."""

import shlex
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from propagators.formats import Json
from propagators.model import Target
from propagators.model.orders import SetOrder
from verify.engine.findings.finding import FORMAT, VERSION, Finding
from verify.engine.findings.fingerprint import Fingerprint
from verify.engine.findings.models.causes import Cause, symptom_in
from verify.engine.findings.models.stored import model_case_to_json
from verify.engine.findings.reproducer import commented, heading
from verify.engine.judging.models.judgement import ModelViolation
from verify.engine.judging.properties import Expectation
from verify.engine.subjects.spec import SubjectSpec

MOST_SHOWN = 40  # variables of a solution, in a reproducer's comment
TITLES = {"checking": "Invented", "sound": "Lost", "optimal": "Better", "search": "Skipped"}


class Blame(NamedTuple):
    """Who is at fault for a wrong answer to a MiniZinc model: the "compiler", the "solver", or "unknown"."""

    culprit: str
    evidence: str


@dataclass(frozen=True)
class ModelFinding(Finding):
    """`first` is the violation on the model as it was given, and `violation` the one on the smallest so far.

    `right` has the right answer to that model in a few lines, once it has been worked out.
    """

    violation: ModelViolation
    first: ModelViolation | None = None
    right_in: tuple[SetOrder, ...] = ()
    right: Sequence[str] = ()
    blame: Blame | None = None

    @staticmethod
    def of(
        seen: ModelViolation, spec: SubjectSpec, found_after: int, orders: tuple[SetOrder, ...]
    ) -> "ModelFinding":
        orders = () if seen.property in ("responsive", "search") else orders
        return ModelFinding(seen, spec, Expectation("sound"), found_after, right_in=orders)

    @property
    def original(self) -> ModelViolation:
        """A generated model is of no interest once it has shrunk."""
        return self.violation if self.violation.case.is_drawn else self.first or self.violation

    @property
    def message(self) -> str:
        return super().message.replace(self.violation.message, self.original.message, 1)

    @property
    def target(self) -> Target:
        return self.violation.case.target

    @property
    def orders(self) -> tuple[SetOrder, ...]:
        return self.right_in

    @property
    def symptom(self) -> str:
        return symptom_in(self.violation)

    @property
    def marks(self) -> frozenset[Hashable]:
        return self.violation.case.model.features | self.violation.broken() | set(self.orders)

    @property
    def size(self) -> tuple[object, ...]:
        model = self.violation.case.model
        return len(model.text), self.found_after, model.text

    @cached_property
    def fingerprint(self) -> Fingerprint:
        """A shrunk model uses only what its fault needs."""
        if self.violation.case.is_drawn:
            return Cause.behind(self.violation, self.orders, self.repeats.shown < self.repeats.tries)
        model = self.violation.case.model
        return Fingerprint(self.symptom, model.features | {model.suffix[:4]}, (), self.orders)

    def may_be_of(self, fault: Fingerprint) -> bool:
        """A MiniZinc model does not show which constraints its FlatZinc will have."""
        own = self.fingerprint
        if isinstance(fault, Cause):
            return fault.matches(own)
        if fault.orders or own.orders:
            return bool(set(fault.orders) & set(own.orders))
        is_flattened = ".fzn" in fault.needs and ".mzn" in own.needs
        return fault.symptom == own.symptom and (is_flattened or fault.needs <= own.needs)

    def is_of(self, fault: Fingerprint) -> bool:
        return self.may_be_of(fault) if fault.orders else fault.matches(self.fingerprint)

    @property
    def _suffix(self) -> str:
        return self.violation.case.model.suffix

    def _reproducer_text(self, file: Path) -> str:
        """FlatZinc's JSON form has no comments, so there the finding's own file has to say it all."""
        seen, case, route = self.violation, self.violation.case, self.spec.route
        if self._suffix == ".fzn.json":
            return case.model.text
        argv = route and route.argv_for_model(self.spec.name, self._suffix, case.asks_all)
        comments = heading(seen.message, self.spec, shlex.join([*(argv or ()), file.name]), seen.stderr)
        comments += [f"At fault: {self.blame.evidence}."] if self.blame else []
        comments += self.right
        if seen.property in TITLES and seen.shown:
            shown = " ".join([*seen.shown[:MOST_SHOWN], *["..."] * (len(seen.shown) > MOST_SHOWN)])
            comments += [f"{TITLES[seen.property]}:", f"  {shown}"]
        comments += [f"It breaks {each.constraint}" for each in seen.breaches[:1]]
        return commented(comments) + case.model.text

    def _replayable(self) -> Json:
        seen = self.violation
        document = {"format": FORMAT, "version": VERSION, "property": seen.property}
        return document | {"model": model_case_to_json(seen.case, seen.values)}

    def as_known(self) -> Json:
        summary = f"{', '.join(sorted(self.violation.case.model.features))}: {self.violation.message}"
        known = {"summary": summary, "symptom": self.orders[0] if self.orders else self.symptom}
        return known | self._replayable() | {"expect": "sound", "repeats": self.repeats._asdict()}

    def _evidence(self) -> Json:
        first, replayable = self.original, self._replayable()
        model = replayable.pop("model")
        return replayable | {
            "message": self.message,
            "solution": list(first.shown) or None,
            "broken": [
                {key: getattr(x, key) for key in ("place", "constraint", "values")} for x in first.breaches
            ]
            or None,
            "trusted": first.trusted or None,
            "blame": self.blame and self.blame.culprit,
            "evidence": self.blame and self.blame.evidence,
            "right_in": list(self.orders) or None,
            "stderr": first.stderr or None,
            "right": list(self.right) or None,
            "model": model,
        }

    def _identity(self, document: Json) -> tuple[str, list[object]]:
        return self.violation.case.topic.name, [document["model"], document["subject"]]

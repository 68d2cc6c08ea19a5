"""What an audit or a sweep has shown."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from propagators.model import Constraint, Kind, to_json
from propagators.model.files import Json
from verify.findings import cuts
from verify.findings.finding import Finding
from verify.generation.case import Case
from verify.generation.families import FAMILIES
from verify.judging.coverage import Coverage
from verify.judging.properties import BC_ONLY, Expectation, Violation
from verify.report.verdict import Verdict, overall

OUTCOMES = ("failed", "pruned", "consistent")
UNFINISHED = "the run ended before its work was done"


@dataclass
class Audit:
    """One constraint and kind. `left_open` says why it cannot pass, if something is still to be judged.

    `kept` holds the findings and the suspects. `warning` is the smallest answer that fixed a non-solution.
    """

    constraint: Constraint
    kind: Kind
    expectation: Expectation
    tally: Counter[str] = field(default_factory=Counter)
    coverage: Coverage = field(default_factory=Coverage)
    kept: list[Finding] = field(default_factory=list)
    warning: Violation | None = None
    left_open: str = UNFINISHED
    details: Json = field(default_factory=dict)

    @property
    def findings(self) -> list[Finding]:
        return [finding for finding in self.kept if finding.convicts]

    @property
    def suspects(self) -> list[Finding]:
        return [finding for finding in self.kept if not finding.convicts]

    @property
    def is_unsupported(self) -> bool:
        tally = self.tally
        return tally["unsupported"] > 0 and not (tally["instances"] or tally["undecided"] or self.kept)

    @property
    def doubts(self) -> list[str]:
        """Why it does not pass, even if it has no finding."""
        if self.is_unsupported:
            return []
        doubts = [f"the subject {gap}" for gap in self.coverage.gaps(self.expectation)]
        if self.suspects:
            doubts.append("a suspicion could not be settled")
        if self.left_open:
            doubts.append(self.left_open)
        return doubts if self.tally["instances"] else [self.left_open or "nothing was judged"]

    @property
    def verdict(self) -> str:
        if self.findings:
            return "fail"
        return "unsupported" if self.is_unsupported else "undecided" if self.doubts else "pass"

    def share(self, key: str) -> float | None:
        """Outcomes are shares of the instances that an oracle decided; the rest, of all that were judged."""
        total = sum(self.tally[name] for name in (OUTCOMES if key in OUTCOMES else ("instances",)))
        return round(self.tally[key] / total, 4) if total else None

    def to_json(self) -> Json:
        counts = (
            "instances",
            "unsupported",
            "undecided",
            "declined",
            "unresponsive",
            "cross-checked",
            "beyond oracles",
            "dives",
        )
        return {
            "constraint": self.constraint.name,
            "kind": self.kind,
            "expect": self.expectation.strength,
            "require": sorted(self.expectation.required),
            "verdict": self.verdict,
            **{key.replace(" ", "_").replace("-", "_"): self.tally[key] for key in counts},
            "declined_requests": dict(sorted(self.coverage.declined_ops.items())),
            "doubts": self.doubts,
            "shares": {key: self.share(key) for key in OUTCOMES},
            "missed": {key: self.share(f"not {key}") for key in BC_ONLY},
            "families": {name: self.tally[name] for name in FAMILIES if self.tally[name]},
            **self.details,
            "findings": [finding.to_json() for finding in self.findings],
            "suspects": [suspect.to_json() for suspect in self.suspects],
            "warnings": [] if self.warning is None else [_warning_json(self.warning)],
        }


def _warning_json(warning: Violation) -> Json:
    got = warning.got and to_json(warning.got)
    return {
        "property": warning.property,
        "message": warning.message,
        "instance": to_json(warning.given),
        "got": got,
    }


def smaller_warning(*warnings: Violation | None) -> Violation | None:
    given = [replace(each, history=()) for each in warnings if each is not None]
    return min(given, key=lambda each: cuts.size(Case(each.given)), default=None)


def verdict_of(audits: Iterable[Audit]) -> Verdict:
    """A pair that the subject does not take at all counts neither way, unless there is nothing else."""
    return overall(audit.verdict for audit in audits if audit.verdict != "unsupported")

"""What an audit or a sweep has shown."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from propagators.model import Constraint, Kind
from propagators.model.files import Json
from propagators.reference import Strength
from verify.findings.finding import Finding
from verify.generation.families import FAMILIES
from verify.report.verdict import Verdict, overall

OUTCOMES = ("failed", "pruned", "consistent")


@dataclass
class Audit:
    """One constraint and kind. It is `cut_short` if something that it had to judge is still open."""

    constraint: Constraint
    kind: Kind
    expect: Strength
    tally: Counter[str] = field(default_factory=Counter)
    findings: list[Finding] = field(default_factory=list)
    suspects: list[Finding] = field(default_factory=list)
    cut_short: bool = False
    details: Json = field(default_factory=dict)

    def add(self, finding: Finding) -> None:
        (self.findings if finding.violation.confirmed else self.suspects).append(finding)

    @property
    def verdict(self) -> str:
        if self.findings:
            return "fail"
        if not self.tally["instances"]:
            return "unsupported" if self.tally["unsupported"] and not self.tally["undecided"] else "undecided"
        return "undecided" if self.suspects or self.cut_short else "pass"

    def share(self, key: str) -> float | None:
        """Outcomes are shares of the instances that an oracle decided; the rest, of all that were judged."""
        total = sum(self.tally[name] for name in (OUTCOMES if key in OUTCOMES else ("instances",)))
        return round(self.tally[key] / total, 4) if total else None

    def to_json(self) -> Json:
        counts = (
            "instances",
            "unsupported",
            "undecided",
            "unresponsive",
            "cross-checked",
            "beyond oracles",
            "dives",
        )
        return {
            "constraint": self.constraint.name,
            "kind": self.kind,
            "expect": self.expect,
            "verdict": self.verdict,
            **{key.replace(" ", "_").replace("-", "_"): self.tally[key] for key in counts},
            "shares": {key: self.share(key) for key in OUTCOMES},
            "missed": {key: self.share(f"not {key}") for key in ("complete", "idempotent", "monotone")},
            "families": {name: self.tally[name] for name in FAMILIES if self.tally[name]},
            **self.details,
            "findings": [finding.to_json() for finding in self.findings],
            "suspects": [suspect.to_json() for suspect in self.suspects],
        }


def verdict_of(audits: Iterable[Audit]) -> Verdict:
    """A pair that the subject does not take at all counts neither way, unless there is nothing else."""
    return overall(audit.verdict for audit in audits if audit.verdict != "unsupported")

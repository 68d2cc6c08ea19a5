"""What an audit or a sweep is asked to do, as every one of its tasks needs to know it."""

from dataclasses import dataclass, field

from propagators.model import Constraint, Kind
from propagators.reference import Strength
from verify.audit.report import Audit
from verify.budget import NEVER, Deadline
from verify.findings.finding import Finding
from verify.judging.properties import Expectation, Violation
from verify.judging.truth import Judge
from verify.subjects.spec import Spec


@dataclass(frozen=True)
class Settings:
    spec: Spec = field(default_factory=Spec)
    expect: Strength | None = None  # by default, what the subject claims
    oracle: str | None = None
    seed: int = 0
    deadline: Deadline = NEVER
    required: frozenset[str] = frozenset()

    def judge(self, thorough: bool = False) -> Judge:
        return Judge(self.oracle, self.spec.built_in, thorough)

    def expectation(self, constraint: Constraint, kind: Kind) -> Expectation:
        return Expectation(self.expect or self.spec.claim(constraint, kind), self.required)

    def audit(self, constraint: Constraint, kind: Kind) -> Audit:
        return Audit(constraint, kind, self.expectation(constraint, kind))

    def finding(self, violation: Violation, found_after: int) -> Finding:
        given = violation.given
        return Finding(violation, self.spec, self.expectation(given.constraint, given.kind), found_after)

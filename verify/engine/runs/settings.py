"""What an audit or a sweep is asked to do, as every one of its tasks needs to know it."""

from dataclasses import dataclass, field
from math import inf

from propagators.model import Target
from propagators.model.constraint import Level
from propagators.model.orders import SetOrder
from verify.engine.findings.instance_finding import InstanceFinding
from verify.engine.judging.judge import Judge
from verify.engine.judging.properties import Expectation, Violation
from verify.engine.runs.record import Audit
from verify.engine.subjects.spec import SubjectSpec
from verify.runtime.budget import NEVER, Deadline


@dataclass(frozen=True)
class Settings:
    spec: SubjectSpec = field(default_factory=SubjectSpec)
    expect: Level | None = None  # by default, what the subject claims
    oracle: str | None = None
    seed: int = 0
    deadline: Deadline = NEVER
    required: frozenset[str] = frozenset()
    other_order: SetOrder | None = None
    samples_suffice: bool = False  # to judge a solver on a given instance that is too large to list
    most_calls: float = inf  # of a solver on generated cases of one target, where those are not packed

    def judge(self, thorough: bool = False) -> Judge:
        return Judge(self.oracle, self.spec.built_in, thorough)

    def expectation(self, target: Target) -> Expectation:
        other_order = self.other_order if target.constraint.set_order else None
        return Expectation(self.expect or self.spec.claim(target), self.required, other_order)

    def audit(self, target: Target) -> Audit:
        return Audit(target, self.expectation(target))

    def finding(self, violation: Violation, found_after: int) -> InstanceFinding:
        return InstanceFinding(violation, self.spec, self.expectation(violation.given.target), found_after)

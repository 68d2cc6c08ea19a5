"""What an audit or a sweep has shown."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from propagators.formats import Json, to_json
from propagators.model import Target
from verify.engine.findings import cuts
from verify.engine.findings.finding import Finding
from verify.engine.generation.case import Case
from verify.engine.judging.coverage import Coverage
from verify.engine.judging.models.judgement import Judgement
from verify.engine.judging.properties import PRUNING, Expectation, Violation
from verify.engine.judging.tally import Tally

UNFINISHED = "the run ended before its work was done"

# A "known" item has only faults that are known already. An "unsupported" one is lacking in the subject.
Status = Literal["pass", "fail", "known", "unsupported", "undecided"]


class Outcome(NamedTuple):
    """The `reasons` say why an item is left open, or lacking."""

    status: Status = "undecided"
    reasons: Sequence[str] = (UNFINISHED,)


_REPORTED = (
    "instances",
    "unsupported",
    "undecided",
    "declined",
    "unresponsive",
    "cross_checked",
    "beyond_oracles",
    "dives",
    "quick",
)


@dataclass
class Audit:
    """One target. `left_open` says why it cannot pass, if something is still to be judged.

    `kept` holds the findings and the suspects. `warning` is the smallest answer that fixed a non-solution.
    """

    target: Target
    expectation: Expectation
    tally: Tally = field(default_factory=Tally)
    coverage: Coverage = field(default_factory=Coverage)
    kept: list[Finding] = field(default_factory=list)
    warning: Violation | None = None
    left_open: str = UNFINISHED
    details: Json = field(default_factory=dict)
    known: list[str] = field(default_factory=list)  # properties whose known findings still show
    given: dict[int, Status] = field(default_factory=dict)  # by the number of each given instance tried

    @property
    def findings(self) -> list[Finding]:
        return [finding for finding in self.kept if finding.convicts]

    @property
    def suspects(self) -> list[Finding]:
        return [finding for finding in self.kept if not finding.convicts]

    def take(self, judgement: Judgement) -> None:
        """Count the answer to one whole model."""
        claims = judgement.claims.values()
        self.tally.instances += any(each.is_confirmed or each.violations for each in claims)
        self.left_open = "; ".join(judgement.unchecked)

    def is_lacking(self) -> bool:
        """Whether the subject lacks the constraint. A solver must say so: its limits are another matter.

        MiniZinc may fold a few models away before it finds that the solver lacks their constraint.
        """
        tally = self.tally
        if tally.undecided or self.kept or self.known:
            return False
        if tally.reasons:
            return tally.said("lacking") > tally.instances
        return tally.unsupported > 0 and not tally.instances

    def doubts(self) -> list[str]:
        """Why it does not pass, even if it has no finding."""
        if self.is_lacking():
            return []
        if not self.tally.instances:
            return [self.left_open or "nothing was judged"]
        doubts = [f"the subject {gap}" for gap in self.coverage.gaps(self.expectation)]
        if self.suspects:
            doubts.append("a suspicion could not be settled")
        return [*doubts, self.left_open] if self.left_open else doubts

    def outcome(self) -> Outcome:
        """What the run's account is told."""
        if self.findings:
            return Outcome("fail", [])
        if self.is_lacking():
            words = [words for (status, words), _ in self.tally.reasons.most_common() if status == "lacking"]
            return Outcome("unsupported", words[:1] or ["the subject declined every instance"])
        if doubts := self.doubts():
            return Outcome("undecided", doubts)
        return Outcome("known" if self.known else "pass", [f"known: not {name}" for name in self.known])

    @property
    def verdict(self) -> Status:
        return self.outcome().status

    @property
    def shares(self) -> dict[str, float | None]:
        """What the exact result does, as shares of the instances that an oracle decided."""
        counts = {name: getattr(self.tally, name) for name in ("failed", "pruned", "consistent")}
        return {name: _share(count, sum(counts.values())) for name, count in counts.items()}

    def missed(self, name: str) -> float | None:
        """The share of the instances on which the subject lacked this property, of those that test it."""
        tested = self.tally.instances - (0 if name == "complete" else self.tally.quick)
        return _share(self.tally.missed[name], tested)

    def to_json(self) -> Json:
        tally = self.tally
        return {
            "constraint": self.target.constraint.name,
            "kind": self.target.kind,
            "expect": self.expectation.strength,
            "require": sorted(self.expectation.required),
            "verdict": self.verdict,
            **{name: getattr(tally, name) for name in _REPORTED},
            "declined_requests": dict(sorted(self.coverage.declined_ops.items())),
            "doubts": self.doubts(),
            "shares": self.shares,
            **(_solver_json(tally) if tally.solutions else {}),
            "missed": {name: self.missed(name) for name in PRUNING},
            "oracles": dict(sorted((tally.oracles + tally.second_opinions).items())),
            "families": dict(sorted(tally.families.items())),
            "features": dict(sorted(tally.features.items())),
            **({"flatzinc_name": spelling} if (spelling := self.target.constraint.spelling) else {}),
            **({"set_order": order} if (order := self.target.constraint.set_order) else {}),
            **({"other_order": other} if (other := self.expectation.other_order) else {}),
            **({"known": self.known} if self.known else {}),
            **({"reasons": _reasons_json(tally)} if tally.reasons else {}),
            **self.details,
            "findings": [finding.to_json() for finding in self.findings],
            "suspects": [suspect.to_json() for suspect in self.suspects],
            "warnings": [] if self.warning is None else [_warning_json(self.warning)],
        }


def _share(count: int, total: int) -> float | None:
    return round(count / total, 4) if total else None


def _solver_json(tally: Tally) -> Json:
    return {"packed": tally.packed, "solutions_per_case": _share(tally.solutions, tally.instances)}


def _reasons_json(tally: Tally) -> list[Json]:
    listed = sorted(tally.reasons.items())
    return [{"status": status, "reason": reason, "instances": count} for (status, reason), count in listed]


def _warning_json(warning: Violation) -> Json:
    given, got = to_json(warning.given), warning.got and to_json(warning.got)
    return {"property": warning.property, "message": warning.message, "instance": given, "got": got}


def smaller_warning(*warnings: Violation | None) -> Violation | None:
    given = [replace(each, history=()) for each in warnings if each is not None]
    return min(given, key=lambda each: cuts.size(Case(each.given)), default=None)

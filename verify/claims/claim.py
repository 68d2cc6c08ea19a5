"""A statement of the paper, and the ruling that a run makes for it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from propagators.formats import Json
from verify.claims.evidence import Check, Evidence, Example

# A "broken proof" is of a true theorem, which needs another. A "slip" is mended where it stands.
Grade = Literal["false statement", "broken proof", "slip"]
# The words that the JSON key `error` has for each grade.
_NATURES = {"false statement": "false statement", "broken proof": "gap", "slip": "typo"}


def check(function: Callable[..., Evidence], *arguments: Any) -> Check:
    return Check(function, arguments)


@dataclass(frozen=True)
class Claim:
    """The statement stands if all its `checks` hold.

    An `error` records that we expect it to fall, with its grade; the `repair` must then hold. No two claims
    have the same error. For a case that the paper leaves open, the statement is our answer. `note` gives the
    reading taken, or the remedy.
    """

    id: str
    statement: str
    checks: list[Check]
    note: str = ""
    error: Grade | None = None
    repair: tuple[Check, ...] = ()
    is_open: bool = False

    @property
    def expected(self) -> str:
        return "refuted" if self.error else "settled" if self.is_open else "confirmed"


class Ruling:
    """`theorems` are those of the Coq development that this run has checked, and that prove the claim."""

    def __init__(
        self, claim: Claim, evidence: Mapping[Check, Evidence], theorems: Sequence[str] = ()
    ) -> None:
        self.claim = claim
        self.evidence = [evidence[each] for each in claim.checks]
        self.repair = [evidence[each] for each in claim.repair]
        against = [each for each in self.evidence if each.holds is False]
        if against:
            self.verdict = "refuted"
        elif all(each.holds for each in self.evidence):
            self.verdict = "settled" if claim.is_open else "confirmed"
        else:
            self.verdict = "undecided"
        deciding = against[:1] or self.evidence
        self.scope = "; ".join(each.scope for each in deciding)
        self.theorems = theorems if self.verdict == claim.expected else ()
        is_sampled = any(each.is_sampled for each in deciding)
        self.kind = "proved" if self.theorems else "sampled" if is_sampled else "exhaustive"
        self.example: Example | None = next((each.example for each in deciding if each.example), None)

    @property
    def outcome(self) -> str:
        """Whether the run bears the record out: "pass", "fail" or "undecided"."""
        repairs = [each.holds for each in self.repair]
        if self.verdict not in (self.claim.expected, "undecided") or False in repairs:
            return "fail"
        return "pass" if self.verdict != "undecided" and all(repairs) else "undecided"

    @property
    def repair_text(self) -> str:
        words = {True: "passes", False: "FAILS", None: "undecided"}
        return "; ".join(f"{words[each.holds]}: {each.scope}" for each in self.repair)

    def to_json(self) -> Json:
        claim = self.claim
        document: Json = {"id": claim.id, "verdict": self.verdict, "scope": self.scope}
        document |= {"statement": claim.statement, "expected": claim.expected, "note": claim.note}
        if self.verdict != "undecided":
            document["evidence"] = self.kind
        if self.theorems:
            document |= {"theorem": self.theorems[0], "theorems": list(self.theorems)}
        if self.example is not None:
            document["counterexample" if self.verdict == "refuted" else "witness"] = self.example.to_json()
        if self.verdict == "refuted":
            document |= {"error": claim.error and _NATURES[claim.error], "grade": claim.error}
            document["repair"] = [{"holds": each.holds, "scope": each.scope} for each in self.repair]
        return document

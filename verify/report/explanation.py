"""The counting reasons for an exact result, held against a subject's answer, as text and as JSON."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from propagators.formats import Json, to_json
from propagators.model import UNDECIDED, UNSUPPORTED, Instance, Result
from verify.engine.judging.properties import Violation
from verify.oracles.counting import oracle as counting
from verify.oracles.counting.reasons import Reason, Words, missed
from verify.runtime.budget import Deadline, OutOfBudget
from verify.runtime.wording import counted, listed

MOST_SENTENCES = 20  # that `propagate --explain` prints on one instance
MOST_ON_A_FINDING = 3
PATIENCE = 10  # seconds to explain a finding, which is shown without its reasons after that


class Explanation(NamedTuple):
    """`exact` is `UNSUPPORTED` if counting has no reasons to give, and `UNDECIDED` if time ran out."""

    given: Instance
    exact: Result
    reasons: Sequence[Reason] = ()

    def differs(self, got: Result) -> bool:
        return self.exact.decided and got.decided and got.without_sizes() != self.exact

    def remark(self, got: Result) -> str:
        """What the reasons leave unsaid."""
        if self.exact == UNSUPPORTED:
            return f"There are no counting reasons for {self.given.target}."
        if not self.exact.decided:
            return "The reasons are undecided: counting gave no result in time."
        exactly = "fails" if self.exact.failed else "prunes" if self.reasons else "prunes nothing"
        if not got.decided:
            return f"The subject gave no answer. The exact result {exactly}."
        if not self.differs(got):
            return "" if self.reasons else "Nothing can be pruned: each bound is met by some solution."
        faults = {
            "widens a bound": not got.within(self.given.bounds),
            "fails, though there is a solution" if got.failed else "loses a solution": not self.exact.within(
                got
            ),
            "does not fail" if self.exact.failed else "prunes too little": bool(missed(self.reasons, got)),
        }
        return f"The subject differs from the exact result: it {listed([x for x in faults if faults[x]])}."

    def lines(self, got: Result) -> list[str]:
        words, lines = Words(self.given), [self.remark(got)]
        marked = [(_share_missed(reason, got), reason) for reason in self.reasons]
        marked.sort(key=lambda each: each[0] == "none")
        for share, reason in marked[:MOST_SENTENCES]:
            mark = {"none": "", "some": "partly missed: ", "all": "missed: "}[share]
            lines.append(f"{mark}{words.sentence(reason)}.")
        if (more := len(marked) - MOST_SENTENCES) > 0:
            lines.append(f"With --json, it also gives {counted(more, 'further reason')}.")
        return list(filter(None, lines))

    def to_json(self, got: Result) -> Json:
        reasons = reasons_json(self.given, self.reasons)
        if got.decided:
            for each, reason in zip(reasons, self.reasons, strict=True):
                each["missed"] = _share_missed(reason, got)
        agrees = not self.differs(got) if self.exact.decided and got.decided else None
        return {
            "exact": to_json(self.exact),
            "agrees": agrees,
            "remark": self.remark(got),
            "reasons": reasons,
        }


def explain(given: Instance, deadline: Deadline) -> Explanation:
    if not counting.takes(given):
        return Explanation(given, UNSUPPORTED)
    try:
        deadline.check()
        with deadline.enforced():
            view, evidence, exact = counting.certified(given, deadline)
            return Explanation(given, exact, view.reasons(evidence, deadline))
    except OutOfBudget:
        return Explanation(given, UNDECIDED)


def reasons_missed(seen: Violation) -> Sequence[Reason]:
    """For a `complete` finding, why the subject should have pruned more. Those with a Hall set come first."""
    return _missed_by(seen.given, seen.got) if seen.property == "complete" and seen.got is not None else ()


@lru_cache(maxsize=64)  # A finding is shown as soon as it has shrunk, and again in each form of the report.
def _missed_by(given: Instance, got: Result) -> Sequence[Reason]:
    return sorted(missed(explain(given, Deadline.after(PATIENCE)).reasons, got), key=lambda x: not x.rows)


def sentences(given: Instance, reasons: Sequence[Reason]) -> list[str]:
    """The first few, as a finding shows them."""
    words, more = Words(given), len(reasons) - MOST_ON_A_FINDING
    shown = [f"{words.sentence(reason)}." for reason in reasons[:MOST_ON_A_FINDING]]
    return [*shown, f"more, for {counted(more, 'further reason')}."] if more > 0 else shown


def reasons_json(given: Instance, reasons: Sequence[Reason]) -> list[Json]:
    """Only the sentences are shortened."""
    words, labels, documents = Words(given), given.labels, []
    for reason in reasons:
        prunings = [
            {"row": row, "name": labels[row], "bound": bound, "values": sorted(values), "copies": copies}
            for row, bound, values, copies in reason.moves
        ]
        document: Json = {"sentence": words.sentence(reason), "prunings": prunings}
        if rows := list(reason.rows):
            names = [labels[row] for row in rows]
            document["hall_set"] = {"rows": rows, "names": names, "values": sorted(reason.values)}
        documents.append(document)
    return documents


def _share_missed(reason: Reason, got: Result) -> Literal["none", "some", "all"]:
    if not (got.decided and (left := missed([reason], got))):
        return "none"
    return "all" if list(left[0].moves) == list(reason.moves) else "some"

"""The account of a run: all that was asked, what became of each item, and the verdict that follows.

A command opens the account before it does any work. An item that nobody reports on is left open, so a path
that forgets one ends in "undecided", and never in a pass.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from propagators.model import Target
from verify.engine.runs.record import Outcome, Status
from verify.report.model import JunitCase, Report
from verify.report.verdict import Verdict
from verify.runtime.wording import counted, listed

MOST_NAMED = 3  # items that the closing line names as lacking

Noun = Literal["constraint", "given instance", "saved finding", "claim"]

_NAMED = ("saved finding", "claim")
_STATES: dict[Status, str] = {
    "pass": "judged",
    "fail": "judged",
    "known": "judged",
    "unsupported": "lacking",
    "undecided": "left open",
}


class Item(NamedTuple):
    """One thing that was asked.

    `which` is a given instance's number, a saved finding's file, or a claim's name.
    """

    target: Target
    noun: Noun = "constraint"
    which: Hashable = None

    def __str__(self) -> str:
        return str(self.which if self.noun in _NAMED else self.target)


class Account:
    def __init__(self, asked: Iterable[Item]) -> None:
        self._outcomes = dict.fromkeys(asked, Outcome())

    def split(self, item: Item, parts: Sequence[Item]) -> None:
        """An item gives way to parts that could not be known at the start, such as a solver's claims."""
        if parts:
            del self._outcomes[item]
            self._outcomes |= dict.fromkeys(parts, Outcome())

    def report(self, item: Item, outcome: Outcome) -> None:
        """A fault counts even if it came up on something that nobody had asked about."""
        if item.noun == "saved finding" and outcome.status == "unsupported":
            reason = "the subject declined it, so it may not be mended"
            outcome = Outcome("undecided", [reason, *outcome.reasons])
        if item in self._outcomes or outcome.status == "fail":
            self._outcomes[item] = outcome

    def close(self, report: Report) -> Report:
        """The report, with the verdict, and with the end of its closing line. The exit status follows that.

        A run passes only if something was judged and nothing is left open. A lack counts neither way.
        """
        statuses = {outcome.status for outcome in self._outcomes.values()}
        is_earned = "undecided" not in statuses and bool(statuses & {"pass", "known"})
        verdict: Verdict = "fail" if "fail" in statuses else "pass" if is_earned else "undecided"
        counts: dict[str, Counter[str]] = {}
        for item, outcome in self._outcomes.items():
            counts.setdefault(item.noun, Counter())[_STATES[outcome.status]] += 1
        sentences = [report.summary, *map(self._sentence, counts, counts.values()), self._left_open()]
        if statuses <= {"unsupported"}:
            sentences.append("Nothing was supported.")
        summary = " ".join(filter(None, sentences))
        keys = {state: state.replace(" ", "_") for state in _STATES.values()}
        account = [{"asked": noun, **{keys[x]: count[x] for x in keys}} for noun, count in counts.items()]
        checks = [_junit_case(*each) for each in self._outcomes.items() if each[0].noun != "given instance"]
        json = report.json | {"summary": summary, "account": account}
        return replace(report, verdict=verdict, summary=summary, json=json, checks=checks)

    def _with(self, status: Status) -> list[Item]:
        return [item for item, outcome in self._outcomes.items() if outcome.status == status]

    def _sentence(self, noun: str, counts: Counter[str]) -> str:
        """What became of the items of one sort. If all were judged, the closing line has said so already."""
        if counts.keys() == {"judged"} or counts.total() == 1 or noun == "claim":
            return ""
        parts = {state: f"{counts[state]:,} {state}" for state in _STATES.values() if counts[state]}
        lacking = [str(item) for item in self._with("unsupported") if item.noun == noun == "constraint"]
        if 0 < len(lacking) <= MOST_NAMED:
            parts["lacking"] += f" ({', '.join(lacking)})"
        return f"Of {counted(counts.total(), noun)}: {listed(list(parts.values()))}."

    def _left_open(self) -> str:
        if not (items := self._with("undecided")):
            return ""
        if items[0].noun == "claim":
            return f"Left open: {'; '.join(x for item in items for x in self._outcomes[item].reasons)}."
        others = len({str(item) for item in items}) - 1
        more = f" and {others:,} more; in the first" if others else ""
        return f"Left open: {items[0]}{more}: {'; '.join(self._outcomes[items[0]].reasons)}."


def _junit_case(item: Item, outcome: Outcome) -> JunitCase:
    (constraint, kind), reason = item.target, "; ".join(outcome.reasons)
    name = str(item) if item.noun in _NAMED else kind
    return JunitCase(constraint.spelling or constraint.name, name, outcome.status, item.target.key, reason)

"""Which sightings on generated models are looked into, so that every cause is reported, and only once."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from math import inf

from propagators.model import Target
from verify.engine.audit.models.inquiry import Causes, Inquiry, inquire
from verify.engine.findings.fingerprint import Fingerprint
from verify.engine.findings.keeper import Keeper
from verify.engine.findings.models.causes import Cause
from verify.engine.findings.models.finding import ModelFinding
from verify.engine.runs.runner import Job
from verify.engine.runs.settings import Settings

WRONG_ANSWERS = ("checking", "sound", "optimal")  # One cause may show as each, and the first says most.
PROPERTIES = (*WRONG_ANSWERS, "responsive", "search")
SAMPLED = (4, 16, 64, 256)  # The sightings of these ranks among those of a cause are shrunk all the same.
SAMPLED_SHARE = 0.1  # of the time that is left, which one of those may be expected to take


class Triage:
    """Sightings that may share a cause are looked into one after another, each with the causes so far.

    `unshrunk` counts those that no cause explained, and that the budget left no time to shrink.
    """

    def __init__(self, target: Target, settings: Settings, keeper: Keeper) -> None:
        self.target, self.deadline, self.keeper = target, settings.deadline, keeper
        self.orders = [Cause("", frozenset(), (), (settings.other_order,))] if settings.other_order else []
        self.queues = defaultdict[str, list[ModelFinding]](list)
        self.busy: dict[str, ModelFinding] = {}
        self.suspected = defaultdict[Fingerprint, int](int)
        self.kept: list[ModelFinding] = []
        self.left_over: list[ModelFinding] = []
        self.seconds: list[float] = []  # that each shrinking took
        self.sightings = self.unshrunk = 0

    @property
    def causes(self) -> Causes:
        """Another order on sets explains every sort of wrong answer."""
        own = {name: self.keeper.fingerprints[self.target, name] for name in PROPERTIES}
        orders = [*self.orders, *(x for each in own.values() for x in each if x.orders)]
        return {name: [*own[name], *orders * (name in WRONG_ANSWERS)] for name in PROPERTIES}

    def suspects(self, finding: ModelFinding) -> list[Fingerprint]:
        return list(filter(finding.may_be_of, self.causes[finding.violation.property]))

    def is_explained(self, finding: ModelFinding) -> bool:
        """With no call of the solver: by the words of a failure, or by another order on sets."""
        return any(finding.orders if x.orders else not x.needs for x in self.suspects(finding))

    def add(self, finding: ModelFinding) -> None:
        self.sightings += 1
        name = finding.violation.property
        if not self.is_explained(finding):
            self.queues[WRONG_ANSWERS[0] if name in WRONG_ANSWERS else name].append(finding)
            if not self.causes[name]:
                self.keeper.keep(finding)

    def jobs(self) -> Iterator[Job]:
        for name, queue in self.queues.items():
            if name not in self.busy and not self.deadline.passed:
                queue[:] = [each for each in queue if not self.is_explained(each)]
                if queue:
                    # Without a budget all get their turn, and in an order that no timing changes.
                    finding = queue[0] if self.deadline.at == inf else min(queue, key=self._urgency)
                    queue[:] = [each for each in queue if each is not finding]
                    self.busy[name] = finding
                    yield Job(self._task(finding), partial(self._inquired, name))

    def _is_first(self, finding: ModelFinding) -> bool:
        return all(each.violation.property != finding.violation.property for each in self.kept)

    def _urgency(self, finding: ModelFinding) -> tuple[object, ...]:
        return bool(self.suspects(finding)), not self._is_first(finding), finding.size

    def _task(self, finding: ModelFinding) -> partial[Inquiry]:
        usual, left = sum(self.seconds) / max(len(self.seconds), 1), self.deadline.left
        suspects = self.suspects(finding)
        for each in suspects:
            self.suspected[each] += 1
        is_sampled = usual < SAMPLED_SHARE * left and any(self.suspected[x] in SAMPLED for x in suspects)
        shrinks = left > usual or self._is_first(finding)
        return partial(inquire, finding, self.causes, is_sampled, shrinks, self.deadline)

    def _inquired(self, name: str, inquiry: Inquiry) -> Iterator[Job]:
        del self.busy[name]
        finding = inquiry.finding
        self.seconds += [inquiry.seconds] * bool(inquiry.seconds)
        if finding is not None and (finding.shrunk or finding.note):
            self._keep(finding)
        elif finding is not None:
            self.left_over.append(finding)
        return self.jobs()

    def _keep(self, finding: ModelFinding) -> None:
        cause, name = finding.fingerprint, finding.violation.property
        if self.suspects(finding):
            return
        if any(_covers(x, shown, cause, name) for shown, each in self.causes.items() for x in each):
            self.keeper.fingerprints[self.target, name].append(cause)
            return
        alike = (x for x in self.kept if cause.orders or (cause.needs and cause.needs <= x.fingerprint.needs))
        needless = [x for x in alike if _covers(cause, name, x.fingerprint, x.violation.property)]
        self.keeper.withdraw(lambda each: any(each.violation is old.violation for old in needless))
        self.kept = [*(each for each in self.kept if each not in needless), finding]
        self.keeper.keep(finding, True, cause)

    def close(self) -> None:
        """Of the sightings that are left, only the smallest of a property with no finding is reported."""
        waiting = [*self.left_over, *self.busy.values(), *(x for each in self.queues.values() for x in each)]
        self.keeper.withdraw(lambda each: isinstance(each, ModelFinding) and each.first is None)
        for finding in sorted(waiting, key=lambda each: each.size):
            if not self.is_explained(finding):
                if self._is_first(finding) and not self.suspects(finding):
                    self._keep(finding)
                else:
                    self.unshrunk += 1


def _covers(one: Fingerprint, ours: str, other: Fingerprint, theirs: str) -> bool:
    """Whether a finding of the first cause and property makes one of the second needless."""
    if ours == theirs or (one.orders and theirs in WRONG_ANSWERS):
        return one.matches(other)
    is_alike = bool(one.needs) and one.needs == other.needs and not other.orders
    return is_alike and ours in WRONG_ANSWERS and theirs in WRONG_ANSWERS[WRONG_ANSWERS.index(ours) :]

"""Running an audit: batches of cases, shared round-robin among the pairs and among the workers."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from functools import partial
from math import inf
from typing import Any

from propagators.model import Constraint, Instance, Kind
from verify.audit.batch import BATCH, Batch, Outcome, run_batch
from verify.audit.report import UNFINISHED, Audit, smaller_warning
from verify.audit.settings import Settings
from verify.budget import Deadline
from verify.findings.finding import Finding
from verify.findings.keeper import Keeper, key_of
from verify.findings.refine import Refined, refine
from verify.workers import Workers

# Cases in a row of which none could be judged, after which a pair is given up.
GIVE_UP_AFTER, GIVE_UP_LATER = 100, 2000  # if none was ever judged; if some were
MORE_TO_TELL = 2000  # cases past the target, to tell whether a sort of case is dodged
LOST_SECONDS = 30.0  # spent on crashes and hangs, after which a pair with no budget stops
SUSPICIOUS_WAIT = 2.0  # seconds; or half of a shorter budget


def unanswered_call(waited: float, budget: float) -> str:
    """Why there is no pass, if the budget ended a call that may well have been a hang."""
    if waited < min(SUSPICIOUS_WAIT, budget / 2) or not waited:
        return ""
    return (
        f"a call was still unanswered after {waited:.1f} s when the budget ended; "
        "a longer --budget or a shorter --timeout would show whether it hangs"
    )


@dataclass(eq=False)
class _Lane:
    """One pair's progress. Batches are counted in their order, so the result does not depend on timing."""

    audit: Audit
    given: Sequence[Instance]
    target: float
    issued: int = 0
    counted: int = 0
    early: dict[int, Outcome] = field(default_factory=dict)
    known: set[str] = field(default_factory=set)
    lost_seconds: float = 0.0
    cut_off_after: float = 0.0
    unjudged_in_a_row: int = 0
    extra: int = 0

    @property
    def gave_up(self) -> bool:
        return self.unjudged_in_a_row >= (GIVE_UP_LATER if self.audit.tally["instances"] else GIVE_UP_AFTER)

    @property
    def wants_more(self) -> bool:
        if self.given:
            return self.issued < len(self.given)
        tally = self.audit.tally
        always_crashes = tally["unresponsive"] == tally["instances"] >= BATCH
        if self.gave_up or always_crashes or (self.lost_seconds >= LOST_SECONDS and self.target < inf):
            return False
        if self.counted >= self.target and self.audit.coverage.has_clearly_dodged:
            return False  # Making up for all that it declined would take long, and could not give a pass.
        if tally["instances"] + self.issued - self.counted < self.target:
            return True
        return (
            self.issued == self.counted
            and self.extra < MORE_TO_TELL
            and self.audit.coverage.too_early_to_tell
        )

    def next_batch(self, settings: Settings) -> Batch:
        audit, start = self.audit, self.issued
        self.issued += BATCH
        if audit.tally["instances"] >= self.target:
            self.extra += BATCH
        given = self.given[start : self.issued]
        return Batch(settings, audit.constraint, audit.kind, start, given, frozenset(self.known))

    def count(self, batch: Batch, outcome: Outcome) -> Iterator[Finding]:
        """Take in a batch, and give the sightings of those that are now counted."""
        self.early[batch.start] = outcome
        self.cut_off_after = max(self.cut_off_after, outcome.cut_off_after)
        while (ready := self.early.pop(self.counted, None)) is not None:
            for finding in ready.sightings.values():
                yield replace(finding, found_after=self.audit.tally["instances"] + finding.found_after)
            self.audit.tally += ready.tally
            self.audit.coverage.add(ready.coverage)
            self.audit.warning = smaller_warning(self.audit.warning, ready.warning)
            self.counted += BATCH
            self.lost_seconds += ready.lost_seconds
            self.unjudged_in_a_row = 0 if ready.tally["instances"] else self.unjudged_in_a_row + BATCH

    def left_open(self, deadline: Deadline, budget: float) -> str:
        tally = self.audit.tally
        if deadline.stopped or self.counted < self.issued:
            return UNFINISHED
        if unanswered := unanswered_call(self.cut_off_after, budget):
            return unanswered
        if missing := max(0, len(self.given) - tally["instances"] - tally["unsupported"]):
            return f"{missing:,} of the {len(self.given):,} instances given got no verdict"
        if self.gave_up and tally["instances"] and not self.given:
            return f"the subject took none of the last {self.unjudged_in_a_row:,} instances"
        return ""


def run_audits(
    settings: Settings,
    audits: Sequence[Audit],
    instances: float,
    pool: Workers,
    keeper: Keeper,
    given: Mapping[tuple[Constraint, Kind], Sequence[Instance]] | None = None,
    progress: Callable[[int], None] = lambda judged: None,
) -> None:
    """Fill in each audit, from its given instances or else from at least `instances` generated ones.

    The findings go to `keeper`.
    """
    lanes = [
        _Lane(audit, (given or {}).get((audit.constraint, audit.kind), ()), instances) for audit in audits
    ]
    deadline, budget = settings.deadline, settings.deadline.left
    # Sampling leaves a little of the budget, to shrink what it finds last.
    sampling = replace(settings, deadline=replace(deadline, at=deadline.at - min(2.0, budget / 10)))
    judge, rota = settings.judge(thorough=bool(given)), deque(lanes)
    running: dict[Future[Any], tuple[_Lane, Batch] | None] = {}
    pool.listener = keeper.keep

    def submit_batch() -> bool:
        for _ in range(len(rota)):
            lane = rota[0]
            rota.rotate(-1)
            if lane.wants_more:
                batch = lane.next_batch(sampling)
                running[pool.submit(run_batch, batch)] = (lane, batch)
                return True
        return False

    def take_batch(lane: _Lane, batch: Batch, outcome: Outcome) -> None:
        for finding in list(lane.count(batch, outcome)):
            if key_of(finding)[:2] != (batch.constraint, batch.kind):
                keeper.set_aside(finding)
            elif keeper.claim(finding):
                keeper.keep(finding)
                if finding.violation.confirmed:
                    lane.known.add(finding.violation.property)
                # With other pairs waiting, one finding may not use up what is left.
                limit = deadline.capped(max(deadline.left / min(len(lanes), 4), min(deadline.left, 2)))
                running[pool.submit(refine, finding, judge, limit)] = None

    while True:
        while len(running) < pool.width and not sampling.deadline.passed and submit_batch():
            pass
        if not running:
            break
        for task, result in pool.finished(running):
            if task is None:
                take_refined(keeper, result)
            else:
                take_batch(*task, result)
        progress(sum(lane.audit.tally["instances"] for lane in lanes))
    refine_those_set_aside(keeper, settings, pool)
    for lane in lanes:
        lane.audit.left_open = lane.left_open(deadline, budget)


def take_refined(keeper: Keeper, refined: Refined) -> None:
    keeper.keep(refined.finding, refined=True)
    for other in refined.others:
        keeper.set_aside(other)


def refine_those_set_aside(keeper: Keeper, settings: Settings, pool: Workers) -> None:
    """Refining one finding can bring up another, but each key is refined only once."""
    while waiting := keeper.claim_those_set_aside():
        task = partial(refine, judge=settings.judge(), deadline=settings.deadline)
        for _, refined in pool.unordered(task, waiting):
            take_refined(keeper, refined)

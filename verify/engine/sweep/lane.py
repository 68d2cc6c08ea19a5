"""Running a sweep: first with fewer variables, so that the first finding is a smallest one."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from propagators.formats import Json
from verify.engine.findings.keeper import Keeper
from verify.engine.judging.properties import Violation
from verify.engine.judging.tally import Tally
from verify.engine.runs.record import Audit, smaller_warning
from verify.engine.runs.refining import refinement
from verify.engine.runs.runner import Job, Lane, run
from verify.engine.runs.settings import Settings
from verify.engine.sweep.checkpoint import Checkpoint
from verify.engine.sweep.chunk import Swept, sweep_chunk
from verify.engine.workers import Workers

if TYPE_CHECKING:  # A plan loads NumPy, which only a sweep should wait for.
    from verify.engine.sweep.plan import Plan

GIVE_UP_AFTER = 5000  # calls; a subject that has taken none of these will not take the millions


class _SweepLane(Lane[Swept]):
    """The chunks of one scope. It ends at the first chunk that is not whole, which is `unfinished`.

    That chunk stays out of the checkpoint, so a resumed run meets it again.
    """

    def __init__(
        self, plan: Plan, settings: Settings, keeper: Keeper, checkpoint: Checkpoint, judged: int
    ) -> None:
        super().__init__()
        self.settings, self.keeper, self.checkpoint = settings, keeper, checkpoint
        self.warning: Violation | None = None
        self.judged_before = judged  # with fewer variables
        self.done = checkpoint.of(f"{plan.target.constraint} {plan.target.kind} {plan.scope}")
        self.chunks = islice(plan.chunks(), self.done.chunks, None)
        self.unfinished: Swept | None = None
        self.has_sightings = False

    @property
    def tally(self) -> Tally:
        return self.done.tally + (self.unfinished.tally if self.unfinished else Tally())

    def next_task(self) -> Callable[[], Swept] | None:
        takes_nothing = self.done.tally.unsupported > GIVE_UP_AFTER and not self.done.tally.instances
        if self.unfinished or takes_nothing or not all(swept.whole for swept in self.early.values()):
            return None
        chunk = next(self.chunks, None)
        return None if chunk is None else partial(sweep_chunk, chunk, self.settings)

    def count(self, result: Swept) -> Iterator[Job]:
        self.warning = smaller_warning(self.warning, result.warning)
        if self.unfinished is None and result.whole:
            self.done.chunks, self.done.tally = self.done.chunks + 1, self.tally + result.tally
            self.checkpoint.save(only_if_due=True)
            return
        self.unfinished = self.unfinished or result
        for seen in result.sightings:
            finding = replace(seen, found_after=self.judged_before + self.tally.instances)
            is_first, self.has_sightings = not self.has_sightings, True
            if is_first and self.keeper.claim(finding):
                self.keeper.keep(finding)
                yield refinement(finding, self.keeper, self.settings.judge(), self.settings.deadline)
            else:
                self.keeper.set_aside(finding)


def run_sweep(
    plan: Plan,
    audit: Audit,
    settings: Settings,
    pool: Workers,
    keeper: Keeper,
    checkpoint: Checkpoint,
    progress: Callable[[int], None] = lambda domains: None,
) -> None:
    """Fill in `audit` with the counts of the last scope reached. The findings go to `keeper`.

    `progress` hears how many domains are covered, in all the plan's scopes.
    """
    smaller, pool.listener = Tally(), keeper.keep

    def covered(tally: Tally) -> int:
        return tally.domains + tally.excluded

    for step in plan.steps:
        step.refuse_if_not_symmetric(settings.deadline)
    for step in plan.steps:
        smaller.add(audit.tally)
        lane = _SweepLane(step, settings, keeper, checkpoint, smaller.instances)
        try:
            run([lane], pool, settings.deadline, lambda: progress(covered(smaller) + covered(lane.tally)))  # noqa: B023
        finally:
            audit.tally, audit.warning = lane.tally, smaller_warning(audit.warning, lane.warning)
            audit.details = details(plan, step, audit.tally, smaller)
            checkpoint.save()
        if lane.has_sightings or (settings.deadline.passed and covered(audit.tally) != step.size):
            return
    missing = plan.size - covered(audit.tally)
    audit.left_open = f"{missing:,} of its {plan.size:,} domains were not judged" if missing else ""


def details(plan: Plan, step: Plan, tally: Tally, smaller: Tally) -> Json:
    """The keys that a sweep adds to an audit's JSON."""
    counts = ("domains", "instances", "unsupported", "declined")
    return {
        "scope": str(step.scope),
        "domains": tally.domains,
        "excluded": tally.excluded,
        "domains_in_scope": step.size,
        "symmetry": plan.symmetric,
        "fewer_variables": {name: getattr(smaller, name) for name in counts},
    }

"""The lane that audits a solver on generated models."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from math import inf

from verify.engine.audit.models.batch import Judged, judge_models
from verify.engine.audit.models.triage import Triage
from verify.engine.findings.keeper import Keeper
from verify.engine.generation.model_case import WholeModels
from verify.engine.runs.record import Audit
from verify.engine.runs.refining import refine_those_set_aside
from verify.engine.runs.runner import Job, run
from verify.engine.runs.sampling import SamplingLane
from verify.engine.runs.settings import Settings
from verify.engine.workers import Workers
from verify.runtime.budget import Deadline
from verify.runtime.wording import counted

BATCH = 4  # models; each starts a process, and a sighting waits for the end of its batch
SPARE_SECONDS, SPARE_SHARE = 15.0, 0.2  # of a budget, at most, to shrink what is found last
MOST_UNJUDGED, BY_CHANCE = 0.1, 2  # of the models, for a pass; or so many, in a short run
FEWEST_TO_GIVE_UP = 20  # models, of which the solver has answered none
LOST_SECONDS = 60.0  # to hangs, after which a run with no budget stops


class _ModelLane(SamplingLane[Judged]):
    batch_size = BATCH

    def __init__(self, audit: Audit, settings: Settings, triage: Triage, wanted: float) -> None:
        super().__init__(audit.target, wanted, audit.tally, audit.coverage)
        self.settings, self.triage, self.lost_seconds = settings, triage, 0.0

    @property
    def unjudged(self) -> int:
        return self.tally.unsupported + self.tally.undecided

    def has_many_unjudged(self, models: float) -> bool:
        return self.unjudged > max(BY_CHANCE, MOST_UNJUDGED * models)

    @property
    def lacking(self) -> float:
        """Making up for many that were not judged could not give a pass."""
        return super().lacking - (self.unjudged if self.has_many_unjudged(self.wanted) else 0)

    @property
    def gave_up(self) -> bool:
        return not self.tally.instances and self.unjudged >= FEWEST_TO_GIVE_UP

    @property
    def is_hopeless(self) -> bool:
        return self.lost_seconds >= LOST_SECONDS and self.wanted < inf

    @property
    def too_early_to_tell(self) -> bool:
        return super().too_early_to_tell and not self.unjudged

    def lacks_evidence(self) -> str:
        return "" if self.tally.consistent or not self.tally.instances else super().lacks_evidence()

    def task_for(self, numbers: range) -> Callable[[], Judged]:
        topic = self.target.constraint
        assert isinstance(topic, WholeModels)
        return partial(judge_models, self.settings, topic, numbers)

    def take(self, sample: Judged) -> Iterator[Job]:
        self.lost_seconds += sample.lost_seconds
        for seen in sample.sightings:
            self.triage.add(replace(seen, found_after=self.tally.instances + seen.found_after))
        return self.triage.jobs()

    def left_open(self, deadline: Deadline, budget: float) -> str:
        models, unfinished = self.unjudged + self.tally.instances, self.tally.said("unfinished")
        if self.has_many_unjudged(models) or self.unjudged > self.tally.instances:
            why = f"the solver declined {self.tally.unsupported:,} and did not finish {unfinished:,}"
            return f"{self.unjudged:,} of {counted(models, 'model')} got no verdict: {why}"
        if self.triage.unshrunk:
            return f"{counted(self.triage.unshrunk, 'sighting')} could not be told from known ones in time"
        return super().left_open(deadline, budget)


def audit_on_models(
    settings: Settings,
    audit: Audit,
    wanted: float,
    pool: Workers,
    keeper: Keeper,
    progress: Callable[[], None] = lambda: None,
) -> None:
    """Fill in the audit from `wanted` generated models. The findings go to `keeper`."""
    deadline, budget = settings.deadline, settings.deadline.left
    pool.listener = keeper.keep
    refine_those_set_aside(keeper, settings, pool)
    until = replace(deadline, at=deadline.at - min(SPARE_SECONDS, SPARE_SHARE * max(deadline.left, 0)))
    triage = Triage(audit.target, settings, keeper)
    lane = _ModelLane(audit, replace(settings, deadline=until), triage, wanted)
    run([lane], pool, until, progress)
    triage.close()
    audit.left_open = lane.left_open(deadline, budget)
    audit.details |= {"sightings": triage.sightings, "unshrunk": triage.unshrunk}

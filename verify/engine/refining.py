"""Jobs that repeat, shrink and confirm a finding, and hand it back to the keeper."""

from functools import partial

from verify.budget import Deadline
from verify.engine.runner import Job, run
from verify.engine.settings import Settings
from verify.findings.finding import Finding
from verify.findings.keeper import Keeper
from verify.findings.refine import Refined, refine
from verify.judging.truth import Judge
from verify.workers import Workers


def refinement(finding: Finding, keeper: Keeper, judge: Judge, deadline: Deadline) -> Job:
    def keep(refined: Refined) -> list[Job]:
        keeper.keep(refined.finding, refined=True)
        for other in refined.others:
            keeper.set_aside(other)
        return []

    return Job(partial(refine, finding, judge, deadline), keep)


def refine_those_set_aside(keeper: Keeper, settings: Settings, pool: Workers) -> None:
    """Refining one finding can bring up another, but each property of a target is refined only once."""
    deadline = settings.deadline
    while (waiting := keeper.claim_those_set_aside()) and not deadline.passed:
        run(
            [],
            pool,
            deadline,
            jobs=[refinement(each, keeper, settings.judge(), deadline) for each in waiting],
        )

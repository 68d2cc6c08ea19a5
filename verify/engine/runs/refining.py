"""Jobs that repeat, shrink and confirm a finding, and hand it back to the keeper."""

from functools import partial

from verify.engine.findings.finding import Finding
from verify.engine.findings.instance_finding import InstanceFinding
from verify.engine.findings.keeper import Keeper, key_of
from verify.engine.findings.refine import Refined, refine
from verify.engine.judging.judge import Judge
from verify.engine.runs.runner import Job, run
from verify.engine.runs.settings import Settings
from verify.engine.workers import Workers
from verify.runtime.budget import Deadline


def refinement(finding: Finding, keeper: Keeper, judge: Judge, deadline: Deadline) -> Job:
    def keep(refined: Refined) -> list[Job]:
        if refined.finding is not None:
            keeper.keep(refined.finding, True, refined.fingerprint)
        for other in refined.others:
            keeper.set_aside(other)
        return []

    old_faults = tuple(keeper.fingerprints[key_of(finding)]) if keeper.tells_faults_apart else None
    if not isinstance(finding, InstanceFinding):
        from verify.engine.findings.models.refine import refine_model

        return Job(partial(refine_model, finding, deadline, old_faults), keep)
    return Job(partial(refine, finding, judge, deadline, old_faults), keep)


def refine_those_set_aside(keeper: Keeper, settings: Settings, pool: Workers) -> None:
    """Refining one finding can bring up another, but each fault is refined only once.

    Past the deadline a job ends at once, so a sighting that was never compared with the old faults is new.
    """
    deadline = settings.deadline
    while (waiting := keeper.claim_those_set_aside()) and (keeper.tells_faults_apart or not deadline.passed):
        jobs = [refinement(each, keeper, settings.judge(), deadline) for each in waiting]
        run([], pool, deadline, jobs=jobs)

"""Running a sweep: first with fewer variables, so that the first finding is a smallest one."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from verify.audit.report import Audit
from verify.audit.runner import Settings, Sighting, finding_from
from verify.sweep.checkpoint import Checkpoint
from verify.sweep.judging import Swept, Task, sweep_chunk
from verify.sweep.plan import Plan
from verify.workers import Workers


def run_sweep(
    plan: Plan,
    settings: Settings,
    pool: Workers,
    checkpoint: Checkpoint,
    progress: Callable[[int], None] = lambda domains: None,
) -> Audit:
    """The audit's counts are those of the last scope reached. `progress` hears of each chunk's domains."""
    audit, smaller = settings.audit(plan.constraint, plan.kind), Counter[str]()
    for step in (*plan.with_fewer_variables(), plan):
        smaller += audit.tally
        audit.tally, sighting = _sweep_scope(step, settings, audit, pool, checkpoint, progress)
        audit.cut_short = audit.tally["domains"] != step.size
        if sighting is not None:
            sighting = replace(sighting, after=smaller["instances"] + audit.tally["instances"])
            audit.add(pool.submit(finding_from, settings, audit.expect, False, sighting).result())
        if sighting is not None or (audit.cut_short and settings.deadline.passed):
            break
    audit.details = {
        "scope": str(step.scope),
        "domains": audit.tally["domains"],
        "domains_in_scope": step.size,
        "symmetry": plan.symmetric,
        "fewer_variables": {key: smaller[key] for key in ("domains", "instances", "unsupported")},
    }
    return audit


def _sweep_scope(
    plan: Plan,
    settings: Settings,
    audit: Audit,
    pool: Workers,
    checkpoint: Checkpoint,
    progress: Callable[[int], None],
) -> tuple[Counter[str], Sighting | None]:
    done = checkpoint.of(f"{plan.constraint} {plan.kind} {plan.scope}")
    progress(done.tally["domains"])
    early: dict[int, Swept] = {}
    stopping = False

    def tasks() -> Iterator[Task]:
        for number, chunk in islice(enumerate(plan.chunks()), done.chunks, None):
            if stopping or settings.deadline.passed:
                return
            yield Task(number, chunk, settings, audit.expect)

    try:
        for task, swept in pool.unordered(sweep_chunk, tasks()):
            early[task.number] = swept
            stopping |= not swept.whole
            while done.chunks in early and early[done.chunks].whole:
                tally = early.pop(done.chunks).tally
                done.chunks, done.tally = done.chunks + 1, done.tally + tally
                progress(tally["domains"])
            # A subject that has taken nothing of the first thousands will not take the millions.
            stopping |= done.tally["unsupported"] > 5000 and not done.tally["instances"]
            checkpoint.save(only_if_due=True)
    finally:
        checkpoint.save()
    # A chunk that was not finished stays out of the checkpoint, so a resumed run meets it again.
    sightings = (early[number].sighting for number in sorted(early))
    return done.tally + early.get(done.chunks, Swept()).tally, next(filter(None, sightings), None)

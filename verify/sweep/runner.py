"""Running a sweep: first with fewer variables, so that the first finding is a smallest one."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

from propagators.model.files import Json
from verify.audit.report import Audit, smaller_warning
from verify.audit.runner import take_refined
from verify.audit.settings import Settings
from verify.findings.finding import Finding
from verify.findings.keeper import Keeper
from verify.findings.refine import refine
from verify.sweep.checkpoint import Checkpoint, Progress
from verify.sweep.judging import Swept, Task, sweep_chunk
from verify.sweep.plan import Plan
from verify.workers import Workers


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

    `progress` hears of each chunk's domains.
    """
    smaller, pool.listener = Counter[str](), keeper.keep
    for step in (*plan.with_fewer_variables(), plan):
        smaller += audit.tally
        done = checkpoint.of(f"{step.constraint} {step.kind} {step.scope}")
        unfinished: dict[int, Swept] = {}
        try:
            _sweep_scope(step, audit, settings, pool, checkpoint, done, unfinished, progress)
        finally:
            # A chunk that was not finished stays out of the checkpoint, so a resumed run meets it again.
            audit.tally = done.tally + unfinished.get(done.chunks, Swept()).tally
            audit.tally["declined"] = audit.tally["unsupported"] + audit.tally["undecided"]
            audit.details = details(plan, step, audit.tally, smaller)
            checkpoint.save()
        after = smaller["instances"] + audit.tally["instances"]
        sightings = [
            replace(finding, found_after=after)
            for _, swept in sorted(unfinished.items())
            for finding in swept.sightings
        ]
        if sightings:
            _refine_the_first(sightings, settings, pool, keeper)
        if sightings or (settings.deadline.passed and audit.tally["domains"] != step.size):
            return
    missing = plan.size - audit.tally["domains"]
    audit.left_open = f"{missing:,} of its {plan.size:,} domains were not judged" if missing else ""


def details(plan: Plan, step: Plan, tally: Counter[str], smaller: Counter[str]) -> Json:
    """The keys that a sweep adds to an audit's JSON."""
    return {
        "scope": str(step.scope),
        "domains": tally["domains"],
        "domains_in_scope": step.size,
        "symmetry": plan.symmetric,
        "fewer_variables": {key: smaller[key] for key in ("domains", "instances", "unsupported", "declined")},
    }


def _refine_the_first(sightings: list[Finding], settings: Settings, pool: Workers, keeper: Keeper) -> None:
    first, *others = sightings
    for other in others:
        keeper.set_aside(other)
    keeper.keep(first)
    if keeper.claim(first):
        task = partial(refine, judge=settings.judge(), deadline=settings.deadline)
        for _, refined in pool.unordered(task, [first]):
            take_refined(keeper, refined)


def _sweep_scope(
    plan: Plan,
    audit: Audit,
    settings: Settings,
    pool: Workers,
    checkpoint: Checkpoint,
    done: Progress,
    unfinished: dict[int, Swept],
    progress: Callable[[int], None],
) -> None:
    """Chunks move from `unfinished` to `done` in their order."""
    progress(done.tally["domains"])
    stopping = False

    def tasks() -> Iterator[Task]:
        for number, chunk in islice(enumerate(plan.chunks()), done.chunks, None):
            if stopping:
                return
            yield Task(number, chunk, settings)

    for task, swept in pool.unordered(sweep_chunk, tasks()):
        unfinished[task.number] = swept
        audit.warning = smaller_warning(audit.warning, swept.warning)
        stopping |= not swept.whole
        while done.chunks in unfinished and unfinished[done.chunks].whole:
            tally = unfinished.pop(done.chunks).tally
            done.chunks, done.tally = done.chunks + 1, done.tally + tally
            progress(tally["domains"])
        # A subject that has taken nothing of the first thousands will not take the millions.
        stopping |= done.tally["unsupported"] > 5000 and not done.tally["instances"]
        checkpoint.save(only_if_due=True)

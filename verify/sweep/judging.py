"""A subject on one chunk of a sweep, against the whole-scope oracle."""

import gc
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from propagators.model import Result
from propagators.reference import Strength
from verify.audit.runner import Settings, Sighting
from verify.budget import OutOfBudget
from verify.generation.case import Case
from verify.judging.examination import Examination, Violation
from verify.subjects.base import Subject, Unresponsive
from verify.sweep.plan import Chunk, Domains

BATCH = 256  # calls between looks at the clock


@dataclass(frozen=True)
class Task:
    number: int
    chunk: Chunk
    settings: Settings
    expect: Strength


@dataclass
class Swept:
    """Unless the chunk is `whole`, the budget or a violation ended it early."""

    tally: Counter[str] = field(default_factory=Counter)
    sighting: Sighting | None = None
    whole: bool = False


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A chunk holds many objects and no cycles, and the collector would go through them again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def sweep_chunk(task: Task) -> Swept:
    swept, subject = Swept(), task.settings.spec.subject()
    if task.settings.deadline.passed:
        return swept
    with _collector_paused():
        domains = task.chunk.domains()
        for start in range(0, len(domains.instances), BATCH):
            if not _judge(task, subject, Domains(*(part[start : start + BATCH] for part in domains)), swept):  # type: ignore[arg-type]
                return swept
    swept.whole = True
    return swept


def _judge(task: Task, subject: Subject, batch: Domains, swept: Swept) -> bool:
    """Whether to go on."""
    answers: list[Result] = []
    violation = None
    try:
        answers.extend(subject.propagate_all(batch.instances, task.settings.deadline))
    except Unresponsive as trouble:
        culprit = batch.instances[len(answers)]
        violation = Violation("responsive", trouble.reason, Case(culprit), culprit, stderr=trouble.stderr)
    except OutOfBudget:
        pass

    tally, reached = swept.tally, len(answers)
    # Failure is the commonest answer by far, and `is` settles it without a comparison.
    for i in [
        i
        for i, (got, right) in enumerate(zip(answers, batch.right, strict=False))
        if got is not right and got != right
    ]:
        instance, got, right = batch.instances[i], answers[i], batch.right[i]
        if not got.decided:
            tally.update({got.status: 1, "instances": -1, "domains": -batch.weights[i]})
            continue
        examination = Examination(
            subject, task.settings.judge(), task.expect, Case(instance), task.settings.deadline
        )
        for each in examination.faults(instance, got, right):
            examination.note(each)
        tally.update(examination.tally)
        if examination.violations:
            violation, reached = examination.violations[0], i
            break
    judged = reached + (violation is not None)
    tally.update(instances=judged, domains=sum(batch.weights[:judged]))
    if violation is not None:
        history = subject.history()
        asked = [instance for _, instance in history]
        earlier = history[: asked.index(violation.given)] if violation.given in asked else []
        swept.sighting = Sighting(violation, tally["instances"], earlier)
    return violation is None and reached == len(batch.instances)

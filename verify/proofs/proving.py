"""Checking the whole development: its proofs, their assumptions, and its ties to our code."""

import shutil
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from graphlib import TopologicalSorter
from pathlib import Path

from propagators.formats import Json
from verify.engine.runs.runner import Job, run
from verify.engine.workers import Workers
from verify.proofs import counting, dual
from verify.proofs.constructions import CONSTRUCTIONS, construction
from verify.proofs.coq import SOURCES, Coq, Rejected, Tie
from verify.proofs.scopes import definitions, fixpoints, ordered_disjoint
from verify.report.verdict import Verdict
from verify.runtime.budget import Deadline, OutOfBudget

TIES: dict[str, Callable[[Coq], Tie]] = {
    "definitions": definitions,
    "fixpoints": fixpoints,
    "ordered-disjoint": ordered_disjoint,
    **{name: partial(construction, name) for name in CONSTRUCTIONS},
    **dual.TIES,
    **counting.TIES,
}
# These show that the theorems' hypotheses can be met.
EXAMPLES = (
    "at_most_hypotheses",
    "at_least_hypotheses",
    "formula_hypotheses",
    *dual.EXAMPLES,
    *counting.EXAMPLES,
)


@dataclass
class Proofs:
    """Nothing counts as proved unless the run `is_done` and has no `faults`."""

    ties: dict[str, Tie] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    is_done: bool = False

    @property
    def verdict(self) -> Verdict:
        return "fail" if self.faults else "pass" if self.is_done else "undecided"

    def to_json(self) -> Json:
        ties = [{"name": name, "scope": x.scope, "agrees": not x.difference} for name, x in self.ties.items()]
        return {"verdict": self.verdict, "faults": self.faults, "ties": ties}


def _compiled(coq: Coq, name: str) -> Rejected | OutOfBudget | None:
    try:
        coq.compile(name)
    except (Rejected, OutOfBudget) as trouble:
        return trouble
    return None


def _tied(coq: Coq, name: str) -> Tie | None:
    try:
        with coq.deadline.enforced():
            return TIES[name](coq)
    except Rejected as trouble:
        return Tie(name, f"every case: {trouble}")
    except OutOfBudget:
        return None


def build(coq: Coq, pool: Workers, progress: Callable[[float], None] = lambda share: None) -> None:
    """A file is compiled as soon as those that it requires are."""
    order, built = TopologicalSorter(needs := coq.needs()), list[str]()
    troubles: list[Rejected | OutOfBudget] = []

    def ready() -> list[Job]:
        return [Job(partial(_compiled, coq, name), partial(after, name)) for name in order.get_ready()]

    def after(name: str, trouble: Rejected | OutOfBudget | None) -> list[Job]:
        if trouble:
            troubles.append(trouble)
        else:
            order.done(name)
            built.append(name)
        return [] if troubles else ready()

    order.prepare()
    run([], pool, coq.deadline, lambda: progress(len(built) / len(needs)), ready())
    coq.deadline.check()
    if troubles:
        raise troubles[0]


def faults_in(coq: Coq, theorems: Iterable[str]) -> list[str]:
    found = coq.assumptions([*dict.fromkeys([*theorems, *coq.theorems()]), *EXAMPLES]).items()
    return [f"{name} rests on assumptions: {text[:400]}" for name, text in found]


def prove(
    theorems: Iterable[str], pool: Workers, deadline: Deadline, progress: Callable[[float], None]
) -> Proofs:
    """Everything is built afresh, so that no stale file can stand in for a proof."""
    proofs = Proofs()
    with tempfile.TemporaryDirectory(prefix="setverify-", ignore_cleanup_errors=True) as scratch:
        coq = Coq(Path(scratch), deadline)
        for file in SOURCES.glob("*.v"):
            shutil.copyfile(file, coq.folder / file.name)
        try:
            build(coq, pool, lambda share: progress(share / 2))
            proofs.faults += faults_in(coq, theorems)
        except Rejected as trouble:
            return Proofs(faults=[str(trouble)])
        except OutOfBudget:
            return proofs
        ties = {}
        for name, tie in pool.unordered(partial(_tied, coq), list(TIES)):
            ties[name] = tie
            progress((1 + len(ties) / len(TIES)) / 2)
    proofs.ties = {name: tie for name in TIES if (tie := ties.get(name))}
    differing = {name: tie.difference for name, tie in proofs.ties.items() if tie.difference}
    proofs.faults += [f"Coq and Python differ ({name}) on {case}" for name, case in differing.items()]
    proofs.is_done = len(proofs.ties) == len(TIES)
    return proofs

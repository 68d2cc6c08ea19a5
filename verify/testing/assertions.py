"""One-line assertions about propagators.

A propagator is a function, a stateful object or class, a name that the command line accepts, or a
list of words that starts a program. `on` is a constraint's name, to search generated instances of
`kind` and shrink what goes wrong; or one instance, which is checked as it stands.
"""

import os
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from propagators.model import Constraint, Instance
from propagators.model.catalogue import constraint_named, kind_named
from propagators.reference import Strength
from verify.audit.comparison import Comparison, Relation, compare
from verify.audit.presentation import exhibit, pair_name
from verify.audit.report import Audit
from verify.audit.runner import Settings, run_audits
from verify.budget import NEVER
from verify.findings.finding import read_finding, saved_from_json
from verify.findings.refine import reexamine
from verify.generation.case import Case
from verify.report.model import Exhibit
from verify.report.text import exhibit_text
from verify.subjects.base import Subject
from verify.subjects.local import PythonObject
from verify.subjects.spec import Spec
from verify.workers import workers

__tracebackhide__ = True  # pytest then shows the user's line, and none of ours.

Target = str | Constraint | Instance
INSTANCES = 1000


@dataclass(frozen=True)
class _InProcess(Spec):
    held: Subject = field(kw_only=True)

    @property
    def built_in(self) -> None:
        return None

    def subject(self) -> Subject:
        return self.held


def _spec(propagator: object) -> Spec:
    if isinstance(propagator, str):
        return Spec(propagator)
    if isinstance(propagator, list | tuple):
        return Spec(shlex.join(map(os.fspath, propagator)), is_command=True)
    return _InProcess(
        getattr(propagator, "__name__", type(propagator).__name__), held=PythonObject(propagator)
    )


def _fail(exhibits: Iterable[Exhibit]) -> None:
    if text := "\n\n".join(map(exhibit_text, exhibits)):
        raise AssertionError(text)


def _conclude(audit: Audit) -> None:
    _fail(map(exhibit, (*audit.findings, *audit.suspects)))
    if audit.verdict != "pass":
        raise AssertionError(f"{pair_name(audit)}: {audit.verdict}, so nothing was shown")


def _assert_on_case(propagator: object, expect: Strength, case: Case) -> None:
    with workers():
        _conclude(reexamine(_spec(propagator), expect, case, NEVER))


def _assert_strength(
    propagator: object, expect: Strength, on: Target, kind: str, instances: int, seed: int
) -> None:
    if isinstance(on, Instance):
        _assert_on_case(propagator, expect, Case(on))
        return
    with workers() as pool:
        settings = Settings(_spec(propagator), expect, seed=seed)
        [audit] = run_audits(settings, {(constraint_named(on), kind_named(kind)): []}, instances, pool)
    _conclude(audit)


def assert_sound(
    propagator: object, on: Target, *, kind: str = "set", instances: int = INSTANCES, seed: int = 0
) -> None:
    """It loses no solution, rejects a wrong assignment, never widens a bound, and keeps its state right."""
    _assert_strength(propagator, "sound", on, kind, instances, seed)


def assert_bound_consistent(
    propagator: object, on: Target, *, kind: str = "set", instances: int = INSTANCES, seed: int = 0
) -> None:
    """It is sound, and prunes all that bound consistency prunes."""
    _assert_strength(propagator, "bc", on, kind, instances, seed)


def assert_mended(propagator: object, finding: str | os.PathLike[str] | Mapping[str, Any]) -> None:
    """A saved finding, given as its file or as its JSON, no longer shows."""
    saved = (
        saved_from_json(dict(finding)) if isinstance(finding, Mapping) else read_finding(os.fspath(finding))
    )
    _assert_on_case(propagator, saved.expect, saved.case)


def _assert_relation(
    relation: Relation,
    subjects: tuple[object, object],
    on: Target,
    kind: str,
    instances: int,
    seed: int,
    strictly: bool,
) -> None:
    specs = (_spec(subjects[0]), _spec(subjects[1]))
    with workers():
        if isinstance(on, Instance):
            comparison = Comparison(specs, on.constraint, on.kind)
            comparison.observe(on, NEVER, shrink=False)
        else:
            comparison = Comparison(specs, constraint_named(on), kind_named(kind))
            compare([comparison], seed, instances, NEVER)
    forbidden = {"weaker": [0], "stronger": [1], "equivalent": [0, 1]}[relation]
    _fail(
        [
            *comparison.troubles[:1],
            *(comparison.exhibit(side) for side in forbidden if side in comparison.separations),
        ]
    )
    if comparison.verdict(relation) != "pass":
        raise AssertionError(f"{comparison.constraint}: {comparison.relation}, so nothing was shown")
    if strictly and comparison.relation != relation:
        raise AssertionError(
            f"not strictly {relation}: they agree on all {comparison.tally['instances']:,} instances"
        )


def assert_equivalent(
    propagator: object,
    other: object,
    on: Target,
    *,
    kind: str = "set",
    instances: int = INSTANCES,
    seed: int = 0,
) -> None:
    """The two give the same results."""
    _assert_relation("equivalent", (propagator, other), on, kind, instances, seed, strictly=False)


def assert_weaker(
    propagator: object,
    other: object,
    on: Target,
    *,
    kind: str = "set",
    instances: int = INSTANCES,
    seed: int = 0,
    strictly: bool = False,
) -> None:
    """It prunes nothing that `other` leaves; and, `strictly`, somewhere less."""
    _assert_relation("weaker", (propagator, other), on, kind, instances, seed, strictly)


def assert_stronger(
    propagator: object,
    other: object,
    on: Target,
    *,
    kind: str = "set",
    instances: int = INSTANCES,
    seed: int = 0,
    strictly: bool = False,
) -> None:
    """It prunes all that `other` prunes; and, `strictly`, somewhere more."""
    _assert_relation("stronger", (propagator, other), on, kind, instances, seed, strictly)

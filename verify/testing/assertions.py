"""One-line assertions about propagators.

A propagator is a function, a stateful object or class, a name that the command line accepts, or a
list of words that starts a program. `on` is a constraint's name, to search generated instances of
`kind` and shrink what goes wrong; or one instance, which is checked as it stands.
"""

import os
import shlex
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from propagators.model import CONSTRAINTS, Constraint, InputError, Instance
from propagators.model.catalogue import constraint_named, is_catalogued, kind_named
from propagators.reference import Strength
from verify.audit.comparison import Comparison, Relation, compare
from verify.audit.presentation import exhibit, pair_name, warning_exhibit
from verify.audit.replay import examine_once, replay
from verify.audit.report import Audit
from verify.audit.runner import run_audits
from verify.audit.settings import Settings
from verify.budget import NEVER, Deadline
from verify.findings.finding import read_finding, saved_from_json
from verify.findings.keeper import Keeper
from verify.generation.case import Case
from verify.judging.properties import Expectation, required_properties
from verify.report.model import Exhibit
from verify.report.text import exhibit_text
from verify.subjects.base import Subject, Unusable
from verify.subjects.local import PythonObject
from verify.subjects.spec import Spec
from verify.workers import Workers, workers

__tracebackhide__ = True  # pytest then shows the user's line, and none of ours.

Target = str | Constraint | Instance
INSTANCES = 1000


@dataclass(frozen=True)
class _InProcess(Spec):
    held: Subject = field(kw_only=True)

    @property
    def built_in(self) -> None:
        return None

    def subject(self, deadline: Deadline = NEVER) -> Subject:
        return self.held


def _spec(propagator: object, on: Target | None = None) -> Spec:
    if isinstance(propagator, str):
        spec = Spec(propagator)
    elif isinstance(propagator, list | tuple):
        spec = Spec(shlex.join(map(os.fspath, propagator)), is_command=True)
    else:
        name = getattr(propagator, "__name__", type(propagator).__name__)
        return _InProcess(name, held=PythonObject(propagator))
    constraint = on.constraint if isinstance(on, Instance) else on
    if isinstance(constraint, Constraint) and not is_catalogued(constraint):
        # A program is told only the constraint's name, and would be blamed for taking it at its word.
        if spec.built_in in ("gecode", "gecode-gcc"):
            raise InputError(
                f"{spec.name} takes only the catalogue's constraints, and {constraint} is not one"
            )
        if spec.is_command and constraint.name in CONSTRAINTS:
            raise InputError(
                f"a program would take {constraint} for the catalogue's; give yours another name"
            )
    return spec


@contextmanager
def _subjects_running() -> Iterator[Workers]:
    try:
        with workers() as pool:
            yield pool
    except Unusable as error:
        raise AssertionError(str(error)) from None


def _fail(exhibits: Iterable[Exhibit]) -> None:
    if text := "\n\n".join(map(exhibit_text, exhibits)):
        raise AssertionError(text)


def _conclude(audit: Audit) -> None:
    _fail(map(exhibit, (*audit.findings, *audit.suspects)))
    if audit.verdict != "pass":
        raise AssertionError(_nothing_shown(pair_name(audit), audit.verdict, audit.doubts))
    if audit.warning is not None:
        warnings.warn(exhibit_text(warning_exhibit(audit.warning)), stacklevel=4)


def _nothing_shown(name: str, verdict: str, doubts: list[str]) -> str:
    return "\n  ".join([f"{name}: {verdict}, so nothing was shown", *doubts])


def _assert_strength(
    propagator: object,
    strength: Strength,
    on: Target,
    kind: str,
    instances: int,
    seed: int,
    require: Iterable[str],
) -> None:
    spec, required = _spec(propagator, on), required_properties(require)
    with _subjects_running() as pool:
        if isinstance(on, Instance) and not required & {"monotone", "stateful"}:
            audit = examine_once(spec, Expectation(strength, required), Case(on), NEVER)
        else:
            settings, keeper = Settings(spec, strength, seed=seed, required=required), Keeper()
            pair = (
                (on.constraint, on.kind)
                if isinstance(on, Instance)
                else (constraint_named(on), kind_named(kind))
            )
            audit = settings.audit(*pair)
            try:
                run_audits(
                    settings,
                    [audit],
                    instances,
                    pool,
                    keeper,
                    {pair: [on]} if isinstance(on, Instance) else None,
                )
            except Exception:
                if not keeper.has_findings:
                    raise
            audit.kept = keeper.findings_on(*pair)
    _conclude(audit)


def assert_sound(
    propagator: object,
    on: Target,
    *,
    kind: str = "set",
    instances: int = INSTANCES,
    seed: int = 0,
    require: Iterable[str] = (),
) -> None:
    """It loses no solution, rejects a wrong assignment, never widens a bound, and keeps its state right.

    `require` names further properties to demand, such as "idempotent".
    """
    _assert_strength(propagator, "sound", on, kind, instances, seed, require)


def assert_bound_consistent(
    propagator: object,
    on: Target,
    *,
    kind: str = "set",
    instances: int = INSTANCES,
    seed: int = 0,
    require: Iterable[str] = (),
) -> None:
    """It is sound, and prunes all that bound consistency prunes."""
    _assert_strength(propagator, "bc", on, kind, instances, seed, require)


def assert_mended(propagator: object, finding: str | os.PathLike[str] | Mapping[str, Any]) -> None:
    """A saved finding, given as its file or as its JSON, no longer shows, in enough tries to tell."""
    saved = (
        saved_from_json(dict(finding)) if isinstance(finding, Mapping) else read_finding(os.fspath(finding))
    )
    with _subjects_running():
        audit = replay(_spec(propagator), saved, NEVER)
    _conclude(audit)


def _assert_relation(
    relation: Relation,
    subjects: tuple[object, object],
    on: Target,
    kind: str,
    instances: int,
    seed: int,
    strictly: bool,
) -> None:
    specs = (_spec(subjects[0], on), _spec(subjects[1], on))
    with _subjects_running():
        if isinstance(on, Instance):
            comparison = Comparison(specs, on.constraint, on.kind)
            comparison.observe(on, NEVER)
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
    if (verdict := comparison.verdict(relation)) != "pass":
        raise AssertionError(_nothing_shown(str(comparison.constraint), verdict, comparison.doubts))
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

"""One-line assertions about propagators.

A propagator is a function, a stateful object or class, a name that the command line accepts, or a list of
words that starts a program. `on` is a constraint's name or a predicate, to search generated instances and
shrink what goes wrong; or it is one instance, which is checked as it stands.
"""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from propagators.formats.files import Own, listed
from propagators.model import Instance, Target
from propagators.model.catalogue import ConstraintLike, kind_of
from propagators.model.constraint import Level
from propagators.model.orders import DEFAULT_ORDER
from verify.engine.audit.lane import run_audits
from verify.engine.compare.comparison import Comparison, Relation, run_comparisons
from verify.engine.findings.exhibit import Exhibit
from verify.engine.findings.keeper import Keeper
from verify.engine.findings.saved import read_finding, saved_from_json
from verify.engine.generation.case import Case
from verify.engine.judging.properties import Expectation, required_properties
from verify.engine.runs.record import Audit, Outcome
from verify.engine.runs.replay import examine_once, replay
from verify.engine.runs.settings import Settings
from verify.engine.subjects.base import Unusable
from verify.engine.subjects.spec import SubjectSpec
from verify.engine.workers import Workers, workers
from verify.report.audits import exhibit, warning_exhibit
from verify.report.text import exhibit_text
from verify.runtime.budget import NEVER
from verify.runtime.predicates import constraint_from
from verify.testing.subjects import spec_of

__tracebackhide__ = True  # pytest then shows the user's line, and none of ours.

On = ConstraintLike | Instance
INSTANCES = 1000


def _target(on: On, kind: str | None, *propagators: object) -> Target:
    """A built-in solver is judged by its own order on sets."""
    if isinstance(on, Instance):
        return on.target
    constraint = constraint_from(on)
    for name in propagators:
        if isinstance(name, str) and (order := SubjectSpec(name).set_order) != DEFAULT_ORDER:
            constraint = constraint.in_order(order)
    return Target(constraint, kind_of(constraint, kind))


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
    _insist_on_a_pass(str(audit.target), audit.outcome())
    if audit.warning is not None:
        warnings.warn(exhibit_text(warning_exhibit(audit.warning)), stacklevel=4)


def _insist_on_a_pass(name: str, outcome: Outcome) -> None:
    if outcome.status != "pass":
        raise AssertionError(
            "\n  ".join([f"{name}: {outcome.status}, so nothing was shown", *outcome.reasons])
        )


def _assert_strength(
    propagator: object,
    strength: Level,
    on: On,
    kind: str | None,
    instances: int,
    seed: int,
    require: Iterable[str],
) -> None:
    target = _target(on, kind, propagator)
    spec, required = spec_of(propagator, target), required_properties(require)
    with _subjects_running() as pool:
        if isinstance(on, Instance) and not required & {"monotone", "stateful"}:
            audit = examine_once(spec, Expectation(strength, required), Case(on), NEVER)
        else:
            settings, keeper = Settings(spec, strength, seed=seed, required=required), Keeper()
            audit, given = settings.audit(target), {target: [on]} if isinstance(on, Instance) else None
            try:
                run_audits(settings, [audit], instances, pool, keeper, given)
            except Exception:
                if not keeper.has_findings:
                    raise
            audit.kept = keeper.findings_on(target)
    _conclude(audit)


def assert_sound(
    propagator: object,
    on: On,
    *,
    kind: str | None = None,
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
    on: On,
    *,
    kind: str | None = None,
    instances: int = INSTANCES,
    seed: int = 0,
    require: Iterable[str] = (),
) -> None:
    """It is sound, and prunes all that bound consistency prunes."""
    _assert_strength(propagator, "bc", on, kind, instances, seed, require)


def assert_hybrid_consistent(
    propagator: object,
    on: On,
    *,
    kind: str | None = None,
    instances: int = INSTANCES,
    seed: int = 0,
    require: Iterable[str] = (),
) -> None:
    """It is bound consistent on sets, and leaves an integer only the values that have a support."""
    _assert_strength(propagator, "hybrid", on, kind, instances, seed, require)


def assert_mended(
    propagator: object, finding: str | os.PathLike[str] | Mapping[str, Any], *, constraints: Own = ()
) -> None:
    """A saved finding, given as its file or as its JSON, no longer shows, in enough tries to tell.

    `constraints` are the predicates that it needs.
    """
    own = list(map(constraint_from, listed(constraints)))
    if isinstance(finding, Mapping):
        saved = saved_from_json(dict(finding), own)
    else:
        saved = read_finding(os.fspath(finding), own)
    with _subjects_running():
        audit = replay(spec_of(propagator), saved, NEVER)
    _conclude(audit)


def _assert_relation(
    relation: Relation,
    subjects: tuple[object, object],
    on: On,
    kind: str | None,
    instances: int,
    seed: int,
    strictly: bool,
) -> None:
    target = _target(on, kind, *subjects)
    specs = (spec_of(subjects[0], target), spec_of(subjects[1], target))
    with _subjects_running() as pool:
        if isinstance(on, Instance):
            comparison = Comparison.on_instance(specs, on)
        else:
            comparison = Comparison(specs, target, instances, seed)
            run_comparisons([comparison], pool, NEVER)
    forbidden = {"weaker": [0], "stronger": [1], "equivalent": [0, 1]}[relation]
    separated = [side for side in forbidden if side in comparison.separations]
    _fail([*comparison.troubles[:1], *map(comparison.exhibit, separated)])
    _insist_on_a_pass(str(comparison.target.constraint), comparison.outcome(relation))
    if strictly and comparison.relation != relation:
        raise AssertionError(
            f"not strictly {relation}: they agree on all {comparison.tally.instances:,} instances"
        )


def assert_equivalent(
    propagator: object,
    other: object,
    on: On,
    *,
    kind: str | None = None,
    instances: int = INSTANCES,
    seed: int = 0,
) -> None:
    """The two give the same results."""
    _assert_relation("equivalent", (propagator, other), on, kind, instances, seed, strictly=False)


def assert_weaker(
    propagator: object,
    other: object,
    on: On,
    *,
    kind: str | None = None,
    instances: int = INSTANCES,
    seed: int = 0,
    strictly: bool = False,
) -> None:
    """It prunes nothing that `other` leaves; and, `strictly`, somewhere less."""
    _assert_relation("weaker", (propagator, other), on, kind, instances, seed, strictly)


def assert_stronger(
    propagator: object,
    other: object,
    on: On,
    *,
    kind: str | None = None,
    instances: int = INSTANCES,
    seed: int = 0,
    strictly: bool = False,
) -> None:
    """It prunes all that `other` prunes; and, `strictly`, somewhere more."""
    _assert_relation("stronger", (propagator, other), on, kind, instances, seed, strictly)

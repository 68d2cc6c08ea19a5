"""Reading a finding's file, of any version."""

import shlex
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal, NamedTuple

from msgspec import Meta, Struct

from propagators.formats import instance_from_json
from propagators.formats.flatzinc.names import first_released_name, spelled_as
from propagators.formats.jsontext import check_format, read_document, shaped
from propagators.formats.paper_json import stored_rows
from propagators.formats.result_json import assignment_from_json
from propagators.model import Assignment, Constraint, InputError, Instance, Multiset
from propagators.model.constraint import Level
from propagators.model.domains import SetDomain
from propagators.model.errors import located
from propagators.model.predicate import predicate_in
from verify.engine.findings.finding import FORMAT, ONCE, VERSION, Repeats
from verify.engine.generation.case import Case, Decision, Op, Step, to_depth
from verify.engine.generation.model_case import ModelCase
from verify.engine.judging.properties import Expectation, Property
from verify.engine.subjects.blackbox.route import Route
from verify.engine.subjects.spec import DEFAULT_TIMEOUT, SubjectSpec

DEEPEST = 10_000  # pushes that one step of a file may ask for


class _Repeats(Struct):
    shown: Annotated[int, Meta(ge=0, le=10**9)]
    tries: Annotated[int, Meta(ge=0, le=10**9)]


class _Subject(Struct, frozen=True):
    name: str
    is_command: bool = False
    timeout: float = DEFAULT_TIMEOUT
    route: Route | None = None


class _Request(Struct):
    op: Op
    instance: Any


class _Finding(Struct, kw_only=True):
    property: Literal[Property, "oracles", "optimal", "search"]
    expect: Level
    subject: _Subject = _Subject("reference")
    require: list[Property] = []
    repeats: _Repeats | None = None
    message: str = ""


class _OnAModel(_Finding):
    model: Any


class _OnAnInstance(_Finding):
    instance: Any
    steps: list[list[Decision] | Annotated[int, Meta(ge=0, le=DEEPEST)]] = []
    dive: bool = False
    search: int = 0
    planted: Any = None
    before: list[_Request] = []
    posted_as: str | None = None
    predicates: dict[str, str] = {}


class Saved(NamedTuple):
    """What it takes to replay a finding."""

    property: str
    case: Case | ModelCase
    spec: SubjectSpec
    expectation: Expectation
    repeats: Repeats


def saved_from_json(document: object, own: Sequence[Constraint] = ()) -> Saved:
    """`own` are the user's predicates. The file says which it needs, but only the user may start them."""
    check_format(document, FORMAT, VERSION)
    raw: _OnAModel | _OnAnInstance
    case: Case | ModelCase
    if isinstance(document, dict) and "model" in document:
        from verify.engine.findings.models.stored import model_case_from_json

        raw = shaped(document, _OnAModel)
        with located("model"):
            case = model_case_from_json(raw.model)
    else:
        raw = shaped(document, _OnAnInstance)
        case = _case(raw, own)
    spec = SubjectSpec(raw.subject.name, raw.subject.is_command, raw.subject.timeout, route=raw.subject.route)
    if raw.repeats is not None:
        repeats = Repeats(min(raw.repeats.shown, raw.repeats.tries), raw.repeats.tries)
    else:  # A file without that key was tried again once, and its message says how that went.
        repeats = Repeats(0 if ONCE in raw.message else 1, 1)
    return Saved(raw.property, case, spec, Expectation(raw.expect, frozenset(raw.require)), repeats)


def _case(raw: _OnAnInstance, own: Sequence[Constraint]) -> Case:
    given = {predicate.name: predicate for each in own if (predicate := predicate_in(each))}
    if missing := [source for name, source in raw.predicates.items() if name not in given]:
        flags = shlex.join(word for source in missing for word in ("--constraint", source))
        raise InputError(
            f"it needs a predicate, and code that a file names is never run unasked; add: {flags}"
        )
    with located("instance"):
        instance = instance_from_json(raw.instance, own)
    if (route := raw.subject.route) and route.language == "flatzinc" and raw.posted_as is None:
        named = spelled_as(instance.constraint, first_released_name(instance.constraint))
        instance = replace(instance, constraint=named)
    with located("planted"):
        planted = None if raw.planted is None else assignment_from_json(raw.planted)
    if planted is not None:  # It is only a hint, so one of another shape is dropped.
        planted = instance.assignment(planted.values) if _has_the_shape(planted, instance) else None
    with located("before"):
        before = tuple((request.op, instance_from_json(request.instance, own)) for request in raw.before)
    return Case(instance, _steps(raw.steps, instance), raw.dive, planted, before, raw.search)


def _has_the_shape(planted: Assignment, instance: Instance) -> bool:
    is_set = [isinstance(x, Multiset) for x in planted.values]
    return is_set == [isinstance(domain, SetDomain) for domain in instance.domains]


def _steps(stored: list[list[Decision] | int], instance: Instance) -> tuple[Step, ...]:
    rows = {number: row for row, number in enumerate(stored_rows(instance))}
    steps = []
    for i, step in enumerate(stored):
        if isinstance(step, int):
            steps.append(to_depth(step))
        elif any(decision.row not in rows for decision in step):
            raise InputError(f"steps[{i}]: a decision names a row that the instance does not have")
        elif any(decision.side == "depth" for decision in step):
            raise InputError(f"steps[{i}]: a depth is written as a number, in place of the whole step")
        else:
            steps.append(tuple(decision._replace(row=rows[decision.row]) for decision in step))
    return tuple(steps)


def read_finding(source: str, own: Sequence[Constraint] = ()) -> Saved:
    document = read_document(source, "finding")
    with located(source):
        return saved_from_json(document, own)

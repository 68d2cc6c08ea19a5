"""A finding as a file, which one command replays."""

import hashlib
import json
import shlex
import shutil
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from msgspec import Meta, Struct

from propagators.model import InputError, instance_from_json, to_json
from propagators.model.files import Json, assignment_from_json, located
from propagators.model.jsontext import check_format, read_document, shaped
from verify.generation.case import UNION, Case, Decision, K
from verify.judging.properties import ORACLES_DISAGREE, Expectation, Property, Violation
from verify.report.output import write_whole
from verify.subjects.base import Op
from verify.subjects.spec import DEFAULT_TIMEOUT, Spec

FORMAT, VERSION = "setverify-finding", 1
ONCE = "(once: it did not happen when tried again)"


class Repeats(NamedTuple):
    """The case was tried again `tries` times, and `shown` of them showed the fault."""

    shown: int = 0
    tries: int = 0

    @property
    def every_time(self) -> bool:
        return self.shown == self.tries > 0


def _bc_command() -> list[str]:
    """Words that start this very installation, whether or not its environment is activated."""
    script = shutil.which("setverify")
    if script and Path(script).parent == Path(sys.executable).parent:
        return ["setverify", "bc"]
    return [sys.executable, "-m", "verify.bc"]


def case_to_json(case: Case) -> Json:
    document = {
        "instance": to_json(case.instance),
        "steps": [[list(decision) for decision in step] for step in case.steps],
        "dive": case.dive,
        "planted": case.planted and to_json(case.planted),
        "before": [{"op": op, "instance": to_json(asked)} for op, asked in case.before],
    }
    return {key: value for key, value in document.items() if value}


@dataclass(frozen=True)
class Finding:
    """A violation, from the moment that it is seen. `note` says what went wrong while it was shrunk."""

    violation: Violation
    spec: Spec
    expectation: Expectation
    found_after: int  # instances
    repeats: Repeats = Repeats()  # noqa: RUF009
    shrunk: bool = False
    note: str = ""
    file: Path | None = None

    @property
    def convicts(self) -> bool:
        """Whether it shows the subject to be wrong. If not, it is a *suspect*, and leaves the audit open."""
        return self.violation.confirmed and self.violation.property != ORACLES_DISAGREE

    @property
    def message(self) -> str:
        (shown, tries), message = self.repeats, self.violation.message
        if shown == tries:
            return message
        return (
            f"{message} (intermittent: {shown:,} of {tries:,} more tries)" if shown else f"{message} {ONCE}"
        )

    @property
    def replay(self) -> str | None:
        if self.file is None:
            return None
        return shlex.join([*_bc_command(), "replay", str(self.file), *self.spec.flags])

    def to_json(self) -> Json:
        seen, case, spec = self.violation, self.violation.case, self.spec
        optional = {"got": seen.got, "right": seen.right, "lost": seen.lost}
        document = {
            "format": FORMAT,
            "version": VERSION,
            "property": seen.property,
            "message": self.message,
            **case_to_json(case),
            "given": to_json(seen.given) if seen.given != case.instance else None,
            **{key: to_json(item) for key, item in optional.items() if item is not None},
            "stderr": seen.stderr or None,
            "sequence": [
                {"op": op}
                | ({} if op == "pop" else {"instance": to_json(asked)})
                | {"reply": got and to_json(got)}
                for op, asked, got in seen.sequence
            ]
            or None,
            "subject": {"name": spec.name, "is_command": spec.is_command, "timeout": spec.timeout},
            "expect": self.expectation.strength,
            "require": sorted(self.expectation.required) or None,
            "repeats": self.repeats._asdict(),
            "shrunk": self.shrunk,
            "note": self.note or None,
            "found_after": self.found_after,
            "file": self.file and str(self.file),
            "replay": self.replay,
        }
        return {key: value for key, value in document.items() if value is not None}

    def file_in(self, folder: Path) -> Path:
        """Its name comes from its content, so that no other finding is overwritten."""
        document, instance = self.to_json(), self.violation.case.instance
        identity = [
            document.get(key) for key in ("instance", "steps", "before", "subject", "expect", "require")
        ]
        digest = hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:8]
        return folder / f"{instance.constraint}-{instance.kind}-{self.violation.property}-{digest}.json"

    def saved_as(self, file: Path) -> "Finding":
        lines = [f" {json.dumps(key)}: {json.dumps(value)}" for key, value in self.to_json().items()]
        write_whole(file, "{\n" + ",\n".join(lines) + "\n}\n", make_folder=True)
        return replace(self, file=file)


class _Repeats(Struct):
    shown: Annotated[int, Meta(ge=0, le=10**9)]
    tries: Annotated[int, Meta(ge=0, le=10**9)]


class _Subject(Struct, frozen=True):
    name: str
    is_command: bool = False
    timeout: float = DEFAULT_TIMEOUT


class _Request(Struct):
    op: Op
    instance: Any


class _Finding(Struct):
    property: Literal[Property, "oracles"]
    instance: Any
    expect: Literal["bc", "sound"]
    subject: _Subject = _Subject("reference")
    steps: list[list[Decision]] = []
    dive: bool = False
    planted: Any = None
    before: list[_Request] = []
    require: list[Property] = []
    repeats: _Repeats | None = None
    message: str = ""


class Saved(NamedTuple):
    """What it takes to replay a finding."""

    property: str
    case: Case
    spec: Spec
    expectation: Expectation
    repeats: Repeats


def saved_from_json(document: object) -> Saved:
    check_format(document, FORMAT, VERSION)
    raw = shaped(document, _Finding)
    with located("instance"):
        instance = instance_from_json(raw.instance)
    rows = [
        *range(len(instance.vars)),
        *[UNION] * instance.constraint.cover,
        *[K] * instance.constraint.has_k,
    ]
    for i, step in enumerate(raw.steps):
        if any(decision.row not in rows for decision in step):
            raise InputError(f"steps[{i}]: a decision names a row that the instance does not have")
    with located("planted"):
        planted = None if raw.planted is None else assignment_from_json(raw.planted)
    with located("before"):
        before = tuple((request.op, instance_from_json(request.instance)) for request in raw.before)
    case = Case(instance, tuple(map(tuple, raw.steps)), raw.dive, planted, before)
    spec = Spec(raw.subject.name, raw.subject.is_command, raw.subject.timeout)
    if raw.repeats is not None:
        repeats = Repeats(min(raw.repeats.shown, raw.repeats.tries), raw.repeats.tries)
    else:  # A file without that key was tried again once, and its message says how that went.
        repeats = Repeats(0 if ONCE in raw.message else 1, 1)
    return Saved(raw.property, case, spec, Expectation(raw.expect, frozenset(raw.require)), repeats)


def read_finding(source: str) -> Saved:
    document = read_document(source, "finding")
    with located(source):
        return saved_from_json(document)

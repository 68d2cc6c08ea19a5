"""A finding as a file, which one command replays."""

import hashlib
import json
import shlex
import shutil
import sys
from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import NamedTuple, Self

from propagators.formats import Json
from propagators.model import Target
from propagators.model.orders import SetOrder
from verify.engine.findings.fingerprint import Fingerprint, symptom_of
from verify.engine.findings.other_order import Agreement
from verify.engine.judging.properties import ORACLES_DISAGREE, Expectation, Seen
from verify.engine.subjects.spec import SubjectSpec
from verify.runtime.files import write_whole

# Version 2 adds instances with `args`, their `predicates`, the level "hybrid", and solvers as subjects.
# Version 3 adds steps that narrow a size or go to a depth, and version 4 has a whole model in place of an
# instance. A finding is written in the least version that can hold it, so that an earlier release can replay
# it.
FORMAT, VERSION = "setverify-finding", 4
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


@dataclass(frozen=True)
class Finding(ABC):
    """A violation, from the moment that it is seen. `note` says what went wrong while it was shrunk.

    It is on one constraint or on a whole model. Keeping, saving and counting it are the same for both.
    """

    violation: Seen
    spec: SubjectSpec
    expectation: Expectation
    found_after: int  # instances
    repeats: Repeats = Repeats()  # noqa: RUF009
    shrunk: bool = False
    note: str = ""
    file: Path | None = None
    other_order: Agreement | None = None

    @property
    def convicts(self) -> bool:
        """Whether it shows the subject to be wrong. If not, it is a *suspect*, and leaves the audit open."""
        return self.violation.confirmed and self.violation.property != ORACLES_DISAGREE

    @property
    def message(self) -> str:
        (shown, tries), message = self.repeats, self.violation.message
        if self.other_order is not None:
            message += f", but agrees with the {self.other_order.order} order on sets"
        rarity = f"(intermittent: {shown:,} of {tries:,} more tries)" if shown else ONCE
        return message if shown == tries else f"{message} {rarity}"

    @property
    @abstractmethod
    def target(self) -> Target: ...

    @property
    def symptom(self) -> str:
        return symptom_of(self.violation)

    @property
    @abstractmethod
    def orders(self) -> tuple[SetOrder, ...]:
        """The other orders on sets in which a solver's answer is right."""

    @property
    @abstractmethod
    def marks(self) -> frozenset[Hashable]:
        """What sets one sighting apart from another, before either is shrunk."""

    @property
    @abstractmethod
    def size(self) -> tuple[object, ...]:
        """Its place among sightings, in an order that does not depend on which worker was first."""

    @property
    @abstractmethod
    def fingerprint(self) -> Fingerprint:
        """What its case says of its fault once it is shrunk, with no further call of the subject."""

    @abstractmethod
    def may_be_of(self, fault: Fingerprint) -> bool:
        """False if it is surely of another fault."""

    @abstractmethod
    def is_of(self, fault: Fingerprint) -> bool:
        """Whether it is of this fault, as far as can be told with no further shrinking."""

    def lightened(self) -> Self:
        """Without what only its own process has a use for."""
        return self

    @property
    def _flags(self) -> list[str]:
        """The options that replay it."""
        return self.spec.flags

    @property
    def replay(self) -> str | None:
        return (
            None
            if self.file is None
            else shlex.join([*_bc_command(), "replay", str(self.file), *self._flags])
        )

    @property
    @abstractmethod
    def _suffix(self) -> str | None:
        """That of its reproducer, if it has one."""

    @property
    def reproducer(self) -> Path | None:
        """For a solver's finding, a model that stands alone."""
        return None if self.file is None or self._suffix is None else self.file.with_suffix(self._suffix)

    @abstractmethod
    def _reproducer_text(self, file: Path) -> str: ...

    @abstractmethod
    def as_known(self) -> Json:
        """Its entry in a file of known findings."""

    @abstractmethod
    def _evidence(self) -> Json:
        """The start of its file: the format, the property, the case, and what was wrong with the answer."""

    def to_json(self) -> Json:
        spec = self.spec
        route = spec.route and {
            key: x for key, x in asdict(spec.route).items() if (key, x) != ("sort", "all")
        }
        document = {
            **self._evidence(),
            "subject": {"name": spec.name, "is_command": spec.is_command, "timeout": spec.timeout}
            | ({"route": route} if route else {}),
            "expect": self.expectation.strength,
            "require": sorted(self.expectation.required) or None,
            "repeats": self.repeats._asdict(),
            "shrunk": self.shrunk,
            "note": self.note or None,
            "other_order": self.other_order and self.other_order._asdict(),
            "found_after": self.found_after,
            "file": self.file and str(self.file),
            "reproducer": self.reproducer and str(self.reproducer),
            "replay": self.replay,
        }
        return {key: value for key, value in document.items() if value is not None}

    @abstractmethod
    def _identity(self, document: Json) -> tuple[str, list[object]]:
        """The start of its file's name, and the parts of the document that tell it from other findings."""

    def file_in(self, folder: Path) -> Path:
        """Its name comes from its content, so that no other finding is overwritten."""
        start, identity = self._identity(self.to_json())
        digest = hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:8]
        return folder / f"{start}-{self.violation.property}-{digest}.json"

    def saved_as(self, file: Path) -> Self:
        lines = [f" {json.dumps(key)}: {json.dumps(value)}" for key, value in self.to_json().items()]
        write_whole(file, "{\n" + ",\n".join(lines) + "\n}\n", make_folder=True)
        saved = replace(self, file=file)
        if (model := saved.reproducer) is not None:
            write_whole(model, self._reproducer_text(model))
        return saved

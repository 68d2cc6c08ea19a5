"""Subjects by name: what the command line says, and the running subject that it stands for."""

import shlex
import sys
import threading
from dataclasses import dataclass
from importlib.util import find_spec

from propagators import decomposition, propagate, strength
from propagators.model import Constraint, InputError, Kind
from propagators.model.errors import excerpt, unknown
from propagators.reference import Strength
from verify.budget import NEVER, Deadline
from verify.oracles import ORACLES
from verify.subjects import gecode
from verify.subjects.base import Subject
from verify.subjects.local import OracleSubject, Trusted
from verify.subjects.program import Program

DEFAULT_TIMEOUT = 10.0
BUILT_IN = ("reference", "decomposition", *ORACLES, "choco", "gecode", "gecode-gcc")
_CHOCO_LIFETIME = 3000  # requests; pychoco leaks some 35 KB a model

_open: dict[tuple["Spec", int], Subject] = {}


@dataclass(frozen=True)
class Spec:
    """A built-in name or a Python callable's; or, with `is_command`, a command line."""

    name: str = "reference"
    is_command: bool = False
    timeout: float = DEFAULT_TIMEOUT

    @property
    def built_in(self) -> str | None:
        return self.name if not self.is_command and self.name in BUILT_IN else None

    @property
    def flags(self) -> list[str]:
        """The options that name this subject."""
        timeout = [] if self.timeout == DEFAULT_TIMEOUT else ["--timeout", f"{self.timeout:g}"]
        return ["--command" if self.is_command else "--propagator", self.name, *timeout]

    def claim(self, constraint: Constraint, kind: Kind) -> Strength:
        """The strength to expect when the user names none."""
        if self.built_in == "reference":
            return strength(constraint, kind)
        return "bc" if self.built_in in ORACLES else "sound"

    def prepare(self, deadline: Deadline = NEVER) -> None:
        """Raise an input error now if the subject cannot be started."""
        subject = self.subject()
        if isinstance(subject, Program):
            subject.start(deadline)

    def subject(self) -> Subject:
        """This thread's subject, which is kept from one task to the next."""
        key = (self, threading.get_ident())
        if key not in _open:
            _open[key] = self._create()
        return _open[key]

    def _create(self) -> Subject:
        # -P keeps the user's own files from shadowing our modules.
        worker = [sys.executable, "-P", "-m", "verify.subjects.worker"]
        match self.built_in:
            case "reference":
                return Trusted(propagate)
            case "decomposition":
                return Trusted(decomposition)
            case "gecode" | "gecode-gcc":
                return Program([str(gecode.built()), self.name.removeprefix("gecode-")], self.timeout)
            case "choco":
                if find_spec("pychoco") is None:
                    raise InputError('choco needs pychoco: in a clone, run pip install ".[choco]"')
                return Program([*worker, "verify.subjects.choco:Choco"], self.timeout, True, _CHOCO_LIFETIME)
            case str():
                return OracleSubject(self.name, self.timeout)
        if self.is_command:
            return Program(_words(self.name), self.timeout)
        if ":" not in self.name:
            error = unknown("propagator", self.name, BUILT_IN)
            raise InputError(f"{error} (your own is named module:function or file.py:function)")
        return Program([*worker, self.name], self.timeout, greets=True)


def _words(command: str) -> list[str]:
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"--command {excerpt(command)}: {str(error).lower()}") from None
    if not words:
        raise InputError("--command is empty")
    return words


def stop_subjects() -> None:
    """Stop every subject that this process has open."""
    while _open:
        _open.popitem()[1].stop()

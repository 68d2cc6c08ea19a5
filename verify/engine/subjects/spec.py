"""Subjects by name: what the command line says, and the running subject that it stands for."""

import os
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from pathlib import Path

from propagators import decomposition, propagate, strength
from propagators.formats.result_json import exact_level
from propagators.model import InputError, Target
from propagators.model.constraint import Level
from propagators.model.errors import excerpt, unknown
from propagators.model.orders import DEFAULT_ORDER, SetOrder
from propagators.reference import has_reference
from verify.engine.generation.model_case import ModelCase
from verify.engine.generation.models import Models
from verify.engine.subjects import choco, gecode
from verify.engine.subjects.base import Sort, Subject
from verify.engine.subjects.blackbox.route import Route
from verify.engine.subjects.blackbox.solver import BlackBox
from verify.engine.subjects.command import Command
from verify.engine.subjects.local import OracleSubject, Trusted
from verify.engine.subjects.process import command_words
from verify.engine.subjects.program import Launch, Program
from verify.engine.subjects.python import PythonProgram, worker_command
from verify.oracles import ORACLES
from verify.runtime import identity
from verify.runtime.budget import NEVER, Deadline

DEFAULT_TIMEOUT = 10.0
BUILT_IN = ("reference", "decomposition", *ORACLES, "choco", "gecode", "gecode-gcc")
SAVED_OUTPUT = "the saved output"  # the subject where a solver's answer comes from a file, and nothing is run
_CHOCO_LIFETIME = 3000  # requests; pychoco leaks some 35 KB a model

_open: dict[tuple["SubjectSpec", int], Subject] = {}  # by thread


@dataclass(frozen=True)
class SubjectSpec:
    """A built-in name or a Python callable's; or, with `is_command`, a command line.

    With a `route`, it is a solver's command or its name in MiniZinc.

    Two runs never share a subject, so a spec names its `run`, and lists that run's `targets`. On a
    cluster, the subject starts in the client's `folder`, and must have the client's `code`.
    """

    name: str = "reference"
    is_command: bool = False
    timeout: float = DEFAULT_TIMEOUT
    run: str = ""
    targets: tuple[Target, ...] = field(default=(), compare=False)
    folder: str | None = None
    code: str | None = None
    route: Route | None = None
    log: Path | None = None

    @property
    def is_saved_output(self) -> bool:
        return self.name == SAVED_OUTPUT and not (self.is_command or self.route)

    @property
    def built_in(self) -> str | None:
        return self.name if not (self.is_command or self.route) and self.name in BUILT_IN else None

    @property
    def is_pure(self) -> bool:
        """Whether it is known to give the same answer every time."""
        return self.built_in in ("reference", "decomposition", *ORACLES) or self.is_saved_output

    @property
    def flags(self) -> list[str]:
        """The options that name this subject."""
        timeout = [] if self.timeout == DEFAULT_TIMEOUT else ["--timeout", f"{self.timeout:g}"]
        if self.is_saved_output:
            return []
        if self.route is not None:
            return [*self.route.flags(self.name), *timeout]
        return ["--command" if self.is_command else "--propagator", self.name, *timeout]

    @property
    def source(self) -> Models | None:
        """The source of its cases, if they are not those for a propagator."""
        return None if self.route is None else Models(offsets=self.route.language == "minizinc")

    def of_sort(self, sort: Sort) -> "SubjectSpec":
        return self if self.route is None else replace(self, route=replace(self.route, sort=sort))

    def claim(self, target: Target) -> Level:
        """The strength to expect when the user names none."""
        if self.built_in == "reference" and has_reference(target.constraint):
            return strength(*target)
        return exact_level(target.constraint) if self.built_in in ORACLES else "sound"

    @property
    def set_order(self) -> SetOrder:
        """The order on sets that the subject documents. Choco's is that of sorted lists, as is MiniZinc's."""
        return "characteristic" if self.built_in == "gecode" else DEFAULT_ORDER

    def has(self, targets: Sequence[Target]) -> list[Target]:
        """The targets, without those that a built-in subject is known to lack."""
        if self.built_in == "reference":
            return [each for each in targets if has_reference(each.constraint)]
        if self.built_in not in ("choco", "gecode"):
            return list(targets)
        has = gecode.words_for if self.built_in == "gecode" else choco.maker_of
        return [each for each in targets if each.kind == "set" and has(each.constraint)]

    def check_takes(self, case: ModelCase, source: str) -> None:
        """Refuse the whole model in `source`, if this subject cannot answer it."""
        if self.route is None and not (self.is_saved_output and case.output is not None):
            raise InputError(
                f'{source}: a whole model needs a solver: give --flatzinc "CMD" or --minizinc SOLVER'
            )
        if self.route is not None and self.route.language == "flatzinc" and case.model.suffix == ".mzn":
            raise InputError(f"{source}: this model is MiniZinc, so name its solver with --minizinc")

    def prepare(self, deadline: Deadline = NEVER) -> str:
        """Raise an input error now if the subject cannot be started. Returns a warning, if there is one."""
        subject = None if self.is_saved_output else self.subject()
        if isinstance(subject, Program):
            subject.start(deadline)
        return subject.warning if isinstance(subject, PythonProgram) else ""

    def for_cluster(self, deadline: Deadline) -> "SubjectSpec":
        if self.built_in:
            return self
        return replace(self, folder=os.getcwd(), code=self.code_of(self.subject(), deadline))

    def code_of(self, subject: Subject, deadline: Deadline = NEVER) -> str:
        """A digest of the modules that a Python subject loads, or of the files that a command names."""
        if self.built_in or not isinstance(subject, Program):
            return ""
        if isinstance(subject, PythonProgram):
            subject.start(deadline)
            return subject.code
        folder = Path(subject.launch.folder or "")
        named = [folder / file for file in identity.named_files(self.name, True)]
        return identity.digest_of([*named, *identity.other_code(self.name, folder)])

    def subject(self, deadline: Deadline = NEVER) -> Subject:
        """This thread's subject, which is kept from one task of the run to the next."""
        key = (self, threading.get_ident())
        if key not in _open:
            subject = self._create()
            if self.code is not None and self.code_of(subject, deadline) != self.code:
                subject.stop()
                raise InputError(
                    f"a worker has other code for {excerpt(self.name, 200)} than this machine has; "
                    "give every worker the same files, at the same path"
                )
            _open[key] = subject
        return _open[key]

    def _create(self) -> Subject:
        folder = self.folder if self.folder and os.path.isdir(self.folder) else None
        launch = Launch([], self.timeout, folder, self.targets, log=self.log)
        if self.route is not None:
            return BlackBox(self.name, self.route, self.timeout, folder, self.log)
        match self.built_in:
            case "reference":
                return Trusted(propagate)
            case "decomposition":
                return Trusted(decomposition)
            case "gecode" | "gecode-gcc":
                argv = [str(gecode.built()), self.name.removeprefix("gecode-")]
                return gecode.Adapter(replace(launch, argv=argv))
            case "choco":
                if find_spec("pychoco") is None:
                    raise InputError('choco needs pychoco: in a clone, run pip install ".[choco]"')
                argv = worker_command("verify.engine.subjects.choco.adapter:Choco")
                return PythonProgram(replace(launch, argv=argv, lifetime=_CHOCO_LIFETIME))
            case str():
                return OracleSubject(self.name, self.timeout)
        if self.is_command:
            return Command(replace(launch, argv=command_words(self.name, "--command")))
        if ":" not in self.name:
            error = unknown("propagator", self.name, BUILT_IN)
            raise InputError(f"{error} (your own is named module:function or file.py:function)")
        return PythonProgram(replace(launch, argv=worker_command(self.name)))


def stop_subjects(run: str | None = None) -> None:
    """Stop the subjects of one run, none of whose tasks may be running; by default, this thread's."""
    for spec, thread in list(_open):
        if spec.run == run or (run is None and thread == threading.get_ident()):
            _open.pop((spec, thread)).stop()

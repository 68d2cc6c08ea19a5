"""The ways in which a test may give a propagator, each turned into a subject."""

import os
import shlex
from dataclasses import dataclass, field

from propagators.model import InputError, Target
from propagators.model.catalogue import borrows_a_name
from verify.engine.subjects.base import Subject
from verify.engine.subjects.local import PythonObject
from verify.engine.subjects.spec import SubjectSpec
from verify.runtime.budget import NEVER, Deadline


@dataclass(frozen=True)
class _InProcess(SubjectSpec):
    held: Subject = field(kw_only=True)

    @property
    def built_in(self) -> None:
        return None

    def subject(self, deadline: Deadline = NEVER) -> Subject:
        return self.held


def spec_of(propagator: object, target: Target | None = None) -> SubjectSpec:
    """A string is a name as on the command line, and a list is a program. All else runs in this process."""
    if isinstance(propagator, str):
        spec = SubjectSpec(propagator)
    elif isinstance(propagator, list | tuple):
        spec = SubjectSpec(shlex.join(map(os.fspath, propagator)), is_command=True)
    else:
        name = getattr(propagator, "__name__", type(propagator).__name__)
        return _InProcess(name, held=PythonObject(propagator))
    constraint = None if target is None else target.constraint
    if spec.is_command and constraint is not None and borrows_a_name(constraint):
        # A program is told only the constraint's name, and would be blamed for taking it at its word.
        raise InputError(f"a program would take {constraint} for the catalogue's; give yours another name")
    return spec

"""Subjects that run in this process: the built-in propagators, and functions given to `verify.testing`."""

import os
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from propagators.formats import Json, to_json
from propagators.formats.result_json import is_well_formed, result_from_json
from propagators.model import UNDECIDED, UNSUPPORTED, InputError, Instance, Result
from propagators.model.errors import excerpt
from verify.engine.generation.case import Op
from verify.engine.subjects.base import Subject, Unresponsive
from verify.oracles import oracle_named, takes
from verify.runtime.budget import NEVER, Deadline, OutOfBudget

_OURS = (__file__, os.path.join(os.path.dirname(__file__), "worker.py"))
SHARE_BEYOND_REACH = 0.05  # of the timeout. There, an oracle answers either at once or after minutes.

Reach = Callable[[Instance, str], bool]  # whether the oracle of this name suits an instance


class Trusted(Subject):
    """A built-in function. It keeps no state, and its answers have the right shape."""

    def __init__(self, function: Callable[[Instance], Result]) -> None:
        super().__init__()
        self.function = function

    def ask(self, op: Op, instance: Instance, deadline: Deadline = NEVER) -> Result:
        deadline.check()
        if op != "propagate":
            return UNSUPPORTED
        return next(self.propagate_all([instance]))

    def propagate_all(self, instances: Iterable[Instance], deadline: Deadline = NEVER) -> Iterator[Result]:
        deadline.check()
        listed = list(instances)  # An error in making them is not the function's.
        try:
            yield from map(self.function, listed)
        except (OutOfBudget, MemoryError):
            raise
        except Exception as error:
            raise _crash(error) from error


class OracleSubject(Subject):
    """An oracle, asked as if it were a propagator."""

    def __init__(self, name: str, timeout: float, reaches: Reach = lambda instance, name: True) -> None:
        super().__init__()
        self.name, self.oracle, self.timeout, self.reaches = name, oracle_named(name), timeout, reaches

    def hurried(self, reaches: Reach) -> "OracleSubject":
        """One that soon gives up on an instance beyond its reach, where another instance will do as well."""
        return OracleSubject(self.name, self.timeout, reaches)

    def ask(self, op: Op, instance: Instance, deadline: Deadline = NEVER) -> Result:
        if op != "propagate" or not takes(self.name, instance):
            return UNSUPPORTED
        share = 1 if self.reaches(instance, self.name) else SHARE_BEYOND_REACH
        try:
            return self.oracle.bounds(instance, deadline.capped(share * self.timeout))
        except OutOfBudget:
            deadline.check()
            return UNDECIDED


class PythonObject(Subject):
    """A user's function; or an object or class with `propagate`, and perhaps `post`, `push` and `pop`."""

    def __init__(self, propagator: Any) -> None:
        super().__init__()
        self.propagator = propagator
        self.target = propagator() if isinstance(propagator, type) else propagator
        if not (callable(self.target) or hasattr(self.target, "propagate") or hasattr(self.target, "post")):
            raise InputError(f"{excerpt(propagator)} is not a function, and has no method `propagate`")

    def reply(self, op: str, instance: Instance | None) -> Result | Json:
        """What the user's code returns."""
        method = getattr(self.target, op, None)
        if op == "propagate" and method is None:
            method = self.target if callable(self.target) else self.target.post
        if method is None:
            return UNSUPPORTED
        answer = method() if op == "pop" else method(instance)
        if isinstance(answer, Result):
            return answer
        if not isinstance(answer, Mapping):
            raise TypeError(f"a propagator returns a Result, or its JSON form; got {excerpt(answer)}")
        return dict(answer)

    def ask(self, op: Op, instance: Instance, deadline: Deadline = NEVER) -> Result:
        deadline.check()
        self.history.append((op, instance))
        try:
            answer = self.reply(op, instance)
        except OutOfBudget:
            raise
        except (Exception, SystemExit) as error:
            raise _crash(error) from error
        if isinstance(answer, Result) and is_well_formed(answer, instance):
            return answer
        try:
            return result_from_json(to_json(answer) if isinstance(answer, Result) else answer, instance)
        except InputError as error:
            raise Unresponsive(f"answered nonsense: {error}") from None

    def stop(self) -> None:
        """Only a class can be started afresh. A function or an object keeps whatever state it has."""
        if isinstance(self.propagator, type) and self.history:
            self.target = self.propagator()
        self.history.clear()


def traceback_of(error: BaseException) -> str:
    """The subject's last few frames, and the error."""
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename not in _OURS]
    return "".join([*traceback.format_list(frames[-3:]), *traceback.format_exception_only(error)])


def _crash(error: BaseException) -> Unresponsive:
    return Unresponsive(f"raised {type(error).__name__}", traceback_of(error))

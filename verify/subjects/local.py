"""Subjects that run in this process: the built-in propagators, and functions given to `verify.testing`."""

import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from typing import Any

from propagators.model import UNDECIDED, UNSUPPORTED, Bounds, InputError, Instance, Result, to_json
from propagators.model.errors import excerpt
from propagators.model.files import result_from_json
from verify.budget import NEVER, Deadline, OutOfBudget
from verify.oracles import oracle_named
from verify.subjects.base import Op, Subject, Unresponsive


class Trusted(Subject):
    """A built-in function. It keeps no state, and its answers have the right shape."""

    def __init__(self, function: Callable[[Instance], Result]) -> None:
        self.function = function

    def ask(self, op: Op, instance: Instance, deadline: Deadline = NEVER) -> Result:
        deadline.check()
        if op != "propagate":
            return UNSUPPORTED
        with deadline.alarm() if len(instance.vars) > 100 else nullcontext():
            return next(self.propagate_all([instance]))

    def propagate_all(self, instances: Sequence[Instance], deadline: Deadline = NEVER) -> Iterator[Result]:
        deadline.check()
        try:
            yield from map(self.function, instances)
        except OutOfBudget:
            raise
        except Exception as error:
            raise _crash(error) from error


class OracleSubject(Subject):
    """An oracle, asked as if it were a propagator."""

    def __init__(self, name: str, timeout: float) -> None:
        self.oracle, self.timeout = oracle_named(name), timeout

    def ask(self, op: Op, instance: Instance, deadline: Deadline = NEVER) -> Result:
        if op != "propagate":
            return UNSUPPORTED
        try:
            return self.oracle.bounds(instance, deadline.capped(self.timeout))
        except OutOfBudget:
            deadline.check()
            return UNDECIDED


class PythonObject(Subject):
    """A user's function; or an object or class with `propagate`, and perhaps `post`, `push` and `pop`."""

    def __init__(self, propagator: Any) -> None:
        self.target = propagator() if isinstance(propagator, type) else propagator
        if not (callable(self.target) or hasattr(self.target, "propagate") or hasattr(self.target, "post")):
            raise InputError(f"{excerpt(propagator)} is not a function, and has no method `propagate`")

    def reply(self, op: str, instance: Instance | None) -> object:
        """What the user's code returns, in JSON form if it is a `Result`."""
        method = getattr(self.target, op, None)
        if op == "propagate" and method is None:
            method = self.target if callable(self.target) else self.target.post
        if method is None:
            return to_json(UNSUPPORTED)
        answer = method() if op == "pop" else method(instance)
        if isinstance(answer, Result) and all(isinstance(row, Bounds) for row in answer.rows):
            return to_json(answer)
        if not isinstance(answer, Mapping):
            raise TypeError(
                f"a propagator returns a Result of Bounds, or its JSON form; got {excerpt(answer)}"
            )
        return dict(answer)

    def ask(self, op: Op, instance: Instance, deadline: Deadline = NEVER) -> Result:
        deadline.check()
        try:
            answer = self.reply(op, instance)
        except (Exception, SystemExit) as error:
            raise _crash(error) from error
        try:
            return result_from_json(answer, instance)
        except InputError as error:
            raise Unresponsive(f"answered nonsense: {error}") from None


def _crash(error: BaseException) -> Unresponsive:
    trace = traceback.format_exception(type(error), error, error.__traceback__, limit=-3)
    return Unresponsive(f"raised {type(error).__name__}", "".join(trace))

"""A Python propagator in a process of its own, served by `verify.engine.subjects.worker`."""

import json
import sys
from functools import lru_cache

from propagators.formats import Json
from propagators.formats.constraint_json import constraint_to_json
from propagators.model import Constraint, InputError, Instance, Result
from verify.engine.generation.case import Op
from verify.engine.subjects.base import Unresponsive
from verify.engine.subjects.process import Process
from verify.engine.subjects.program import REPLY_BYTES, Program
from verify.runtime.budget import NEVER, Deadline
from verify.runtime.predicates import named_function

LOAD_SECONDS = 60.0  # for importing the subject, which may bring large libraries


class WorkerFailed(Exception):
    """Our own code in the worker went wrong. The subject is not to blame."""


def worker_command(target: str) -> list[str]:
    """With -P, Python keeps the current folder off the path until our own modules are loaded."""
    return [sys.executable, "-P", "-m", "verify.engine.subjects.worker", target]


@lru_cache(maxsize=256)
def _description(constraint: Constraint) -> str:
    """It is text, so that the worker can remember what each description stands for."""
    named = named_function(constraint)
    return json.dumps(constraint_to_json(constraint, named and [named.where, named.name, named.folder]))


class PythonProgram(Program):
    """The worker first writes one line, to say that it is ready or why it cannot be.

    `code` is then a digest of the user's modules that it loaded, and `warning` anything doubtful about them.
    """

    code = warning = ""
    _overhead = 1e-6  # Our worker reads a request and writes a reply at a megabyte a second, or faster.

    def start(self, deadline: Deadline = NEVER) -> Process:
        if self._process is not None:
            return self._process
        process = super().start(deadline)
        try:
            line = self._line(process, deadline, max(LOAD_SECONDS, self.launch.timeout), REPLY_BYTES)
            greeting = json.loads(line)
        except Unresponsive as trouble:
            cause = f"the subject did not load: it {trouble.reason}"
            raise InputError(f"{cause}\n{trouble.stderr}".strip()) from None
        except BaseException:
            self.stop()
            raise
        if "error" in greeting:
            raise InputError(f"{greeting['error']}\n{self._kill()}".strip())
        self.code, self.warning = greeting["code"], greeting["warning"]
        return process

    def _message(self, op: Op, instance: Instance) -> Json:
        return super()._message(op, instance) | {"constraint": _description(instance.constraint)}

    def _result(self, line: bytes, instance: Instance) -> Result:
        if line.startswith(b'{"our fault"'):
            self.stop()
            raise WorkerFailed(json.loads(line)["our fault"])
        return super()._result(line, instance)

"""Serves a Python propagator over the line protocol, so that its crashes and hangs stay its own."""

import gc
import json
import os
import sys
from functools import lru_cache, partial
from typing import NoReturn

from propagators.formats import to_json
from propagators.formats.constraint_json import constraint_from_json, sent_instance
from propagators.formats.jsontext import from_own_line, line_of
from propagators.model import Constraint, InputError, Multiset, Result
from verify.engine.subjects.loading import Loader
from verify.engine.subjects.local import PythonObject, traceback_of
from verify.runtime.predicates import NamedFunction, why_not_loaded
from verify.runtime.startup import USUAL_THRESHOLDS


def _out_of_reach(*_: object) -> NoReturn:
    raise InputError("it is no function at the top of a module, so the subject's process cannot call it")


@lru_cache(maxsize=256)
def _described(text: str) -> Constraint:
    """A user's predicate is loaded only if the subject calls it, as through `satisfies` or an oracle."""
    return constraint_from_json(json.loads(text), lambda at: NamedFunction(*at) if at else _out_of_reach)


def _plain(item: object) -> object:
    """Sets and NumPy integers in a reply, as JSON has them."""
    if isinstance(item, Multiset | set | frozenset):
        return sorted(item)
    if isinstance(item, range):
        return list(item)
    if hasattr(item, "__index__"):
        return item.__index__()
    raise TypeError(f"a result cannot hold a {type(item).__name__}")


def serve(target: str) -> None:
    # The protocol moves to private descriptors: the subject may print, or read, as it likes.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    say = partial(print, file=replies, flush=True)
    gc.freeze()  # The collector leaves our modules alone, and treats the subject as it would anywhere.
    gc.set_threshold(*USUAL_THRESHOLDS)
    loader = Loader(target)
    try:
        subject = PythonObject(loader.load())
    except (Exception, SystemExit) as error:
        say(json.dumps({"error": f"cannot load {target}: {why_not_loaded(error)}"}))
        return
    say(json.dumps({"code": loader.digest(), "warning": loader.warning()}))
    for line in requests:
        try:
            request = from_own_line(line)
            constraint = _described(request["constraint"])
            instance = sent_instance(request["instance"], constraint) if "instance" in request else None
        except Exception as error:
            say(json.dumps({"our fault": f"the worker could not read a request: {error!r}"}))
            return
        try:
            answer = subject.reply(request["op"], instance)
            if isinstance(answer, Result):
                reply = line_of(to_json(answer)).decode()
            else:
                reply = json.dumps(answer, default=_plain)
        except SystemExit:
            raise
        except BaseException as error:
            sys.exit(traceback_of(error))
        say(reply)


if __name__ == "__main__":
    serve(sys.argv[1])

"""Serves a Python propagator over the line protocol, so that its crashes and hangs stay its own."""

import json
import os
import sys

from propagators.formats import to_json
from propagators.model import Multiset, Result
from verify.engine.subjects.loading import Loader
from verify.engine.subjects.local import PythonObject, traceback_of
from verify.engine.subjects.transfer import instance_in
from verify.runtime.predicates import why_not_loaded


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
    requests, replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr

    def say(line: str) -> None:
        replies.write(line + "\n")
        replies.flush()

    loader = Loader(target)
    try:
        subject = PythonObject(loader.load())
    except (Exception, SystemExit) as error:
        say(json.dumps({"error": f"cannot load {target}: {why_not_loaded(error)}"}))
        return
    say(json.dumps({"code": loader.digest(), "warning": loader.warning()}))
    for line in requests:
        try:
            request = json.loads(line)
            instance = instance_in(request) if "instance" in request else None
        except Exception as error:
            say(json.dumps({"our fault": f"the worker could not read a request: {error!r}"}))
            return
        try:
            answer = subject.reply(request["op"], instance)
            reply = json.dumps(to_json(answer) if isinstance(answer, Result) else answer, default=_plain)
        except SystemExit:
            raise
        except BaseException as error:
            sys.exit(traceback_of(error))
        say(reply)


if __name__ == "__main__":
    serve(sys.argv[1])

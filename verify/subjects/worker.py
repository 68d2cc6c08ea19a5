"""Serves a Python propagator over the line protocol, so that its crashes and hangs stay its own."""

import json
import os
import sys
import traceback
from typing import Any

from propagators.model import Bounds, Constraint, InputError, Instance, Multiset, Var
from verify.subjects.loading import Loader
from verify.subjects.local import PythonObject, traceback_of


def _plain(item: object) -> object:
    """Sets and NumPy integers in a reply, as JSON has them."""
    if isinstance(item, Multiset | set | frozenset):
        return sorted(item)
    if hasattr(item, "__index__"):
        return item.__index__()
    raise TypeError(f"a result cannot hold a {type(item).__name__}")


def _instance(request: dict[str, Any]) -> Instance | None:
    """The sender has checked the instance, and the limits on a file's size do not apply to it."""
    if (document := request.get("instance")) is None:
        return None
    return Instance(
        Constraint(**request["constraint"]),
        [Var(**fields) for fields in document["vars"]],
        kind=document["kind"],
        union=Bounds(**document["union"]) if "union" in document else None,
        k=document.get("k"),
    )


def _why_not_loaded(error: BaseException) -> str:
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.name == "<module>"]
    return cause + (f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else "")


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
        say(json.dumps({"error": f"cannot load {target}: {_why_not_loaded(error)}"}))
        return
    say(json.dumps({"code": loader.digest(), "warning": loader.warning()}))
    for line in requests:
        try:
            request = json.loads(line)
            instance = _instance(request)
        except Exception as error:
            say(json.dumps({"our fault": f"the worker could not read a request: {error!r}"}))
            return
        try:
            reply = json.dumps(subject.reply(request["op"], instance), default=_plain)
        except SystemExit:
            raise
        except BaseException as error:
            sys.exit(traceback_of(error))
        say(reply)


if __name__ == "__main__":
    serve(sys.argv[1])

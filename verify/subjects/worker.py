"""Serves a Python propagator over the line protocol, so that its crashes and hangs stay its own."""

import json
import os
import sys
import traceback
from functools import reduce
from importlib import import_module, util
from pathlib import Path

from propagators.model import InputError, Multiset, instance_from_json
from verify.subjects.local import PythonObject


def load(target: str) -> object:
    """The object named by `module:name` or `file.py:name`."""
    where, _, name = target.rpartition(":")
    if where.endswith(".py"):
        path = Path(where).resolve()
        if not path.is_file():
            raise InputError(f"there is no file {where}")
        sys.path.insert(0, str(path.parent))
        spec = util.spec_from_file_location(path.stem if path.stem not in sys.modules else "_subject", path)
        assert spec and spec.loader
        module = sys.modules[spec.name] = util.module_from_spec(spec)
        spec.loader.exec_module(module)
    else:
        module = import_module(where)
    try:
        return reduce(getattr, name.split("."), module)
    except AttributeError:
        raise InputError(f"{where} has no {name!r}") from None


def _plain(item: object) -> object:
    """Sets and NumPy integers in a reply, as JSON has them."""
    if isinstance(item, Multiset | set | frozenset):
        return sorted(item)
    if hasattr(item, "__index__"):
        return item.__index__()
    raise TypeError(f"a result cannot hold a {type(item).__name__}")


def serve(target: str) -> None:
    # The protocol moves to private descriptors: the subject may print, or read, as it likes.
    requests, replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    sys.path.append(os.getcwd())

    def say(message: object) -> None:
        replies.write(json.dumps(message, default=_plain) + "\n")
        replies.flush()

    try:
        subject = PythonObject(load(target))
    except Exception as error:
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.name == "<module>"]
        place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
        say({"error": f"cannot load {target}: {cause}{place}"})
        return
    say({"ready": True})
    for line in requests:
        request = json.loads(line)
        instance = instance_from_json(request["instance"]) if "instance" in request else None
        try:
            say(subject.reply(request["op"], instance))
        except Exception as error:
            traceback.print_exception(error, limit=-3)
            sys.exit(1)


if __name__ == "__main__":
    serve(sys.argv[1])

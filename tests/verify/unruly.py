"""A program for `disjoint` that misbehaves, as its first argument says, on two or more variables."""

import json
import os
import subprocess
import sys
import time

from propagators import instance_from_json, propagate, to_json

how, previous = sys.argv[1], None
for line in sys.stdin:
    request = json.loads(line)
    if request["op"] != "propagate":
        print('{"status": "unsupported"}', flush=True)
        continue
    instance = instance_from_json(request["instance"])
    reply = json.dumps(to_json(propagate(instance)))
    if how == "chatty":
        print("x" * 100_000, file=sys.stderr)
    elif how == "remembers":
        reply = '{"status": "failed"}' if previous == 5 != len(instance.vars) else reply
        previous = len(instance.vars)
    elif how == "one-domain":
        if [list(var.ub) for var in instance.vars] == [[1, 2], [2]] and not any(
            var.lb for var in instance.vars
        ):
            sys.exit("that one")
    elif len(instance.vars) > 1:
        print("last words \x1b[31m<b>", file=sys.stderr, flush=True)
        if how == "crash":
            os.abort()
        if how == "hang":
            subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)", *sys.argv[2:]])
            time.sleep(300)
        while how == "flood":
            sys.stdout.write("x" * 65536)
        reply = {
            "garbage": "\x1b[2Jhello",
            "shape": '{"status": "consistent", "vars": []}',
            "deep": "[" * 99_999,
        }.get(how, f"{reply}\n{reply}")
    sys.stdout.write(reply + "\n")
    sys.stdout.flush()

"""A program for `disjoint` that misbehaves, as its first argument says, on two or more variables.

Shrinking starts it again after every fault, so it takes only sets, and imports nothing of ours.
"""

import json
import os
import subprocess
import sys
import time


def disjoint(variables):
    taken = [v for var in variables for v in var["lb"]]
    if len(taken) > len(once := set(taken)):
        return {"status": "failed"}
    bounds = [{"lb": var["lb"], "ub": sorted(set(var["ub"]) - once | set(var["lb"]))} for var in variables]
    return {"status": "consistent", "vars": bounds}


how, previous = sys.argv[1], None
for line in sys.stdin:
    request = json.loads(line)
    if request["op"] != "propagate":
        print('{"status": "unsupported"}', flush=True)
        continue
    variables = request["instance"]["vars"]
    reply = json.dumps(disjoint(variables))
    if how == "chatty":
        print("x" * 100_000, file=sys.stderr)
    elif how == "remembers":
        reply = '{"status": "failed"}' if previous == 5 != len(variables) else reply
        previous = len(variables)
    elif how == "one-domain":
        if variables == [{"lb": [], "ub": [1, 2]}, {"lb": [], "ub": [2]}]:
            sys.exit("that one")
    elif len(variables) > 1:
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

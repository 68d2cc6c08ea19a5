"""The constraint `least` of my_constraint.py, behind the line protocol, with only the standard library.

With the argument `hasty`, it has a fault. Try:

setverify bc audit --constraint examples/my_constraint.py:least --command "python3 examples/least_protocol.py"
"""

import json
import sys
from typing import Any

FAILED = {"status": "failed"}


def propagate(instance: dict[str, Any]) -> dict[str, Any]:
    if instance["constraint"] != "least":
        return {"status": "unsupported"}
    # An argument is a variable's name, or a constant. We treat a constant as a variable that is fixed.
    variables = {var["name"]: var for var in instance["vars"]}
    first, second = instance["args"]
    s = variables[first] if isinstance(first, str) else {"lb": first["set"], "ub": first["set"]}
    x = variables[second] if isinstance(second, str) else {"dom": [second]}

    x["dom"] = [v for v in x["dom"] if v in s["ub"] and all(v <= member for member in s["lb"])]
    if not x["dom"]:
        return FAILED
    s["ub"] = [v for v in s["ub"] if v >= x["dom"][0]]
    if len(x["dom"]) == 1 or "hasty" in sys.argv:
        s["lb"] = sorted({*s["lb"], x["dom"][0]})

    # A set may have a size. A propagator need not prune with it, but must reject a value that breaks it.
    low, high = s.get("card", (0, len(s["ub"])))
    if len(s["ub"]) < low or len(s["lb"]) > high:
        return FAILED
    return {"status": "consistent", "vars": instance["vars"]}


for line in sys.stdin:
    request = json.loads(line)
    reply = propagate(request["instance"]) if request["op"] == "propagate" else {"status": "unsupported"}
    print(json.dumps(reply), flush=True)

"""`disjoint` on sets, behind the line protocol, with nothing but the standard library. Try:

setverify bc audit --command "python3 examples/line_protocol.py" --constraint disjoint --expect bc
"""

import json
import sys
from typing import Any


def propagate(instance: dict[str, Any]) -> dict[str, Any]:
    if (instance["constraint"], instance["kind"]) != ("disjoint", "set"):
        return {"status": "unsupported"}
    taken = [v for var in instance["vars"] for v in var["lb"]]
    if len(set(taken)) < len(taken):
        return {"status": "failed"}
    bounds = [
        {"lb": var["lb"], "ub": [v for v in var["ub"] if v in var["lb"] or v not in taken]}
        for var in instance["vars"]
    ]
    return {"status": "consistent", "vars": bounds}


for line in sys.stdin:
    request = json.loads(line)
    reply = propagate(request["instance"]) if request["op"] == "propagate" else {"status": "unsupported"}
    print(json.dumps(reply), flush=True)

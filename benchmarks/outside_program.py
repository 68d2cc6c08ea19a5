"""The reference propagator as an outside program, which `benchmarks.auditing` audits."""

import json
import sys

from propagators import Result, instance_from_json, propagate, to_json

trail: list[Result] = []
for line in sys.stdin:
    request = json.loads(line)
    if request["op"] == "pop":
        trail.pop()
    else:
        result = propagate(instance_from_json(request["instance"]))
        trail = [*trail, result] if request["op"] == "push" else [result]
    print(json.dumps(to_json(trail[-1])), flush=True)

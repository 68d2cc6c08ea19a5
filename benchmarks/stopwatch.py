"""`python stopwatch.py FAULTS.py SEED` times the audit until it first sees each planted fault.

It runs on today's code and on the first release's, whichever is on the path. The subject runs in this
process, and the libraries are loaded before the clock starts. It prints a JSON object of seconds.
"""

import json
import runpy
import sys
import time
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from math import inf
from typing import Any, NoReturn

LIMIT = 15.0  # seconds, after which a fault counts as missed


class Seen(BaseException):
    """Ends an audit at its first wrong answer."""


def _stop(*_: object) -> NoReturn:
    raise Seen


def audit_today(fault: Any, seed: int) -> None:
    from propagators.model import Target
    from propagators.model.catalogue import as_constraint
    from verify.engine.audit.lane import run_audits
    from verify.engine.findings.keeper import Keeper
    from verify.engine.runs.settings import Settings
    from verify.engine.workers import Workers
    from verify.runtime.budget import Deadline
    from verify.testing.subjects import spec_of

    settings = Settings(spec_of(fault.subject), fault.expect, seed=seed, deadline=Deadline.after(LIMIT))
    audit = settings.audit(Target(as_constraint(fault.name), fault.kind))
    run_audits(settings, [audit], inf, Workers(), Keeper(on_seen=_stop))


def audit_at_first_release(fault: Any, seed: int) -> None:
    runner: Any = import_module("verify.engine.audit.runner")
    runner.Sighting = _stop
    spec = import_module("verify.testing.assertions")._spec(fault.subject)
    settings = runner.Settings(spec, fault.expect, seed=seed, deadline=runner.Deadline.after(LIMIT))
    pair = import_module("propagators").CONSTRAINTS[fault.name], fault.kind
    runner.run_audits(settings, {pair: []}, inf, runner.Workers())


def seconds_until_seen(audit: Callable[[Any, int], None], fault: Any, seed: int) -> float:
    began = time.perf_counter()
    try:
        audit(fault, seed)
    except Seen:
        return time.perf_counter() - began
    return inf


def main(file: str, seed: int) -> None:
    is_today = find_spec("verify.engine") is not None
    audit, faults = audit_today if is_today else audit_at_first_release, runpy.run_path(file)["FAULTS"]
    for oracle in ("sat", "smt"):
        import_module("verify.oracles").oracle_named(oracle)
    seconds_until_seen(audit, next(iter(faults.values())), seed + 1000)
    print(json.dumps({name: seconds_until_seen(audit, fault, seed) for name, fault in faults.items()}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))

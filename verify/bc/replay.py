"""`setverify bc replay`."""

import shlex
from contextlib import suppress
from dataclasses import replace
from typing import Annotated

import typer

from propagators.model import InputError
from verify import cli
from verify.bc import options, targets
from verify.budget import OutOfBudget
from verify.engine import replay as replaying
from verify.engine.record import Audit
from verify.findings.pytest_case import pytest_case
from verify.findings.saved import read_finding
from verify.report.audits import audit_report
from verify.report.model import counted
from verify.workers import workers


def replay(
    file: Annotated[str, typer.Argument(metavar="FINDING", help="A file that an audit or a sweep saved.")],
    constraint: options.Predicates = None,
    propagator: options.Propagator = None,
    command: options.Command = None,
    budget: cli.Budget = None,
    timeout: options.Timeout = None,
    as_pytest: Annotated[bool, typer.Option("--pytest", help="Print it as a pytest case instead.")] = False,
    as_json: cli.Json = False,
) -> None:
    """Run a saved finding again. Exits 1 while the fault is there, and 0 once it is mended.

    A fault that comes and goes is tried many times. If that is not enough to tell, the status is 3.

    \b
    Example:
      setverify bc replay examples/finding.json --propagator decomposition
    """
    saved = read_finding(file, targets.constraints_from(constraint))
    spec = options.spec_from(propagator, command, timeout)
    if propagator is None and command is None:
        if not (saved.spec.built_in or as_pytest):
            flags = shlex.join(saved.spec.flags)
            raise InputError(f"{file}: code that a file names is never run unasked; to run it, add: {flags}")
        spec = replace(saved.spec, timeout=spec.timeout)
    if as_pytest:
        print(pytest_case(saved, spec), end="")
        return

    deadline, instance = cli.start_clock(budget), saved.case.instance
    audit = Audit(instance.target, saved.expectation)
    with workers(), suppress(OutOfBudget):
        options.prepare(spec, deadline)
        audit = replaying.replay(spec, saved, deadline, cross_check=True)
    tries = audit.details.get("tries", 1)
    scope = "the saved case" if tries == 1 else f"the saved case, tried {counted(tries, 'time')}"
    report = audit_report(f"Replay against {spec.name}", [audit], scope, {"subject": spec.name})
    cli.Outputs(as_json).deliver(replace(report, tables=[]))

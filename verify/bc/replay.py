"""`setverify bc replay`."""

import shlex
from dataclasses import replace
from typing import Annotated

import typer

from propagators.model import InputError
from verify import cli
from verify.audit.presentation import audit_report
from verify.bc import options
from verify.budget import Deadline
from verify.findings.finding import read_finding
from verify.findings.pytest_case import pytest_case
from verify.findings.refine import reexamine
from verify.workers import workers


def replay(
    file: Annotated[str, typer.Argument(metavar="FINDING", help="A file that an audit or a sweep saved.")],
    propagator: options.Propagator = None,
    command: options.Command = None,
    budget: cli.Budget = None,
    timeout: options.Timeout = None,
    as_pytest: Annotated[bool, typer.Option("--pytest", help="Print it as a pytest case instead.")] = False,
    as_json: cli.Json = False,
) -> None:
    """Run a saved finding again. Exits 1 while the fault is there, and 0 once it is mended.

    \b
    Example:
      setverify bc replay examples/finding.json --propagator decomposition
    """
    saved = read_finding(file)
    spec = options.spec_from(propagator, command, timeout, None)
    if propagator is None and command is None:
        if not (saved.spec.built_in or as_pytest):
            flags = shlex.join(saved.spec.flags)
            raise InputError(f"{file}: code that a file names is never run unasked; to run it, add: {flags}")
        spec = replace(saved.spec, timeout=spec.timeout)
    if as_pytest:
        print(pytest_case(saved, spec), end="")
        return

    with workers():
        spec.prepare()
        audit = reexamine(spec, saved.expect, saved.case, Deadline.after(budget), cross_check=True)
    report = audit_report(f"Replay against {spec.name}", [audit], "the saved case", {"subject": spec.name})
    cli.Outputs(as_json).deliver(replace(report, tables=[]))

"""`setverify bc replay`."""

import shlex
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from propagators.model import InputError
from verify import cli
from verify.cli import options, subjects, targets
from verify.engine.findings.pytest_case import pytest_case
from verify.engine.findings.saved import read_finding
from verify.engine.generation.model_case import ModelCase
from verify.engine.runs import replay as replaying
from verify.engine.runs.record import Audit
from verify.engine.workers import workers
from verify.report.account import Account, Item
from verify.report.audits import audit_report
from verify.runtime.budget import OutOfBudget
from verify.runtime.wording import counted


def _findings_in(folder: Path) -> list[str]:
    """A reproducer in FlatZinc's JSON form is no finding."""
    return sorted(str(each) for each in folder.glob("*.json") if not each.name.endswith(".fzn.json"))


@cli.with_groups
def replay(
    *,
    file: Annotated[
        str,
        typer.Argument(metavar="FINDING", help="A file that an audit or a sweep saved, or a folder of them."),
    ],
    constraint: options.Predicates = None,
    propagator: options.Propagator = None,
    command: options.Command = None,
    named_solver: options.Solver,
    budget: cli.Budget = None,
    timeout: options.Timeout = None,
    as_pytest: Annotated[bool, typer.Option("--pytest", help="Print it as a pytest case instead.")] = False,
    log: options.Log = None,
    forms: options.Forms,
) -> None:
    """Run saved findings again. Exits 1 while a fault is there, and 0 once all are mended.

    A fault that comes and goes is tried many times. If that is not enough to tell, the status is 3.

    \b
    Example:
      setverify bc replay examples/finding.json --propagator decomposition
    """
    own, is_folder = targets.constraints_from(constraint), Path(file).is_dir()
    files = _findings_in(Path(file)) if is_folder else [file]
    if not files:
        raise InputError(f"{file}: the folder has no .json file")
    outputs = options.Records(log=log).outputs(forms, files)
    named = subjects.solver_from(named_solver, timeout)
    if propagator is not None or command is not None:
        if named is not None:
            raise InputError("give a propagator or a solver, not both")
        named = subjects.spec_from(propagator, command, timeout)
    runs = []
    for each in files:
        saved = read_finding(each, own)
        if named is None and not (saved.spec.built_in or saved.spec.is_saved_output or as_pytest):
            flags = shlex.join(saved.spec.flags)
            raise InputError(f"{each}: code that a file names is never run unasked; to run it, add: {flags}")
        if isinstance(saved.case, ModelCase) and not as_pytest:
            (named or saved.spec).check_takes(saved.case, each)
        spec = named or replace(saved.spec, timeout=subjects.timeout_from(timeout))
        runs.append((saved, spec.of_sort(saved.spec.route.sort) if saved.spec.route else spec))
    if as_pytest:
        if is_folder or runs[0][1].route is not None or isinstance(runs[0][0].case, ModelCase):
            raise InputError(
                "--pytest takes one finding on a propagator; a solver's has a reproducer beside it"
            )
        print(pytest_case(*runs[0]), end="")
        return

    runs = [(saved, subjects.with_log(spec, log)) for saved, spec in runs]
    deadline = cli.start_clock(budget)
    audits = [Audit(saved.case.target, saved.expectation) for saved, _ in runs]
    items = [Item(audit.target, "saved finding", each) for audit, each in zip(audits, files, strict=True)]
    account = Account(items)
    with workers(), suppress(OutOfBudget):
        for i, (saved, spec) in enumerate(runs):
            subjects.ready(spec, deadline)
            audits[i] = replaying.replay(spec, saved, deadline, cross_check=True)
            account.report(items[i], audits[i].outcome())
    tries = audits[0].details.get("tries", 1)
    scope = "the saved case" if tries == 1 else f"the saved case, tried {counted(tries, 'time')}"
    if is_folder:
        scope = counted(len(runs), "saved case")
    subject = ", ".join(dict.fromkeys(spec.name for _, spec in runs))
    report = audit_report(f"Replay against {subject}", audits, scope, {"subject": subject})
    outputs.deliver(account.close(report if is_folder else replace(report, brief=[])))

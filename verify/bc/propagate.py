"""`setverify bc propagate`."""

import json
from contextlib import suppress
from dataclasses import replace
from math import inf
from typing import Annotated

import typer

from propagators.model import UNDECIDED, Instance, Result, to_json
from propagators.model.files import located, read_located
from verify import cli
from verify.audit.presentation import pair_name
from verify.bc import options
from verify.budget import OutOfBudget
from verify.oracles import ORACLES
from verify.oracles.enumeration import refuse_if_too_big
from verify.report.terminal import say
from verify.report.text import comparison, printable
from verify.report.verdict import EXIT_STATUS, overall
from verify.subjects.base import Unresponsive
from verify.workers import workers


def propagate(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE", help="Instance files, or - for standard input.")
    ],
    propagator: options.Propagator = None,
    command: options.Command = None,
    budget: cli.Budget = None,
    timeout: options.Timeout = None,
    as_json: cli.Json = False,
) -> None:
    """Show what a propagator prunes. With --json, one result a line.

    \b
    Example:
      setverify bc propagate examples/hall.json --with sat
    """
    spec = options.spec_from(propagator, command, timeout)
    if spec.built_in in ORACLES and timeout is None:
        spec = replace(spec, timeout=inf)
    deadline = cli.start_clock(budget)
    try:
        with deadline.enforced():
            found = _read(files, enumerated=spec.built_in == "enum")
    except OutOfBudget:
        print(
            json.dumps(to_json(UNDECIDED))
            if as_json
            else "undecided: the time ran out while the files were read"
        )
        raise typer.Exit(EXIT_STATUS["undecided"]) from None
    spec = replace(spec, constraints=tuple(dict.fromkeys((each.constraint, each.kind) for _, each in found)))

    verdicts = []
    with workers():
        with suppress(OutOfBudget):
            options.prepare(spec, deadline)
        for place, instance in found:
            text = (
                json.dumps(to_json(UNDECIDED)) if as_json else f"{place}: {pair_name(instance)}: undecided\n"
            )
            verdict = "undecided"
            try:
                deadline.check()
                with deadline.enforced():
                    result = spec.subject().ask("propagate", instance, deadline)
                    text = (
                        json.dumps(to_json(result)) if as_json else _text(place, instance, spec.name, result)
                    )
                verdict = "pass" if result.decided else "undecided"
            except OutOfBudget:
                pass
            except Unresponsive as trouble:
                say(f"{place}: the subject {trouble.reason}\n{trouble.stderr}".strip())
                verdict = "fail"
            verdicts.append(verdict)
            print(printable(text))
    raise typer.Exit(EXIT_STATUS[overall(verdicts)])


def _read(files: list[str], enumerated: bool) -> list[tuple[str, Instance]]:
    found = [each for file in files for each in read_located(file)]
    for place, instance in found if enumerated else ():
        with located(place):
            refuse_if_too_big(instance)
    return found


def _text(place: str, instance: Instance, subject: str, result: Result) -> str:
    outcome = "nothing pruned" if result == instance.bounds else result.status.replace("consistent", "pruned")
    answers = [(subject[:30], result)] if outcome == "pruned" else []
    lines = [f"  {line}" for line in comparison(instance, answers, "pruned")]
    return "\n".join([f"{place}: {pair_name(instance)}: {outcome}", *lines, ""])

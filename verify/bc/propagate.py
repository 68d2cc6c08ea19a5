"""`setverify bc propagate`."""

import json
from dataclasses import replace
from math import inf
from typing import Annotated

import typer

from propagators.model import UNDECIDED, to_json
from propagators.model.files import located, read_located
from verify import cli
from verify.audit.presentation import pair_name
from verify.bc import options
from verify.budget import Deadline, OutOfBudget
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
    spec = options.spec_from(propagator, command, timeout, None)
    if spec.built_in in ORACLES and timeout is None:
        spec = replace(spec, timeout=inf)
    found = [each for file in files for each in read_located(file)]
    for place, instance in found if spec.built_in == "enum" else ():
        with located(place):
            refuse_if_too_big(instance)

    verdicts = []
    with workers():
        spec.prepare()
        deadline = Deadline.after(budget)
        for place, instance in found:
            result = UNDECIDED
            try:
                result = spec.subject().ask("propagate", instance, deadline)
            except OutOfBudget:
                pass
            except Unresponsive as trouble:
                say(f"{place}: the subject {trouble.reason}\n{trouble.stderr}".strip())
                verdicts.append("fail")
            verdicts.append("pass" if result.decided else "undecided")
            if as_json:
                print(json.dumps(to_json(result)))
                continue
            outcome = (
                "nothing pruned"
                if result == instance.bounds
                else result.status.replace("consistent", "pruned")
            )
            print(printable(f"{place}: {pair_name(instance)}: {outcome}"))
            answers = [(spec.name[:30], result)] * (outcome == "pruned")
            print(*(f"  {line}" for line in comparison(instance, answers, "pruned")), sep="\n", end="\n\n")
    raise typer.Exit(EXIT_STATUS[overall(verdicts)])

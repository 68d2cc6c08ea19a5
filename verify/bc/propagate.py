"""`setverify bc propagate`."""

import json
from contextlib import suppress
from dataclasses import replace
from math import inf

import typer

from propagators.formats import to_json
from propagators.model import UNDECIDED, Instance, Result
from propagators.reference import has_reference
from verify import cli
from verify.cli import options, subjects, targets
from verify.engine.judging.extras_check import refuse_if_refuted, trusted_by
from verify.engine.subjects.base import Unresponsive
from verify.engine.subjects.spec import SubjectSpec
from verify.engine.workers import workers
from verify.oracles import ORACLES, OWN, default_oracle
from verify.report.text import comparison
from verify.report.verdict import EXIT_STATUS, overall
from verify.runtime.budget import OutOfBudget
from verify.runtime.files import check_writable
from verify.runtime.wording import printable, say


def propagate(
    files: options.InstanceFiles,
    constraint: options.Predicates = None,
    propagator: options.Propagator = None,
    command: options.Command = None,
    budget: cli.Budget = None,
    timeout: options.Timeout = None,
    log: options.Log = None,
    as_json: cli.Json = False,
) -> None:
    """Show what a propagator prunes. With --json, one result a line.

    The default is the reference. A constraint that has none gets its own oracle, or enum, which are exact.

    \b
    Example:
      setverify bc propagate examples/hall.json --with sat
    """
    spec = subjects.spec_from(propagator, command, timeout)
    own, deadline = targets.constraints_from(constraint), cli.start_clock(budget)

    def spec_for(instance: Instance) -> SubjectSpec:
        chosen = spec
        if propagator is command is None and not has_reference(instance.constraint):
            chosen = replace(spec, name=OWN if default_oracle(instance) == OWN else "enum")
        return replace(chosen, timeout=inf) if chosen.built_in in ORACLES and timeout is None else chosen

    with targets.reading_within(deadline, as_json):
        found = targets.read_all(files, own)
        targets.refuse_those_too_big(each for each in found if spec_for(each[1]).built_in == "enum")
    spec = replace(spec, targets=tuple(dict.fromkeys(each.target for _, each in found)))
    if log is not None:
        check_writable(log, files)
        spec = subjects.with_log(spec, log)

    verdicts = []
    with workers():
        with suppress(OutOfBudget):
            subjects.ready(spec, deadline)
        for place, instance in found:
            text = json.dumps(to_json(UNDECIDED)) if as_json else f"{place}: {instance.target}: undecided\n"
            verdict = "undecided"
            try:
                deadline.check()
                with deadline.enforced():
                    result = spec_for(instance).subject().ask("propagate", instance, deadline)
                    trusted = trusted_by(spec_for(instance).built_in or "", instance)
                    if trusted and result.decided:
                        refuse_if_refuted(instance, result, deadline=deadline)
                        say(f"{place}: this result trusts {trusted}")
                    text = (
                        json.dumps(to_json(result))
                        if as_json
                        else _text(place, instance, spec_for(instance).name, result)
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


def _text(place: str, instance: Instance, subject: str, result: Result) -> str:
    outcome = (
        "nothing pruned"
        if result.without_sizes() == instance.bounds
        else result.status.replace("consistent", "pruned")
    )
    answers = [(subject[:30], result)] if outcome == "pruned" else []
    lines = [f"  {line}".rstrip() for line in comparison(instance, answers, "pruned")]
    return "\n".join([f"{place}: {instance.target}: {outcome}", *lines, ""])

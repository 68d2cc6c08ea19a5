"""`setverify bc propagate` and `setverify bc solve`, which print one answer for each instance."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from math import inf
from typing import Annotated

import typer

from propagators.formats import to_json
from propagators.formats.files import read_file
from propagators.model import FAILED, UNDECIDED, Assignment, Constraint, Instance, Result, satisfies
from propagators.model.errors import chosen, located
from propagators.reference import has_reference
from verify import cli
from verify.cli import options, subjects, targets
from verify.engine.judging.extras_check import refuse_if_refuted, trusted_by
from verify.engine.subjects.base import Unresponsive
from verify.engine.subjects.spec import SubjectSpec
from verify.engine.workers import workers
from verify.oracles import COUNTING, ORACLES, OWN, default_oracle, encodable, oracle_named
from verify.oracles.counting import oracle as counting
from verify.oracles.enumeration import refuse_if_too_big
from verify.report.explanation import Explanation, explain
from verify.report.text import comparison, named_rows
from verify.report.verdict import EXIT_STATUS, overall
from verify.runtime.budget import Deadline, OutOfBudget
from verify.runtime.files import check_writable
from verify.runtime.wording import printable, say

Vetting = Callable[[Instance], None]

_ORACLE_HELP = "Default: the first of own, counting, sat and enum that can take the instance."
_EXPLAIN_HELP = "Say why the exact result prunes or fails, where counting shows it."


def _read(
    files: list[str], own: list[Constraint], vet: Vetting, deadline: Deadline, as_json: bool
) -> list[tuple[str, Instance]]:
    """Every instance with its place. `vet` may refuse one, before any answer is printed."""
    try:
        with deadline.enforced():
            found = [each for file in files for each in read_file(file, own).instances]
            for place, instance in found:
                with located(place):
                    vet(instance)
            return found
    except OutOfBudget:
        text = "undecided: the time ran out while the files were read"
        print(json.dumps(to_json(UNDECIDED)) if as_json else text)
        raise typer.Exit(EXIT_STATUS["undecided"]) from None


def propagate(
    files: options.InstanceFiles,
    constraint: options.Predicates = None,
    propagator: options.Propagator = None,
    command: options.Command = None,
    budget: cli.Budget = None,
    timeout: options.Timeout = None,
    log: options.Log = None,
    explaining: Annotated[bool, typer.Option("--explain", help=_EXPLAIN_HELP)] = False,
    as_json: cli.Json = False,
) -> None:
    """Show what a propagator prunes. With --json, one result a line.

    The default is the reference. A constraint that has none gets its own oracle, or enum, which are exact.

    \b
    Example:
      setverify bc propagate examples/hall.json --with sat
      setverify bc propagate examples/hall.json --explain
    """
    spec = subjects.spec_from(propagator, command, timeout)
    own, deadline = targets.constraints_from(constraint), cli.start_clock(budget)

    def spec_for(instance: Instance) -> SubjectSpec:
        name = spec.name
        if propagator is command is None and not has_reference(instance.constraint):
            name = OWN if default_oracle(instance) == OWN else "enum"
        is_unlimited = command is None and name in ORACLES and timeout is None
        return replace(spec, name=name, timeout=inf if is_unlimited else spec.timeout)

    def vet(instance: Instance) -> None:
        if spec_for(instance).built_in == "enum":
            refuse_if_too_big(instance)

    found = _read(files, own, vet, deadline, as_json)
    spec = replace(spec, targets=tuple(dict.fromkeys(each.target for _, each in found)))
    if log is not None:
        check_writable(log, files)
        spec = subjects.with_log(spec, log)

    verdicts = []
    with workers():
        with suppress(OutOfBudget):
            subjects.ready(spec, deadline)
        for place, instance in found:
            asked, verdict, text = spec_for(instance), "undecided", ""
            why = explain(instance, deadline) if explaining else None
            if why is not None and why.exact == UNDECIDED:
                verdicts.append("undecided")
            try:
                deadline.check()
                with deadline.enforced():
                    result = asked.subject().ask("propagate", instance, deadline)
                    trusted = trusted_by(asked.built_in or "", instance)
                    if trusted and result.decided:
                        refuse_if_refuted(instance, result, deadline=deadline)
                        say(f"{place}: this result trusts {trusted}")
                    text = _json(result, why) if as_json else _text(place, instance, asked, result, why)
                verdict = "pass" if result.decided else "undecided"
            except OutOfBudget:
                pass
            except Unresponsive as trouble:
                say(f"{place}: the subject {trouble.reason}\n{trouble.stderr}".strip())
                verdict = "fail"
            verdicts.append(verdict)
            print(printable(text or _unanswered(place, instance, why, as_json)))
    raise typer.Exit(EXIT_STATUS[overall(verdicts)])


def _json(result: Result, why: Explanation | None) -> str:
    return json.dumps(to_json(result) | ({} if why is None else {"explanation": why.to_json(result)}))


def _unanswered(place: str, instance: Instance, why: Explanation | None, as_json: bool) -> str:
    if as_json:
        return _json(UNDECIDED, why)
    lines = [] if why is None else why.lines(UNDECIDED)
    return "\n".join([f"{place}: {instance.target}: undecided", *(f"  {x}" for x in lines), ""])


def _text(place: str, instance: Instance, spec: SubjectSpec, result: Result, why: Explanation | None) -> str:
    is_as_given = result.without_sizes() == instance.bounds
    outcome = "nothing pruned" if is_as_given else result.status.replace("consistent", "pruned")
    answers = [(spec.name[:30], result)] if outcome == "pruned" else []
    if why is not None and why.differs(result):
        lines = comparison(instance, [(spec.name[:30], result.without_sizes()), ("exact", why.exact)])
    else:
        lines = comparison(instance, answers, "pruned")
    if why is not None:
        lines += ["", *why.lines(result)]
    return "\n".join([f"{place}: {instance.target}: {outcome}", *(f"  {x}".rstrip() for x in lines), ""])


def solve(
    files: options.InstanceFiles,
    constraint: options.Predicates = None,
    oracle: Annotated[str | None, options.choice(tuple(ORACLES), _ORACLE_HELP)] = None,
    budget: cli.Budget = None,
    as_json: cli.Json = False,
) -> None:
    """Print one solution of each instance, or say that it has none. With --json, one answer a line.

    \b
    Example:
      setverify bc solve examples/hall.json
    """
    oracle = None if oracle is None else chosen("oracle", oracle, ORACLES)
    own, deadline = targets.constraints_from(constraint), cli.start_clock(budget)

    def vet(instance: Instance) -> None:
        if (name := oracle or default_oracle(instance)) == COUNTING:
            counting.view_of(instance)
        elif name != OWN:
            (refuse_if_too_big if name == "enum" else encodable)(instance)

    statuses = set()
    for place, instance in _read(files, own, vet, deadline, as_json):
        name = oracle or default_oracle(instance)
        with located(place):
            status, solution = _solved(instance, name, deadline)
        statuses.add(status)
        trusted = trusted_by(name, instance) if status == "infeasible" else None
        if as_json:
            answer = {"status": status} | ({} if solution is None else {"solution": to_json(solution)})
            print(json.dumps(answer | ({"trusted": [trusted]} if trusted else {})))
        else:
            values = "" if solution is None else f"\n  {named_rows(instance, solution.values)}"
            values += f", trusting {trusted}" if trusted else ""
            print(printable(f"{place}: {instance.target}: {status}{values}"))
    raise typer.Exit(EXIT_STATUS["undecided" if "undecided" in statuses else "pass"])


def _solved(instance: Instance, oracle: str, deadline: Deadline) -> tuple[str, Assignment | None]:
    """A solution is checked against the constraint's definition before it is shown."""
    solver = oracle_named(oracle)
    try:
        deadline.check()
        with deadline.enforced():
            if (solution := solver.solution(instance, deadline)) is None:
                if oracle in ("sat", "smt"):
                    refuse_if_refuted(instance, FAILED, deadline=deadline)
                return "infeasible", None
            if not satisfies(instance, solution):
                raise RuntimeError(f"the {oracle} oracle gave {solution}, which is no solution")
    except OutOfBudget:
        return "undecided", None
    return "solved", solution

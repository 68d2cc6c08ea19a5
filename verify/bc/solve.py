"""`setverify bc solve`."""

import json
from typing import Annotated, Literal

import typer

from propagators.formats import to_json
from propagators.model import FAILED, Assignment, Instance, satisfies
from propagators.model.errors import located
from verify import cli
from verify.cli import options, targets
from verify.engine.judging.extras_check import refuse_if_refuted, trusted_by
from verify.oracles import ORACLES, OWN, default_oracle, encodable, oracle_named
from verify.oracles.enumeration import refuse_if_too_big
from verify.report.text import named_values
from verify.report.verdict import EXIT_STATUS
from verify.runtime.budget import Deadline, OutOfBudget
from verify.runtime.wording import printable

Status = Literal["solved", "infeasible", "undecided"]


def solve(
    files: options.InstanceFiles,
    constraint: options.Predicates = None,
    oracle: Annotated[
        str | None,
        typer.Option(
            metavar="|".join(ORACLES),
            help="Default: the constraint's own if it brings one, or sat if it has a formula, or enum.",
        ),
    ] = None,
    budget: cli.Budget = None,
    as_json: cli.Json = False,
) -> None:
    """Print one solution of each instance, or say that it has none. With --json, one answer a line.

    \b
    Example:
      setverify bc solve examples/hall.json
    """
    options.one_of("oracle", oracle, tuple(ORACLES))
    own, deadline = targets.constraints_from(constraint), cli.start_clock(budget)
    with targets.reading_within(deadline, as_json):
        found = targets.read_all(files, own)
        for place, instance in found:
            with located(place):
                if (chosen := oracle or default_oracle(instance)) != OWN:
                    (refuse_if_too_big if chosen == "enum" else encodable)(instance)

    statuses = set()
    for place, instance in found:
        chosen = oracle or default_oracle(instance)
        with located(place):
            status, solution = _solved(instance, chosen, deadline)
        statuses.add(status)
        trusted = trusted_by(chosen, instance) if status == "infeasible" else None
        if as_json:
            answer = {"status": status} | ({} if solution is None else {"solution": to_json(solution)})
            print(json.dumps(answer | ({"trusted": [trusted]} if trusted else {})))
        else:
            values = "" if solution is None else f"\n  {named_values(instance, solution)}"
            values += f", trusting {trusted}" if trusted else ""
            print(printable(f"{place}: {instance.target}: {status}{values}"))
    raise typer.Exit(EXIT_STATUS["undecided" if "undecided" in statuses else "pass"])


def _solved(instance: Instance, oracle: str, deadline: Deadline) -> tuple[Status, Assignment | None]:
    """A solution is checked against the constraint's definition before it is shown."""
    chosen = oracle_named(oracle)
    try:
        deadline.check()
        with deadline.enforced():
            if (solution := chosen.solution(instance, deadline)) is None:
                if oracle in ("sat", "smt"):
                    refuse_if_refuted(instance, FAILED, deadline=deadline)
                return "infeasible", None
            if not satisfies(instance, solution):
                raise RuntimeError(f"the {oracle} oracle gave {solution}, which is no solution")
    except OutOfBudget:
        return "undecided", None
    return "solved", solution

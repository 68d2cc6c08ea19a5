"""`setverify bc compare`."""

from dataclasses import replace
from math import inf
from typing import Annotated

import typer

from propagators.model import InputError
from propagators.model.errors import chosen
from propagators.model.orders import DEFAULT_ORDER
from verify import cli
from verify.cli import options, subjects, targets
from verify.cli.auditing import WORTH_WORKERS, instances_from
from verify.engine.compare.comparison import RELATIONS, SIDES, Comparison, Relation, run_comparisons
from verify.engine.subjects.spec import BUILT_IN
from verify.engine.workers import workers
from verify.report.account import Account, Item
from verify.report.model import Cell, Report, Table
from verify.report.terminal import progress_bar
from verify.runtime.wording import counted


@cli.with_groups
def compare(
    *,
    propagators: Annotated[
        list[str] | None,
        typer.Argument(metavar="P", help=options.PROPAGATOR_HELP, autocompletion=lambda: BUILT_IN),
    ] = None,
    command: Annotated[
        list[str] | None,
        typer.Option(metavar="CMD", help="A program as a subject. Programs come before any P."),
    ] = None,
    selection: options.Selection,
    expect: Annotated[
        str | None,
        options.choice(RELATIONS, "Exit 1 unless the first is this to the second, or equivalent."),
    ] = None,
    seed: cli.Seed = 0,
    instances: options.Instances = None,
    limits: options.Limits,
    forms: options.Forms,
) -> None:
    """Find out which of two propagators prunes more.

    For each direction in which they differ, it shows a shrunk instance.

    \b
    Example:
      setverify bc compare decomposition reference --constraint ne-disjoint --kind set
    """
    outputs, budget, scheduler = options.Records().outputs(forms), limits.budget, limits.scheduler
    specs = [subjects.spec_from(None, each, limits.timeout, budget) for each in command or ()]
    specs += [subjects.spec_from(each, None, limits.timeout, budget) for each in propagators or ()]
    if len(specs) != 2:
        raise InputError(f"compare takes two subjects, as P or --command CMD; got {len(specs)}")
    constraints = [*targets.constraints_from(selection.constraint), *targets.constraints_in(selection.family)]
    with_own_order = max(specs, key=lambda spec: spec.set_order != DEFAULT_ORDER)
    order = subjects.order_from(selection.set_order, with_own_order)
    compared_on = targets.targets_from(constraints, selection.kind, order)
    deadline = cli.start_clock(budget)
    first, second = (replace(spec, run=deadline.run, targets=tuple(compared_on)) for spec in specs)
    expected = None if expect is None else chosen("value for --expect", expect, RELATIONS)
    wanted = instances_from(instances, budget, compared_on, has_quick_cases=False)
    rows = [Comparison((first, second), target, wanted[target], seed, deadline) for target in compared_on]
    account = Account(map(Item, compared_on))
    total = sum(wanted.values())
    jobs = subjects.jobs_from(limits.jobs, first, second, worth_workers=total > WORTH_WORKERS)
    salvage = cli.Salvage(lambda: any(row.tally.instances for row in rows))
    with salvage, workers(), progress_bar("comparing", None if total == inf else total) as show:
        ready = (subjects.ready(first, deadline, scheduler), subjects.ready(second, deadline, scheduler))
        for row in rows:
            row.subjects = ready
        with workers(jobs, scheduler, deadline) as pool:
            run_comparisons(rows, pool, deadline, show)

    for row in rows:
        account.report(Item(row.target), row.outcome(expected))
    report = _report(first.name, second.name, rows, expected, seed)
    outputs.deliver(account.close(report), salvage.trouble)


def _report(first: str, second: str, rows: list[Comparison], expected: Relation | None, seed: int) -> Report:
    """The run's account gives the verdict."""
    header = ["constraint", "kind", "compared", "skipped", *(f"{x} prunes more" for x in SIDES), "first is"]
    cells: list[list[str | Cell]] = []
    exhibits = []
    for row in rows:
        counts = [f"{count:,}" for count in (row.tally.instances, row.tally.declined, *row.wins)]
        relation = Cell(row.relation, row.outcome(expected).status)
        cells.append([row.target.constraint.name, row.target.kind, *counts, relation])
        exhibits += [*map(row.exhibit, sorted(row.separations)), *row.troubles[:1]]
    title, skipped = f"{first} against {second}", sum(row.tally.declined for row in rows)
    compared = counted(sum(row.tally.instances for row in rows), "random instance")
    summary = f"compared on {compared}, seed {seed}. "
    summary += f"A subject declined {skipped:,} more." if skipped else "Neither subject declined any."
    json = {"first": first, "second": second, "seed": seed, "comparisons": [row.to_json() for row in rows]}
    return Report(title, "undecided", summary, json, [Table(title, header, cells)], exhibits)

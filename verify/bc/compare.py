"""`setverify bc compare`."""

from dataclasses import replace
from math import inf
from typing import Annotated

import typer

from propagators.model import InputError
from propagators.model.orders import DEFAULT_ORDER
from verify import cli
from verify.cli import auditing_options as options
from verify.cli import targets
from verify.engine.compare.comparison import RELATIONS, Comparison, run_comparisons
from verify.engine.workers import workers
from verify.report.account import Account, Item
from verify.report.model import Cell, Report, Table
from verify.report.terminal import progress_bar
from verify.runtime.wording import counted


def compare(
    propagators: Annotated[
        list[str] | None, typer.Argument(metavar="P", help=options.PROPAGATOR_HELP)
    ] = None,
    command: Annotated[
        list[str] | None,
        typer.Option(metavar="CMD", help="A program as a subject. Programs come before any P."),
    ] = None,
    constraint: options.Constraints = None,
    family: options.Families = None,
    kind: options.KindOption = None,
    set_order: options.Order = None,
    expect: Annotated[
        str | None,
        typer.Option(
            metavar="|".join(RELATIONS), help="Exit 1 unless the first is this to the second, or equivalent."
        ),
    ] = None,
    seed: cli.Seed = 0,
    instances: options.Instances = None,
    budget: cli.Budget = None,
    timeout: options.Timeout = None,
    jobs: cli.Jobs = None,
    scheduler: options.Scheduler = None,
    as_json: cli.Json = False,
    html: cli.Html = None,
    junit: cli.Junit = None,
) -> None:
    """Find out which of two propagators prunes more.

    For each direction in which they differ, it shows a shrunk instance.

    \b
    Example:
      setverify bc compare decomposition reference --constraint ne-disjoint --kind set
    """
    outputs = cli.Outputs(as_json, html, junit)
    specs = [options.spec_from(None, each, timeout) for each in command or ()]
    specs += [options.spec_from(each, None, timeout) for each in propagators or ()]
    if len(specs) != 2:
        raise InputError(f"compare takes two subjects, as P or --command CMD; got {len(specs)}")
    constraints = [*targets.constraints_from(constraint), *targets.constraints_in(family)]
    order = options.order_from(set_order, max(specs, key=lambda spec: spec.set_order != DEFAULT_ORDER))
    compared_on = targets.targets_from(constraints, kind, order=order)
    deadline = cli.start_clock(budget)
    first, second = (
        replace(options.within_budget(spec, timeout, budget), run=deadline.run, targets=tuple(compared_on))
        for spec in specs
    )
    expected = options.one_of("value for --expect", expect, RELATIONS)
    wanted = options.instances_from(instances, budget, compared_on, has_quick_cases=False)
    rows = [Comparison((first, second), target, wanted[target], seed, deadline) for target in compared_on]
    account = Account(map(Item, compared_on))
    total = sum(wanted.values())
    jobs = options.jobs_from(jobs, first, second, worth_workers=total > options.WORTH_WORKERS)
    salvage = cli.Salvage(lambda: any(row.tally.instances for row in rows))
    with salvage, workers(), progress_bar("comparing", None if total == inf else total) as show:
        subjects = (options.ready(first, scheduler, deadline), options.ready(second, scheduler, deadline))
        for row in rows:
            row.subjects = subjects
        with workers(jobs, scheduler, deadline) as pool:
            run_comparisons(rows, pool, deadline, show)

    for row in rows:
        account.report(Item(row.target), row.outcome(expected))
    cells: list[list[str | Cell]] = [
        [
            *(row.target.constraint.name, row.target.kind),
            *(f"{count:,}" for count in (row.tally.instances, row.tally.declined, *row.wins)),
            Cell(row.relation, row.outcome(expected).status),
        ]
        for row in rows
    ]
    header = [
        "constraint",
        "kind",
        "compared",
        "skipped",
        "first prunes more",
        "second prunes more",
        "first is",
    ]
    title = f"{first.name} against {second.name}"
    compared = counted(sum(row.tally.instances for row in rows), "random instance")
    skipped = sum(row.tally.declined for row in rows)
    summary = f"compared on {compared}, seed {seed}. "
    summary += f"A subject declined {skipped:,} more." if skipped else "Neither subject declined any."
    report = Report(
        title,
        "undecided",
        summary,
        {
            "first": first.name,
            "second": second.name,
            "seed": seed,
            "comparisons": [row.to_json() for row in rows],
        },
        [Table(title, header, cells)],
        [each for row in rows for each in (*map(row.exhibit, sorted(row.separations)), *row.troubles[:1])],
    )
    outputs.deliver(account.close(report), salvage.trouble)

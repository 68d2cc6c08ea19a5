"""`setverify bc compare`."""

from dataclasses import replace
from typing import Annotated

import typer

from propagators.model import InputError
from verify import cli
from verify.audit import comparison
from verify.audit.presentation import left_open
from verify.bc import options
from verify.report.model import Cell, Report, Table, counted
from verify.report.terminal import progress_bar
from verify.report.verdict import overall
from verify.workers import workers

_RELATIONS: tuple[comparison.Relation, ...] = ("equivalent", "weaker", "stronger")


def compare(
    propagators: Annotated[
        list[str] | None, typer.Argument(metavar="P", help=options.PROPAGATOR_HELP)
    ] = None,
    command: Annotated[
        list[str] | None,
        typer.Option(metavar="CMD", help="A program as a subject. Programs come before any P."),
    ] = None,
    constraint: options.Constraints = None,
    kind: options.KindOption = None,
    expect: Annotated[
        str | None,
        typer.Option(
            metavar="|".join(_RELATIONS), help="Exit 1 unless the first is this to the second, or equivalent."
        ),
    ] = None,
    seed: cli.Seed = 0,
    instances: options.Instances = None,
    budget: cli.Budget = None,
    timeout: options.Timeout = None,
    as_json: cli.Json = False,
) -> None:
    """Compare two subjects, with an instance that separates them each way.

    \b
    Example:
      setverify bc compare decomposition reference --constraint ne-disjoint --kind set
    """
    specs = [options.spec_from(None, each, timeout) for each in command or ()]
    specs += [options.spec_from(each, None, timeout) for each in propagators or ()]
    if len(specs) != 2:
        raise InputError(f"compare takes two subjects, as P or --command CMD; got {len(specs)}")
    deadline, pairs = cli.start_clock(budget), options.pairs_from(constraint, kind)
    first, second = (
        replace(options.within_budget(spec, timeout, budget), constraints=tuple(pairs)) for spec in specs
    )
    expected = options.one_of("value for --expect", expect, _RELATIONS)
    rows = [comparison.Comparison((first, second), *pair) for pair in pairs]
    target = options.instances_from(instances, budget, len(rows))
    salvage = cli.Salvage(lambda: any(row.tally["instances"] for row in rows))
    with salvage, workers(), progress_bar("comparing", None if target == float("inf") else target) as show:
        options.prepare(first, deadline)
        options.prepare(second, deadline)
        comparison.compare(rows, seed, target, deadline, show)

    verdicts = [row.verdict(expected) for row in rows]
    cells: list[list[str | Cell]] = [
        [
            *(row.constraint.name, row.kind),
            *(f"{row.tally[key]:,}" for key in ("instances", "skipped", "first", "second")),
            Cell(row.relation, verdict),
        ]
        for row, verdict in zip(rows, verdicts, strict=True)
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
    compared = counted(sum(row.tally["instances"] for row in rows), "random instance")
    skipped = sum(row.tally["skipped"] for row in rows)
    summary = f"compared on {compared}, seed {seed}. "
    summary += f"A subject declined {skipped:,} more." if skipped else "Neither subject declined any."
    if doubts := [(f"{row.constraint} on {row.kind}s", row.doubts) for row in rows if row.doubts]:
        summary += f" {left_open(doubts)}"
    report = Report(
        title,
        overall(verdict for verdict in verdicts if verdict != "unsupported"),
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
    cli.Outputs(as_json).deliver(report, salvage.trouble)

"""`setverify bc compare`."""

from typing import Annotated

import typer

from propagators.model import InputError
from verify import cli
from verify.audit import comparison
from verify.bc import options
from verify.budget import Deadline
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
    specs = [options.spec_from(None, each, timeout, budget) for each in command or ()]
    specs += [options.spec_from(each, None, timeout, budget) for each in propagators or ()]
    if len(specs) != 2:
        raise InputError(f"compare takes two subjects, as P or --command CMD; got {len(specs)}")
    first, second = specs
    expected = options.one_of("value for --expect", expect, _RELATIONS)
    rows = [comparison.Comparison((first, second), *pair) for pair in options.pairs_from(constraint, kind)]
    target = options.instances_from(instances, budget, len(rows))
    with workers(), progress_bar("comparing", None if target == float("inf") else target) as show:
        first.prepare()
        second.prepare()
        comparison.compare(rows, seed, target, Deadline.after(budget), show)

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
    report = Report(
        title,
        overall(verdict for verdict in verdicts if verdict != "unsupported"),
        f"compared on {compared}, seed {seed}.",
        {
            "first": first.name,
            "second": second.name,
            "seed": seed,
            "comparisons": [row.to_json() for row in rows],
        },
        [Table(title, header, cells)],
        [each for row in rows for each in (*map(row.exhibit, sorted(row.separations)), *row.troubles[:1])],
    )
    cli.Outputs(as_json).deliver(report)

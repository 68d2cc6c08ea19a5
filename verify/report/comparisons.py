"""Comparisons of two subjects, as a report."""

from collections.abc import Sequence

from verify.engine.compare.comparison import Comparison, Relation
from verify.report.model import Cell, Report, Table
from verify.runtime.wording import counted


def comparison_report(
    first: str, second: str, rows: Sequence[Comparison], expected: Relation | None, seed: int
) -> Report:
    """The run's account gives the verdict."""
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
    title = f"{first} against {second}"
    compared = counted(sum(row.tally.instances for row in rows), "random instance")
    skipped = sum(row.tally.declined for row in rows)
    summary = f"compared on {compared}, seed {seed}. "
    summary += f"A subject declined {skipped:,} more." if skipped else "Neither subject declined any."
    return Report(
        title,
        "undecided",
        summary,
        {
            "first": first,
            "second": second,
            "seed": seed,
            "comparisons": [row.to_json() for row in rows],
        },
        [Table(title, header, cells)],
        [each for row in rows for each in (*map(row.exhibit, sorted(row.separations)), *row.troubles[:1])],
    )

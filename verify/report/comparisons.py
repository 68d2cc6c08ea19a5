"""Comparisons of two subjects, as a report."""

from collections.abc import Sequence

from verify.engine.compare.comparison import SIDES, Comparison, Relation
from verify.report.model import Cell, Report, Table
from verify.runtime.wording import counted


def comparison_report(
    first: str, second: str, rows: Sequence[Comparison], expected: Relation | None, seed: int
) -> Report:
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

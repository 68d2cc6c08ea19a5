"""A report, apart from how it is shown. The terminal, HTML and JUnit forms are all made from it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from propagators.formats import Json
from verify.engine.findings.exhibit import Exhibit
from verify.report.verdict import Verdict


class Cell(NamedTuple):
    """A table cell with a verdict, "pass", "fail", "undecided" or "note", and perhaps an exhibit's key."""

    text: str
    status: str
    link: str = ""


@dataclass
class Table:
    title: str
    header: list[str]
    rows: Sequence[Sequence[str | Cell]]
    note: str = ""
    prose: bool = False  # whether the columns after the second hold sentences

    @property
    def cells(self) -> list[list[Cell]]:
        return [[cell if isinstance(cell, Cell) else Cell(cell, "") for cell in row] for row in self.rows]

    def is_numeric(self, column: int) -> bool:
        cells = (row[column] for row in self.rows)
        return all(isinstance(cell, str) and not cell.strip("0123456789,.%-× ") for cell in cells)


class JunitCase(NamedTuple):
    """One test case, for JUnit."""

    group: str
    name: str
    verdict: str
    key: str = ""  # of the exhibits that explain a failure
    reason: str = ""  # why it is undecided or skipped


@dataclass
class Report:
    title: str
    verdict: Verdict
    summary: str
    json: Json
    tables: list[Table] = field(default_factory=list)
    exhibits: list[Exhibit] = field(default_factory=list)
    checks: list[JunitCase] = field(default_factory=list)
    overview: list[Table] = field(default_factory=list)  # what the HTML page opens on
    brief: list[Table] | None = None  # what a terminal shows in place of `tables`

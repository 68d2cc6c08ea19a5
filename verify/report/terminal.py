"""Reports and progress on a terminal. Anywhere else, and under NO_COLOR, there is only plain text."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

from rich import box
from rich.console import Console, Group, JustifyMethod, RenderableType
from rich.padding import Padding
from rich.table import Table as RichTable
from rich.text import Text

from verify.engine.findings.exhibit import Exhibit
from verify.report.model import Cell, Report, Table
from verify.report.text import exhibit_text
from verify.runtime.wording import printable, say

REMARK_SECONDS = 5.0  # between two lines of progress, where there is no terminal for a bar
_STYLES = {"pass": "green", "fail": "bold red", "undecided": "yellow", "note": "cyan"}


def _lively(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def _console(stream: TextIO, soft_wrap: bool = False) -> Console:
    lively = _lively(stream)
    return Console(
        file=stream,
        force_terminal=lively,
        color_system="auto" if lively else None,
        width=None if stream.isatty() else 160,
        soft_wrap=soft_wrap,
        markup=False,
        emoji=False,
        highlight=False,
    )


def _as_paragraphs(table: Table) -> Group:
    parts: list[RenderableType] = []
    for name, verdict, *rest in table.cells:
        parts.append(Text.assemble((printable(name.text), "bold"), ": ", _styled(verdict)))
        for title, cell in zip(table.header[2:], rest, strict=True):
            text, style = (cell.text, "") if cell is rest[0] else (f"{title}: {cell.text}", "dim")
            parts.append(Padding(Text(printable(text), style), (0, 0, 0, 4)))
    return Group(*parts)


def _styled(cell: Cell) -> Text:
    return Text(printable(cell.text), _STYLES.get(cell.status, ""))


def _as_columns(table: Table) -> RichTable:
    drawn = RichTable(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True, padding=(0, 1, 0, 0)
    )
    for i, title in enumerate(table.header):
        texts = [row[i].text for row in table.cells]
        unbroken = max(len(word) for text in (title, *texts) for word in (text.split() or [""]))
        justify: JustifyMethod = "right" if table.is_numeric(i) else "left"
        drawn.add_column(Text(title), justify=justify, overflow="fold", min_width=min(unbroken, 22))
    for cells in table.cells:
        drawn.add_row(*map(_styled, cells))
    return drawn


def print_table(table: Table) -> None:
    console, drawn = _console(sys.stdout), (_as_paragraphs if table.prose else _as_columns)(table)
    with console.capture() as captured:
        console.print(Text(printable(table.title), "bold"))
        console.print(drawn, crop=False)
        if table.note:
            console.print(Text(printable(table.note), "dim"))
    print("\n".join(line.rstrip() for line in captured.get().splitlines()), end="\n\n")


def print_exhibit(exhibit: Exhibit) -> None:
    """It goes through `print`, which a progress bar on the same terminal makes room for."""
    console, (title, _, body) = _console(sys.stdout), exhibit_text(exhibit).partition("\n")
    with console.capture() as captured:
        console.print(Text(title, "bold"), soft_wrap=True)
    print(captured.get() + body, end="\n\n", flush=True)


def print_report(report: Report) -> None:
    for exhibit in report.exhibits:
        print_exhibit(exhibit)
    for table in report.tables if report.brief is None else report.brief:
        print_table(table)
    verdict = Text(report.verdict.upper(), _STYLES[report.verdict])
    _console(sys.stdout, soft_wrap=True).print(Text.assemble(verdict, ": ", printable(report.summary)))


@contextmanager
def progress_bar(label: str, total: float | None) -> Iterator[Callable[..., None]]:
    """Gives a function to call with the work done so far, and perhaps a remark to show beside it."""
    if not _lively(sys.stderr):
        yield lambda done, remark="": None
        return
    from rich import progress  # Slow to import, and needed only on a terminal.

    columns = [
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        progress.TextColumn("{task.fields[remark]}", markup=False),
    ]
    console = _console(sys.stderr, soft_wrap=True)  # A replay command must stay on one line.
    bar = progress.Progress(*columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty())
    with bar:
        task = bar.add_task(label, total=total, remark="")
        yield lambda done, remark="": bar.update(task, completed=done, remark=remark)


@contextmanager
def activity(label: str) -> Iterator[Callable[[str], None]]:
    """For work of unknown length: gives a function to call with what is being done.

    A terminal shows that beside a bar. A log gets a line now and then, once the work has taken a while.
    """
    latest, done = [label], threading.Event()

    def remark_now_and_then() -> None:
        while not done.wait(REMARK_SECONDS):
            say(f"progress: {latest[0]}")

    with progress_bar(label, None) as show:

        def update(remark: str) -> None:
            latest[0] = remark
            show(0, printable(remark))

        if not _lively(sys.stderr):
            threading.Thread(target=remark_now_and_then, daemon=True).start()
        try:
            yield update
        finally:
            done.set()

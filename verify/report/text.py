"""Counterexamples as plain text, in set notation."""

from collections.abc import Sequence

from propagators.model import Instance, Result, Var
from verify.engine.findings.exhibit import Exhibit
from verify.report.explanation import sentences
from verify.runtime.wording import printable

WIDEST_COLUMN = 34  # past this, a row's answers go one below another


def _column(result: Result, height: int) -> list[str]:
    if result.status != "consistent":
        return [result.status] + [""] * (height - 1)
    return list(map(str, result.domains)) or ["consistent"]


def named_rows(given: Instance, rows: Sequence[object]) -> str:
    """A value or a domain for each of the instance's variables, after its name."""
    named = zip(given.labels, rows, strict=True)
    return ", ".join(f"{label} = {row}" for label, row in named) or "no variables"


def comparison(given: Instance, answers: list[tuple[str, Result]], mark: str = "differs") -> list[str]:
    """A row for each variable, a column for each answer, and a mark where the last two differ."""
    labels = [printable(label).replace("\n", "\\n") for label in given.labels]
    for i, var in enumerate(given.domains):
        if isinstance(var, Var) and var.card is not None:
            labels[i] += f", size {var.card}"
    labels = labels or ["no variables"]
    shown = [("given", given.bounds), *answers]
    titles = [printable(title) for title, _ in shown]
    columns = [_column(result, len(labels)) for _, result in shown]
    comparable = len(shown) > 1 and all(result.status == "consistent" for _, result in shown[-2:])
    marks = [
        f"<- {mark}" if comparable and columns[-1][i] != columns[-2][i] else "" for i in range(len(labels))
    ]
    call = [printable(given.call).replace("\n", "\\n"), ""] if given.call else []

    if max(len(text) for column in columns for text in column) > WIDEST_COLUMN:
        lines, width = [], max(map(len, titles))
        for i, label in enumerate(labels):
            lines.append(f"{label}  {marks[i]}".rstrip())
            cells = zip(titles, columns, strict=True)
            lines += [f"  {title:{width}}  {column[i]}" for title, column in cells if column[i]]
        return call + lines
    rows = [("", *titles, ""), *zip(labels, *columns, marks, strict=True)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return call + ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def exhibit_text(exhibit: Exhibit) -> str:
    lines = [exhibit.message]
    if exhibit.given is not None:
        lines += ["", *comparison(exhibit.given, exhibit.answers), ""]
        lines += [f"missed: {sentence}" for sentence in sentences(exhibit.given, exhibit.reasons)]
    for label, text in exhibit.notes:
        if "\n" in text:
            lines += [f"{label}:", *(f"  {line}" for line in text.splitlines())]
        else:
            lines.append(f"{label}: {text}")
    return printable("\n".join([exhibit.title, *(f"  {line}".rstrip() for line in lines)]).rstrip())

"""Counterexamples as plain text, in set notation."""

from collections.abc import Sequence
from itertools import chain, repeat

from propagators.model import Instance, Result, Var
from verify.engine.findings.exhibit import Exhibit
from verify.report.brief import beyond, brief
from verify.report.explanation import sentences
from verify.runtime.wording import printable

WIDEST_COLUMN = 34  # past this, a row's answers go one below another


def _column(result: Result, height: int, matter: Sequence[frozenset[int]] | None) -> list[str]:
    if result.status != "consistent":
        return [result.status] + [""] * (height - 1)
    domains = result.domains
    return list(map(str, domains) if matter is None else map(brief, domains, matter)) or ["consistent"]


def named_rows(given: Instance, rows: Sequence[object]) -> str:
    """A value or a domain for each of the instance's variables, after its name."""
    named = zip(given.labels, rows, strict=True)
    return ", ".join(f"{label} = {row}" for label, row in named) or "no variables"


def brief_rows(given: Instance, rows: Sequence[object], other: Result | None = None) -> str:
    """The same with long sets cut short. The values by which they are not within `other` stay."""
    outer = chain(other.domains if other else (), repeat(None))
    return named_rows(given, [brief(row, beyond(row, x)) for row, x in zip(rows, outer, strict=False)])


def comparison(
    given: Instance, answers: list[tuple[str, Result]], mark: str = "differs", is_brief: bool = False
) -> list[str]:
    """A row for each variable, a column for each answer, and a mark where the last two differ."""
    labels = [printable(label).replace("\n", "\\n") for label in given.labels]
    for i, var in enumerate(given.domains):
        if isinstance(var, Var) and var.card is not None:
            labels[i] += f", size {var.card}"
    labels = labels or ["no variables"]
    shown = [("given", given.bounds), *answers]
    titles = [printable(title) for title, _ in shown]
    comparable = len(shown) > 1 and all(result.status == "consistent" for _, result in shown[-2:])
    marks, matter = [""] * len(labels), [frozenset[int]()] * len(labels)
    for i, (a, b) in enumerate(zip(*(x.domains for _, x in shown[-2:]), strict=True) if comparable else ()):
        marks[i], matter[i] = f"<- {mark}" * (a != b), beyond(a, b) | beyond(b, a)
    columns = [_column(result, len(labels), matter if is_brief else None) for _, result in shown]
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
        lines += ["", *comparison(exhibit.given, exhibit.answers, is_brief=True), ""]
        lines += [f"missed: {sentence}" for sentence in sentences(exhibit.given, exhibit.reasons)]
    for label, text in exhibit.notes:
        if "\n" in text:
            lines += [f"{label}:", *(f"  {line}" for line in text.splitlines())]
        else:
            lines.append(f"{label}: {text}")
    return printable("\n".join([exhibit.title, *(f"  {line}".rstrip() for line in lines)]).rstrip())

"""A report as one HTML page that needs no script and no network."""

from importlib.resources import files
from typing import NamedTuple

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from propagators.model import Bounds, Instance, Result
from verify.report.model import Exhibit, Report
from verify.report.text import printable

MOST_VALUES, MOST_ROWS = 24, 16  # in a grid; beyond that, the wrong cells are shown first


class Square(NamedTuple):
    text: str
    state: str  # "in", "maybe" or "out"
    wrong: bool
    meaning: str


class Grid(NamedTuple):
    title: str
    status: str
    wrong: bool  # as a whole, when one side has failed and the other has not
    rows: list[tuple[str, list[Square]]]
    k: Square | None


class Picture(NamedTuple):
    values: list[int]
    grids: list[Grid]
    note: str


def _counts(bounds: Bounds, v: int) -> tuple[int, int]:
    return bounds.lb.count(v), bounds.ub.count(v)


def _square(bounds: Bounds, v: int, wrong: bool, kind: str) -> Square:
    low, high = _counts(bounds, v)
    state = "out" if high == 0 else "in" if low == high else "maybe"
    copies = str(low) if low == high else f"{low}–{high}"
    if kind == "set" and high < 2:
        text, meaning = {"in": ("●", "in"), "maybe": ("○", "undecided"), "out": ("·", "out")}[state]
    else:
        text, meaning = copies if high else "·", f"{copies} copies"
    return Square(text, state, wrong, meaning + ", wrong" * wrong)


def _picture(given: Instance, answers: list[tuple[str, Result]]) -> Picture:
    shown = [("given", given.bounds), *answers]
    values = sorted({v for _, result in shown for row in result.rows for v in row.ub.support})
    # The first answer is held against the second; if it is alone, against what it may not widen.
    wrong: set[tuple[int, int]] = set()
    got, standard = shown[min(1, len(answers))][1], shown[-1 if len(answers) > 1 else 0][1]
    for i, (mine, true) in enumerate(zip(got.rows, standard.rows, strict=False)):
        excess = (mine.ub - true.ub) | (true.lb - mine.lb)
        shortfall = (true.ub - mine.ub) | (mine.lb - true.lb)
        wrong |= {(i, v) for v in (excess | shortfall if len(answers) > 1 else excess).support}
    wrong_rows, wrong_values = {i for i, _ in wrong}, {v for _, v in wrong}
    columns = sorted(sorted(values, key=lambda v: v not in wrong_values)[:MOST_VALUES])
    labels = given.labels
    for i, var in enumerate(given.vars):
        labels[i] += "" if var.card is None else f", size {var.card}"
    rows = sorted(sorted(range(len(labels)), key=lambda i: i not in wrong_rows)[:MOST_ROWS])

    grids = []
    for place, (title, result) in enumerate(shown):
        judged = place == 1 and len(answers) > 1
        lines = [
            (
                labels[i],
                [_square(result.rows[i], v, place == 1 and (i, v) in wrong, given.kind) for v in columns],
            )
            for i in (rows if result.rows else ())
        ]
        wrong_k = judged and standard.k not in (None, result.k)
        k = None if result.k is None else Square(str(result.k), "", wrong_k, "wrong" if wrong_k else "")
        grids.append(Grid(title, result.status, judged and result.status != standard.status, lines, k))
    cropped = len(columns) < len(values) or len(rows) < len(labels)
    note = f"Showing {len(rows)} of {len(labels)} rows and {len(columns)} of {len(values)} values." * cropped
    return Picture(columns, grids, note)


def _pictured(exhibit: Exhibit) -> Picture | None:
    return None if exhibit.given is None else _picture(exhibit.given, exhibit.answers)


def page(report: Report) -> str:
    def finalize(value: object) -> object:
        return printable(value) if type(value) is str else value

    environment = Environment(autoescape=True, undefined=StrictUndefined, finalize=finalize, trim_blocks=True)
    here = files("verify.report")
    template = environment.from_string((here / "page.html.jinja").read_text(encoding="utf-8"))
    first_of_key = {exhibit.key: exhibit for exhibit in reversed(report.exhibits)}
    exhibits = [(each, _pictured(each), first_of_key[each.key] is each) for each in report.exhibits]
    style = Markup((here / "page.css").read_text(encoding="utf-8"))
    return template.render(report=report, exhibits=exhibits, anchors=first_of_key, style=style)

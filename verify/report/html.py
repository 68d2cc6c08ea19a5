"""A report as one HTML page that needs no script and no network.

It pictures a counterexample as grids of cells: what was given, what came back, and what is right.
"""

from collections.abc import Collection, Sequence
from importlib.resources import files
from typing import NamedTuple

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from propagators.model import Instance, IntDomain, Range, Result
from propagators.model.cells import counts_at
from propagators.model.domains import Domain, mentioned_values
from propagators.model.signature import Type
from verify.oracles.counting.reasons import Reason, Words, braced
from verify.report.explanation import sentences
from verify.report.model import Report
from verify.runtime.wording import printable

MOST_VALUES, MOST_ROWS = 24, 16  # in a grid; beyond that, the wrong cells and the Hall set come first

_MARKS = {"in": "●", "maybe": "○", "out": "·"}
_OF_A_SET = {"in": "in", "maybe": "undecided", "out": "out"}
_OF_AN_INTEGER = {"in": "its value", "maybe": "a possible value", "out": "not a possible value"}


class Square(NamedTuple):
    text: str
    state: str  # "in", "maybe" or "out"
    wrong: bool
    meaning: str
    in_hall_set: bool = False


class Grid(NamedTuple):
    title: str
    status: str
    wrong: bool  # as a whole, when one side has failed and the other has not
    rows: list[tuple[str, bool, list[Square]]]  # each with whether it is in the Hall set
    ranges: list[tuple[str, bool]]  # a line for each row that is a range, and whether it is wrong
    hall_values: Collection[int] = ()


class Picture(NamedTuple):
    call: str
    values: list[int]
    grids: list[Grid]
    legend: str
    missed: list[str]


def _square(domain: Domain, type: Type, v: int, wrong: bool, in_hall_set: bool) -> Square:
    low, high = counts_at(domain, v)
    state = "out" if high == 0 else "in" if low == high else "maybe"
    if type == "multiset" or high > 1:
        copies = str(low) if low == high else f"{low}–{high}"
        text, meaning = copies if high else _MARKS["out"], f"{copies} copies"
    else:
        text, meaning = _MARKS[state], (_OF_AN_INTEGER if isinstance(domain, IntDomain) else _OF_A_SET)[state]
    in_hall_set &= high > 0
    return Square(
        text, state, wrong, meaning + ", wrong" * wrong + ", in the Hall set" * in_hall_set, in_hall_set
    )


def _wrong_cells(got: Result, standard: Result, only_wider: bool) -> set[tuple[int, int]]:
    wrong = set()
    for row, (mine, true) in enumerate(zip(got.domains, standard.domains, strict=False)):
        for v in [0] if isinstance(mine, Range) else mentioned_values(mine) | mentioned_values(true):
            (my_low, my_high), (low, high) = counts_at(mine, v), counts_at(true, v)
            if isinstance(mine, IntDomain):  # Being the last value is no fault of a value.
                my_low = low
            if my_low < low or my_high > high or (not only_wider and (my_low, my_high) != (low, high)):
                wrong.add((row, v))
    return wrong


def _legend(types: list[Type]) -> str:
    parts = []
    if "set" in types or not types:
        parts.append("● in, ○ undecided, · out")
    if "multiset" in types:
        parts.append("A multiset's cell gives the least and the most copies of its value; · is none")
    if {"int", "bool"} & set(types):
        parts.append("For an integer or a Boolean, ○ is a possible value and ● the only one")
    return f"{'. '.join(parts)}; ✗ wrong."


def _chosen(items: list[int], wrong: Collection[int], hall: Collection[int], most: int) -> list[int]:
    """What a grid has space for. The wrong ones leave up to half of it to the Hall set."""
    first = [x for x in items if x in wrong][: max(most // 2, most - len(hall))]
    return sorted(sorted(items, key=lambda x: (x not in first, x not in hall, x not in wrong))[:most])


def _picture(given: Instance, answers: list[tuple[str, Result]], reasons: Sequence[Reason] = ()) -> Picture:
    """The first answer is held against the second; if it is alone, against what it may not widen."""
    shown, labels, types = [("given", given.bounds), *answers], given.labels, given.types
    got, standard = shown[min(1, len(answers))][1], shown[-1 if len(answers) > 1 else 0][1]
    wrong = _wrong_cells(got, standard, only_wider=len(answers) < 2)
    values = sorted({v for _, result in shown for domain in result.domains for v in mentioned_values(domain)})
    range_rows = [row for row, domain in enumerate(given.domains) if isinstance(domain, Range)]
    grid_rows = [row for row in range(len(labels)) if row not in range_rows]
    wrong_rows, wrong_values = {row for row, _ in wrong}, {v for row, v in wrong if row not in range_rows}
    hall = reasons[0] if reasons else Reason([], "")
    columns = _chosen(values, wrong_values, hall.values, MOST_VALUES)
    rows = _chosen(grid_rows, wrong_rows, set(hall.rows), MOST_ROWS)

    def grid(place: int, title: str, result: Result) -> Grid:
        is_wrong = place == 1 and len(answers) > 1 and result.status != standard.status
        if result.status != "consistent":
            return Grid(title, result.status, is_wrong, [], [])
        marked, domains = wrong if place == 1 else set(), result.domains
        lines, hall_values = [], hall.values if place == 0 else ()
        for row in rows:
            size = result.sizes.get(row) or getattr(given.domains[row], "card", None)
            is_hall = place == 0 and row in hall.rows
            squares = [
                _square(domains[row], types[row], v, (row, v) in marked, is_hall and v in hall_values)
                for v in columns
            ]
            lines.append((labels[row] if size is None else f"{labels[row]}, size {size}", is_hall, squares))
        ranges = [(f"{labels[row]} = {domains[row]}", (row, 0) in marked) for row in range_rows]
        return Grid(title, result.status, is_wrong, lines, ranges, hall_values)

    legend = _legend([types[row] for row in rows])
    if hall.rows:
        names = Words(given).names(hall.rows)
        legend += f" ◆ and a double border mark the Hall set: {names}, with {braced(hall.values)}."
    if len(columns) < len(values) or len(rows) < len(grid_rows):
        legend += f" Showing {len(rows)} of {len(grid_rows)} rows and {len(columns)} of {len(values)} values."
    grids = [grid(place, title, result) for place, (title, result) in enumerate(shown)]
    return Picture(given.call, columns, grids, legend, sentences(given, reasons))


def page(report: Report) -> str:
    def finalize(value: object) -> object:
        return printable(value) if type(value) is str else value

    environment = Environment(autoescape=True, undefined=StrictUndefined, finalize=finalize, trim_blocks=True)
    here = files("verify.report")
    template = environment.from_string((here / "page.html.jinja").read_text(encoding="utf-8"))
    first_of_key = {exhibit.key: exhibit for exhibit in reversed(report.exhibits)}
    exhibits = [(x, x.given and _picture(x.given, x.answers, x.reasons)) for x in report.exhibits]
    style = Markup((here / "page.css").read_text(encoding="utf-8"))
    return template.render(report=report, exhibits=exhibits, anchors=first_of_key, style=style)

"""The paper's table of fails, run again and compared cell by cell.

published_fails.csv holds the figures of section 7 of Bessiere, Hebrard, Hnich and Walsh (CP 2004), which
came from ILOG Solver. An empty cell ran out of its ten minutes. The figures are used only to compare.
"""

import csv
from importlib.resources import files
from itertools import groupby
from typing import NamedTuple

from propagators.formats import Json
from verify.golfers.problem import HEURISTICS, Problem
from verify.golfers.solving import NO_LIMIT, Outcome, solve
from verify.report import model
from verify.report.verdict import overall
from verify.runtime.budget import Deadline
from verify.runtime.wording import counted

_STATUS = {True: "pass", False: "fail", None: "undecided"}


class Experiment(NamedTuple):
    """The search that one cell of the table reports on."""

    problem: Problem
    model: str
    heuristic: str
    published: int | None


def published_cells() -> list[Experiment]:
    text = (files("verify.golfers") / "published_fails.csv").read_text(encoding="utf-8")
    return [
        Experiment(Problem(*map(int, numbers)), name, heuristic, int(fails) if fails else None)
        for *numbers, name, heuristic, fails in list(csv.reader(text.splitlines()))[1:]
    ]


def run_cell(cell: Experiment, max_fails: int, timeout: float, deadline: Deadline) -> Outcome:
    """A printed cell stops at `max_fails`, which is the same on any machine; a blank one at `timeout`."""
    seconds, fails = (timeout, NO_LIMIT) if cell.published is None else (None, max_fails)
    return solve(cell.problem, cell.model, cell.heuristic, seconds, fails, within=deadline)


def _matches(cell: Experiment, outcome: Outcome) -> bool | None:
    """None if there is nothing to compare, or if the search stopped before it reached the printed count."""
    if cell.published is None or (outcome.status == "undecided" and outcome.fails <= cell.published):
        return None
    return outcome.status == "solved" and outcome.fails == cell.published


def _shown(cell: Experiment, outcome: Outcome | None) -> str | model.Cell:
    if outcome is None:
        return "-"
    ours = f">{outcome.fails}" if outcome.status == "undecided" else str(outcome.fails)
    if cell.published is None:
        return model.Cell(f"{ours} / -", "note")
    status = _STATUS[_matches(cell, outcome)]
    return model.Cell(f"{ours} {'≠' if status == 'fail' else '/'} {cell.published}", status)


def _junit_case(cell: Experiment, outcome: Outcome) -> model.JunitCase:
    ended = "stopped" if outcome.status == "undecided" else f"ended as {outcome.status}"
    fails = counted(outcome.fails, "fail")
    reason = f"the search {ended} after {fails}; the paper has {cell.published:,}"
    verdict = _STATUS[_matches(cell, outcome)]
    return model.JunitCase(str(cell.problem), f"{cell.model}, {cell.heuristic}", verdict, reason=reason)


def table_report(outcomes: dict[Experiment, Outcome], seconds: float) -> model.Report:
    cells = published_cells()
    rows: list[list[str | model.Cell]] = [
        [str(problem).replace(" ", ""), name, *(_shown(cell, outcomes.get(cell)) for cell in row)]
        for (problem, name), row in groupby(cells, key=lambda cell: cell[:2])
    ]
    printed = [cell for cell in cells if cell.published is not None]
    results = [_matches(cell, outcomes[cell]) for cell in printed]
    matching, open_cells = results.count(True), results.count(None)
    verdict = overall(_STATUS[result] for result in results)
    nodes = sum(outcome.nodes for outcome in outcomes.values())
    summary = f"{matching} of {len(results)} printed cells match exactly, and {results.count(False)} differ"
    if open_cells:
        summary += f" ({open_cells} stopped early)"
    summary += f"; {nodes:,} nodes in {seconds:.1f} s."
    if blank := [outcome for cell, outcome in outcomes.items() if cell.published is None]:
        solved = sum(outcome.status == "solved" for outcome in blank)
        summary += f" Of the {len(blank)} cells that the paper could not finish, we solved {solved}."
    listed: list[Json] = [
        vars(cell.problem)
        | {"model": cell.model, "heuristic": cell.heuristic, "published": cell.published}
        | {key: value for key, value in outcomes[cell].to_json().items() if key not in ("schedule", "reason")}
        | {"match": _matches(cell, outcomes[cell])}
        for cell in cells
        if cell in outcomes
    ]
    source = "Bessiere, Hebrard, Hnich and Walsh, CP 2004"
    note = f"Ours / the paper's ({source}). -: not finished there. >: stopped here."
    table = model.Table("Fails", ["problem", "model", *HEURISTICS], rows, note)
    document = {"matching": matching, "printed": len(results), "cells": listed}
    checks = [_junit_case(cell, outcomes[cell]) for cell in printed]
    return model.Report("Social golfers", verdict, summary, document, [table], checks=checks)

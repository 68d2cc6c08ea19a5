"""`python -m verify.golfers`."""

import json
import time
from collections.abc import Sequence
from functools import partial
from typing import Annotated

import typer

from propagators.model.errors import chosen
from verify import cli
from verify.engine.workers import cores, workers
from verify.golfers import solving
from verify.golfers.problem import HEURISTICS, MODELS, Problem
from verify.golfers.solving import Outcome
from verify.golfers.table import published_cells, run_cell, table_report
from verify.report.model import Cell, Table
from verify.report.terminal import print_table, progress_bar
from verify.report.verdict import EXIT_STATUS
from verify.runtime.wording import counted

app = cli.new_app(
    """The social golfers experiment of the paper.

    \b
    Example:
      setverify golfers solve 3 5 5 26
    """
)


@app.command()
def solve(
    weeks: Annotated[int, typer.Argument(metavar="WEEKS", min=1)],
    groups: Annotated[int, typer.Argument(metavar="GROUPS", min=1, help="In each week.")],
    size: Annotated[int, typer.Argument(metavar="SIZE", min=1, help="Of each group.")],
    golfers: Annotated[
        int, typer.Argument(metavar="GOLFERS", min=1, help="Those beyond GROUPS × SIZE rest.")
    ],
    model: Annotated[str, typer.Option(metavar="|".join(MODELS))] = "global",
    heuristic: Annotated[str, typer.Option(metavar="NAME", help=", ".join(HEURISTICS) + ".")] = "min-domain",
    budget: cli.Budget = None,
    as_json: cli.Json = False,
) -> None:
    """Find a schedule in which no two golfers meet twice. Exits 3 if it is stopped first.

    \b
    Example:
      setverify golfers solve 6 8 4 36 --heuristic static-golfer
    """
    model, heuristic = chosen("model", model, MODELS), chosen("heuristic", heuristic, HEURISTICS)
    problem, outcome = Problem(weeks, groups, size, golfers), Outcome()
    try:
        with progress_bar("searching", budget) as show:

            def progress(so_far: Outcome) -> None:
                nonlocal outcome
                outcome = so_far
                show(so_far.seconds, f"{so_far.fails:,} fails")

            outcome = solving.solve(problem, model, heuristic, budget, progress=progress)
    except KeyboardInterrupt:
        outcome.reason = "interrupted"

    if as_json:
        print(json.dumps(outcome.to_json()))
    else:
        if outcome.schedule:
            print_table(_schedule_table(problem, outcome.schedule))
        effort = f"{counted(outcome.fails, 'fail')}, {counted(outcome.nodes, 'node')}"
        reason = f" ({outcome.reason})" if outcome.reason else ""
        print(f"{outcome.status}{reason}: {effort}, {outcome.seconds:.2f} s")
    raise typer.Exit(EXIT_STATUS["undecided" if outcome.status == "undecided" else "pass"])


def _schedule_table(problem: Problem, schedule: list[list[list[int]]]) -> Table:
    """A row for each group, since a week of groups does not fit across a terminal."""
    rows: list[list[str | Cell]] = []
    for number, week in enumerate(schedule, 1):
        resting = sorted(set(range(1, problem.golfers + 1)).difference(*week))
        for place, group in (*enumerate(week, 1), *([("rest", resting)] if resting else [])):
            members = " ".join(f"{golfer:{len(str(problem.golfers))}}" for golfer in group)
            rows.append([str(number) if place == 1 else "", str(place), Cell(members, "")])
    return Table(f"Schedule for {problem}", ["week", "group", "golfers"], rows)


@app.command()
def table(
    everything: Annotated[
        bool, typer.Option("--all", help="Also try the 44 cells that the paper left blank.")
    ] = False,
    timeout: Annotated[float, cli.seconds_option("Time for one blank cell. Default: 10.")] = 10.0,
    max_fails: Annotated[
        int, typer.Option(metavar="N", min=1, help="Where a printed cell gives up.")
    ] = 2_000_000,
    budget: cli.Budget = None,
    jobs: cli.Jobs = None,
    as_json: cli.Json = False,
    html: cli.Html = None,
    junit: cli.Junit = None,
) -> None:
    """Run the paper's table of fails, and compare cell by cell. Exits 1 if one differs.

    \b
    Example:
      setverify golfers table --all --timeout 0.1
    """
    outputs = cli.Outputs(as_json, html, junit)
    cells = [cell for cell in published_cells() if everything or cell.published is not None]
    solving.solve(Problem(1, 1, 1, 1), MODELS[0], HEURISTICS[0])  # Compile once, and not in every worker.
    began, deadline = time.monotonic(), cli.start_clock(budget)
    # The printed cells go first, and the largest problems first among them, so that no core is left alone.
    cells.sort(key=lambda cell: (cell.published is None, -cell.problem.golfers))
    outcomes = {cell: Outcome() for cell in cells}
    with (
        cli.Salvage() as salvage,
        workers(jobs or cores(), deadline=deadline) as pool,
        progress_bar("searching", len(cells)) as show,
    ):
        search = partial(run_cell, max_fails=max_fails, timeout=timeout, deadline=deadline)
        for done, (cell, outcome) in enumerate(pool.unordered(search, cells), 1):
            outcomes[cell] = outcome
            show(done)
    outputs.deliver(table_report(outcomes, time.monotonic() - began), salvage.trouble)


def main(argv: Sequence[str] | None = None) -> None:
    cli.run(app, "golfers", argv)


if __name__ == "__main__":
    main()

"""The options that every command shares."""

import math
from pathlib import Path
from typing import Annotated

import typer

CONTEXT = {"help_option_names": ["-h", "--help"], "max_content_width": 110}


def _seconds(value: float | None) -> float | None:
    if value is not None and not (0 <= value < math.inf):
        raise typer.BadParameter("give a finite number of seconds, not below 0")
    return value


def seconds_option(help: str) -> object:
    return typer.Option(metavar="SECONDS", callback=_seconds, help=help, show_default=False)


Json = Annotated[bool, typer.Option("--json", help="Print JSON alone on standard output.")]
Html = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the report as one HTML page.")]
Junit = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the report as JUnit XML.")]
Seed = Annotated[int, typer.Option(metavar="N", help="The same seed gives the same inputs.")]
Budget = Annotated[float | None, seconds_option("Time for the whole run.")]
Jobs = Annotated[int | None, typer.Option(metavar="N", min=1, max=1024, help="Worker processes.")]


def new_app(help: str | None = None) -> typer.Typer:
    return typer.Typer(
        help=help,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings=CONTEXT,
    )

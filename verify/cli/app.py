"""A command as a Typer app, and the options that all commands share."""

import inspect
import math
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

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


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Decorate a command that takes some of its options in dataclasses. Typer sees the fields of each."""
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {name: x.annotation for name, x in own.items() if is_dataclass(x.annotation)}
    flat = [
        each.replace(kind=each.KEYWORD_ONLY)
        for name in own
        for each in (inspect.signature(groups[name]).parameters.values() if name in groups else [own[name]])
    ]

    @wraps(command)
    def flattened(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field.name: given.pop(field.name) for field in fields(group)})
        command(**given)

    vars(flattened)["__signature__"] = inspect.Signature(flat)
    flattened.__annotations__ = {each.name: each.annotation for each in flat}
    return flattened

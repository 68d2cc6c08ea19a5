"""The options of the commands that run a subject. Those that always come together form a group."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from propagators.model import KINDS
from propagators.model.catalogue import families
from propagators.model.constraint import LEVELS
from propagators.model.orders import SET_ORDERS
from verify import cli
from verify.cli.targets import family_names
from verify.engine.generation.model_case import EXPRESSIONS
from verify.engine.judging.properties import PROPERTIES
from verify.engine.subjects.spec import BUILT_IN, DEFAULT_TIMEOUT
from verify.oracles import ORACLES

PROPAGATOR_HELP = f"{', '.join(BUILT_IN)}, module:function or file.py:function."
FINDINGS_FOLDER = Path("setverify-findings")


def choice(choices: Sequence[str], help: str) -> Any:
    """An option with a few values, which its help lists and a shell completes. `chosen` checks it."""
    return typer.Option(metavar="|".join(choices), help=help, autocompletion=lambda: choices)


CONSTRAINT = typer.Option(
    "--constraint",
    metavar="NAME",
    help="One from `setverify bc list`, or your predicate as file.py:function or module:function. "
    "Repeatable.",
    autocompletion=lambda: [each.name for family in families().values() for each in family],
)
Predicates = Annotated[
    list[str] | None,
    typer.Option(
        "--constraint",
        metavar="FILE.py:FUNCTION",
        help="A predicate of yours that the file names. Repeatable.",
    ),
]
Order = Annotated[
    str | None,
    choice(
        SET_ORDERS, "The order on sets to judge by. Default: a built-in solver's own, and otherwise sorted."
    ),
]
Kind = Annotated[str | None, choice(KINDS, "Only this kind.")]
Propagator = Annotated[
    str | None,
    typer.Option(
        "--propagator", "--with", metavar="P", help=PROPAGATOR_HELP, autocompletion=lambda: BUILT_IN
    ),
]
Command = Annotated[str | None, typer.Option(metavar="CMD", help="A program that speaks the line protocol.")]
Expect = Annotated[
    str | None, choice(LEVELS, "Default: a built-in's own claim, and sound for any other subject.")
]
Require = Annotated[
    list[str] | None,
    typer.Option(
        metavar="PROPERTY",
        help=f"Demand this too; repeatable. One of {', '.join(PROPERTIES)}.",
        autocompletion=lambda: PROPERTIES,
    ),
]
Timeout = Annotated[
    float | None, cli.seconds_option(f"Time for one call of a subject. Default: {DEFAULT_TIMEOUT:g}.")
]
Oracle = Annotated[str | None, choice(tuple(ORACLES), "Default: the fastest for each instance.")]
Instances = Annotated[
    int | None, typer.Option(metavar="N", min=1, help="Instances for each constraint and kind.")
]
Findings = Annotated[Path, typer.Option(metavar="DIR", help="Where findings are saved.")]
Log = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write every request and reply here. Implies --jobs 1.")
]
InstanceFiles = Annotated[
    list[str], typer.Argument(metavar="FILE", help="Instance files, or - for standard input.")
]
OneInstance = Annotated[
    str, typer.Argument(metavar="FILE", help="A file with one instance, or - for standard input.")
]


@dataclass(frozen=True)
class Selection:
    constraint: Annotated[list[str] | None, CONSTRAINT] = None
    family: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="One from `setverify bc list`, with its reified forms; or library, all or no-sets; "
            "or expressions, which are whole models for --minizinc. Repeatable.",
            autocompletion=lambda: [*family_names(), EXPRESSIONS],
        ),
    ] = None
    kind: Kind = None
    set_order: Order = None


@dataclass(frozen=True)
class ThroughMiniZinc:
    minizinc: Annotated[
        str | None, typer.Option(metavar="SOLVER", help="A solver of the `minizinc` on the path.")
    ] = None
    std: Annotated[
        bool, typer.Option("--std", help="Use MiniZinc's standard decompositions, with -G std.")
    ] = False
    nosets: Annotated[
        bool, typer.Option("--nosets", help="Include nosets.mzn, which turns sets into Booleans.")
    ] = False


@dataclass(frozen=True)
class Solver(ThroughMiniZinc):
    flatzinc: Annotated[
        str | None, typer.Option(metavar="CMD", help="A solver, which is run as CMD -a FILE.fzn.")
    ] = None


@dataclass(frozen=True)
class Limits:
    budget: cli.Budget = None
    timeout: Timeout = None
    jobs: cli.Jobs = None
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None


@dataclass(frozen=True)
class Forms:
    as_json: cli.Json = False
    html: cli.Html = None
    junit: cli.Junit = None


@dataclass(frozen=True)
class Records:
    findings: Findings = FINDINGS_FOLDER
    known: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Fail only on findings that this file lacks.")
    ] = None
    write_known: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the findings as a file for --known.")
    ] = None
    log: Log = None

    def outputs(self, forms: Forms, files: Sequence[str] | None = None) -> cli.Outputs:
        """None may name a file that is read, except that --write-known may name the file of --known."""
        reading, known, written = list(files or ()), self.known, self.write_known
        if known is not None and not (written and os.path.realpath(known) == os.path.realpath(written)):
            reading.append(str(known))
        return cli.Outputs(forms.as_json, forms.html, forms.junit, reading, written, self.log)

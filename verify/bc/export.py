"""`setverify bc export`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from propagators.formats.minizinc.export import exported
from propagators.model import InputError, Instance
from verify.bc.exports.logic import dimacs, heading, smtlib
from verify.cli import options, targets
from verify.oracles.sat.clauses import MAX_CLAUSES
from verify.runtime.budget import OutOfBudget
from verify.runtime.files import check_writable, write_whole


def minizinc(instance: Instance) -> Iterator[str]:
    yield from (f"% {line}" for line in heading(instance))
    yield from exported(instance)


WRITERS = {"dimacs": dimacs, "smtlib": smtlib, "minizinc": minizinc}


def export(
    file: options.OneInstance,
    to: Annotated[str, typer.Option(metavar="|".join(WRITERS), help="The language.")],
    constraint: options.Predicates = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write here instead.")
    ] = None,
) -> None:
    """Print an instance for other tools.

    \b
    Example:
      setverify bc export examples/hall.json --to minizinc
    """
    options.one_of("language", to, tuple(WRITERS))
    if output:
        check_writable(output, reading=[file])
    try:
        text = "\n".join(WRITERS[to](targets.one_encodable_instance(file, constraint))) + "\n"
    except OutOfBudget:
        raise InputError(
            f"{file}: its CNF is past the limit of {MAX_CLAUSES:,} clauses; try --to smtlib"
        ) from None
    if output:
        write_whole(output, text)
    else:
        print(text, end="")

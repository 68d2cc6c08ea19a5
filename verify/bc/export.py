"""`setverify bc export`. Its DIMACS and SMT-LIB 2 are the two oracles' encodings, as text."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from propagators.formats.minizinc.export import exported
from propagators.model import InputError, Instance, IntDomain
from propagators.model.domains import SetDomain
from propagators.model.errors import chosen
from verify.cli import options, targets
from verify.engine.judging.extras_check import users_formula
from verify.oracles.sat.clauses import MAX_CLAUSES, TRUE
from verify.oracles.sat.encoders import encoding_of
from verify.oracles.smt.script import Script
from verify.runtime.budget import OutOfBudget
from verify.runtime.files import check_writable, write_whole


def _heading(instance: Instance) -> Iterator[str]:
    """Lines for a comment. Names are quoted as JSON, so that none can end its line."""
    name = instance.constraint.name
    yield f"{name if name.isprintable() else json.dumps(name)} on {instance.kind}s, written by setverify"
    if trusted := users_formula(instance):
        yield f"This states {trusted if trusted.isprintable() else json.dumps(trusted)}."
    named = zip(instance.symbols, instance.labels, strict=True)
    yield from (f"{symbol} is {json.dumps(label)}" for symbol, label in named if label != symbol)


def dimacs(instance: Instance) -> Iterator[str]:
    encoding, symbols = encoding_of(instance), instance.symbols
    yield from (f"c {line}" for line in _heading(instance))
    yield "c `map L R V C`: literal L says that row R has at least C copies of the value V."
    yield "c `map L R N`: literal L says that the integer in row R is at least N."
    yield "c Literal 1 is true; the rest are auxiliary."
    for symbol, row in zip(symbols, instance.domains, strict=True):
        if isinstance(row, SetDomain):
            required = sorted(row.lb.counts().items())
            yield from (f"c map {TRUE} {symbol} {v} {copies}" for v, copies in required)
        else:
            yield f"c map {TRUE} {symbol} {row.low}"
    for (row, cell), (values, above) in encoding.numbers.items():
        name = symbols[row] if cell is None else f"{symbols[row]} {cell}"
        # Where one number of a range stands for all the greater ones, the map has the least of them.
        steps = values[1:] if isinstance(instance.domains[row], IntDomain) else [v + 1 for v in values[:-1]]
        yield from (f"c map {literal} {name} {v}" for literal, v in zip(above, steps, strict=True))
    yield f"p cnf {encoding.cnf.variables} {len(encoding.cnf.clauses)}"
    yield from (" ".join(map(str, (*clause, 0))) for clause in encoding.cnf.clauses)


def smtlib(instance: Instance) -> Iterator[str]:
    yield from (f"; {line}" for line in _heading(instance))
    yield "; Xi_v is the number of copies of the value v in Xi. A count that is fixed appears as a numeral."
    yield "; An integer or a Boolean that is not fixed has the name of its row."
    yield from ("(set-info :smt-lib-version 2.6)", "(set-option :produce-models true)")
    script = Script(instance)
    yield f"(set-logic {script.logic})"
    yield from script.lines
    yield "(check-sat)"


def minizinc(instance: Instance) -> Iterator[str]:
    yield from (f"% {line}" for line in _heading(instance))
    yield from exported(instance)


WRITERS = {"dimacs": dimacs, "smtlib": smtlib, "minizinc": minizinc}


def export(
    file: options.OneInstance,
    to: Annotated[str, options.choice(tuple(WRITERS), "The language.")],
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
    write = WRITERS[chosen("language", to, WRITERS)]
    if output:
        check_writable(output, reading=[file])
    try:
        text = "\n".join(write(targets.one_encodable_instance(file, constraint))) + "\n"
    except OutOfBudget:
        raise InputError(
            f"{file}: its CNF is past the limit of {MAX_CLAUSES:,} clauses; try --to smtlib"
        ) from None
    if output:
        write_whole(output, text)
    else:
        print(text, end="")

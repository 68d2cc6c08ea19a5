"""`python -m verify.hardness`."""

import json
import sys
import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Annotated

import typer

from propagators.formats import to_json
from propagators.formats.text import source_name
from propagators.model import CONSTRAINTS, InputError
from propagators.model.errors import chosen, located
from reductions import Formula, read_dimacs
from reductions.built import apply
from reductions.catalogue import MENDED, PRINTED, reduction_named
from verify import cli
from verify.engine.workers import cores, workers
from verify.hardness.checking import check_all
from verify.hardness.formulas import default_formulas
from verify.hardness.runner import KS, Trials, hardness_report
from verify.report.terminal import progress_bar
from verify.runtime.wording import say

FORMULAS_A_TASK = 20  # A generated formula takes milliseconds, which is little beside handing out a task.

AsPrinted = Annotated[
    bool, typer.Option("--as-printed", help="Use the faulty printed forms of Theorems 2, 10 and 12.")
]

DEFAULT_COMMAND = "run"

app = cli.new_app(
    """Confirm the reductions from 3SAT. With no command, `run` is meant.

    \b
    Example:
      setverify hardness fc-disjoint atmost1 --cnf examples/small.cnf
    """
)


def _read(file: str) -> Formula:
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always")
        formula = read_dimacs(file)
    for doubt in doubts[:10]:
        say(f"warning: {doubt.message}")
    return formula


@app.command()
def run(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="NAME", help=f"Default: all of {', '.join(MENDED)}.")
    ] = None,
    cnf: Annotated[
        list[str] | None, typer.Option(metavar="FILE", help="A DIMACS file to use; repeatable.")
    ] = None,
    k: Annotated[
        int | None,
        typer.Option("--k", metavar="K", min=1, help="Default: 1 on files; 1, 2 and 3 in turn otherwise."),
    ] = None,
    formulas: Annotated[int, typer.Option(metavar="N", min=2, max=100_000, help="Random 3CNFs to try.")] = 40,
    as_printed: AsPrinted = False,
    oracle: Annotated[str, typer.Option(metavar="sat|smt", help="What decides the instances.")] = "sat",
    seed: cli.Seed = 0,
    budget: cli.Budget = None,
    jobs: cli.Jobs = None,
    as_json: cli.Json = False,
    html: cli.Html = None,
    junit: cli.Junit = None,
) -> None:
    """Check the reductions on formulas.

    Each formula and its instance must agree, witnesses must map both ways, and the size must be as stated.

    \b
    Example:
      setverify hardness run fc-intersect-ge --as-printed
    """
    outputs, deadline = cli.Outputs(as_json, html, junit, cnf or ()), cli.start_clock(budget)
    chosen("oracle", oracle, ("sat", "smt"))
    names = names or list(PRINTED if as_printed else MENDED)
    reductions = [reduction_named(name, as_printed) for name in dict.fromkeys(names)]
    if k and k > 1 and not any(CONSTRAINTS[reduction.name].has_k for reduction in reductions):
        raise InputError(f"{reductions[0].name} has no k to set")
    if cnf:
        with outputs.undecided_at(deadline, "while the files were read", {"runs": []}):
            given = {source_name(file): _read(file) for file in cnf}
        labelled: Iterator[tuple[str, Formula]]
        labelled, count, at_once = iter(given.items()), len(given), 1
    else:
        labelled, count, at_once = default_formulas(seed, formulas), formulas * 3 // 2 + 256, FORMULAS_A_TASK
    trials = Trials(reductions, [k] if k else [1] if cnf or as_printed else KS, oracle)
    total, done = count * len(reductions), 0
    with (
        cli.Salvage() as salvage,
        workers(min(jobs or cores(), total), deadline=deadline) as pool,
        progress_bar("reducing", total) as show,
    ):
        for _, runs in pool.unordered(partial(check_all, deadline=deadline), trials.draw(labelled, at_once)):
            trials.record(runs)
            show(done := done + len(runs))
    outputs.deliver(hardness_report(trials, None if cnf else seed, deadline), salvage.trouble)


@app.command()
def build(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The constraint to build.")],
    cnf: Annotated[str, typer.Option(metavar="FILE", help="A DIMACS file, or - for standard input.")],
    k: Annotated[int, typer.Option("--k", metavar="K", min=1, help="Where the constraint has a k.")] = 1,
    as_printed: AsPrinted = False,
    explain: Annotated[
        bool, typer.Option("--explain", help="Say what each variable and value stands for.")
    ] = False,
    as_json: cli.Json = False,
) -> None:
    """Print the instance that a reduction builds, as an instance file.

    \b
    Example:
      setverify hardness build atmost1 --cnf examples/small.cnf --explain
    """
    reduction, formula = reduction_named(name, as_printed), _read(cnf)
    with located(source_name(cnf)):
        built = apply(reduction, formula, k)
    variables, values = built.explain_variables(), built.explain_values()
    if not explain:
        print(json.dumps(to_json(built.instance)))
    elif as_json:
        print(json.dumps({"instance": to_json(built.instance), "variables": variables, "values": values}))
    else:
        rows = zip(variables.items(), built.instance.vars, strict=True)
        print(f"{name} on {built.instance.kind}s ({reduction.source})\n\nVariables")
        print(*(f"  {label} = {var}\n      {meaning}" for (label, meaning), var in rows), sep="\n")
        print("\nValues", *(f"  {value}: {meaning}" for value, meaning in values.items()), sep="\n")


def main(argv: Sequence[str] | None = None) -> None:
    words = list(sys.argv[1:] if argv is None else argv)
    if words and words[0] not in ("run", "build") and not words[0].startswith("-"):
        words.insert(0, "run")
    cli.run(app, "hardness", words, DEFAULT_COMMAND)


if __name__ == "__main__":
    main()

"""The options that the `bc` commands share, and what they stand for."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from propagators.model import InputError, PaperConstraint, Target
from propagators.model.constraint import LEVELS
from propagators.model.errors import unknown
from propagators.model.orders import SET_ORDERS, SetOrder, order_named
from verify.cli import seconds_option
from verify.engine.audit.quick import with_quick_cases
from verify.engine.generation.rounds import ROUND
from verify.engine.judging.properties import PROPERTIES, required_properties
from verify.engine.runs.settings import Settings
from verify.engine.subjects import gecode
from verify.engine.subjects.blackbox.route import Route
from verify.engine.subjects.spec import BUILT_IN, DEFAULT_TIMEOUT, SubjectSpec
from verify.engine.workers import cores
from verify.oracles import ORACLES
from verify.runtime.budget import Deadline
from verify.runtime.files import write_whole
from verify.runtime.wording import say

T = TypeVar("T", bound=str)

PROPAGATOR_HELP = f"{', '.join(BUILT_IN)}, module:function or file.py:function."
CONSTRAINT_HELP = (
    "One from `setverify bc list`, or your predicate as file.py:function or module:function. Repeatable."
)
DEFAULT_ORDINARY = 4000  # cases in a whole run, unless it has very many targets
WORTH_WORKERS = 10 * ROUND  # instances; a smaller run is over before workers would have started
FINDINGS_FOLDER = Path("setverify-findings")

Constraints = Annotated[
    list[str] | None,
    typer.Option("--constraint", metavar="NAME", help=CONSTRAINT_HELP),
]
Predicates = Annotated[
    list[str] | None,
    typer.Option(
        "--constraint",
        metavar="FILE.py:FUNCTION",
        help="A predicate of yours that the file names. Repeatable.",
    ),
]
Families = Annotated[
    list[str] | None,
    typer.Option(
        "--family",
        metavar="NAME",
        help="One from `setverify bc list`, with its reified forms; or library, or all. Repeatable.",
    ),
]
Order = Annotated[
    str | None,
    typer.Option(
        "--set-order",
        metavar="|".join(SET_ORDERS),
        help="The order on sets to judge by. Default: a built-in solver's own, and otherwise sorted.",
    ),
]
KindOption = Annotated[str | None, typer.Option("--kind", metavar="set|multiset", help="Only this kind.")]
Propagator = Annotated[str | None, typer.Option("--propagator", "--with", metavar="P", help=PROPAGATOR_HELP)]
Command = Annotated[str | None, typer.Option(metavar="CMD", help="A program that speaks the line protocol.")]
FlatZinc = Annotated[
    str | None, typer.Option("--flatzinc", metavar="CMD", help="A solver, which is run as CMD -a FILE.fzn.")
]
MiniZinc = Annotated[
    str | None, typer.Option("--minizinc", metavar="SOLVER", help="A solver of the `minizinc` on the path.")
]
Std = Annotated[bool, typer.Option("--std", help="Use MiniZinc's standard decompositions, with -G std.")]
NoSets = Annotated[bool, typer.Option("--nosets", help="Include nosets.mzn, which turns sets into Booleans.")]
KnownFile = Annotated[
    Path | None, typer.Option("--known", metavar="FILE", help="Fail only on findings that this file lacks.")
]
WriteKnown = Annotated[
    Path | None,
    typer.Option("--write-known", metavar="FILE", help="Write the findings as a file for --known."),
]
Expect = Annotated[
    str | None,
    typer.Option(
        metavar="sound|bc|hybrid", help="Default: a built-in's own claim, and sound for any other subject."
    ),
]
Require = Annotated[
    list[str] | None,
    typer.Option(metavar="PROPERTY", help=f"Demand this too; repeatable. One of {', '.join(PROPERTIES)}."),
]
Timeout = Annotated[
    float | None, seconds_option(f"Time for one call of a subject. Default: {DEFAULT_TIMEOUT:g}.")
]
Oracle = Annotated[
    str | None, typer.Option(metavar="enum|sat|smt", help="Default: the fastest for each instance.")
]
Instances = Annotated[
    int | None, typer.Option(metavar="N", min=1, help="Instances for each constraint and kind.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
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


def one_of(what: str, name: str | None, choices: Sequence[T]) -> T | None:
    if name is not None and name not in choices:
        raise unknown(what, name, choices)
    return next((choice for choice in choices if choice == name), None)


def timeout_from(timeout: float | None) -> float:
    if timeout == 0:
        raise InputError("--timeout must be above 0")
    return timeout or DEFAULT_TIMEOUT


def spec_from(propagator: str | None, command: str | None, timeout: float | None) -> SubjectSpec:
    """Gecode's adapter is compiled here, before the budget starts. That happens once on a machine."""
    if propagator is not None and command is not None:
        raise InputError("give --propagator or --command, not both")
    name = command if command is not None else "reference" if propagator is None else propagator
    spec = SubjectSpec(name, command is not None, timeout_from(timeout))
    if spec.built_in in ("gecode", "gecode-gcc"):
        gecode.built()
    return spec


def with_log(
    spec: SubjectSpec, log: Path | None, jobs: int | None = None, scheduler: str | None = None
) -> SubjectSpec:
    """The spec of a subject whose traffic goes to `log`, which starts out empty."""
    if log is None:
        return spec
    if spec.is_pure:
        raise InputError(f"--log: {spec.name} runs inside setverify, so there is no traffic to write")
    if scheduler is not None or (jobs or 1) > 1:
        raise InputError("--log follows one copy of the subject, so leave out --jobs and --scheduler")
    write_whole(log, "")
    return replace(spec, log=log)


def within_budget(spec: SubjectSpec, timeout: float | None, budget: float | None) -> SubjectSpec:
    """An oracle as a subject declines what takes it too long, so a short budget may shorten its timeout.

    No other subject's timeout is ever shortened, since running into it is a finding.
    """
    if spec.built_in not in ORACLES or timeout is not None or budget is None:
        return spec
    return replace(spec, timeout=min(DEFAULT_TIMEOUT, max(1.0, budget / 8)))


def prepare(spec: SubjectSpec, deadline: Deadline) -> None:
    if warning := spec.prepare(deadline):
        say(f"warning: {warning}")


def ready(spec: SubjectSpec, scheduler: str | None, deadline: Deadline) -> SubjectSpec:
    """Start the subject here, so that an error comes at once. Returns the spec that the workers get."""
    prepare(spec, deadline)
    return spec if scheduler is None else spec.for_cluster(deadline)


def settings_from(
    spec: SubjectSpec,
    expect: str | None,
    require: list[str] | None,
    oracle: str | None,
    seed: int,
    deadline: Deadline,
) -> Settings:
    strength = one_of("value for --expect", expect, LEVELS)
    if one_of("oracle", oracle, tuple(ORACLES)) and oracle == spec.built_in:
        raise InputError(f"the {oracle} oracle cannot judge itself; choose another --oracle")
    required = required_properties(require or ())
    return Settings(replace(spec, run=deadline.run), strength, oracle, seed, deadline, required)


def order_from(name: str | None, spec: SubjectSpec) -> SetOrder:
    return spec.set_order if name is None else order_named(name)


def solver_from(
    flatzinc: str | None, minizinc: str | None, std: bool, nosets: bool, timeout: float | None
) -> SubjectSpec | None:
    if flatzinc is not None and minizinc is not None:
        raise InputError("give --flatzinc or --minizinc, not both")
    if minizinc is None and (std or nosets):
        raise InputError(f"--{'std' if std else 'nosets'} goes with --minizinc")
    if (name := flatzinc if minizinc is None else minizinc) is None:
        return None
    route = Route("flatzinc" if minizinc is None else "minizinc", std, nosets)
    return SubjectSpec(name, timeout=timeout_from(timeout), route=route)


def instances_from(
    instances: int | None, budget: float | None, targets: Sequence[Target], has_quick_cases: bool
) -> dict[Target, float]:
    """A budget is filled. Without one, fewer targets get more instances each."""
    if instances is not None or budget is not None:
        return dict.fromkeys(targets, instances or inf)
    share = DEFAULT_ORDINARY // len(targets)
    ordinary = {
        each: max(share, 500 if isinstance(each.constraint, PaperConstraint) else 100) for each in targets
    }
    return {each: with_quick_cases(count) if has_quick_cases else count for each, count in ordinary.items()}


def jobs_from(jobs: int | None, *specs: SubjectSpec, worth_workers: bool = True) -> int:
    """A user's own propagator runs in one process unless they ask for more, since two copies might clash."""
    may_be_copied = all((spec.built_in or spec.route) and spec.log is None for spec in specs)
    return jobs or (cores() if may_be_copied and worth_workers else 1)

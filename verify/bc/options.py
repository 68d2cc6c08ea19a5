"""The options that the `bc` commands share, and what they stand for."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from propagators.model import CONSTRAINTS, KINDS, Constraint, InputError, Instance, Kind
from propagators.model.catalogue import constraint_named, kind_named
from propagators.model.errors import unknown
from propagators.model.files import read_located
from propagators.reference import Strength
from verify.audit.report import Audit
from verify.audit.runner import Settings
from verify.budget import Deadline
from verify.cli import seconds_option
from verify.oracles import ORACLES
from verify.report.terminal import say
from verify.subjects.spec import BUILT_IN, DEFAULT_TIMEOUT, Spec
from verify.workers import cores

T = TypeVar("T", bound=str)

PROPAGATOR_HELP = f"{', '.join(BUILT_IN)}, module:function or file.py:function."
_STRENGTHS: tuple[Strength, ...] = ("bc", "sound")
FINDINGS_FOLDER = Path("setverify-findings")

Constraints = Annotated[
    list[str] | None,
    typer.Option("--constraint", metavar="NAME", help="Repeatable. See `setverify bc list`."),
]
KindOption = Annotated[str | None, typer.Option("--kind", metavar="set|multiset", help="Only this kind.")]
Propagator = Annotated[str | None, typer.Option("--propagator", "--with", metavar="P", help=PROPAGATOR_HELP)]
Command = Annotated[str | None, typer.Option(metavar="CMD", help="A program that speaks the line protocol.")]
Expect = Annotated[
    str | None,
    typer.Option(
        metavar="bc|sound", help="Default: a built-in's own claim, and sound for any other subject."
    ),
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
OneInstance = Annotated[
    str, typer.Argument(metavar="FILE", help="A file with one instance, or - for standard input.")
]


def one_of(what: str, name: str | None, choices: Sequence[T]) -> T | None:
    if name is not None and name not in choices:
        raise unknown(what, name, choices)
    return next((choice for choice in choices if choice == name), None)


def spec_from(
    propagator: str | None, command: str | None, timeout: float | None, budget: float | None
) -> Spec:
    if propagator is not None and command is not None:
        raise InputError("give --propagator or --command, not both")
    if timeout == 0:
        raise InputError("--timeout must be above 0")
    # Within a short budget, a hang must still have time to show as one.
    timeout = timeout or min(DEFAULT_TIMEOUT, max(1.0, (budget or 1e9) / 8))
    if command is not None:
        return Spec(command, True, timeout)
    return Spec("reference" if propagator is None else propagator, False, timeout)


def settings_from(
    spec: Spec, expect: str | None, oracle: str | None, seed: int, budget: float | None
) -> Settings:
    """The budget starts once the subject is built and loaded."""
    strength = one_of("value for --expect", expect, _STRENGTHS)
    if one_of("oracle", oracle, tuple(ORACLES)) and oracle == spec.built_in:
        raise InputError(f"the {oracle} oracle cannot judge itself; choose another --oracle")
    spec.prepare()
    return Settings(spec, strength, oracle, seed, Deadline.after(budget))


def pairs_from(names: list[str] | None, kind: str | None) -> list[tuple[Constraint, Kind]]:
    constraints = dict.fromkeys(map(constraint_named, names or CONSTRAINTS))
    return [(each, one) for each in constraints for one in (KINDS if kind is None else [kind_named(kind)])]


def instances_from(instances: int | None, budget: float | None, pairs: int) -> float:
    """A budget is filled. Without one, fewer pairs get more instances each."""
    return instances or (float("inf") if budget is not None else max(500, 6000 // pairs))


def jobs_from(jobs: int | None, spec: Spec) -> int:
    """A user's own subject runs once unless they ask for more: it may not bear a copy of itself."""
    return jobs or (cores() if spec.built_in else 1)


def one_instance(source: str) -> Instance:
    found = read_located(source)
    if len(found) > 1:
        raise InputError(f"{found[1][0]}: a second instance, and this command takes one")
    return found[0][1]


def save_findings(audits: Sequence[Audit], folder: Path) -> None:
    """A folder that cannot be written costs the files, and not the report."""
    try:
        for audit in audits:
            for findings in (audit.findings, audit.suspects):
                findings[:] = [finding.saved(folder) for finding in findings]
    except InputError as error:
        say(f"warning: {error}; choose another folder with --findings")

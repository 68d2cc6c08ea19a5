"""`python -m verify.solver`."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf
from typing import Annotated

import typer

from propagators.formats.files import Contents, read_file
from propagators.formats.flatzinc import BUILT_INS, REIFIED
from propagators.formats.minizinc import can_state
from propagators.model import Constraint, InputError, Instance, Target
from propagators.model.predicate import Reified
from verify import cli
from verify.cli import auditing_options as options
from verify.cli import targets
from verify.cli.auditing import account_of, outputs_of, report_audits, run_and_keep
from verify.engine.audit.lane import run_audits
from verify.engine.findings.keeper import Keeper
from verify.engine.judging.listing import MOST_ASSIGNMENTS
from verify.engine.judging.tally import Tally
from verify.engine.runs.known import Known
from verify.engine.runs.record import Audit
from verify.engine.runs.settings import Settings
from verify.engine.subjects.blackbox.route import Route
from verify.engine.workers import Workers
from verify.oracles.enumeration import assignments
from verify.report.terminal import progress_bar
from verify.runtime.budget import OutOfBudget
from verify.runtime.wording import counted
from verify.solver.probing import other_order, refuse_if_unusable

DEFAULT_BUDGET = 300.0  # seconds, unless --instances or --budget is given
DEFAULT_INSTANCES = 300  # at most, for each constraint, within that budget

app = cli.new_app()


@app.command(context_settings=cli.CONTEXT)
def solver(
    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="FILE", help="Audit the constraints that a .fzn uses, or these instances."),
    ] = None,
    flatzinc: options.FlatZinc = None,
    minizinc: options.MiniZinc = None,
    std: options.Std = False,
    nosets: options.NoSets = False,
    constraint: options.Constraints = None,
    family: options.Families = None,
    kind: options.KindOption = None,
    set_order: options.Order = None,
    expect: Annotated[
        str | None, typer.Option(metavar="LEVEL", help="Has no effect: a solver shows no pruning.")
    ] = None,
    require: options.Require = None,
    oracle: options.Oracle = None,
    seed: cli.Seed = 0,
    instances: options.Instances = None,
    budget: cli.Budget = None,
    timeout: options.Timeout = None,
    jobs: cli.Jobs = None,
    scheduler: options.Scheduler = None,
    findings: options.Findings = options.FINDINGS_FOLDER,
    known: options.KnownFile = None,
    write_known: options.WriteKnown = None,
    log: options.Log = None,
    as_json: cli.Json = False,
    html: cli.Html = None,
    junit: cli.Junit = None,
) -> None:
    """Ask a FlatZinc or MiniZinc solver for all solutions of tiny models, and shrink what it gets wrong.

    With no other options it covers every set constraint that the language has, in up to five minutes.

    \b
    Example:
      setverify solver --flatzinc fzn-gecode
    """
    outputs = outputs_of(as_json, html, junit, log, files, known, write_known)
    if (spec := options.solver_from(flatzinc, minizinc, std, nosets, timeout)) is None:
        raise InputError('name a solver, with --flatzinc "CMD" or --minizinc SOLVER')
    assert spec.route is not None
    if beyond := set(require or ()) - {"sound", "checking", "responsive"}:
        raise InputError(f"--require {min(beyond)}: a solver's list of solutions cannot show that")
    wanted = instances or (DEFAULT_INSTANCES if budget is None else inf)
    budget = DEFAULT_BUDGET if budget is None and instances is None else budget
    own, deadline = targets.constraints_from(constraint), cli.start_clock(budget)
    order, route = options.order_from(set_order, spec), spec.route
    in_families = targets.constraints_in(family or ([] if own or files else ["library", "paper"]))
    constraints = [*own, *([each for each in in_families if _is_standard(each, route)] or in_families)]
    given: dict[Target, list[Instance]] = {}
    contents: list[Contents] = []
    if files:
        with outputs.undecided_at(deadline, "while the files were read", {"audits": []}):
            contents = [read_file(file, constraints, route.language == "flatzinc") for file in files]
            given = targets.selected_in(contents, constraints, kind, order)
    audited = list(given) or targets.targets_from(constraints, kind or "set", order=order)
    in_the_files = sum(map(len, given.values()))
    generates = not files or any(each.is_model for each in contents)
    if generates:
        given = {target: _distinct(each) for target, each in given.items()}
    spec = options.with_log(replace(spec, targets=tuple(audited)), log, jobs, scheduler)
    settings = options.settings_from(spec, expect, None, oracle, seed, deadline)
    settings = replace(settings, expect="sound", samples_suffice=generates)
    account = account_of(audited, given)
    audits, baseline = list(map(settings.audit, audited)), Known.read(known, own)

    def work(settings: Settings, pool: Workers, keeper: Keeper) -> None:
        with suppress(OutOfBudget):
            baseline.check(settings, audits, keeper)
            refuse_if_unusable(settings, keeper)
            settings = replace(settings, other_order=other_order(settings, audits, keeper))
        for audit in audits:
            audit.expectation = settings.expectation(audit.target)
        if given:
            run_audits(settings, [each for each in audits if each.target in given], 0, pool, keeper, given)
        if generates:
            most = wanted * len(audits)
            with progress_bar("auditing", 1) as show:

                def progress(judged: int) -> None:
                    spent = 1 - deadline.left / budget if budget else 0
                    show(max(judged / most, spent), counted(judged, "model"))

                run_audits(settings, audits, wanted, pool, keeper, None, progress)

    jobs = options.jobs_from(jobs, spec)
    trouble = run_and_keep(work, settings, audits, jobs, scheduler, findings, outputs, baseline)
    total = sum((audit.tally for audit in audits), Tally())
    scope = f"all the solutions of {counted(total.instances - total.beyond_oracles, 'model')}"
    if total.beyond_oracles:
        scope += f" and on samples of {counted(total.beyond_oracles, 'large one')}"
    scope += f", seed {seed}" if generates else ""
    if files and generates:
        scope += _own_instances(in_the_files, given, audits, sum(x.skipped.total() for x in contents))
    report_audits(account, settings, audits, scope, baseline, outputs, trouble)


def _is_standard(constraint: Constraint, route: Route) -> bool:
    if route.language == "minizinc":
        return can_state(constraint)
    if isinstance(constraint, Reified):
        return constraint.suffix == "_reif" and constraint.base.name in REIFIED
    return constraint.name in BUILT_INS


def _distinct(instances: Sequence[Instance]) -> list[Instance]:
    """One of each that differ only in their variables' names, with the smallest first."""
    nameless = {
        (tuple(replace(var, name=None) for var in x.vars), x.union, x.k, x.args): x
        for x in reversed(instances)
    }
    return sorted(nameless.values(), key=lambda each: assignments(each, MOST_ASSIGNMENTS))


def _own_instances(
    in_the_files: int, given: Mapping[Target, Sequence[Instance]], audits: Sequence[Audit], skipped: int
) -> str:
    """For the closing line of a run on a model, which must not read as a verdict on that model."""
    distinct, sent = sum(map(len, given.values())), sum(len(audit.given) for audit in audits)
    text = f". The model itself was not run: {sent:,} of its {counted(in_the_files, 'instance')}"
    text += f" {'was' if sent == 1 else 'were'} sent, each as a model of its own"
    if distinct < in_the_files:
        text += f", and {in_the_files - distinct:,} more differ from those only in their names"
    return text + (
        f". It has {counted(skipped, 'other constraint')}, which gave no instance" if skipped else ""
    )


def main(argv: Sequence[str] | None = None) -> None:
    cli.run(app, "solver", argv)


if __name__ == "__main__":
    main()

"""`setverify bc audit`."""

from dataclasses import replace
from math import inf
from typing import Annotated

import typer

from propagators.model import Constraint, InputError, Instance, Kind
from propagators.model.files import located, read_located
from verify import cli
from verify.audit.batch import BATCH
from verify.audit.presentation import audit_report
from verify.audit.runner import run_audits
from verify.audit.settings import Settings
from verify.bc import options
from verify.bc.judging import run_and_keep
from verify.findings.keeper import Keeper
from verify.oracles.enumeration import refuse_if_too_big
from verify.report.model import counted
from verify.report.terminal import progress_bar
from verify.workers import Workers

Pairs = dict[tuple[Constraint, Kind], list[Instance]]


def audit(
    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="FILE", help="Audit on these instances, not on generated ones."),
    ] = None,
    constraint: options.Constraints = None,
    kind: options.KindOption = None,
    propagator: options.Propagator = None,
    command: options.Command = None,
    expect: options.Expect = None,
    require: options.Require = None,
    oracle: options.Oracle = None,
    seed: cli.Seed = 0,
    instances: options.Instances = None,
    budget: cli.Budget = None,
    timeout: options.Timeout = None,
    jobs: cli.Jobs = None,
    scheduler: options.Scheduler = None,
    findings: options.Findings = options.FINDINGS_FOLDER,
    as_json: cli.Json = False,
    html: cli.Html = None,
    junit: cli.Junit = None,
) -> None:
    """Judge a propagator against the oracles, and shrink what it gets wrong.

    With no options: every reference propagator, at the strength it claims.

    \b
    Example:
      setverify bc audit --propagator decomposition --constraint fc-disjoint --expect bc
    """
    outputs = cli.Outputs(as_json, html, junit, files or ())
    spec = options.within_budget(options.spec_from(propagator, command, timeout), timeout, budget)
    deadline, pairs = cli.start_clock(budget), options.pairs_from(constraint, kind)
    given: Pairs = {}
    if files:
        with outputs.undecided_at(deadline, "while the files were read", {"audits": []}):
            given = _given(files, {pair: [] for pair in pairs}, enumerated="enum" in (oracle, spec.built_in))
        pairs = list(given)
    target = options.instances_from(instances, budget, len(pairs))
    total = sum(map(len, given.values())) or target * len(pairs)
    spec = replace(spec, constraints=tuple(pairs))
    settings = options.settings_from(spec, expect, require, oracle, seed, deadline)
    audits = [settings.audit(*pair) for pair in pairs]

    def work(settings: Settings, pool: Workers, keeper: Keeper) -> None:
        with progress_bar("auditing", budget if total == inf else total) as show:

            def progress(judged: int) -> None:
                show((budget or 0) - deadline.left if total == inf else judged, counted(judged, "instance"))

            run_audits(settings, audits, target, pool, keeper, given, progress)

    jobs = options.jobs_from(jobs, spec) if total > 10 * BATCH else jobs or 1
    trouble = run_and_keep(work, settings, audits, jobs, scheduler, findings, outputs)

    judged, checked, beyond = (
        sum(a.tally[key] for a in audits) for key in ("instances", "cross-checked", "beyond oracles")
    )
    scope = (
        counted(judged, "given instance") if files else f"{counted(judged, 'random instance')}, seed {seed}"
    )
    scope += f"; the oracles cross-checked each other on {checked:,}"
    if beyond:
        against = "a planted solution" + ("" if spec.built_in == "reference" else " or the reference")
        scope += f"; {beyond:,} large ones were judged only against {against}"
    report = audit_report(f"Audit of {spec.name}", audits, scope, {"subject": spec.name, "seed": seed})
    outputs.deliver(report, trouble)


def _given(files: list[str], wanted: Pairs, enumerated: bool) -> Pairs:
    for place, instance in (each for file in files for each in read_located(file)):
        if (pair := (instance.constraint, instance.kind)) in wanted:
            wanted[pair].append(instance)
            if enumerated:
                with located(place):
                    refuse_if_too_big(instance)
    if not any(wanted.values()):
        raise InputError("no instance in the files given matches --constraint and --kind")
    return {pair: given for pair, given in wanted.items() if given}

"""`setverify bc audit`."""

from dataclasses import replace
from math import inf
from typing import Annotated

import typer

from propagators.model import Instance, Target
from propagators.model.catalogue import targets_of
from verify import cli
from verify.cli import auditing_options as options
from verify.cli import targets
from verify.cli.auditing import account_of, outputs_of, report_audits, run_and_keep
from verify.engine.audit.lane import run_audits
from verify.engine.findings.keeper import Keeper
from verify.engine.runs.known import Known
from verify.engine.runs.settings import Settings
from verify.engine.workers import Workers
from verify.report.terminal import progress_bar
from verify.runtime.wording import counted


def audit(
    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="FILE", help="Audit on these instances, not on generated ones."),
    ] = None,
    constraint: options.Constraints = None,
    family: options.Families = None,
    kind: options.KindOption = None,
    set_order: options.Order = None,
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
    known: options.KnownFile = None,
    write_known: options.WriteKnown = None,
    log: options.Log = None,
    as_json: cli.Json = False,
    html: cli.Html = None,
    junit: cli.Junit = None,
) -> None:
    """Judge a propagator, and shrink what it gets wrong.

    With no options, it audits every reference propagator at the strength that it claims.

    \b
    Example:
      setverify bc audit --propagator decomposition --constraint fc-disjoint --expect bc
    """
    outputs = outputs_of(as_json, html, junit, log, files, known, write_known)
    spec = options.within_budget(options.spec_from(propagator, command, timeout), timeout, budget)
    constraints, deadline = targets.constraints_from(constraint), cli.start_clock(budget)
    order, baseline = options.order_from(set_order, spec), Known.read(known, constraints)
    everything = ["all"] if spec.built_in == "reference" and not (constraints or files) else []
    in_families = targets.constraints_in(family or everything)
    constraints += [each for each, _ in spec.has(targets_of(in_families))] or in_families
    audited = targets.targets_from(constraints, kind, order=order)
    given: dict[Target, list[Instance]] = {}
    if files:
        with outputs.undecided_at(deadline, "while the files were read", {"audits": []}):
            given = targets.given_in(
                files, constraints, kind, order, enumerated="enum" in (oracle, spec.built_in)
            )
        audited = list(given)
    targets.refuse_what_cannot_run(audited, spec if propagator is command is None else None, oracle)
    wanted = options.instances_from(instances, budget, audited, has_quick_cases=oracle is None)
    total: float = sum(map(len, given.values())) if given else sum(wanted.values())
    spec = options.with_log(replace(spec, targets=tuple(audited)), log, jobs, scheduler)
    settings = options.settings_from(spec, expect, require, oracle, seed, deadline)
    account, audits = account_of(audited, given), list(map(settings.audit, audited))

    def work(settings: Settings, pool: Workers, keeper: Keeper) -> None:
        baseline.check(settings, audits, keeper)
        with progress_bar("auditing", budget if total == inf else total) as show:

            def progress(judged: int) -> None:
                show((budget or 0) - deadline.left if total == inf else judged, counted(judged, "instance"))

            run_audits(settings, audits, wanted, pool, keeper, given, progress)

    jobs = options.jobs_from(jobs, spec, worth_workers=total > options.WORTH_WORKERS)
    trouble = run_and_keep(work, settings, audits, jobs, scheduler, findings, outputs, baseline)

    judged, beyond = sum(a.tally.instances for a in audits), sum(a.tally.beyond_oracles for a in audits)
    scope = (
        counted(judged, "given instance") if files else f"{counted(judged, 'random instance')}, seed {seed}"
    )
    if beyond:
        against = "a planted solution" + ("" if spec.built_in == "reference" else " or the reference")
        large = "1 large one was" if beyond == 1 else f"{beyond:,} large ones were"
        scope += f"; {large} judged only against {against}"
    report_audits(account, settings, audits, scope, baseline, outputs, trouble)

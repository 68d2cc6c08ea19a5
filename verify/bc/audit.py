"""`setverify bc audit`."""

from dataclasses import replace
from math import inf
from typing import Annotated

import typer

from propagators.model import AnyConstraint, InputError, Instance, Target
from propagators.model.catalogue import kind_named
from propagators.model.orders import DEFAULT_ORDER, SetOrder
from propagators.model.predicate import predicate_in
from propagators.reference import has_reference
from verify import cli
from verify.audit.lane import run_audits
from verify.bc import options, targets
from verify.bc.judging import run_and_keep
from verify.engine.settings import Settings
from verify.findings.keeper import Keeper
from verify.generation.source import ROUND
from verify.report.audits import audit_report
from verify.report.model import counted
from verify.report.terminal import progress_bar
from verify.workers import Workers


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
    constraints, deadline = targets.constraints_from(constraint), cli.start_clock(budget)
    order, in_families = options.order_from(set_order, spec), targets.constraints_in(family)
    if propagator is command is None and not files:
        in_families = list(filter(has_reference, in_families)) or in_families
    constraints += in_families
    audited = targets.targets_from(constraints, kind, () if constraints else spec.default_targets(), order)
    given: dict[Target, list[Instance]] = {}
    if files:
        with outputs.undecided_at(deadline, "while the files were read", {"audits": []}):
            given = _given(files, constraints, kind, order, enumerated="enum" in (oracle, spec.built_in))
        audited = list(given)
    targets.refuse_what_cannot_run(audited, spec if propagator is command is None else None, oracle)
    wanted = options.instances_from(instances, budget, len(audited))
    total = sum(map(len, given.values())) or wanted * len(audited)
    spec = replace(spec, targets=tuple(audited))
    settings = options.settings_from(spec, expect, require, oracle, seed, deadline)
    audits = list(map(settings.audit, audited))

    def work(settings: Settings, pool: Workers, keeper: Keeper) -> None:
        with progress_bar("auditing", budget if total == inf else total) as show:

            def progress(judged: int) -> None:
                show((budget or 0) - deadline.left if total == inf else judged, counted(judged, "instance"))

            run_audits(settings, audits, wanted, pool, keeper, given, progress)

    jobs = options.jobs_from(jobs, spec) if total > 10 * ROUND else jobs or 1
    trouble = run_and_keep(work, settings, audits, jobs, scheduler, findings, outputs)

    judged, beyond = sum(a.tally.instances for a in audits), sum(a.tally.beyond_oracles for a in audits)
    scope = (
        counted(judged, "given instance") if files else f"{counted(judged, 'random instance')}, seed {seed}"
    )
    if beyond:
        against = "a planted solution" + ("" if spec.built_in == "reference" else " or the reference")
        scope += f"; {beyond:,} large ones were judged only against {against}"
    report = audit_report(f"Audit of {spec.name}", audits, scope, {"subject": spec.name, "seed": seed})
    outputs.deliver(report, trouble)


def _given(
    files: list[str], constraints: list[AnyConstraint], kind: str | None, order: SetOrder, enumerated: bool
) -> dict[Target, list[Instance]]:
    """The instances that `--constraint` and `--kind` select. A predicate selects its reified forms too.

    An instance that states no other order on sets is put in this one.
    """

    def in_order(instance: Instance) -> Instance:
        if instance.constraint.set_order != DEFAULT_ORDER:
            return instance
        return replace(instance, constraint=instance.constraint.in_order(order))

    def is_selected(instance: Instance) -> bool:
        constraint = instance.constraint.in_order(DEFAULT_ORDER)
        is_named = constraint in constraints or predicate_in(constraint) in constraints
        return (is_named or not constraints) and (kind is None or instance.kind == kind_named(kind))

    found = [(place, each) for place, each in targets.read_all(files, constraints) if is_selected(each)]
    if not found:
        raise InputError("no instance in the files given matches --constraint and --kind")
    if enumerated:
        targets.refuse_those_too_big(found)
    given: dict[Target, list[Instance]] = {target: [] for target in targets.targets_from(constraints, kind)}
    for _, instance in found:
        given.setdefault(in_order(instance).target, []).append(in_order(instance))
    return {target: instances for target, instances in given.items() if instances}

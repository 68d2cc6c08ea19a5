"""`setverify bc audit`."""

from typing import Annotated

import typer

from propagators.model import Constraint, InputError, Instance, Kind
from propagators.model.files import located, read_located
from verify import cli
from verify.audit.presentation import audit_report
from verify.audit.runner import BATCH, run_audits
from verify.bc import options
from verify.oracles.enumeration import refuse_if_too_big
from verify.report.model import counted
from verify.report.terminal import progress_bar
from verify.workers import workers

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
    spec = options.spec_from(propagator, command, timeout, budget)
    pairs: Pairs = {pair: [] for pair in options.pairs_from(constraint, kind)}
    if files:
        pairs = _given(files, pairs, enumerated="enum" in (oracle, spec.built_in))
    target = options.instances_from(instances, budget, len(pairs))
    total = sum(len(given) or target for given in pairs.values())
    settings = options.settings_from(spec, expect, oracle, seed, budget)

    timed = total == float("inf")
    jobs = options.jobs_from(jobs, spec) if total > 10 * BATCH else jobs or 1
    with workers(jobs, scheduler) as pool, progress_bar("auditing", budget if timed else total) as show:

        def progress(judged: int) -> None:
            show((budget or 0) - settings.deadline.left if timed else judged, counted(judged, "instance"))

        audits = run_audits(settings, pairs, target, pool, progress)
    options.save_findings(audits, findings)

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
    outputs.deliver(
        audit_report(f"Audit of {spec.name}", audits, scope, {"subject": spec.name, "seed": seed})
    )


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

"""`setverify bc audit`."""

from math import inf
from typing import Annotated

import typer

from propagators.formats.files import read_file
from propagators.model import Instance, Target
from propagators.model.catalogue import targets_of
from verify import cli
from verify.cli import options, subjects, targets
from verify.cli.auditing import WORTH_WORKERS, Auditing, instances_from, settings_from
from verify.engine.audit.lane import run_audits
from verify.engine.findings.keeper import Keeper
from verify.engine.runs.known import Known
from verify.engine.runs.settings import Settings
from verify.engine.workers import Workers
from verify.report.terminal import progress_bar
from verify.runtime.wording import counted


@cli.with_groups
def audit(
    *,
    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="FILE", help="Audit on these instances, not on generated ones."),
    ] = None,
    selection: options.Selection,
    propagator: options.Propagator = None,
    command: options.Command = None,
    expect: options.Expect = None,
    require: options.Require = None,
    oracle: options.Oracle = None,
    seed: cli.Seed = 0,
    instances: options.Instances = None,
    limits: options.Limits,
    records: options.Records,
    forms: options.Forms,
) -> None:
    """Judge a propagator, and shrink what it gets wrong.

    With no options, it audits every reference propagator at the strength that it claims.

    \b
    Example:
      setverify bc audit --propagator decomposition --constraint fc-disjoint --expect bc
    """
    outputs, budget, kind = records.outputs(forms, files), limits.budget, selection.kind
    spec = subjects.spec_from(propagator, command, limits.timeout, budget)
    constraints, deadline = targets.constraints_from(selection.constraint), cli.start_clock(budget)
    order, baseline = subjects.order_from(selection.set_order, spec), Known.read(records.known, constraints)
    everything = ["all"] if spec.built_in == "reference" and not (constraints or files) else []
    in_families = targets.constraints_in(selection.family or everything)
    constraints += [each for each, _ in spec.has(targets_of(in_families))] or in_families
    audited = targets.targets_from(constraints, kind, order)
    given: dict[Target, list[Instance]] = {}
    if files:
        with outputs.undecided_at(deadline, "while the files were read", {"audits": []}):
            contents = [read_file(file, constraints) for file in files]
            given = targets.selected_in(contents, constraints, kind, order, "enum" in (oracle, spec.built_in))
        audited = list(given)
    targets.refuse_what_cannot_run(audited, propagator is command is None, oracle)
    wanted = instances_from(instances, budget, audited, has_quick_cases=oracle is None)
    total: float = sum(map(len, given.values())) if given else sum(wanted.values())
    settings = settings_from(spec, expect, require, oracle, seed, deadline)
    auditing = Auditing(settings, audited, limits, records, outputs, given, baseline)

    def work(settings: Settings, pool: Workers, keeper: Keeper) -> None:
        baseline.check(settings, auditing.audits, keeper)
        with progress_bar("auditing", budget if total == inf else total) as show:

            def progress(judged: int) -> None:
                show((budget or 0) - deadline.left if total == inf else judged, counted(judged, "instance"))

            run_audits(settings, auditing.audits, wanted, pool, keeper, given, progress)

    tally = auditing.run(work, worth_workers=total > WORTH_WORKERS)
    scope = counted(tally.instances, "given instance" if files else "random instance")
    scope += "" if files else f", seed {seed}"
    if beyond := tally.beyond_oracles:
        against = "a planted solution" + ("" if spec.built_in == "reference" else " or the reference")
        large = "1 large one was" if beyond == 1 else f"{beyond:,} large ones were"
        scope += f"; {large} judged only against {against}"
    auditing.report("Audit", scope, {"seed": seed})

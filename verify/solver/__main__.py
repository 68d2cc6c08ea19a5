"""`python -m verify.solver`."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf
from time import monotonic
from typing import Annotated

import typer

from propagators.formats.files import Contents, read_file
from propagators.formats.flatzinc.names import STANDARD
from propagators.formats.minizinc import can_state
from propagators.model import Constraint, InputError, Instance, IntDomain, Target, Var
from verify import cli
from verify.cli import options, subjects, targets
from verify.cli.auditing import Auditing, settings_from
from verify.engine.audit.lane import run_audits
from verify.engine.audit.models.lane import audit_on_models
from verify.engine.findings.keeper import Keeper
from verify.engine.generation.model_case import EXPRESSIONS, WholeModels
from verify.engine.judging.listing import MOST_ASSIGNMENTS
from verify.engine.runs.known import Known
from verify.engine.runs.record import Audit
from verify.engine.runs.settings import Settings
from verify.engine.subjects.blackbox.route import Route
from verify.engine.workers import Workers
from verify.oracles.enumeration import assignments
from verify.report.terminal import progress_bar
from verify.runtime.budget import OutOfBudget
from verify.runtime.wording import counted
from verify.solver.probing import other_order, refuse_if_unusable, with_its_sort

DEFAULT_BUDGET = 300.0  # seconds, unless --instances or --budget is given
# At most, for each constraint, within that budget. They take as long as so many calls, if none is packed.
DEFAULT_INSTANCES, DEFAULT_CALLS = 2000, 300
DEFAULT_MODELS = 5000  # at most, of the family of whole models
MODELS_SHARE = 0.4  # of a budget that is kept for that family, since a compiler's faults need whole models
DEFAULT_FAMILIES = {"flatzinc": ("library", "paper"), "minizinc": ("library", "paper", EXPRESSIONS)}
_ASKED = ", so it was asked questions that one answer settles"
SORTS = {  # for the closing line
    "all": "",
    "unclosed": f". The solver never says that its list is complete{_ASKED}",
    "one": f". The solver gives one solution{_ASKED}",
    "bare": f". The solver gives one solution and was run without -a{_ASKED}",
}

app = cli.new_app()


@app.command(context_settings=cli.CONTEXT)
@cli.with_groups
def solver(
    *,
    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="FILE", help="Audit the constraints that a .fzn uses, or these instances."),
    ] = None,
    named_solver: options.Solver,
    selection: options.Selection,
    expect: Annotated[
        str | None, typer.Option(metavar="LEVEL", help="Has no effect: a solver shows no pruning.")
    ] = None,
    require: options.Require = None,
    oracle: options.Oracle = None,
    seed: cli.Seed = 0,
    instances: options.Instances = None,
    limits: options.Limits,
    records: options.Records,
    forms: options.Forms,
) -> None:
    """Ask a FlatZinc or MiniZinc solver for all solutions of tiny models, and shrink what it gets wrong.

    With no other options it covers every set constraint that the language has, in up to five minutes.
    Through MiniZinc, two fifths of that time go to whole models with nested expressions.

    \b
    Example:
      setverify solver --flatzinc fzn-gecode
    """
    outputs, budget, kind = records.outputs(forms, files), limits.budget, selection.kind
    if (spec := subjects.solver_from(named_solver, limits.timeout)) is None:
        raise InputError('name a solver, with --flatzinc "CMD" or --minizinc SOLVER')
    assert spec.route is not None
    if beyond := set(require or ()) - {"sound", "checking", "responsive"}:
        raise InputError(f"--require {min(beyond)}: a solver's list of solutions cannot show that")
    wanted = instances or (DEFAULT_INSTANCES if budget is None else inf)
    wanted_models = instances or (DEFAULT_MODELS if budget is None else inf)
    most_calls = DEFAULT_CALLS if budget is None and instances is None else inf
    budget = DEFAULT_BUDGET if budget is None and instances is None else budget
    own = targets.constraints_from(selection.constraint, as_spelled=spec.route.language == "flatzinc")
    deadline, began = cli.start_clock(budget), monotonic()
    order, route = subjects.order_from(selection.set_order, spec), spec.route
    families = list(selection.family or ([] if own or files else DEFAULT_FAMILIES[route.language]))
    draws_models = EXPRESSIONS in families and route.language == "minizinc"
    in_families = targets.constraints_in(x for x in families if not (draws_models and x == EXPRESSIONS))
    constraints = [*own, *([each for each in in_families if _is_standard(each, route)] or in_families)]
    given: dict[Target, list[Instance]] = {}
    contents: list[Contents] = []
    if files:
        with outputs.undecided_at(deadline, "while the files were read", {"audits": []}):
            contents = [read_file(file, constraints, route.language == "flatzinc") for file in files]
            given = targets.selected_in(contents, constraints, kind, order)
    audited = list(given) or (targets.targets_from(constraints, kind or "set", order) if constraints else [])
    if draws_models and kind not in (None, "set") and not audited:
        raise InputError(f"--kind {kind}: the family {EXPRESSIONS} has only sets")
    models = [Target(WholeModels(EXPRESSIONS, order), "set")] * (draws_models and kind in (None, "set"))
    in_the_files = sum(map(len, given.values()))
    generates = not files or any(each.is_model for each in contents)
    if generates:
        given = {target: _distinct(each) for target, each in given.items()}
    settings = settings_from(spec, expect, None, oracle, seed, deadline)
    settings = replace(settings, expect="sound", samples_suffice=generates, most_calls=most_calls)
    baseline = Known.read(records.known, own)
    auditing = Auditing(settings, [*audited, *models], limits, records, outputs, given, baseline)
    audits, on_models = auditing.audits[: len(audited)], auditing.audits[len(audited) :]

    def work(settings: Settings, pool: Workers, keeper: Keeper) -> None:
        with suppress(OutOfBudget):
            auditing.settings = settings = with_its_sort(settings, keeper)
            baseline.check(settings, auditing.audits, keeper)
            refuse_if_unusable(settings, keeper)
            settings = replace(settings, other_order=other_order(settings, audits, keeper))
        for audit in auditing.audits:
            audit.expectation = settings.expectation(audit.target)
        if given:
            run_audits(settings, [each for each in audits if each.target in given], 0, pool, keeper, given)
        with progress_bar("auditing", 1) as show:

            def progress(_: int = 0) -> None:
                judged = sum(audit.tally.instances for audit in auditing.audits)
                spent = 1 - deadline.left / budget if budget else 0
                most = (wanted * len(audits) if audits else 0) + (wanted_models if models else 0)
                show(max(judged / most, spent), counted(judged, "model"))

            if generates and audits:
                limit = deadline.capped((1 - MODELS_SHARE) * deadline.left if models else inf)
                run_audits(replace(settings, deadline=limit), audits, wanted, pool, keeper, None, progress)
            for audit in on_models:
                audit_on_models(settings, audit, wanted_models, pool, keeper, progress)

    total = auditing.run(work)
    scope = f"all the solutions of {counted(total.instances - total.beyond_oracles, 'model')}"
    if total.beyond_oracles:
        scope += f" and on samples of {counted(total.beyond_oracles, 'large one')}"
    scope += f", seed {seed}" if generates or models else ""
    if files and generates:
        scope += _own_instances(in_the_files, given, audits, sum(x.skipped.total() for x in contents))
    if unshrunk := sum(audit.details.get("unshrunk", 0) for audit in on_models):
        scope += f". No time was left to find the cause of {counted(unshrunk, 'further sighting')}"
    sort = (auditing.settings.spec.route or route).sort
    # A report on a set number of instances is the same in every run, so it has no pace.
    pace = (
        {} if instances or files else {"cases_per_second": round(total.instances / (monotonic() - began), 1)}
    )
    auditing.report("Audit", scope + SORTS[sort], {"seed": seed, "sort": sort} | pace)


def _is_standard(constraint: Constraint, route: Route) -> bool:
    return can_state(constraint) if route.language == "minizinc" else constraint.name in STANDARD


def _distinct(instances: Sequence[Instance]) -> list[Instance]:
    """One of each that differ only in their variables' names, with the smallest first."""

    def nameless(instance: Instance) -> Instance:
        rows = [replace(x, name=None) if isinstance(x, Var | IntDomain) else x for x in instance.domains]
        return instance.with_rows(rows)

    distinct = {nameless(each): each for each in reversed(instances)}
    return sorted(distinct.values(), key=lambda each: assignments(each, MOST_ASSIGNMENTS))


def _own_instances(
    in_the_files: int, given: Mapping[Target, Sequence[Instance]], audits: Sequence[Audit], skipped: int
) -> str:
    """For the closing line of a run on a model, which must not read as a verdict on that model."""
    distinct, sent = sum(map(len, given.values())), sum(len(audit.given) for audit in audits)
    text = f". The model itself was not run: {sent:,} of its {counted(in_the_files, 'instance')}"
    text += f" {'was' if sent == 1 else 'were'} sent, each as a model of its own"
    if distinct < in_the_files:
        text += f", and {in_the_files - distinct:,} more differ from those only in their names"
    if skipped:
        text += f". It has {counted(skipped, 'other constraint')}, which gave no instance"
    return text + ". `setverify model` runs it whole"


def main(argv: Sequence[str] | None = None) -> None:
    cli.run(app, "solver", argv)


if __name__ == "__main__":
    main()

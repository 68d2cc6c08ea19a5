"""`setverify bc sweep`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from propagators.model import Constraint, InputError, Range, Target
from propagators.model.catalogue import is_catalogued, kind_of
from propagators.model.errors import excerpt
from propagators.model.integers import as_range
from propagators.model.scope import Scope
from verify import cli
from verify.cli import options, subjects, targets
from verify.cli.auditing import Auditing, settings_from
from verify.engine.findings.keeper import Keeper
from verify.engine.judging.tally import Tally
from verify.engine.runs.record import Audit
from verify.engine.runs.refining import refine_those_set_aside
from verify.engine.runs.settings import Settings
from verify.engine.sweep.checkpoint import Checkpoint, subject_identity
from verify.engine.sweep.chunk import time_a_sample
from verify.engine.sweep.lane import details, run_sweep
from verify.engine.workers import Workers
from verify.oracles import ORACLES
from verify.report.terminal import progress_bar
from verify.runtime.predicates import named_function
from verify.runtime.wording import counted, say

if TYPE_CHECKING:  # A plan loads NumPy, which the other commands need not wait for.
    from verify.engine.sweep.plan import Plan

_WORTH_WORKERS = 20_000  # calls; fewer are over before workers would have started


@cli.with_groups
def sweep(
    *,
    constraint: Annotated[list[str], options.CONSTRAINT],
    scope: Annotated[
        str, typer.Option(metavar="NxD[xOCC]", help="N variables, D values, and OCC copies of each.")
    ],
    kind: options.Kind = None,
    set_order: options.Order = None,
    card: Annotated[
        str | None,
        typer.Option(
            metavar="C",
            help="Every set's size: 2, 1..3, or `ranges`. Default: all constants; none for a predicate.",
        ),
    ] = None,
    k: Annotated[
        str | None, typer.Option("--k", metavar="K", help="1, or 0..2. Default: all ranges.")
    ] = None,
    no_symmetry: Annotated[
        bool, typer.Option("--no-symmetry", help="Try every domain, not one of each class.")
    ] = False,
    resume: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Keep progress here, and go on from it.")
    ] = None,
    propagator: options.Propagator = None,
    command: options.Command = None,
    expect: options.Expect = None,
    require: options.Require = None,
    oracle: Annotated[str | None, options.choice(tuple(ORACLES), "Confirms and shrinks a finding.")] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Has no effect: nothing in a sweep is random.")] = 0,
    limits: options.Limits,
    findings: options.Findings = options.FINDINGS_FOLDER,
    log: options.Log = None,
    forms: options.Forms,
) -> None:
    """Judge a propagator on every domain of a scope.

    \b
    Example:
      setverify bc sweep --constraint fc-disjoint --scope 3x3
    """
    records = options.Records(findings, log=log)
    outputs = records.outputs(forms)
    spec = subjects.spec_from(propagator, command, limits.timeout, limits.budget)
    order = subjects.order_from(set_order, spec)
    constraints = [each.in_order(order) for each in targets.constraints_from(constraint)]
    deadline = cli.start_clock(limits.budget)
    plans = _plans(constraints, scope, kind, card, k, not no_symmetry)
    swept = [plan.target for plan in plans]
    targets.refuse_what_cannot_run(swept, propagator is command is None, oracle)
    settings = settings_from(spec, expect, require, oracle, seed, deadline)
    if "stateful" in settings.required:
        raise InputError("--require stateful: a sweep makes no dives; use `audit` for those")
    auditing = Auditing(settings, swept, limits, records, outputs)
    first, audits = plans[0], auditing.audits[:]  # A stray finding may add one that has no plan.
    for plan, audit in zip(plans, audits, strict=True):
        audit.details = details(plan, plan, Tally(), Tally())
    own = [each for each in constraints if not is_catalogued(each)]
    identity = {
        "constraints": [plan.target.constraint.name for plan in plans],
        "expectation": [audit.expectation.strength for audit in audits],
        "requirement": sorted(settings.required) or None,
        "kind": first.target.kind,
        "scope": str(first.scope),
        "card": first.cards,
        "k": first.ks,
        "symmetry": not no_symmetry,
        "order on sets": order if any(each.set_order for each in constraints) else None,
        "predicate's code": [named.digest for named in map(named_function, own) if named] or None,
    }
    if resume is not None:
        with outputs.undecided_at(deadline, "while the subject was loaded", {"audits": []}):
            identity = subject_identity(auditing.settings.spec, deadline) | identity
    checkpoint = Checkpoint(resume, identity)
    steps = [step for plan in plans for step in plan.steps]
    calls = sum(step.estimated_calls for step in steps)

    def work(settings: Settings, pool: Workers, keeper: Keeper) -> None:
        _announce(plans, calls, settings, pool, keeper)
        earlier = 0  # domains, in the plans that are done
        with progress_bar("sweeping", sum(step.size for step in steps)) as show:

            def progress(covered: int) -> None:
                show(earlier + covered)

            for plan, audit in zip(plans, audits, strict=True):
                run_sweep(plan, audit, settings, pool, keeper, checkpoint, progress)
                earlier += sum(step.size for step in plan.steps)
            refine_those_set_aside(keeper, settings, pool)

    auditing.run(work, worth_workers=calls > _WORTH_WORKERS)
    auditing.report("Sweep", _scope_in_words(plans, audits), {})


def _plans(
    constraints: list[Constraint],
    text: str,
    kind: str | None,
    card: str | None,
    k: str | None,
    symmetry: bool,
) -> list["Plan"]:
    from verify.engine.sweep.plan import Plan, all_ranges

    scope = Scope.parse(text)
    if kind == "set" and scope.copies > 1:
        raise InputError(f"--scope {scope} has {scope.copies} copies of a value, which a set cannot")
    if kind is None and scope.copies > 1:
        kind = "multiset"
    swept = [Target(each, kind_of(each, kind)) for each in constraints]
    smallest = [Plan(target, Scope(1, 1)) for target in swept]  # The scope itself may yet prove absurd.
    if card is not None and all(each.numbering.rows and not each.takes_cards for each in smallest):
        raise InputError(f"--card: {constraints[0]} takes no card")
    if k is not None and not any(each.takes_ks for each in smallest):
        raise InputError(f"--k: {constraints[0]} takes no k")
    plans: list[Plan] = []
    for target in swept:
        lacks_copies = target.kind == "multiset" and len(re.findall("[xX×]", text)) == 1
        own = scope._replace(copies=2) if lacks_copies else scope
        cards = all_ranges(min(own.values * own.copies, 64)) if card == "ranges" else _range(card, "--card")
        plans.append(Plan(target, own, cards, _range(k, "--k"), symmetry))
        plans[-1].refuse_if_absurd()
    return plans


def _range(text: str | None, flag: str) -> tuple[Range] | None:
    if text is None or text == "all":
        return None
    if not (match := re.fullmatch(r"([0-9]{1,9})(?:\.\.([0-9]{1,9}))?", text)):
        raise InputError(f"{flag} {excerpt(text)}: expected a size such as 2, or a range such as 1..3")
    return (as_range((int(match[1]), int(match[2] or match[1])), flag),)


def _announce(plans: list["Plan"], calls: int, settings: Settings, pool: Workers, keeper: Keeper) -> None:
    """Say how large the sweep is and, from a small sample of the largest plan, how long it will take."""
    length, pool.listener = "a short run", keeper.keep
    if calls > _WORTH_WORKERS:
        length, largest = "a long run", max(plans, key=lambda plan: plan.estimated_calls)
        for _, (seconds, swept) in pool.unordered(time_a_sample, [(largest, settings)]):
            length = f"roughly {_duration(seconds * calls)} on one core"
            for finding in swept.sightings:
                keeper.set_aside(finding)
    domains = counted(sum(plan.size for plan in plans), "domain")
    say(f"sweeping {domains} of {plans[0].scope} in about {counted(calls, 'call')}: {length}")


def _duration(seconds: float) -> str:
    units = (("day", 86_400), ("hour", 3600), ("minute", 60), ("second", 1))
    name, length = next((unit for unit in units if seconds >= 2 * unit[1]), units[-1])
    return counted(max(1, round(seconds / length)), name)


def _scope_in_words(plans: list["Plan"], audits: list[Audit]) -> str:
    first, (length, values, copies) = plans[0], plans[0].scope
    total = sum((audit.tally for audit in audits), Tally())
    domains, calls = total.domains, total.instances
    scope = f"arrays of length {length}" if first.has_array else "the arguments"
    if first.by_columns and [x.holds_sets for x in first.target.signature if x.is_array] == [True]:
        scope = counted(length, "variable")
    scope += f" over {counted(values, 'value')}" + (f", with up to {copies} copies" if copies > 1 else "")
    whole = all(audit.verdict == "pass" for audit in audits)
    words = f"all {counted(domains, 'domain')} of" if whole else f"{counted(domains, 'domain')} on the way to"
    words += f" {scope}, in {counted(calls, 'call')}"
    fewer = [audit.details["fewer_variables"] for audit in audits]
    smaller, declined = sum(each["domains"] for each in fewer), sum(each["declined"] for each in fewer)
    if smaller or declined:
        words += f", after {smaller:,} with fewer variables"
    if declined:
        words += f", where the subject declined {counted(declined, 'call')}"
    if total.excluded:
        words += f". A precondition or a size ruled out {total.excluded:,} more"
    if any(plan.symmetric for plan in plans):
        words += ". One domain stood for each class under the renamings of values and variables"
    return words

"""`python -m verify.model`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf
from typing import Annotated

import typer

from propagators.formats.minizinc.language.parsing import parse
from propagators.formats.minizinc.model import MiniZincModel
from propagators.formats.text import decode, read_bytes
from propagators.model import InputError
from verify import cli
from verify.cli import options, subjects
from verify.cli.auditing import Auditing
from verify.engine.findings.keeper import Keeper, key_of
from verify.engine.findings.models.finding import ModelFinding
from verify.engine.findings.models.refine import refine_model
from verify.engine.generation.model_case import ModelCase, WholeModels
from verify.engine.judging.models.claims import PROOF_SECONDS, Effort
from verify.engine.judging.models.examination import ModelExamination
from verify.engine.judging.models.judgement import Claim, Judgement
from verify.engine.runs.known import Known
from verify.engine.runs.record import Audit, Outcome
from verify.engine.runs.settings import Settings
from verify.engine.subjects.base import Unusable
from verify.engine.subjects.blackbox.solver import NO_CONSTRAINT
from verify.engine.subjects.spec import SAVED_OUTPUT, SubjectSpec
from verify.engine.workers import Workers
from verify.model.loading import model_in
from verify.report.account import Item
from verify.report.audits import exhibit
from verify.report.model import Report
from verify.report.models import claims_table, confirmations
from verify.report.terminal import activity
from verify.runtime.wording import counted

DEFAULT_BUDGET = 300.0  # seconds
DEFAULT_TIMEOUT = 60.0  # seconds for the solver, which gets a real model here and not a tiny one
JUDGING_SHARE = 0.9  # of the budget, at most, so that a late finding can still be saved and cut a little

app = cli.new_app()


@app.command(context_settings=cli.CONTEXT)
@cli.with_groups
def model(
    *,
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="FILE", help="A .fzn or .fzn.json file; or a .mzn file, and its .dzn or .json data."
        ),
    ],
    flatzinc: Annotated[
        str | None, typer.Option(metavar="CMD", help="A solver, which is run as CMD [-a] FILE.fzn.")
    ] = None,
    through_minizinc: options.ThroughMiniZinc,
    solution: Annotated[
        str | None, typer.Option(metavar="OUTPUT", help="Judge this saved output of a solver, and run none.")
    ] = None,
    asks_all: Annotated[bool, typer.Option("--all", help="Ask the solver for all solutions.")] = False,
    set_order: options.Order = None,
    budget: Annotated[
        float | None, cli.seconds_option(f"Time for the whole run. Default: {DEFAULT_BUDGET:g}.")
    ] = None,
    timeout: Annotated[
        float | None, cli.seconds_option(f"Time for one call of the solver. Default: {DEFAULT_TIMEOUT:g}.")
    ] = None,
    records: options.Records,
    forms: options.Forms,
) -> None:
    """Run a solver on your model, judge all that it says, and shrink a wrong answer to a few lines.

    \b
    Example:
      setverify model examples/models/golfers.mzn examples/models/golfers.dzn --minizinc gecode
    """
    outputs = records.outputs(forms, [*files, *filter(None, [solution])])
    spec = subjects.solver_from(options.Solver(flatzinc=flatzinc, **vars(through_minizinc)), timeout)
    if (spec is None) == (solution is None):
        raise InputError('give one of --flatzinc "CMD", --minizinc SOLVER and --solution OUTPUT')
    spec, deadline = (
        spec or SubjectSpec(SAVED_OUTPUT),
        cli.start_clock(DEFAULT_BUDGET if budget is None else budget),
    )
    topic = WholeModels(order=subjects.order_from(set_order, spec))
    nothing = {"findings": [], "unchecked": ["the model: the time ran out while it was read"]}
    with outputs.undecided_at(deadline, "while the files were read", dict(nothing)):
        output = solution and decode(read_bytes(solution), solution, errors="replace")
        case = ModelCase(model_in(files, through_minizinc.nosets), topic, asks_all, output)
    spec.check_takes(case, case.model.name)
    settings = Settings(replace(spec, run=deadline.run), "sound", deadline=deadline)
    baseline, judgement = Known.read(records.known, ()), Judgement()
    auditing = Auditing(settings, [case.target], options.Limits(), records, outputs, baseline=baseline)
    audit = auditing.audits[0]

    def work(settings: Settings, _: Workers, keeper: Keeper) -> None:
        with activity("judging") as progress:
            baseline.check(settings, [audit], keeper)
            effort = Effort(PROOF_SECONDS if budget is None else inf, progress=progress)
            limit = deadline.capped(JUDGING_SHARE * deadline.left)
            examination = ModelExamination(
                settings.spec, case, limit, effort, timeout or DEFAULT_TIMEOUT, judgement=judgement
            )
            if any(each.property == "responsive" for each in examination.run().judgement.violations):
                _refuse_if_unusable(settings)
            for seen in judgement.violations:
                keeper.set_aside(ModelFinding.of(seen, settings.spec, 1, examination.orders))
            audit.take(judgement)
            _refine(keeper, settings, timeout or DEFAULT_TIMEOUT, progress)

    auditing.run(work, worth_workers=False)
    auditing.finish(_report(auditing, case, judgement))


def _refuse_if_unusable(settings: Settings) -> None:
    """If MiniZinc fails on a model with no constraint too, the solver is misnamed or badly installed."""
    spec = settings.spec
    if spec.route is not None and spec.route.language == "minizinc":
        simplest = ModelCase(MiniZincModel("", parse(NO_CONSTRAINT, ""), is_known_valid=True))
        effort = Effort(sought="responsive")
        for seen in ModelExamination(spec, simplest, settings.deadline, effort).run().judgement.violations:
            raise Unusable(f"--minizinc {spec.name}: on the simplest model, it {seen.message}")


def _refine(keeper: Keeper, settings: Settings, timeout: float, progress: Callable[[str], None]) -> None:
    """The findings share the time that is left."""
    while waiting := keeper.claim_those_set_aside():
        for left, finding in zip(range(len(waiting), 0, -1), waiting, strict=True):
            old_faults = keeper.fingerprints[key_of(finding)] if keeper.tells_faults_apart else None
            share = settings.deadline.capped(settings.deadline.left / left)
            refined = refine_model(finding, share, old_faults, progress, timeout)
            keeper.keep(refined.finding or finding, True, refined.fingerprint)


def _outcome(claim: Claim, audit: Audit) -> Outcome:
    """A violation that left no finding has shrunk to a known one."""
    broken = {each.property for each in claim.violations}
    if broken & {each.violation.property for each in audit.findings} or broken - set(audit.known):
        return Outcome("fail", [])
    if claim.unchecked:
        return Outcome("undecided", claim.unchecked)
    return Outcome("known", [f"known: not {name}" for name in broken]) if broken else Outcome("pass", [])


def _report(auditing: Auditing, case: ModelCase, judgement: Judgement) -> Report:
    audit, name, known = auditing.audits[0], auditing.settings.spec.name, auditing.baseline
    outcomes = {
        Item(case.target, "claim", x): _outcome(claim, audit) for x, claim in judgement.claims.items()
    }
    auditing.account.split(Item(case.target), list(outcomes))
    if all(each.status != "fail" for each in outcomes.values()):  # A known case may have shown a new fault.
        auditing.account.report(Item(case.target), audit.outcome())
    for item, outcome in outcomes.items():
        auditing.account.report(item, outcome)
    noun = "new finding" if known and known.entries else "finding"
    whose = name if case.output is not None else f"the answer of {name}"
    found = counted(len(audit.findings), noun) if audit.findings else f"no {noun}"
    summary = f"{found} in {whose} to {case.model.name}."
    summary += (known.remark([audit]) if known else "") + confirmations(judgement)
    json = {
        "model": case.model.name,
        "subject": name,
        "findings": [each.to_json() for each in audit.findings],
        "unchecked": judgement.unchecked,
        "confirmed": [each.words for each in judgement.claims.values() if each.is_confirmed],
        "trusted": list(judgement.trusted),
        "solutions": {"printed": judgement.printed.different, "confirmed": judgement.printed.confirmed},
        **({"known": audit.known, "gone": known.gone_json()} if known and known.entries else {}),
    }
    tables = [claims_table(judgement, [each.status for each in outcomes.values()])] if outcomes else []
    return Report(
        f"{whose[0].upper()}{whose[1:]} to {case.model.name}",
        "undecided",
        summary,
        json,
        tables,
        list(map(exhibit, audit.findings)),
    )


def main(argv: Sequence[str] | None = None) -> None:
    cli.run(app, "model", argv)


if __name__ == "__main__":
    main()

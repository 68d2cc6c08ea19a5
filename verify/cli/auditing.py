"""The one path of `audit`, `sweep` and `solver`: show findings at once, and report however a run ends."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import NoReturn

from propagators.formats import Json
from propagators.model import Constraint, InputError, Instance, Target
from propagators.model.constraint import LEVELS
from propagators.model.errors import chosen
from propagators.model.predicate import Reified
from verify.cli import Outputs, Salvage, subjects
from verify.cli.options import Limits, Records
from verify.engine.audit.quick import with_quick_cases
from verify.engine.findings.finding import Finding
from verify.engine.findings.keeper import Keeper
from verify.engine.generation.rounds import ROUND
from verify.engine.judging.properties import required_properties
from verify.engine.judging.tally import Tally
from verify.engine.runs.known import Known
from verify.engine.runs.record import Outcome
from verify.engine.runs.settings import Settings
from verify.engine.subjects.spec import SubjectSpec
from verify.engine.workers import Workers, workers
from verify.oracles import ORACLES
from verify.report.account import Account, Item
from verify.report.audits import audit_report, exhibit, message_of, title_of
from verify.report.model import Report
from verify.runtime.budget import Deadline
from verify.runtime.wording import say

DEFAULT_ORDINARY = 4000  # cases in a whole run, unless it has very many targets
# The fewest cases for a target. Planted ones cost less to make than those that are searched for.
FEWEST_PLANTED, FEWEST_SEARCHED = 500, 100
WORTH_WORKERS = 10 * ROUND  # instances; a smaller run is over before workers would have started


def instances_from(
    instances: int | None, budget: float | None, targets: Sequence[Target], has_quick_cases: bool
) -> dict[Target, float]:
    """A budget is filled. Without one, fewer targets get more instances each."""
    if instances is not None or budget is not None:
        return dict.fromkeys(targets, instances or inf)

    def default(constraint: Constraint) -> float:
        # A reified form has only the planter of its base, which plants nothing where the Boolean is false.
        is_planted = constraint.extras.planter is not None and not isinstance(constraint, Reified)
        count = max(DEFAULT_ORDINARY // len(targets), FEWEST_PLANTED if is_planted else FEWEST_SEARCHED)
        return with_quick_cases(count) if has_quick_cases else count

    return {each: default(each.constraint) for each in targets}


def settings_from(
    spec: SubjectSpec,
    expect: str | None,
    require: list[str] | None,
    oracle: str | None,
    seed: int,
    deadline: Deadline,
) -> Settings:
    strength = None if expect is None else chosen("value for --expect", expect, LEVELS)
    if oracle is not None and chosen("oracle", oracle, ORACLES) == spec.built_in:
        raise InputError(f"the {oracle} oracle cannot judge itself; choose another --oracle")
    required = required_properties(require or ())
    return Settings(replace(spec, run=deadline.run), strength, oracle, seed, deadline, required)


class Auditing:
    """A command makes one once it knows its targets, calls `run` with its work, and ends with `report`.

    The account is opened at once, with each target and each given instance.
    """

    def __init__(
        self,
        settings: Settings,
        targets: Sequence[Target],
        limits: Limits,
        records: Records,
        outputs: Outputs,
        given: Mapping[Target, Sequence[Instance]] | None = None,
        baseline: Known | None = None,
    ) -> None:
        spec = subjects.with_log(replace(settings.spec, targets=tuple(targets)), records.log, limits)
        self.settings, self.audits = replace(settings, spec=spec), list(map(settings.audit, targets))
        self.limits, self.folder, self.outputs, self.baseline = limits, records.findings, outputs, baseline
        asked = list(map(Item, targets))
        for target, instances in (given or {}).items():
            asked += [Item(target, "given instance", i) for i in range(len(instances))]
        self.account = Account(asked)
        self.trouble: BaseException | None = None  # that ended the work early

    def run(self, work: Callable[[Settings, Workers, Keeper], None], worth_workers: bool = True) -> Tally:
        """Do the work, put its findings into the audits, and return their counts.

        A finding on a constraint that was not asked about, as in a warm-up, gets an audit of its own.
        """
        settings, audits, scheduler = self.settings, self.audits, self.limits.scheduler
        has_known = bool(self.outputs.known or (self.baseline and self.baseline.entries))
        keeper = Keeper(self.folder, self._seen, self._refined, has_known)
        jobs = subjects.jobs_from(self.limits.jobs, settings.spec, worth_workers=worth_workers)
        salvage = Salvage(lambda: keeper.has_findings or any(audit.tally.instances for audit in audits))
        with salvage, workers():
            settings = replace(settings, spec=subjects.ready(settings.spec, settings.deadline, scheduler))
            with workers(jobs, scheduler, settings.deadline) as pool:
                work(settings, pool, keeper)
        self.trouble = salvage.trouble
        audits += map(settings.audit, sorted(keeper.targets - {audit.target for audit in audits}, key=str))
        for audit in audits:
            audit.kept = keeper.findings_on(audit.target)
        return sum((audit.tally for audit in audits), Tally())

    def _seen(self, finding: Finding) -> None:
        where = f" Saved as {finding.file} until it has shrunk." if finding.file else ""
        say(f"found: {title_of(finding)}. {message_of(finding)}{where}")

    def _refined(self, finding: Finding) -> None:
        self.outputs.show(exhibit(finding))
        if self.outputs.as_json and finding.file:
            say(f"{'shrunk' if finding.shrunk else 'kept'}: {title_of(finding)}. Saved as {finding.file}.")

    def report(self, noun: str, scope: str, json: Json) -> NoReturn:
        """`scope` says in words what the subject was judged on, and `json` has the command's own keys."""
        for audit in self.audits:
            self.account.report(Item(audit.target), audit.outcome())
            for i, status in audit.given.items():
                outcome = Outcome(status, [f"its given instance number {i + 1} got no verdict"])
                self.account.report(Item(audit.target, "given instance", i), outcome)
        name = self.settings.spec.name
        self.finish(
            audit_report(f"{noun} of {name}", self.audits, scope, {"subject": name} | json, self.baseline)
        )

    def finish(self, report: Report) -> NoReturn:
        """Write the known findings, and deliver the report with the account's verdict."""
        audits, known = self.audits, self.outputs.known
        if known is not None and self.baseline is not None:
            if self.trouble or self.settings.deadline.stopped or not any(x.tally.instances for x in audits):
                say(f"warning: {known} is left as it was, since the run did not do its work")
            else:
                self.baseline.write(known, audits)
        self.outputs.deliver(self.account.close(report), self.trouble)

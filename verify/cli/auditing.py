"""What `audit`, `sweep` and `solver` do alike: show findings at once, and report however a run ends."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

from propagators.model import Instance, Target
from verify.cli import Outputs, Salvage
from verify.cli import auditing_options as options
from verify.engine.findings.finding import Finding
from verify.engine.findings.keeper import Keeper
from verify.engine.runs.known import Known
from verify.engine.runs.outcome import Outcome
from verify.engine.runs.record import Audit
from verify.engine.runs.settings import Settings
from verify.engine.workers import Workers, workers
from verify.report.account import Account, Item
from verify.report.audits import audit_report, exhibit, message_of, title_of
from verify.report.model import Report
from verify.runtime.wording import say


def outputs_of(
    as_json: bool,
    html: Path | None,
    junit: Path | None,
    log: Path | None,
    files: Sequence[str] | None,
    known: Path | None,
    write_known: Path | None,
) -> Outputs:
    """Only --write-known may name the file that --known reads."""
    reading = list(files or ())
    if known is not None and not (write_known and os.path.realpath(known) == os.path.realpath(write_known)):
        reading.append(str(known))
    return Outputs(as_json, html, junit, reading, write_known, log)


def account_of(
    targets: Iterable[Target], given: Mapping[Target, Sequence[Instance]] | None = None
) -> Account:
    """A run's account, which lists each constraint and each given instance."""
    instances = [(target, i) for target, each in (given or {}).items() for i in range(len(each))]
    return Account([*map(Item, targets), *(Item(target, "given instance", i) for target, i in instances)])


def closed(account: Account, audits: Sequence[Audit], report: Report) -> Report:
    """The report, once the account has heard of what the audits came to."""
    for audit in audits:
        account.report(Item(audit.target), audit.outcome())
        for i, status in audit.given.items():
            outcome = Outcome(status, [f"its given instance number {i + 1} got no verdict"])
            account.report(Item(audit.target, "given instance", i), outcome)
    return account.close(report)


def report_audits(
    account: Account,
    settings: Settings,
    audits: Sequence[Audit],
    scope: str,
    baseline: Known,
    outputs: Outputs,
    trouble: BaseException | None,
) -> NoReturn:
    name = settings.spec.name
    report = audit_report(
        f"Audit of {name}", audits, scope, {"subject": name, "seed": settings.seed}, baseline
    )
    if outputs.known is not None:
        if trouble or settings.deadline.stopped or not any(audit.tally.instances for audit in audits):
            say(f"warning: {outputs.known} is left as it was, since the run did not do its work")
        else:
            baseline.write(outputs.known, audits)
    outputs.deliver(closed(account, audits, report), trouble)


def run_and_keep(
    work: Callable[[Settings, Workers, Keeper], None],
    settings: Settings,
    audits: list[Audit],
    jobs: int,
    scheduler: str | None,
    folder: Path,
    outputs: Outputs,
    baseline: Known | None = None,
) -> BaseException | None:
    """Do the work, and put its findings into the audits. Returns the error that ended it early, if any.

    A finding on a constraint that was not asked about, as in a warm-up, gets an audit of its own.
    """

    def seen(finding: Finding) -> None:
        where = f" Saved as {finding.file} until it has shrunk." if finding.file else ""
        say(f"found: {title_of(finding)}. {message_of(finding)}{where}")

    def refined(finding: Finding) -> None:
        outputs.show(exhibit(finding))
        if outputs.as_json and finding.file:
            say(f"{'shrunk' if finding.shrunk else 'kept'}: {title_of(finding)}. Saved as {finding.file}.")

    keeper = Keeper(folder, seen, refined, bool(outputs.known or (baseline and baseline.entries)))
    salvage = Salvage(lambda: keeper.has_findings or any(audit.tally.instances for audit in audits))
    with salvage, workers():
        settings = replace(settings, spec=options.ready(settings.spec, scheduler, settings.deadline))
        with workers(jobs, scheduler, settings.deadline) as pool:
            work(settings, pool, keeper)
    audits += map(settings.audit, sorted(keeper.targets - {audit.target for audit in audits}, key=str))
    for audit in audits:
        audit.kept = keeper.findings_on(audit.target)
    return salvage.trouble

"""What `audit`, `sweep` and `solver` do alike: show findings at once, and report however a run ends."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

from verify.bc import options
from verify.cli import Outputs, Salvage
from verify.engine.known import Known
from verify.engine.record import Audit
from verify.engine.settings import Settings
from verify.findings.finding import Finding
from verify.findings.keeper import Keeper
from verify.report.audits import audit_report, exhibit, message_of, title_of
from verify.report.terminal import say
from verify.workers import Workers, workers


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


def report_audits(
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
        baseline.write(outputs.known, audits)
    outputs.deliver(report, trouble)


def run_and_keep(
    work: Callable[[Settings, Workers, Keeper], None],
    settings: Settings,
    audits: Sequence[Audit],
    jobs: int,
    scheduler: str | None,
    folder: Path,
    outputs: Outputs,
) -> BaseException | None:
    """Do the work, and put its findings into the audits. Returns the error that ended it early, if any."""

    def seen(finding: Finding) -> None:
        where = f" Saved as {finding.file} until it has shrunk." if finding.file else ""
        say(f"found: {title_of(finding)}. {message_of(finding)}{where}")

    def refined(finding: Finding) -> None:
        outputs.show(exhibit(finding))
        if outputs.as_json and finding.file:
            say(f"{'shrunk' if finding.shrunk else 'kept'}: {title_of(finding)}. Saved as {finding.file}.")

    keeper = Keeper(folder, seen, refined)
    salvage = Salvage(lambda: keeper.has_findings or any(audit.tally.instances for audit in audits))
    with salvage, workers():
        settings = replace(settings, spec=options.ready(settings.spec, scheduler, settings.deadline))
        with workers(jobs, scheduler, settings.deadline) as pool:
            work(settings, pool, keeper)
    for audit in audits:
        audit.kept = keeper.findings_on(audit.target)
    return salvage.trouble

"""What `audit` and `sweep` do alike: show findings as they come, and report however the run ends."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from verify.bc import options
from verify.cli import Outputs, Salvage
from verify.engine.record import Audit
from verify.engine.settings import Settings
from verify.findings.finding import Finding
from verify.findings.keeper import Keeper
from verify.report.audits import exhibit, message_of, title_of
from verify.report.terminal import say
from verify.workers import Workers, workers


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

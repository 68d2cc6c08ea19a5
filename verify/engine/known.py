"""A file of known findings, which lets a solver's CI fail only on new ones.

A known finding stands for its constraint, kind and property, but only for as long as its own case shows it.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from msgspec import Struct

from propagators.model import AnyConstraint, Json
from propagators.model.errors import located
from propagators.model.jsontext import check_format, read_document, shaped
from verify.engine.record import Audit
from verify.engine.replay import replay
from verify.engine.settings import Settings
from verify.findings.finding import replayable
from verify.findings.keeper import Keeper
from verify.findings.saved import Saved, saved_from_json
from verify.report.model import counted
from verify.report.output import write_whole

FORMAT, VERSION = "setverify-known-findings", 1


class _File(Struct):
    findings: list[Any]


@dataclass
class Known:
    """`entries` has each finding as stored and as read. `gone` lists those that no longer show."""

    entries: list[tuple[Json, Saved]] = field(default_factory=list)
    gone: list[Saved] = field(default_factory=list)

    @staticmethod
    def read(file: Path | None, own: Sequence[AnyConstraint]) -> "Known":
        if file is None:
            return Known()
        document, entries = read_document(file, "list of known findings"), []
        with located(str(file)):
            check_format(document, FORMAT, VERSION)
            for i, stored in enumerate(shaped(document, _File).findings):
                with located(f"findings[{i}]"):
                    entries.append((stored, saved_from_json(stored, own)))
        return Known(entries)

    def check(self, settings: Settings, audits: Sequence[Audit], keeper: Keeper) -> None:
        """Replay those on the run's targets. The keeper then passes over the ones that still show."""
        by_target, others = {audit.target: audit for audit in audits}, []
        for _, saved in self.entries:
            if (audit := by_target.get(saved.case.instance.target)) is None:
                continue
            again = replay(settings.spec, saved, settings.deadline)
            if saved.property in [each.violation.property for each in again.findings]:
                keeper.known.add((audit.target, saved.property))
                audit.known.append(saved.property)
            elif again.verdict in ("pass", "fail"):
                self.gone.append(saved)
            others += [
                x
                for x in again.findings
                if audit.expectation.demands(x.violation.property, x.violation.given)
            ]
        for finding in others:
            keeper.set_aside(finding)

    def write(self, file: Path, audits: Sequence[Audit]) -> None:
        """The findings of this run, and the known ones that have not gone."""
        stored = [document for document, saved in self.entries if saved not in self.gone]
        for finding in (finding for audit in audits for finding in audit.findings):
            seen = finding.violation
            summary = {"summary": f"{seen.case.instance}: {seen.message}"}
            stored.append(
                summary | replayable(seen.property, seen.case, finding.expectation, finding.repeats)
            )
        lines = ",\n".join(sorted(f" {json.dumps(each)}" for each in stored))
        write_whole(file, f'{{"format": "{FORMAT}", "version": {VERSION}, "findings": [\n{lines}\n]}}\n')

    def remark(self, audits: Sequence[Audit]) -> str:
        """For the closing line."""
        still, gone = sum(len(audit.known) for audit in audits), self.gone_json()
        text = f" Passed over: {counted(still, 'known finding')}, still there." if still else ""
        names = ", ".join(f"{each['constraint']} (not {each['property']})" for each in gone)
        return text + (f" Gone: {counted(len(gone), 'known finding')}, on {names}." if gone else "")

    def gone_json(self) -> list[Json]:
        instances = [(saved.case.instance, saved.property) for saved in self.gone]
        return [{"constraint": x.constraint.name, "kind": x.kind, "property": name} for x, name in instances]

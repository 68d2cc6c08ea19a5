"""A file of known findings, which lets a solver's CI fail only on new ones.

A known finding covers the sightings that have its fingerprint, for as long as its own case shows the fault.
The fingerprint is taken when that case is replayed, so a file need not hold it.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from msgspec import Struct

from propagators.formats import Json
from propagators.formats.jsontext import check_format, read_document, shaped
from propagators.model import Constraint
from propagators.model.errors import located
from verify.engine.findings.finding import Finding
from verify.engine.findings.fingerprint import Fingerprint, measures_of
from verify.engine.findings.instance_finding import InstanceFinding
from verify.engine.findings.keeper import Keeper, key_of
from verify.engine.findings.refine import fingerprint_of, shrunk_further
from verify.engine.findings.saved import Saved, saved_from_json
from verify.engine.generation.model_case import ModelCase
from verify.engine.judging.properties import PRUNING, Violation
from verify.engine.runs.record import Audit
from verify.engine.runs.replay import replay
from verify.engine.runs.settings import Settings
from verify.runtime.budget import Deadline
from verify.runtime.files import write_whole
from verify.runtime.wording import counted

FORMAT, VERSION = "setverify-known-findings", 1


class _File(Struct):
    findings: list[Any]


@dataclass
class Known:
    """`entries` has each finding as stored and as read. `gone` lists those that no longer show."""

    entries: list[tuple[Json, Saved]] = field(default_factory=list)
    gone: list[Saved] = field(default_factory=list)

    @staticmethod
    def read(file: Path | None, own: Sequence[Constraint]) -> "Known":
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
        for stored, saved in self.entries:
            if (audit := by_target.get(saved.case.target)) is None:
                continue
            again = replay(settings.spec, saved, settings.deadline)
            same = next((x for x in again.findings if _is_as_stored(x, stored, settings)), None)
            if same is not None:
                keeper.fingerprints[key_of(same)].append(_fingerprint(same, saved, stored, settings.deadline))
                audit.known.append(saved.property)
            elif again.verdict in ("pass", "fail"):
                self.gone.append(saved)
            if same is not None and isinstance(saved.case, ModelCase) and saved.case.is_drawn:
                continue  # A shrunk model has one cause, though it may both invent and lose solutions.
            others += [(each, audit.expectation) for each in again.findings if each is not same]
        for finding, expectation in others:
            seen = finding.violation
            if not isinstance(seen, Violation) or expectation.demands(seen.property, seen.given):
                keeper.set_aside(finding)

    def write(self, file: Path, audits: Sequence[Audit]) -> None:
        """The findings of this run, and the known ones that have not gone."""
        stored = [document for document, saved in self.entries if saved not in self.gone]
        stored += [finding.as_known() for audit in audits for finding in audit.findings]
        lines = ",\n".join(sorted(f" {json.dumps(each)}" for each in stored))
        write_whole(file, f'{{"format": "{FORMAT}", "version": {VERSION}, "findings": [\n{lines}\n]}}\n')

    def remark(self, audits: Sequence[Audit]) -> str:
        """For the closing line."""
        still, gone = sum(len(audit.known) for audit in audits), self.gone_json()
        text = f" Passed over: {counted(still, 'known finding')}, still there." if still else ""
        names = ", ".join(f"{each['constraint']} (not {each['property']})" for each in gone)
        return text + (f" Gone: {counted(len(gone), 'known finding')}, on {names}." if gone else "")

    def gone_json(self) -> list[Json]:
        targets = [(saved.case.target, saved.property) for saved in self.gone]
        return [{"constraint": x.constraint.name, "kind": x.kind, "property": name} for x, name in targets]


def _is_as_stored(shown: Finding, stored: Json, settings: Settings) -> bool:
    """Whether what a known case shows now is the fault for which it was stored.

    An older file does not say what that was. But its case was shrunk, so a fault that shows on fewer
    variables or values has come since.
    """
    if shown.violation.property != stored["property"]:
        return False
    if "symptom" in stored or not isinstance(shown, InstanceFinding):
        return stored.get("symptom", "") in (shown.symptom, *shown.orders)
    seen = shown.violation
    if shown.orders or seen.property in ("responsive", *PRUNING):
        return True
    smaller = shrunk_further(shown, settings.deadline)
    return measures_of(smaller)[:2] >= measures_of(seen.case)[:2]


def _fingerprint(shown: Finding, saved: Saved, stored: Json, deadline: Deadline) -> Fingerprint:
    """Where the file does not say, an answer that is right in another order is put down to that order."""
    orders = tuple(x for x in shown.orders if stored.get("symptom", x) == x)
    if not isinstance(shown, InstanceFinding):
        return replace(shown.fingerprint, orders=orders)
    return replace(fingerprint_of(replace(shown, repeats=saved.repeats), deadline), orders=orders)

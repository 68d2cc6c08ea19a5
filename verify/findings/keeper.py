"""Keeping each finding from the moment that it is seen, in whatever process that is."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from propagators.model import InputError, Target
from verify.findings import cuts
from verify.findings.finding import Finding
from verify.report.terminal import say
from verify.workers import notify

Key = tuple[Target, str]  # and the property


def key_of(finding: Finding) -> Key:
    return finding.violation.given.target, finding.violation.property


def report_sighting(finding: Finding) -> None:
    """From inside a task: have the run's keeper save this now, whatever becomes of the task."""
    notify(replace(finding, violation=replace(finding.violation, history=())))


class Keeper:
    """Holds one finding for each target and property, and replaces it as better ones come.

    With a `folder`, each is on disk at all times. `on_seen` hears of the first form of each, and
    `on_refined` of the last. Those whose keys are `known` are passed over.
    """

    def __init__(
        self,
        folder: Path | None = None,
        on_seen: Callable[[Finding], None] = lambda finding: None,
        on_refined: Callable[[Finding], None] = lambda finding: None,
    ) -> None:
        self.folder, self.on_seen, self.on_refined = folder, on_seen, on_refined
        self.known: set[Key] = set()
        self._kept: dict[Key, Finding] = {}
        self._ranks: dict[Key, tuple[int, ...]] = {}
        self._waiting: dict[tuple[Key, bool], Finding] = {}  # by key, and by whether it is confirmed
        self._claimed: set[tuple[Key, bool]] = set()
        self._out_of_turn: set[Key] = set()
        self._our_files: set[Path] = set()
        self._warned = False

    @property
    def has_findings(self) -> bool:
        return bool(self._kept)

    def keep(self, finding: Finding, refined: bool = False) -> None:
        key = key_of(finding)
        order = -finding.found_after if refined else finding.repeats.tries > 0
        rank = (finding.violation.confirmed, refined, order)
        if key in self.known or (key in self._ranks and rank <= self._ranks[key]):
            return
        old = self._kept.get(key)
        self._kept[key], self._ranks[key] = finding, rank
        self._kept[key] = finding = self._save(finding)
        if old is not None and old.file in self._our_files and finding.file not in (None, old.file):
            for file in filter(None, (old.file, old.reproducer)):
                file.unlink(missing_ok=True)
        if refined:
            self.on_refined(finding)
        elif old is None:
            self.on_seen(finding)

    def _save(self, finding: Finding) -> Finding:
        """A folder that cannot be written costs the files, and not the report."""
        if self.folder is None:
            return finding
        file = finding.file_in(self.folder)
        try:
            if not os.path.exists(file):
                self._our_files.add(file)  # A file from an earlier run is never deleted.
            return finding.saved_as(file)
        except InputError as error:
            if not self._warned:
                say(f"warning: {error}; choose another folder with --findings")
            self._warned = True
            return finding

    def claim(self, finding: Finding) -> bool:
        """Whether this is the one to refine: the first of its key, or the first that is confirmed."""
        key, is_confirmed = key_of(finding), finding.violation.confirmed
        if key in self.known or (key, True) in self._claimed or (key, is_confirmed) in self._claimed:
            return False
        self._claimed.add((key, is_confirmed))
        return True

    def set_aside(self, finding: Finding) -> None:
        """Keep a finding that came up out of turn, to be refined if none of its key comes up in turn."""
        self.keep(finding)
        key = (key_of(finding), finding.violation.confirmed)
        self._waiting[key] = min(self._waiting.get(key, finding), finding, key=_order)

    def claim_those_set_aside(self) -> list[Finding]:
        waiting, self._waiting = sorted(self._waiting.values(), key=_order), {}
        claimed = [finding for finding in waiting if self.claim(finding)]
        self._out_of_turn.update(map(key_of, claimed))
        return claimed

    def findings_on(self, target: Target) -> list[Finding]:
        keys = [key for key in self._kept if key[0] == target]
        keys.sort(key=lambda key: (key in self._out_of_turn, self._kept[key].found_after, key[1]))
        return [self._kept[key] for key in keys]


def _order(finding: Finding) -> tuple[object, ...]:
    """An order that does not depend on which worker was first."""
    case = finding.violation.case
    return not finding.violation.confirmed, cuts.size(case), finding.found_after, str(case.instance)

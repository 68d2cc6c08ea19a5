"""Keeping each finding from the moment that it is seen, in whatever process that is."""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from pathlib import Path

from propagators.model import InputError, Target
from verify.engine.findings.finding import Finding
from verify.engine.findings.fingerprint import Fingerprint
from verify.engine.workers import notify
from verify.runtime.wording import say

# Which sightings are shrunk, to see whether they are of an old fault: the first ones of a target and
# property, and those of these ranks among the ones that share a mark. Shrinking them all could take hours.
FIRST_SIGHTINGS, SAMPLED_OF_EACH_MARK = 12, (1, 2, 3, 4, 16, 64, 256)

Key = tuple[Target, str]  # and the property
_Slot = tuple[Key, int]  # and the number of faults of that key that came before


def key_of(finding: Finding) -> Key:
    return finding.target, finding.violation.property


def likeness_of(finding: Finding, tells_faults_apart: bool) -> Hashable:
    """Of the sightings that have this in common, one will do."""
    details = (finding.marks, finding.symptom) if tells_faults_apart else ()
    return key_of(finding), finding.violation.confirmed, details


def report_sighting(finding: Finding) -> None:
    """From inside a task: have the run's keeper save this now, whatever becomes of the task."""
    notify(finding.lightened())


class Keeper:
    """Holds one finding for each target and property, and replaces it as better ones come.

    With a `folder`, each is on disk at all times. `on_seen` hears of the first form of each, and
    `on_refined` of the last.

    A keeper that `tells_faults_apart` holds one finding for each fingerprint instead. It passes over the
    faults that it already has in `fingerprints`, which are the known ones and those that it has kept.
    """

    def __init__(
        self,
        folder: Path | None = None,
        on_seen: Callable[[Finding], None] = lambda finding: None,
        on_refined: Callable[[Finding], None] = lambda finding: None,
        tells_faults_apart: bool = False,
    ) -> None:
        self.folder, self.on_seen, self.on_refined = folder, on_seen, on_refined
        self.tells_faults_apart = tells_faults_apart
        self.fingerprints: defaultdict[Key, list[Fingerprint]] = defaultdict(list)
        self._kept: dict[_Slot, Finding] = {}
        self._ranks: dict[_Slot, tuple[int, ...]] = {}
        self._waiting: dict[Hashable, Finding] = {}
        self._claimed: set[tuple[_Slot, bool]] = set()  # with whether it is confirmed
        self._marks_seen: Counter[tuple[Key, object]] = Counter()
        self._out_of_turn: set[_Slot] = set()
        self._our_files: set[Path] = set()
        self._warned = False

    @property
    def has_findings(self) -> bool:
        return bool(self._kept)

    @property
    def targets(self) -> set[Target]:
        """Those that have a finding."""
        return {key[0] for key, _ in self._kept}

    def _slot(self, finding: Finding) -> _Slot:
        return key_of(finding), len(self.fingerprints[key_of(finding)])

    def _may_be_old(self, finding: Finding) -> bool:
        return any(map(finding.may_be_of, self.fingerprints[key_of(finding)]))

    def keep(self, finding: Finding, refined: bool = False, fingerprint: Fingerprint | None = None) -> None:
        """A sighting that may be of an old fault is kept only once refining has shown that it is not."""
        slot, old_ones = self._slot(finding), self.fingerprints[key_of(finding)]
        if fingerprint is not None:
            if any(each.matches(fingerprint) for each in old_ones):
                return
            old_ones.append(fingerprint)
        elif not refined and self._may_be_old(finding):
            return
        order = -finding.found_after if refined else finding.repeats.tries > 0
        rank = (finding.violation.confirmed, refined, order)
        if slot in self._ranks and rank <= self._ranks[slot] and fingerprint is None:
            return
        old = self._kept.get(slot)
        self._kept[slot], self._ranks[slot] = finding, rank
        self._kept[slot] = finding = self._save(finding)
        if old is not None and finding.file not in (None, old.file):
            self._delete(old)
        if refined:
            self.on_refined(finding)
        elif old is None:
            self.on_seen(finding)

    def withdraw(self, is_needless: Callable[[Finding], bool]) -> None:
        """Drop the findings that others have come to explain. Their fingerprints stay."""
        for slot in [slot for slot, finding in self._kept.items() if is_needless(finding)]:
            self._delete(self._kept.pop(slot))
            del self._ranks[slot]

    def _delete(self, finding: Finding) -> None:
        if finding.file in self._our_files:
            for file in filter(None, (finding.file, finding.reproducer)):
                file.unlink(missing_ok=True)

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
        """Whether to refine this one: the first of a new fault, or the first of it that is confirmed.

        Of the sightings that may be of an old fault, a sample is refined, to see whether they are.
        """
        slot, is_confirmed = self._slot(finding), finding.violation.confirmed
        if self._may_be_old(finding):
            return self._is_in_the_sample(finding)
        if (slot, True) in self._claimed or (slot, is_confirmed) in self._claimed:
            return False
        self._claimed.add((slot, is_confirmed))
        return True

    def _is_in_the_sample(self, finding: Finding) -> bool:
        key = key_of(finding)
        if any(map(finding.is_of, self.fingerprints[key])):
            return False
        marks = [(key, mark) for mark in (None, *finding.marks)]
        self._marks_seen.update(marks)
        counts = [self._marks_seen[mark] for mark in marks]
        return counts[0] <= FIRST_SIGHTINGS or any(count in SAMPLED_OF_EACH_MARK for count in counts)

    def set_aside(self, finding: Finding) -> None:
        """Keep a finding that came up out of turn, to be refined if none like it comes up in turn."""
        self.keep(finding)
        key = likeness_of(finding, self.tells_faults_apart)
        self._waiting[key] = min(self._waiting.get(key, finding), finding, key=_order)

    def offer(self, finding: Finding) -> bool:
        """Keep a finding that came up in turn. Returns whether it is to be refined now."""
        if is_claimed := self.claim(finding):
            self.keep(finding)
        elif self.tells_faults_apart and not self._may_be_old(finding):
            self.set_aside(finding)  # It can be compared with the one that is being refined only after that.
        return is_claimed

    def claim_those_set_aside(self) -> list[Finding]:
        claimed = []
        for key, finding in sorted(self._waiting.items(), key=lambda each: _order(each[1])):
            if is_claimed := self.claim(finding):
                claimed.append(finding)
                self._out_of_turn.add(self._slot(finding))
            if is_claimed or self._may_be_old(finding):
                del self._waiting[key]
        return claimed

    def findings_on(self, target: Target) -> list[Finding]:
        slots = [slot for slot in self._kept if slot[0][0] == target]
        slots.sort(key=lambda slot: (slot in self._out_of_turn, self._kept[slot].found_after, slot[0][1]))
        return [self._kept[slot] for slot in slots]


def _order(finding: Finding) -> tuple[object, ...]:
    return not finding.violation.confirmed, *finding.size

"""What an audit or a sweep has counted."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

# What the exact result does to an instance. Each completes "instances that …".
Effect = Literal[
    "need pruning", "need no pruning", "have no solution", "fix a solution", "fix a non-solution"
]


@dataclass
class Tally:
    """Each number counts instances, except `domains` and `excluded`, which count a sweep's domains."""

    instances: int = 0  # that were judged
    unsupported: int = 0
    undecided: int = 0  # by the subject, or by the oracles
    declined: int = 0  # by the subject, with either status
    unresponsive: int = 0
    timed_out: int = 0  # of a solver's, whether or not it was still printing
    cross_checked: int = 0
    beyond_oracles: int = 0
    dives: int = 0
    quick: int = 0  # see `verify.engine.audit.quick`
    packed: int = 0  # that shared a call of the solver with others
    solutions: int = 0  # that a solver gave for the instances judged
    # What the exact result does to the instances that an oracle decided.
    failed: int = 0
    pruned: int = 0
    consistent: int = 0
    fixed_non_solutions: int = 0
    domains: int = 0
    excluded: int = 0  # by a precondition, or by a size that leaves no value
    missed: Counter[str] = field(default_factory=Counter)  # by property
    families: Counter[str] = field(default_factory=Counter)
    oracles: Counter[str] = field(default_factory=Counter)  # that gave the verdict
    second_opinions: Counter[str] = field(default_factory=Counter)  # by oracle
    features: Counter[str] = field(default_factory=Counter)  # of the instances judged
    reasons: Counter[tuple[str, str]] = field(default_factory=Counter)  # a solver's status, and its words
    declined_features: Counter[str] = field(default_factory=Counter)

    def add(self, other: "Tally") -> None:
        for name, count in vars(other).items():
            if count:
                setattr(self, name, getattr(self, name) + count)

    def __add__(self, other: "Tally") -> "Tally":
        total = Tally()
        total.add(self)
        total.add(other)
        return total

    def count_effect(self, effect: Effect | None, times: int = 1) -> None:
        if effect == "need pruning":
            self.pruned += times
        elif effect in ("need no pruning", "fix a solution"):
            self.consistent += times
        elif effect is not None:
            self.failed += times
        if effect == "fix a non-solution":
            self.fixed_non_solutions += times

    def said(self, status: str) -> int:
        """On how many models a solver's answer had this status."""
        return sum(count for (each, _), count in self.reasons.items() if each == status)

    def count_declined(self, status: str) -> None:
        self.declined += 1
        self.unsupported += status == "unsupported"
        self.undecided += status != "unsupported"

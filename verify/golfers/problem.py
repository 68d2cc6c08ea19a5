"""The social golfers problem, with resting golfers, and the choices of model and heuristic."""

from dataclasses import dataclass
from itertools import combinations

from propagators.model import InputError

MODELS = ("global", "decomposition")
HEURISTICS = ("static-golfer", "static-week", "min-domain", "group", "week")
MAX_MEMBERSHIPS = 10_000_000  # weeks × groups × golfers

Schedule = list[list[list[int]]]  # week, group, golfers numbered from 1


@dataclass(frozen=True)
class Problem:
    """Each week has `groups` disjoint groups of `size`, and no two golfers meet twice."""

    weeks: int
    groups: int
    size: int
    golfers: int

    def __str__(self) -> str:
        return f"⟨{self.weeks}, {self.groups}, {self.size}, {self.golfers}⟩"

    def refuse_if_too_large(self) -> None:
        if self.weeks * self.groups * self.golfers > MAX_MEMBERSHIPS:
            raise InputError(f"{self}: weeks × groups × golfers is past the limit of {MAX_MEMBERSHIPS:,}")

    def ruled_out(self) -> str | None:
        """Why counting alone shows that there is no schedule, if it does."""
        places = self.groups * self.size
        if places > self.golfers:
            return f"a week has {places} places, and there are {self.golfers} golfers"
        if self.size > 1 and self.weeks * places > self.golfers * (
            most := (self.golfers - 1) // (self.size - 1)
        ):
            return (
                f"a golfer has partners for {most} weeks at most, "
                f"too few to fill {self.weeks * places} places"
            )
        # A group of week 2 takes at most one golfer from each group of week 1; the rest must have rested.
        if self.weeks > 1 and (needed := self.groups * (self.size - self.groups)) > self.golfers - places:
            return (
                f"the second week needs {needed} golfers who rested in the first, "
                f"and {self.golfers - places} did"
            )
        return None

    def fault(self, schedule: Schedule) -> str | None:
        """What is wrong with a schedule, by the definition."""
        if len(schedule) != self.weeks or any(len(week) != self.groups for week in schedule):
            return "it has the wrong number of weeks or groups"
        met: set[tuple[int, int]] = set()
        for number, week in enumerate(schedule, 1):
            playing = [golfer for group in week for golfer in group]
            if any(len(group) != self.size for group in week) or not all(
                1 <= g <= self.golfers for g in playing
            ):
                return f"week {number} has a group of the wrong size, or an unknown golfer"
            if len(set(playing)) < len(playing):
                return f"a golfer plays twice in week {number}"
            for pair in (
                (pair for group in week for pair in combinations(sorted(group), 2)) if self.weeks > 1 else ()
            ):
                if pair in met:
                    return f"golfers {pair[0]} and {pair[1]} meet again in week {number}"
                met.add(pair)
        return None

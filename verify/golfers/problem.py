"""The social golfers problem, with resting golfers, and the choices of model and heuristic."""

from dataclasses import dataclass
from itertools import combinations

MODELS = ("global", "decomposition")
HEURISTICS = ("static-golfer", "static-week", "min-domain", "group", "week")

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

    def ruled_out(self) -> str | None:
        """Why counting alone shows that there is no schedule, if it does."""
        places = self.groups * self.size
        if places > self.golfers:
            return f"a week has {places} places, and there are {self.golfers} golfers"
        if self.size > 1:
            most, in_all = (self.golfers - 1) // (self.size - 1), self.weeks * places
            if in_all > self.golfers * most:
                return f"a golfer has partners for {most} weeks at most, too few to fill {in_all} places"
        # A group of week 2 takes at most one golfer from each group of week 1; the rest must have rested.
        needed, resting = self.groups * (self.size - self.groups), self.golfers - places
        if self.weeks > 1 and needed > resting:
            return f"the second week needs {needed} golfers who rested in the first, and {resting} did"
        return None

    def fault(self, schedule: Schedule) -> str | None:
        """What is wrong with a schedule, by the definition."""
        if len(schedule) != self.weeks or any(len(week) != self.groups for week in schedule):
            return "it has the wrong number of weeks or groups"
        met: set[tuple[int, int]] = set()
        for number, week in enumerate(schedule, 1):
            playing = [golfer for group in week for golfer in group]
            are_known = all(1 <= golfer <= self.golfers for golfer in playing)
            if not are_known or any(len(group) != self.size for group in week):
                return f"week {number} has a group of the wrong size, or an unknown golfer"
            if len(set(playing)) < len(playing):
                return f"a golfer plays twice in week {number}"
            pairs = (pair for group in week for pair in combinations(sorted(group), 2))
            for pair in pairs if self.weeks > 1 else ():
                if pair in met:
                    return f"golfers {pair[0]} and {pair[1]} meet again in week {number}"
                met.add(pair)
        return None

"""What a subject has answered and declined, by sort of request, and whether a pass can rest on that.

A subject may decline what it cannot take, such as large instances. That thins out every sort of request
about equally. One that declines nearly all of one sort, such as those that need pruning, has *dodged* it.
"""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from propagators.model import Instance, Result
from propagators.model.layout import places_of
from verify.engine.generation.case import Op
from verify.engine.judging.properties import Expectation
from verify.engine.judging.tally import Effect

DODGED_BELOW = 0.1  # of the share answered in the sort where that share is highest
ENOUGH_TO_TELL = 30  # requests of one sort; on fewer, a subject may have declined them all by chance


class Sort(NamedTuple):
    op: Op
    description: str

    def __str__(self) -> str:
        return self.description


SECOND_RUN = Sort("propagate", "second runs on its own results")
NARROWER_RUN = Sort("propagate", "narrower forms of instances that it had answered")
# These two follow an answer, so even a subject that takes few instances answers nearly all of them.
PROBES = (SECOND_RUN, NARROWER_RUN)
# The two sorts of model that a solver is given.
SATISFIABLE = Sort("propagate", "models that have a solution")
UNSATISFIABLE = Sort("propagate", "models that have no solution")
POP = Sort("pop", "`pop` requests")
POP_AFTER_FAILURE = Sort("pop", "`pop` requests after a failure")


def effect_of(given: Instance, right: Result) -> Effect | None:
    """What the exact result does to an instance. None if no oracle knows."""
    if not right.decided:
        return None
    if right.failed:
        return "fix a non-solution" if given.is_fixed else "have no solution"
    if right != given.bounds:
        return "need pruning"
    return "fix a solution" if given.is_fixed else "need no pruning"


def sort_of(op: Op, given: Instance, effect: Effect | None) -> Sort | None:
    """None if the effect is unknown, or if there are too few variables for it to matter."""
    arguments = zip(given.target.signature, given.layout, strict=True)
    lengths = [len(places_of(argument)) for each, argument in arguments if each.is_array and each.is_variable]
    has_array = any(parameter.is_array for parameter in given.target.signature)
    if effect is None or min(len(given.domains), max(lengths, default=2)) < (2 if has_array else 1):
        return None
    return Sort(op, f"{'`push` requests' if op == 'push' else 'instances'} that {effect}")


@dataclass
class Coverage:
    """`answered` and `declined` count the requests that have a sort. The other two count them all."""

    answered: Counter[Sort] = field(default_factory=Counter)
    declined: Counter[Sort] = field(default_factory=Counter)
    answered_ops: Counter[str] = field(default_factory=Counter)
    declined_ops: Counter[str] = field(default_factory=Counter)

    def count(self, op: Op, sort: Sort | None, answered: bool, times: int = 1) -> None:
        if times:
            (self.answered_ops if answered else self.declined_ops)[op] += times
            if sort is not None:
                (self.answered if answered else self.declined)[sort] += times

    def add(self, other: "Coverage") -> None:
        for name, counts in vars(self).items():
            counts.update(getattr(other, name))

    def asked(self, sort: Sort) -> int:
        return self.answered[sort] + self.declined[sort]

    def dodged(self) -> list[Sort]:
        """A subject that takes no `push` keeps no state, and so has dodged nothing by declining dives."""
        asked = (sort for sort in self.answered | self.declined if sort not in PROBES)
        sorts = [sort for sort in asked if self.answered_ops["push"] or sort.op == "propagate"]
        shares = {sort: self.answered[sort] / self.asked(sort) for sort in sorts}
        dodged = [sort for sort in PROBES if self.answered[sort] < DODGED_BELOW * self.asked(sort)]
        for in_dive in (False, True):
            group = {sort: share for sort, share in shares.items() if (sort.op != "propagate") == in_dive}
            best = max(group.values(), default=0)
            dodged += [sort for sort, share in group.items() if share <= DODGED_BELOW * best]
        return sorted(dodged)

    @property
    def too_early_to_tell(self) -> bool:
        """Whether a sort looks dodged, but has come up so seldom that it may be chance."""
        return any(self.asked(sort) < ENOUGH_TO_TELL for sort in self.dodged())

    @property
    def has_clearly_dodged(self) -> bool:
        return bool(self.dodged()) and not self.too_early_to_tell

    def gaps(self, expectation: Expectation | None = None) -> list[str]:
        """Why no pass can rest on what was answered. Each reason completes "the subject …"."""
        gaps = [f"declined {self.declined[sort]:,} of {self.asked(sort):,} {sort}" for sort in self.dodged()]
        if expectation and "stateful" in expectation.required and not self.answered_ops["pop"]:
            gaps.append("answered no `push` and `pop`, and `stateful` is required")
        return gaps

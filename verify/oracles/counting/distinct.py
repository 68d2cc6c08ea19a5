"""`distinct` as an allocation: whole candidates are the items, and each variable owns one.

There may be far too many to list. So the evidence chooses one for each variable, and item i is the choice of
variable i. If variable j has candidates that are not chosen, the one item n + j stands for them all.

Every solution gives an allocation, so no failure or pruning is wrong. Conversely, let an allocation give j a
chosen item, or leave one over for it. Its former owner takes another, and so on, until one takes the choice
of j or a candidate that is not chosen. If all the others keep their choices, that is a solution.
"""

from collections.abc import Sequence
from functools import cache

from msgspec import Struct

from propagators.model import FAILED, Assignment, Bounds, Instance, Multiset, PaperConstraint, Result
from propagators.model.multiset import counted
from verify.oracles.counting import chooser, finder
from verify.oracles.counting.candidates import Candidates
from verify.oracles.counting.checker import Allocation, Evidence, Items, Refused, possible_items
from verify.oracles.counting.distinct_reasons import Explainer
from verify.oracles.counting.reasons import Reason
from verify.runtime.budget import Deadline


class Choices(Struct, forbid_unknown_fields=True):
    """Different candidates, `chosen` for the variables in order, and evidence on their allocation.

    Each lists the values of which it has more than the lower bound, with their counts. If there is no
    solution, the last variables have none.
    """

    chosen: list[list[tuple[int, int]]]
    allocation: Evidence


class Distinctness:
    evidence_type = Choices

    def __init__(self, instance: Instance, parts: PaperConstraint) -> None:
        self.instance, self.xs = instance, instance.domains
        self.candidates = list(map(Candidates, self.xs))
        self._allowed: dict[tuple[Multiset, ...], tuple[Items, ...]] = {}  # by the choices, for each variable

    @staticmethod
    def takes(parts: PaperConstraint, kind: str) -> bool:
        return (parts.size, parts.pair, parts.cover, parts.order) == ("fixed", "different", False, "none")

    def find(self, deadline: Deadline) -> Choices:
        chosen = chooser.choices(self.candidates, deadline)
        problem = self._allocation(self._read(chosen), deadline)
        return Choices(chosen, finder.evidence_for(problem, deadline))

    def check(self, evidence: Choices, deadline: Deadline) -> Result:
        chosen = self._read(evidence.chosen)
        if (possible := possible_items(self._allocation(chosen, deadline), evidence.allocation)) is None:
            return FAILED
        if len(chosen) < len(self.xs):
            raise Refused("it shows no failure, and yet some variable has no choice")
        never_spare = frozenset(range(len(chosen))) - possible[-1]
        having = cache(lambda v, count: {i for i in never_spare if chosen[i].count(v) == count})

        def bounds(j: int) -> Bounds:
            deadline.check()
            lost = {i for i in never_spare - possible[j] if chosen[i] in self.xs[j]}
            return self.candidates[j].bounds_without(len(lost), lambda v, count: len(lost & having(v, count)))

        return self.instance.bounds.with_domains(list(map(bounds, range(len(self.xs)))))

    def solution(self, evidence: Choices, deadline: Deadline) -> Assignment:
        return self.instance.assignment(self._read(evidence.chosen))

    def reasons(self, evidence: Choices, deadline: Deadline) -> list[Reason]:
        chosen = self._read(evidence.chosen)
        explainer = Explainer(self.instance, chosen, self._allocation(chosen, deadline), deadline)
        return explainer.reasons(evidence.allocation, self.check(evidence, deadline))

    def _read(self, written: list[list[tuple[int, int]]]) -> list[Multiset]:
        chosen = [x.lb | counted(dict(counts)) for x, counts in zip(self.xs, written, strict=False)]
        if not all(choice in x for x, choice in zip(self.xs, chosen, strict=False)):
            raise Refused("a choice is not within its variable's bounds and size")
        if len(set(chosen)) < len(written):
            raise Refused("it has the same choice twice, or more choices than variables")
        return chosen

    def _allocation(self, chosen: Sequence[Multiset], deadline: Deadline) -> Allocation:
        if (key := tuple(chosen)) not in self._allowed:
            self._allowed[key] = tuple(self._items_of(j, chosen, deadline) for j in range(len(self.xs)))
        items = Items().union(*self._allowed[key])
        return Allocation.of(items, items, [(allowed, 1, 1) for allowed in self._allowed[key]])

    def _items_of(self, j: int, chosen: Sequence[Multiset], deadline: Deadline) -> Items:
        """A variable with more candidates than are chosen can give way, so it needs no other's item."""
        deadline.check()
        count = self.candidates[j].count(len(chosen) + 1)
        wanted = range(len(chosen)) if count <= len(chosen) else range(j, min(j + 1, len(chosen)))
        held = {i for i in wanted if chosen[i] in self.xs[j]}
        return Items(held | {len(self.xs) + j} if count > len(held) else held)

"""`disjoint` and `partition` as allocations: the values are the items, and the variables are their owners.

This is the paper's dual view. Whoever owns a value chooses its copies, and no other variable has any.
"""

from collections import Counter
from itertools import chain

from propagators.model import FAILED, Assignment, Bounds, Instance, Multiset, PaperConstraint, Result
from propagators.model.multiset import set_of, union_of
from verify.oracles.counting import finder
from verify.oracles.counting.checker import Allocation, Evidence, Exchanges, Items, possible_items
from verify.oracles.counting.disjoint_reasons import Explainer
from verify.oracles.counting.reasons import Reason
from verify.runtime.budget import Deadline


class Disjointness:
    """`highest` has the most copies that each variable could have of the values that it may own."""

    evidence_type = Evidence

    def __init__(self, instance: Instance, parts: PaperConstraint) -> None:
        self.instance = instance
        self.xs, self.cover, _ = parts.split(instance.domains)
        self.needed = self.cover.lb if self.cover else Multiset()
        claims = Counter(chain(*(x.lb.support for x in self.xs)))
        claimed, contested = frozenset(claims), {v for v, count in claims.items() if count > 1}
        repeated = {v: count for v, count in self.needed.counts().items() if count > 1}
        self.highest, owners = [], []
        for x in self.xs:
            most = x.ub & self.cover.ub if self.cover else x.ub
            too_few = {
                v for v, count in chain(x.lb.counts().items(), repeated.items()) if most.count(v) < count
            }
            most = most.without(claimed - x.lb.support | contested | too_few)
            self.highest.append(most)
            sizes = x.card if parts.size == "fixed" else (int(parts.size == "non-empty"), len(x.ub) + 1)
            owners.append((most.support, *sizes))
        items = self.needed.support.union(*(x.ub.support for x in self.xs))
        self.problem = Allocation.of(items, items - claimed - self.needed.support, owners)

    @staticmethod
    def takes(parts: PaperConstraint, kind: str) -> bool:
        """The size of a multiset counts its copies, which an allocation does not."""
        is_disjoint = parts.pair == "empty" or (parts.built_in_k == 0 and parts.pair != ">=")
        return is_disjoint and parts.order == "none" and (parts.size != "fixed" or kind == "set")

    def find(self, deadline: Deadline) -> Evidence:
        return finder.evidence_for(self.problem, deadline)

    def check(self, evidence: Evidence, deadline: Deadline) -> Result:
        if (possible := possible_items(self.problem, evidence)) is None:
            return FAILED
        seen, open = set[int](), set[int]()
        for items in possible:
            open |= items & seen
            seen |= items
        rows = [
            Bounds(self._least(x.lb, items - open), most.only(items))
            for x, most, items in zip(self.xs, self.highest, possible, strict=False)
        ]
        if self.cover:
            used = self._least(union_of(x.lb for x in self.xs), self.problem.items - possible[-1])
            rows.append(Bounds(used, union_of(row.ub for row in rows)))
        return self.instance.bounds.with_domains(rows)

    def solution(self, evidence: Exchanges, deadline: Deadline) -> Assignment:
        values = [self._least(x.lb, frozenset(own)) for x, own in zip(self.xs, evidence.taken, strict=False)]
        return self.instance.assignment([*values, union_of(values)] if self.cover else values)

    def reasons(self, evidence: Evidence, deadline: Deadline) -> list[Reason]:
        explainer = Explainer(self.instance, self.xs, self.cover, self.problem, deadline)
        return explainer.reasons(evidence, self.check(evidence, deadline))

    def _least(self, lb: Multiset, certain: Items) -> Multiset:
        return union_of([lb, set_of(certain), self.needed.only(certain)])

"""The reasons for what `distinct` prunes: a variable's own size, or a Hall set of whole candidates."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from propagators.model import Bounds, Instance, Multiset, Result
from verify.oracles.counting.candidates import Candidates
from verify.oracles.counting.checker import Allocation, Evidence, Exchanges, union
from verify.oracles.counting.hall_sets import Closures, HallSet, at_fault
from verify.oracles.counting.reasons import Bound, Move, Reason, Words, braced, shortened
from verify.runtime.budget import Deadline
from verify.runtime.wording import listed


class Explainer:
    def __init__(
        self, instance: Instance, chosen: Sequence[Multiset], problem: Allocation, deadline: Deadline
    ) -> None:
        self.xs, self.kind, self.words = instance.domains, instance.kind, Words(instance)
        self.chosen, self.problem, self.deadline = chosen, problem, deadline

    def reasons(self, evidence: Evidence, result: Result) -> list[Reason]:
        if not isinstance(evidence, Exchanges):
            return [self._counting([], at_fault(self.problem, evidence, self.deadline).owners)]
        closures = Closures(self.problem, evidence, self.deadline)
        needed_by = {i: closures.needing(j).mask for j, own in enumerate(evidence.taken) for i in own}
        reasons, by_hall_set = [], defaultdict[int, list[Move]](list)
        for row, new in enumerate(result.rows):
            for mask, moves in self._moves(row, new, needed_by):
                if mask:
                    by_hall_set[mask] += moves
                else:
                    reasons.append(Reason(moves, self._size(row)))
        reasons += [self._counting(moves, HallSet(mask, False).owners) for mask, moves in by_hall_set.items()]
        return sorted(reasons, key=lambda x: (len(x.rows), x.rows))

    def _moves(self, row: int, new: Bounds, needed_by: dict[int, int]) -> Iterator[tuple[int, list[Move]]]:
        """Each comes with the variables that need the candidates which it cuts off. There may be none."""
        if (x := self.xs[row]).bounds == new:
            return
        alone = Candidates(x).bounds_without(0, lambda v, count: 0)
        cut = [(each, needed_by[i]) for i, each in enumerate(self.chosen) if each not in new and each in x]
        found: dict[int, dict[tuple[Bound, int], set[int]]] = defaultdict(lambda: defaultdict(set))
        ends: tuple[tuple[Bound, int], ...] = (("lb", -1), ("ub", 1))
        for bound, sign in ends:
            before, sized, after = (getattr(each, bound) for each in (x, alone, new))
            for v in sorted((before ^ after).support):
                self.deadline.check()
                copies, mask = after.count(v), 0
                for candidate, owners in cut if copies != sized.count(v) else ():
                    if sign * (candidate.count(v) - copies) > 0:
                        mask |= owners
                found[mask][bound, copies].add(v)
        for mask, moves in found.items():
            yield mask, [Move(row, bound, frozenset(moves[bound, n]), n) for bound, n in sorted(moves)]

    def _size(self, row: int) -> str:
        x = self.xs[row]
        return (
            f"{self.words.names([row])} has size {x.card} and lies between {braced(x.lb)} and {braced(x.ub)}"
        )

    def _counting(self, moves: Sequence[Move], rows: list[int]) -> Reason:
        candidates = sorted(
            (self.chosen[i] for i in union(self.problem.allowed, rows)),
            key=lambda each: (len(each), sorted(each.counts().items())),
        )
        if not candidates:
            return Reason(moves, self._size(rows[0]))
        names, only = self.words.names(rows), listed(shortened([(braced(each), 1) for each in candidates]))
        because = f"{names} need {len(rows):,} different {self.kind}s and have only {only}"
        values = frozenset[int]().union(*(each.support for each in candidates))
        return Reason(moves, because if len(rows) > 1 else f"{names} can only be {only}", rows, values)

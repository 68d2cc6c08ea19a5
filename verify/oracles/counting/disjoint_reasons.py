"""The reasons for what `disjoint` and `partition` prune. A plain one is preferred to one that counts."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Literal, NamedTuple

from propagators.model import Bounds, Instance, Multiset, Result, Var
from verify.oracles.counting.checker import Allocation, Evidence, Exchanges, Items, union
from verify.oracles.counting.hall_sets import Closures, HallSet, at_fault, confined_to
from verify.oracles.counting.reasons import Bound, Move, Reason, Words, braced, copies_of
from verify.runtime.budget import Deadline
from verify.runtime.wording import counted, listed

Fact = Literal[
    "has", "has and no more", "too few", "lacks", "at most", "supplies", "alone", "no other", "no more"
]


class _Cause(NamedTuple):
    """A Hall set, a plain fact, or both. The fact may be about one `row`."""

    hall: HallSet | None = None
    fact: Fact | None = None
    row: int = 0


class Explainer:
    def __init__(
        self,
        instance: Instance,
        xs: Sequence[Var],
        cover: Bounds | None,
        problem: Allocation,
        deadline: Deadline,
    ) -> None:
        self.xs, self.cover, self.problem, self.deadline = xs, cover, problem, deadline
        self.words, self.needed = Words(instance), cover.lb if cover else Multiset()
        self.claimant = {v: j for j, x in enumerate(xs) for v in x.lb.support}
        self.barred = [x.ub.support - allowed for x, allowed in zip(xs, problem.allowed, strict=False)]
        self.moves: dict[_Cause, dict[tuple[int, Bound, int], set[int]]] = {}

    def reasons(self, evidence: Evidence, result: Result) -> list[Reason]:
        if not isinstance(evidence, Exchanges):
            if because := self._plain_failure():
                return [Reason([], because)]
            hall = at_fault(self.problem, evidence, self.deadline)
            values = (
                confined_to(self.problem, hall.owners)
                if hall.full
                else union(self.problem.allowed, hall.owners)
            )
            return [Reason([], self._counting(hall, values), hall.owners, values)]
        self.taken = list(map(frozenset, evidence.taken))
        self.holder = {v: j for j, own in enumerate(self.taken) for v in own}
        self.closures = Closures(self.problem, evidence, self.deadline)
        for row, x in enumerate(self.xs):
            self.deadline.check()
            self._leaving(row, result.rows[row].ub)
            for v in (result.rows[row].lb - x.lb).support:
                self._add(self._joining(row, v), row, "lb", [v], result.rows[row].lb.count(v))
        if self.cover:
            self._of_the_union(self.cover, result.rows[-1])
        reasons = [self._reason(*each) for each in self.moves.items()]
        return sorted(reasons, key=lambda x: (len(x.rows), x.rows, x.moves[0].row, min(x.moves[0].values)))

    def _add(self, cause: _Cause, row: int, bound: Bound, values: Iterable[int], copies: int) -> None:
        self.moves.setdefault(cause, defaultdict(set))[row, bound, copies].update(values)

    def _askers(self, v: int) -> list[int]:
        self.deadline.check()
        return [j for j, items in enumerate(self.problem.allowed) if v in items]

    def _leaving(self, row: int, ub: Multiset) -> None:
        by_holder, by_claimant = defaultdict(list), defaultdict(list)
        for v in (self.xs[row].ub - ub).support:
            if v in ub:
                self._add(_Cause(fact="at most"), row, "ub", [v], ub.count(v))
            elif v not in self.barred[row]:
                by_holder[self.holder[v]].append(v)
            elif v in self.claimant:
                by_claimant[self.claimant[v]].append(v)
            elif v in self.needed:
                self._add(_Cause(None, "too few", row), row, "ub", [v], 0)
            else:
                self._add(_Cause(fact="lacks"), row, "ub", [v], 0)
        for claimant, values in by_claimant.items():
            self._add(_Cause(None, "has", claimant), row, "ub", values, 0)
        full = self.closures.filling([row])
        for holder, values in by_holder.items():
            self._add(
                _Cause(self.closures.smallest(self.closures.needing(holder), full)), row, "ub", values, 0
            )

    def _joining(self, row: int, v: int) -> _Cause:
        if not (others := [j for j in self._askers(v) if j != row]):
            return _Cause(None, "supplies", row)
        needing, full = self.closures.needing(row), self.closures.filling(others)
        hall = self.closures.smallest(*([] if any(map(needing.has, others)) else [needing]), full)
        if hall.full:
            return _Cause(hall, "supplies", row)
        is_enough = hall.mask.bit_count() == 1 and self.needed.count(v) < 2
        return _Cause(hall) if is_enough else _Cause(hall, "alone", row)

    def _of_the_union(self, old: Bounds, new: Bounds) -> None:
        row, closures = len(self.xs), self.closures
        for v in (new.lb - old.lb).support:
            is_plain = v in self.claimant
            cause = (
                _Cause(None, "has", self.holder[v]) if is_plain else _Cause(closures.needing(self.holder[v]))
            )
            self._add(cause, row, "lb", [v], new.lb.count(v))
        for v in (old.ub - new.ub).support:
            self.deadline.check()
            copies = new.ub.count(v)
            if not (richer := [j for j, x in enumerate(self.xs) if x.ub.count(v) > copies]):
                cause = _Cause(fact="no more" if copies else "no other")
            elif not copies:
                cause = _Cause(closures.filling(richer), "no other")
            elif v in self.claimant:
                cause = _Cause(None, "has and no more", self.claimant[v])
            else:
                cause = _Cause(closures.needing(self.holder[v]), "no more")
            self._add(cause, row, "ub", [v], copies)

    def _reason(self, cause: _Cause, found: dict[tuple[int, Bound, int], set[int]]) -> Reason:
        self.deadline.check()
        moves = [Move(row, bound, frozenset(found[row, bound, n]), n) for row, bound, n in sorted(found)]
        moved = frozenset[int]().union(*found.values())
        if cause.hall is None:
            return Reason(moves, self._fact(cause, moved))
        owners = cause.hall.owners
        values = union(self.taken, owners)
        because = self._counting(cause.hall, values)
        return Reason(
            moves, f"{because}, and {self._fact(cause, moved)}" if cause.fact else because, owners, values
        )

    def _fact(self, cause: _Cause, moved: Items) -> str:
        (hall, fact, row), wanted = cause, braced(self.needed.only(moved) | moved)
        name = self.words.names([row]) if self.xs else ""
        match fact:
            case "has":
                return f"{name} has {braced(self.xs[row].lb.only(moved))}"
            case "has and no more":
                most = braced(self.xs[row].ub.only(moved))
                return f"{name} has {braced(self.xs[row].lb.only(moved))} and can have no more than {most}"
            case "too few":
                return f"the union has {wanted}, and {name} has too few copies to supply that"
            case "lacks":
                return f"the union lacks {braced(moved)}"
            case "at most":
                return "the union can have no more"
            case "supplies":
                return f"the union has {wanted}, which {'of the rest ' * bool(hall)}only {name} can supply"
            case "alone":
                assert hall is not None
                repeated = self.needed.only({v for v in moved if self.needed.count(v) > 1})
                parts = [f"the union has {braced(repeated)}"] * bool(repeated)
                parts += [f"of those variables only {name} can have {wanted}"] * (len(hall.owners) > 1)
                return ", and ".join(parts)
            case "no other":
                return f"no {'other ' * bool(hall)}variable can have {_any_of(moved)}"
            case _:
                return f"{'none of those variables' if hall else 'no variable'} can have more copies"

    def _counting(self, hall: HallSet, values: Items) -> str:
        owners, (_, _, low, high) = hall.owners, self.problem
        if hall.full:
            start, room = self.words.subject(owners, "has", "have"), sum(high[j] for j in owners)
            must = f" and must take {braced(values)}" if values else ""
            return f"{start} room for {'only ' + counted(room, 'value') if room else 'no value'}{must}"
        start, need = self.words.subject(owners, "needs", "need"), sum(low[j] for j in owners)
        supply = f"only {braced(values)}" if values else "none"
        because = f"{start} {counted(need, 'value')} and {'has' if len(owners) == 1 else 'have'} {supply}"
        return because + self._ruled_out(union(self.barred, owners) - values)

    def _ruled_out(self, values: Items) -> str:
        """What became of the values that a Hall set was given, and that it does not count."""
        claimed = values & self.claimant.keys()
        scarce = (values - claimed) & self.needed.support
        lacking, parts = values - claimed - scarce, []
        if claimed:
            start = self.words.subject({self.claimant[v] for v in claimed}, "has", "have")
            parts.append(f"{start} {braced(claimed)}")
        if lacking:
            parts.append(f"the union lacks {braced(lacking)}")
        if scarce:
            parts.append(f"the union needs more copies of {braced(scarce)}")
        return f" ({listed(parts)})" if parts else ""

    def _plain_failure(self) -> str | None:
        names, claims = self.words.names, Counter(chain(*(x.lb.support for x in self.xs)))
        if (v := min((v for v, count in claims.items() if count > 1), default=None)) is not None:
            return f"{names([j for j, x in enumerate(self.xs) if v in x.lb][:2])} both have {braced([v])}"
        if self.cover is None:
            return None
        for j, x in enumerate(self.xs):
            if extra := x.lb - self.cover.ub:
                most = self.cover.ub.count(v := min(extra.support))
                limit = f"can have only {copies_of(most)} it" if most else "lacks it"
                return f"{names([j])} has {braced(x.lb.only({v}))}, and the union {limit}"
        if orphans := confined_to(self.problem, ()):
            start = f"the union has {braced(self.needed.only({v := min(orphans)}))}"
            if v in self.claimant:
                return f"{start}, and {names([self.claimant[v]])} has {braced([v])} but too few copies of it"
            return f"{start}, which no variable can supply"
        return None


def _any_of(values: Items) -> str:
    return f"{'any of ' * (len(values) > 1)}{braced(values)}"

"""An instance in the making: bounds around a planted assignment, loosened or spoiled bit by bit."""

from collections.abc import Sequence
from itertools import combinations
from random import Random

from propagators.model import Assignment, Bounds, Instance, Kind, Multiset, PaperConstraint, Var
from propagators.model.multiset import counted, union_of
from propagators.model.parts_planting import Counts, plant
from propagators.model.scope import Scope
from verify.engine.generation.rounds import LARGEST_VALUE


class Draft:
    """Starts with everything fixed to the planted assignment. Rows are the variables, then the union."""

    def __init__(self, rng: Random, constraint: PaperConstraint, kind: Kind, scope: Scope) -> None:
        self.rng, self.constraint, self.kind = rng, constraint, kind
        aim = rng.choice((0, 1, 1, 1, 2, 2, 3, scope.values // 4))
        aim = min(aim, max(scope.values - 1, 1) * scope.copies)
        self.aim = aim if constraint.built_in_k is None else constraint.built_in_k
        xs = plant(rng, constraint.pair, constraint.order, scope, self.aim)
        self.scope = scope._replace(
            values=max([scope.values, *(max(x.support, default=0) + 1 for x in xs if x)])
        )
        self.planted = self.completed(xs)
        self.lb = [Counts(row.counts()) for row in self.planted.rows]
        self.ub = [Counts(row.counts()) for row in self.planted.rows]
        self.cards = [[len(x), len(x)] for x in xs]
        self.k = [self.planted.k or 0] * 2

    def completed(self, xs: Sequence[Multiset]) -> Assignment:
        """The variables' values with their union, and the tightest k that suits them."""
        k = None
        if self.constraint.has_k:
            tightest = min if self.constraint.pair == ">=" else max
            k = tightest((len(x & y) for x, y in combinations(xs, 2)), default=self.aim)
        return Assignment(tuple(xs), union_of(xs) if self.constraint.cover else None, k)

    def loosen(
        self, drop: float, add: float, rows: Sequence[int] | None = None, values: Sequence[int] | None = None
    ) -> None:
        """Lower each count of lb with probability `drop`, and raise each of ub with probability `add`."""
        rng = self.rng
        for row in range(len(self.lb)) if rows is None else rows:
            lb, ub = self.lb[row], self.ub[row]
            for v in range(self.scope.values) if values is None else values:
                if v in lb and lb[v] and rng.random() < drop:
                    lb[v] = 0 if drop == 1 else rng.randrange(lb[v])
                if rng.random() < add and ub[v] < self.scope.copies:
                    ub[v] = rng.randint(ub[v] + 1, self.scope.copies)

    def loosen_cell(self, row: int, v: int) -> None:
        """One more undecided occurrence."""
        if self.lb[row][v] and (self.ub[row][v] >= self.scope.copies or self.rng.random() < 0.6):
            self.lb[row][v] -= 1
        elif self.ub[row][v] < self.scope.copies:
            self.ub[row][v] += 1

    def mention_every_value(self) -> None:
        """Put each value that no upper bound has into one, so that the instance has all of the scope's."""
        mentioned = {v for ub in self.ub for v, count in ub.items() if count}
        for v in range(self.scope.values):
            if v not in mentioned:
                self.rng.choice(self.ub)[v] = 1

    def loosen_numbers(self) -> None:
        """Sometimes turn k, or the sizes, into ranges."""
        rng = self.rng
        ranges = [self.k] if rng.random() < 0.45 else []
        ranges += self.cards if rng.random() < 0.3 else []
        for ends in ranges:
            ends[0] = max(0, ends[0] - rng.choice((0, 0, 1, 1, 2, 9)))
            ends[1] += rng.choice((0, 0, 1, 1, 2, 3)) if rng.random() < 0.97 else rng.choice((1000, 2**31))

    def loosen_k(self) -> None:
        """Give k room on both sides, so that a dive can move it."""
        self.k[:] = (
            max(0, min(self.k[0], (self.planted.k or 0) - 1)),
            max(self.k[1], (self.planted.k or 0) + 1),
        )

    def loosen_sizes(self) -> None:
        """Give each size room on one side or on both, so that a dive can narrow it."""
        for ends in self.cards:
            below, above = self.rng.choice(((1, 0), (0, 1), (1, 1)))
            ends[:] = max(0, ends[0] - below), ends[1] + above

    def admit(self, other: Assignment) -> None:
        """Widen everything just enough to hold another assignment."""
        for lb, ub, value in zip(self.lb, self.ub, other.rows, strict=True):
            lb &= Counts(value.counts())
            ub |= Counts(value.counts())
        for ends, number in zip([*self.cards, self.k], [*map(len, other.vars), other.k or 0], strict=True):
            ends[:] = min(ends[0], number), max(ends[1], number)

    def spoil(self) -> None:
        """One small change that may well cut the planted assignment off."""
        rng = self.rng
        numbers = list(self.cards) if self.constraint.has_card else []
        if self.constraint.has_k:
            numbers.append(self.k)
        if numbers and rng.random() < 0.4:
            ends, step = rng.choice(numbers), rng.choice((-1, 1, 1))
            ends[:] = (max(0, end + step) for end in ends)
        elif self.lb and self.scope.values:
            row = rng.randrange(len(self.lb))
            lb, ub = self.lb[row], self.ub[row]
            if rng.random() < 0.4 and (held := sorted(self.planted.rows[row].support)):
                v = rng.choice(held)
                ub[v] = rng.randrange(self.planted.rows[row].count(v))
                lb[v] = min(lb[v], ub[v])
            else:
                v = rng.choice(sorted(+rng.choice(self.lb)) or range(self.scope.values))
                lb[v] = min(lb[v] + 1, self.scope.copies) if rng.random() < 0.7 else self.scope.copies
                ub[v] = max(ub[v], lb[v])

    def repeat_variable(self, source: int, target: int) -> None:
        self.lb[target], self.ub[target] = self.lb[source].copy(), self.ub[source].copy()
        self.cards[target] = list(self.cards[source])

    def fix_at_a_bound(self) -> None:
        """Fix each row to its lb or its ub, and k to one of its ends."""
        self.lb = [self.rng.choice(bounds).copy() for bounds in zip(self.lb, self.ub, strict=True)]
        self.ub = [lb.copy() for lb in self.lb]
        self.k = [self.rng.choice(self.k)] * 2

    def pad(self, values: int, variables: int) -> None:
        """Add fixed values below the others: to so many new variables in front or, if none, to an old one."""

        def shifted(counts: dict[int, int]) -> Counts:
            return Counts({v + values: count for v, count in counts.items()})

        xs = [Counts() for _ in range(variables)] + [shifted(x.counts()) for x in self.planted.vars]
        self.lb, self.ub = (
            [Counts() for _ in range(variables)] + list(map(shifted, rows)) for rows in (self.lb, self.ub)
        )
        self.cards = [[0, 0] for _ in range(variables)] + self.cards
        old = self.rng.randrange(self.scope.variables)
        for v in range(values):
            i = v * variables // values if variables else old
            xs[i][v] = 1
            self.cards[i] = [end + 1 for end in self.cards[i]]
            for row in (i, -1) if self.constraint.cover else (i,):
                self.lb[row][v] = self.ub[row][v] = 1
        self.scope = Scope(self.scope.variables + variables, self.scope.values + values, self.scope.copies)
        self.planted = self.completed(list(map(Multiset.from_counts, xs)))._replace(k=self.planted.k)

    def finish(self) -> tuple[Instance, Assignment]:
        """The instance and the planted assignment, with the values renamed in their order."""
        d = max([self.scope.values, *(max(ub, default=0) + 1 for ub in self.ub)])
        names = _names(self.rng, d)

        def renamed(counts: dict[int, int]) -> Multiset:
            return counted({names[v]: count for v, count in counts.items()})

        constraint, planted = self.constraint, self.planted
        rows = [Bounds(renamed(lb), renamed(ub)) for lb, ub in zip(self.lb, self.ub, strict=True)]
        union = rows.pop() if constraint.cover else None
        variables = [
            Var(row.lb, row.ub, card if constraint.has_card else None)
            for row, card in zip(rows, self.cards, strict=True)
        ]
        k = self.k if constraint.has_k else None
        xs = tuple(renamed(x.counts()) for x in planted.vars)
        return (
            Instance(constraint, variables, kind=self.kind, union=union, k=k),
            Assignment(xs, union_of(xs) if constraint.cover else None, planted.k),
        )


def _names(rng: Random, d: int) -> Sequence[int]:
    """d rising integers: plain, around zero, across a machine word, congruent, or far apart."""
    style = rng.random()
    if style < 0.55:
        start = rng.choice((0, 1, 1))
    elif style < 0.70:
        start = -rng.randint(1, d + 3)
    elif style < 0.78:
        start = rng.choice((32, 64, 128, 256, 2**15, 2**16, 2**31, 2**32, -(2**31))) - rng.randint(0, d)
    elif style < 0.84:
        stride, start = rng.choice((32, 64, 256, 2**16, 2**32)), rng.randint(-d, 1)
        return [stride * (start + place) + 1 for place in range(d)]
    elif style < 0.94:
        reach = rng.choice((3, 30, 300)) * d
        return sorted(rng.sample(range(rng.choice((0, -reach)), reach + 1), d))
    else:
        reach = rng.choice((10**6, 10**9, 2**31 - 1, LARGEST_VALUE))
        return sorted([-reach, reach, *rng.sample(range(1 - reach, reach), d)][:d])
    return range(start, start + d)

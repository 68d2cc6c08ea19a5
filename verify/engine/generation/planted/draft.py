"""An instance in the making: domains around a planted assignment, loosened or spoiled bit by bit."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import count, islice
from random import Random
from typing import NamedTuple

from propagators.model import Array, Instance, IntDomain, Multiset, Range, Target, Var
from propagators.model.domains import Domain, Value
from propagators.model.layout import Ref, all_places, places_of
from propagators.model.multiset import counted
from propagators.model.scope import Scope
from verify.engine.generation.arguments import fixed_instance, values_in
from verify.engine.generation.case import Case
from verify.engine.generation.choices import weighted
from verify.engine.generation.limits import Limits
from verify.engine.generation.planted.planting import padded, planted, with_names
from verify.engine.generation.universes import Quirk, universe

# Half of the cases have plain values, which are the quickest to judge and to shrink.
_SPREADS: dict[tuple[Quirk, ...], int] = {
    (): 50,
    ("negative",): 14,
    ("gaps",): 5,
    ("gaps", "negative"): 3,
    ("far",): 28,
}
# A number is one cell among many, and would seldom be spoiled if it had no share of its own.
_SPOILS = {"move a number": 40, "lose a member": 24, "force a copy": 25, "force every copy": 11}
# Most solvers have fixed sizes only, and skip a case with a range of them.
RANGED_SIZES, RANGED_NUMBERS = 0.3, 0.45


class Miss(Exception):
    """The constraint does not take a draft, for its precondition or its stated values."""


class Start(NamedTuple):
    """What a family starts from. `turn` counts its cases, and the `quirks` are drawn unless they are given.

    With `padding`, the solution gains so many variables and values, which stay fixed.
    """

    rng: Random
    target: Target
    limits: Limits
    turn: int = 0
    quirks: Collection[Quirk] | None = None
    padding: Scope | None = None


class Draft:
    """Starts with every row fixed to the `planted` assignment.

    The `items` are the rows that compete with each other for the `values`: those in arrays, or if there are
    none, the sets. A row has counts in `lb` and `ub`, and `ends` for a set's size or an integer's interval.
    An integer's `ub` has the values that it may take beside that interval.
    """

    def __init__(self, start: Start, variables: int, values: int, copies: int = 0) -> None:
        self.rng = rng = start.rng
        target, largest = start.target, start.limits.largest_planted
        copies = copies or rng.choice((2, 2, 2, 2, 3, 3, 4, 6 if variables * values <= 9 else 2))
        scope = Scope(*map(min, (variables, values, copies if target.kind == "multiset" else 1), largest))
        arguments = small = planted(rng, target, scope)
        used = {v for x in all_places(small) if isinstance(x, Multiset) for v in x.support}
        unused = (v for v in count(min(used, default=1)) if v not in used)
        self.values = every = sorted([*used, *islice(unused, max(scope.values - len(used), 0))])
        if start.padding and every:
            items, more, _ = map(min, start.padding, (a - b for a, b in zip(largest, scope, strict=True)))
            fresh = range(every[0] - more, every[0])
            larger = padded(rng, target, small, fresh, items) or padded(rng, target, small, fresh, 0)
            arguments, every = (larger, [*fresh, *every]) if larger else (small, every)
        quirks = weighted(rng, _SPREADS) if start.quirks is None else start.quirks
        names = dict(zip(every, universe(rng, len(every), quirks, start.limits.largest_number), strict=True))
        if (named := with_names(target, arguments, names)) is not None:
            arguments, self.values = named, [names[v] for v in self.values]
        fixed, solution = fixed_instance(target, arguments)
        if fixed is None:
            raise Miss
        self.fixed, self.parameters = fixed, [each for each, x in fixed.places if isinstance(x, Ref)]
        self.copies = [scope.copies if each.type == "multiset" else 1 for each in self.parameters]
        self.sets = [row for row, each in enumerate(self.parameters) if each.holds_sets]
        self.numbers = [row for row, each in enumerate(self.parameters) if not each.holds_sets]
        self.sized = [row for row in self.sets if fixed.domains[row].card]
        arrays = [(x, old) for x, old in zip(fixed.layout, small, strict=True) if isinstance(old, Array)]
        places = [place for x, old in arrays for place in places_of(x)[len(places_of(x)) - len(old) :]]
        self.items = [x.row for x in places if isinstance(x, Ref)] if arrays else self.sets
        self.others = [
            row for row in self.sets if not self.parameters[row].is_array and row not in self.items
        ]
        self.fix(solution)

    def fix(self, values: Sequence[Value]) -> None:
        self.planted = list(values)
        self.lb = [Counter(x.counts() if isinstance(x, Multiset) else ()) for x in values]
        self.ub = [lb.copy() for lb in self.lb]
        self.ends = [[len(x) if isinstance(x, Multiset) else x] * 2 for x in values]

    def held_by(self, rows: Sequence[int]) -> list[int]:
        """The values that these rows have in the planted assignment."""
        return sorted({v for row in rows for v in values_in(self.planted[row])})

    def pool(self, row: int) -> Sequence[int]:
        """The values that a row may gain. An integer may gain those that the other items have."""
        if self.parameters[row].holds_sets:
            return self.values
        return self.held_by([each for each in self.items if each in self.numbers])

    def loosen(
        self, drop: float, add: float, rows: Sequence[int], values: Sequence[int] | None = None
    ) -> None:
        """Lower each count of lb with probability `drop`, and raise each of ub with probability `add`."""
        rng = self.rng
        for row in rows:
            lb, ub, copies = self.lb[row], self.ub[row], self.copies[row]
            for v in self.pool(row) if values is None else values:
                if lb.get(v) and rng.random() < drop:
                    lb[v] = 0 if drop == 1 else rng.randrange(lb[v])
                if rng.random() < add and (high := ub.get(v, 0)) < copies:
                    ub[v] = copies if high + 1 == copies else rng.randint(high + 1, copies)

    def loosen_cell(self, row: int, v: int) -> None:
        """One more undecided occurrence."""
        if self.lb[row][v] and (self.ub[row][v] >= self.copies[row] or self.rng.random() < 0.6):
            self.lb[row][v] -= 1
        elif self.ub[row][v] < self.copies[row]:
            self.ub[row][v] += 1

    def mention_every_value(self) -> None:
        """Put each value that no upper bound has into one, so that the instance has all of the scope's."""
        mentioned = {v for ub in self.ub for v, copies in ub.items() if copies}
        for v in self.values if self.sets else ():
            if v not in mentioned:
                self.ub[self.rng.choice(self.sets)][v] = 1

    def loosen_numbers(self) -> None:
        """Sometimes turn some integers, or the sizes, into ranges."""
        rng = self.rng
        rows = [row for row in self.numbers if rng.random() < RANGED_NUMBERS]
        for row in rows + (self.sized if rng.random() < RANGED_SIZES else []):
            self.ends[row][0] -= rng.choice((0, 0, 1, 1, 2, 9))
            self.ends[row][1] += rng.choice((0, 0, 1, 1, 2, 3))

    def give_room(self, rows: Sequence[int]) -> None:
        """Let each row's number move down, up or both ways, so that a dive can narrow it."""
        for row in rows:
            below, above = self.rng.choice(((1, 0), (0, 1), (1, 1))) if row in self.sized else (1, 1)
            self.ends[row] = [self.ends[row][0] - below, self.ends[row][1] + above]

    def spoil(self) -> None:
        """One small change that may well cut the planted assignment off."""
        rng, numbers, rows = self.rng, self.sized + self.numbers, self.items + self.others
        rows = [row for row in rows if self.parameters[row].holds_sets and self.values]
        how = weighted(rng, _SPOILS)
        if numbers and (how == "move a number" or not rows):
            row, step = rng.choice(numbers), rng.choice((-1, 1, 1))
            self.ends[row] = [end + step for end in self.ends[row]]
        elif rows:
            row = rng.choice(rows)
            lb, ub, copies = self.lb[row], self.ub[row], self.copies[row]
            if how == "lose a member" and self.planted[row]:
                v = rng.choice(self.held_by([row]))
                ub[v] = rng.randrange(self.planted[row].count(v))
                lb[v] = min(lb[v], ub[v])
            else:
                v = rng.choice(sorted(+self.lb[rng.choice(rows)]) or self.values)
                lb[v] = copies if how == "force every copy" else min(lb[v] + 1, copies)
                ub[v] = max(ub[v], lb[v])

    def _domain(self, row: int) -> Domain:
        """It keeps to the values that the row's parameter states."""
        parameter, lb, ub, (low, high) = self.parameters[row], self.lb[row], self.ub[row], self.ends[row]
        if parameter.type == "bool":  # Any step past an end comes round to the other truth value.
            low, high = (low % 2, low % 2) if low == high else (0, 1)
        if not parameter.holds_sets:
            allowed = list(filter(parameter.allows, [*range(low, high + 1), *+ub]))
            return IntDomain(allowed or [self.planted[row]])
        least, most = counted(lb), counted(ub)
        if parameter.values is not None:
            stated = set(filter(parameter.allows, ub))
            least, most = least.only(stated), most.only(stated)
        return Var(least, most, Range(max(low, 0), max(high, 0)) if row in self.sized else None)

    def finish(self) -> Case:
        domains = list(map(self._domain, range(len(self.planted))))
        if (instance := Instance.fitted(self.fixed.target, domains, self.fixed.layout)) is None:
            raise Miss
        return Case(instance, planted=instance.assignment(self.planted))

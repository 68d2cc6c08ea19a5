"""Guesses at values for a sketch's rows.

Uniform guesses almost never satisfy a tight constraint. So these have the structure that constraints on sets
tend to ask for: sets of one size, disjoint or nested sets, unions, and the size or the least member of a set.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations
from random import Random
from typing import Any

from propagators.model import Multiset
from propagators.model.layout import Ref, places_of
from verify.engine.generation.choices import weighted
from verify.engine.generation.searched.sketch import Sketch

# A guess has one value for each row, as a predicate gets it.
Guess = list[Any]

_MEASURES: tuple[Callable[[Any], int], ...] = (
    len,
    len,
    lambda members: min(members, default=0),
    lambda members: max(members, default=0),
    sum,
)
_LISTED_POOL = 6  # values, up to which every subset is tried
_NEAR_ZERO = range(
    -12, 48
)  # A lone integer is often a total of a few small values, so each of these is tried.

# Most constraints on arrays of sets ask for disjointness, so the two disjoint shapes weigh most together.
_SET_SHAPES = {
    "dealt evenly": 22,
    "dealt unevenly": 18,
    "unrelated": 25,
    "of one size": 15,
    "near copies": 10,
    "nested or intervals": 10,
}
# An integer mostly measures a set. Otherwise it is a small limit, a member or an index.
_NUMBER_SHAPES = {"measures": 35, "small": 20, "different members": 15, "indices": 10, "unrelated": 20}
# The first two keep a solution of any constraint that is symmetric. The last reaches the others.
_NEIGHBOURS = {"renamed": 35, "reordered": 20, "guessed again": 45}
DERIVED = 0.5  # of the guesses for a lone set, which is often the result of an operation on the others
SORTED = 0.15  # of the guesses for an array, for the constraints that order one
REGROUPED = 0.25  # of the guesses, which take all the sets as one family, or the numbers before the sets


def _family(rng: Random, pool: list[int], count: int) -> list[Iterable[int]]:
    """The members of so many sets."""
    density, rows = rng.choice((0.15, 0.35, 0.5, 0.5, 0.8)), range(count)
    match weighted(rng, _SET_SHAPES):
        case "of one size":
            size = min(len(pool), rng.choice((1, 1, 2, 2, 3, len(pool) // 2)))
            return [rng.sample(pool, size) for _ in rows]
        case "dealt evenly":
            size = rng.randint(1, max(1, len(pool) // count))
            deck = sorted(pool) if rng.random() < 0.2 else rng.sample(pool, len(pool))
            return [deck[i * size : (i + 1) * size] for i in rows]
        case "dealt unevenly":
            owners = [rng.randrange(count) if rng.random() < density * 2 else -1 for _ in pool]
            if rng.random() < 0.3:
                owners.sort()
            return [[v for v, owner in zip(pool, owners, strict=True) if owner == i] for i in rows]
        case "near copies":
            base, change = [(v, rng.random() < density) for v in pool], rng.choice((0, 0.15))
            return [[v for v, is_in in base if is_in != (rng.random() < change)] for _ in rows]
        case "nested or intervals":
            deck = sorted(pool) if rng.random() < 0.5 else rng.sample(pool, len(pool))
            ends = sorted(rng.randint(0, len(pool)) for _ in rows)
            return [deck[rng.choice((0, rng.randint(0, end))) : end] for end in ends]
    return [[v for v in pool if rng.random() < density] for _ in rows]


class Guesser:
    def __init__(self, rng: Random, sketch: Sketch) -> None:
        self.rng, self.sketch = rng, sketch
        self.set_rows = [row for row, each in enumerate(sketch.parameters) if each.holds_sets]
        self.int_rows = [row for row, each in enumerate(sketch.parameters) if each.type == "int"]
        self.arguments = [
            list(dict.fromkeys(place.row for place in places_of(argument) if isinstance(place, Ref)))
            for argument in sketch.layout
        ]

    def value(self, row: int, members: Iterable[int]) -> Any:
        """A set or a multiset for the row, without what its parameter does not allow."""
        parameter = self.sketch.parameters[row]
        allowed = members if parameter.values is None else filter(parameter.allows, members)
        return frozenset(allowed) if parameter.type == "set" else Multiset(list(allowed))

    def guess(self, kept: Guess | None = None) -> Guess:
        """The constants are those of `kept`, if given. Sets come first, so that numbers can follow them."""
        parameters = self.sketch.parameters
        values: Guess = [
            None if kept is None or each.is_variable else kept[row] for row, each in enumerate(parameters)
        ]
        groups = sorted(filter(None, self.arguments), key=lambda rows: not parameters[rows[0]].holds_sets)
        if self.rng.random() < REGROUPED:
            groups = self.rng.choice(([self.set_rows, *groups], groups[::-1]))
        for group in groups:
            if rows := [row for row in group if values[row] is None]:
                draw = self._sets if parameters[rows[0]].holds_sets else self._numbers
                for row, value in zip(rows, draw(rows, values), strict=True):
                    values[row] = value
        return values

    def _occurrences(self, row: int) -> list[int]:
        copies = self.sketch.copies if self.sketch.parameters[row].type == "multiset" else 1
        return self.sketch.pools[row] * copies

    def _sets(self, rows: Sequence[int], known: Guess) -> list[Any]:
        rng = self.rng
        derived = list(self._derived_sets(known)) if len(rows) == 1 and rng.random() < DERIVED else []
        members = [rng.choice(derived)] if derived else _family(rng, self._occurrences(rows[0]), len(rows))
        if rng.random() < SORTED:
            members.sort(key=rng.choice((sorted, lambda each: len(list(each)))), reverse=rng.random() < 0.3)
        return [self.value(row, each) for row, each in zip(rows, members, strict=True)]

    def _numbers(self, rows: Sequence[int], known: Guess) -> list[Any]:
        rng, how, parameter = self.rng, weighted(self.rng, _NUMBER_SHAPES), self.sketch.parameters[rows[0]]
        pool = self.sketch.pools[rows[0]]
        if parameter.type == "bool":
            share = rng.choice((0.2, 0.5, 0.8))
            return [bool(pool[-1] if rng.random() < share else pool[0]) for _ in rows]
        families = [
            [known[row] for row in group]
            for group in self.arguments
            if len(group) >= len(rows)
            and all(row in self.set_rows and known[row] is not None for row in group)
        ]
        if families and how == "measures":
            family, measure = rng.choice(families), rng.choice(_MEASURES)
            numbers = list(map(measure, family[: len(rows)]))
        elif how in ("measures", "small"):
            numbers = [rng.choice((0, 1, 1, 1, 2, 2, 3)) for _ in rows]
        elif how == "different members" and len(rows) <= len(pool):
            members = self.sketch.pools[self.set_rows[0]] if self.set_rows else pool
            numbers = rng.sample(members if len(rows) <= len(members) else pool, len(rows))
        elif how == "indices":
            numbers = [rng.randint(1, max(map(len, self.arguments))) for _ in rows]
        else:
            numbers = [rng.choice(pool) for _ in rows]
        if rng.random() < SORTED:
            numbers.sort()
        return [v if parameter.allows(v) else rng.choice(pool) for v in numbers]

    def _derived_sets(self, known: Guess) -> Iterator[Iterable[int]]:
        """Sets that the other arguments suggest."""
        sets = [Multiset(known[row]) for row in self.set_rows if known[row] is not None]
        numbers = [known[row] for row in self.int_rows if known[row] is not None]
        if sets:
            a, b = self.rng.choice(sets), self.rng.choice(sets)
            yield from (a, a | b, a & b, a - b, a ^ b, a.union(*sets), a.intersection(*sets))
            if numbers:
                shift = self.rng.choice(numbers)
                yield [v + shift for v in a]
        if numbers:
            yield numbers

    def alternatives(self, row: int, values: Guess) -> list[Any]:
        """Other values for one row, with the likeliest first."""
        rng, parameter, pool = self.rng, self.sketch.parameters[row], self.sketch.pools[row]
        others: Guess = [None if i == row else value for i, value in enumerate(values)]
        if parameter.type == "bool":
            return [bool(v) for v in pool if v != values[row]]
        if parameter.type == "int":
            sets = [others[i] for i in self.set_rows]
            numbers = [others[i] for i in self.int_rows if i != row]
            derived = [measure(each) for each in sets[:6] for measure in _MEASURES[1:]]
            derived += [sum(map(len, sets)), sum(map(sum, sets)), sum(numbers)]
            derived += [max(each) - min(each) + step for each in sets[:2] if each for step in (0, 1)]
            tried = [
                *rng.sample(pool, min(len(pool), 24)),
                *derived,
                *(() if parameter.is_array else _NEAR_ZERO),
            ]
            return [v for v in dict.fromkeys(tried) if v != values[row] and parameter.allows(v)]
        occurrences = self._occurrences(row)
        members: list[Iterable[int]] = list(self._derived_sets(others))
        if len(occurrences) <= _LISTED_POOL:
            members += [x for size in range(len(occurrences) + 1) for x in combinations(occurrences, size)]
        else:
            now = Multiset(values[row])
            members += [now ^ {v} for v in rng.sample(pool, min(len(pool), 16))] + [[], occurrences]
            members += [rng.sample(occurrences, rng.randint(0, len(occurrences))) for _ in range(24)]
        rng.shuffle(members)
        return [self.value(row, each) for each in members]

    def neighbour(self, values: Guess) -> Guess:
        """The same constants, with the values renamed, an array reordered, or some variables changed."""
        rng, how, changed = self.rng, weighted(self.rng, _NEIGHBOURS), list(values)
        variables = [row for row, each in enumerate(self.sketch.parameters) if each.is_variable]
        if how == "renamed" and self.set_rows:
            pool = self.sketch.pools[self.set_rows[0]]
            moved = rng.sample(pool, min(len(pool), rng.choice((2, 3, len(pool), len(pool)))))
            names, also_numbers = dict(zip(moved, moved[1:] + moved[:1], strict=True)), rng.random() < 0.4
            for row in variables:
                if row in self.set_rows:
                    changed[row] = self.value(row, [names.get(v, v) for v in values[row]])
                elif also_numbers and row in self.int_rows:
                    number: int = values[row]
                    name = names.get(number, number)
                    changed[row] = name if self.sketch.parameters[row].allows(name) else number
        elif how != "guessed again":
            rows = [row for row in rng.choice(self.arguments) if row in variables]
            for row, other in zip(rows, rng.sample(rows, len(rows)), strict=True):
                changed[row] = values[other]
        else:
            fresh = self.guess(values)
            for row in rng.sample(variables, min(len(variables), rng.choice((1, 2, len(variables))))):
                changed[row] = fresh[row]
        return changed

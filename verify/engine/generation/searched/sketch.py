"""A sketch: the shape of a predicate's arguments, and the values that each place may draw from."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import cycle
from random import Random

from propagators.model import Array, Target
from propagators.model.layout import Argument, Layout, Ref
from propagators.model.predicate import Predicate, predicate_in
from propagators.model.scope import Scope
from propagators.model.signature import Parameter
from verify.engine.generation.searched.literals import literals_of
from verify.engine.generation.universes import Quirk, universe


@dataclass(frozen=True)
class Sketch:
    """Every place is a row here, a constant's too, so that a search can try values for it.

    A row's *pool* has the integers that it may equal or hold.
    """

    predicate: Predicate
    layout: Layout
    parameters: list[Parameter]  # of each row
    pools: list[list[int]]
    copies: int

    def starting_at(self, firsts: Sequence[int]) -> "Sketch":
        """The arrays whose indices are read start at these indices in turn. The pools gain their indices."""
        layout, turns, indices = list(self.layout), cycle(firsts), set[int]()
        for i, (parameter, given) in enumerate(zip(self.predicate.parameters, layout, strict=True)):
            if parameter.reads_indices and isinstance(given, Array):
                layout[i] = moved = Array(given.items, next(turns))
                indices.update(moved.indices)
        pools = [
            pool if each.type == "bool" else sorted({*pool, *filter(each.allows, indices)})
            for each, pool in zip(self.parameters, self.pools, strict=True)
        ]
        return replace(self, layout=tuple(layout), pools=pools)


def unreified(target: Target) -> Predicate:
    """The predicate that is searched. A reifying Boolean is added afterwards."""
    predicate = predicate_in(target.constraint)
    assert predicate is not None
    return predicate.on(target.kind)


def draw_sketch(
    rng: Random, predicate: Predicate, scope: Scope, quirks: Collection[Quirk], largest: int
) -> Sketch:
    """No value is drawn beyond about ±`largest`, unless the predicate's code or its stated values have it."""
    literals = literals_of(predicate)
    members = _members(rng, scope.values, quirks, literals, largest)
    arrays = [each for each in predicate.parameters if each.is_array]
    emptied = rng.choice([[rng.choice(arrays)], arrays]) if arrays and "empty array" in quirks else []
    layout: list[Argument] = []
    rows: list[Parameter] = []

    def place(parameter: Parameter) -> Ref:
        alike = [row for row, other in enumerate(rows) if _may_be_one(parameter, other)]
        if "repeats" in quirks and alike and rng.random() < 0.45:
            return Ref(rng.choice(alike))
        rows.append(parameter)
        return Ref(len(rows) - 1)

    for parameter in predicate.parameters:
        if not parameter.is_array:
            layout.append(place(parameter))
            continue
        length = 0 if parameter in emptied else scope.variables
        if length and "lengths" in quirks:
            length = rng.choice((scope.values, length, rng.randint(1, length + 1)))
        first = _first_index(rng, members, quirks) if parameter.reads_indices else 1
        layout.append(Array([place(parameter) for _ in range(length)], first))

    # An integer may be a member, a size, a count or an index. With no set about, its sign often matters.
    numbers = {*members, *range(max(scope.variables, scope.values) + 2)}
    for array in layout:
        if isinstance(array, Array) and array.first != 1:
            numbers.update(range(array.first - 1, array.first + len(array) + 1))
    if "negative" in quirks or not any(each.holds_sets for each in predicate.parameters):
        numbers.update((-1, -2))
    if "literals" in quirks:
        numbers.update(v + step for v in literals for step in (-1, 0, 1))
    pools = {each: _pool(rng, each, members if each.holds_sets else numbers) for each in predicate.parameters}
    return Sketch(predicate, tuple(layout), rows, [pools[each] for each in rows], scope.copies)


def _may_be_one(first: Parameter, second: Parameter) -> bool:
    """Whether one variable may stand for both."""
    return (
        first.is_variable
        and second.is_variable
        and (first.type, first.values) == (second.type, second.values)
    )


def _members(
    rng: Random, size: int, quirks: Collection[Quirk], literals: Sequence[int], largest: int
) -> list[int]:
    """The values that the sets are drawn from."""
    values = list(universe(rng, max(size, 2) if "far" in quirks else size, quirks, largest))
    if "literals" in quirks and literals and "far" not in quirks:
        # The literals may be members themselves, or a total of members, or only sizes.
        near = range(1, min(max(abs(rng.choice(literals)), size), largest) + 1)
        choices = ([*literals, *values[: size // 2]], rng.sample(near, size), values)
        [values] = rng.choices(choices, (4, 1, 1))
    return sorted(set(values))


def _first_index(rng: Random, members: Sequence[int], quirks: Collection[Quirk]) -> int:
    """Where sets hold indices, solutions need an array that starts near their values."""
    if members and members[0] != 1 and rng.random() < 0.6:
        return members[0]
    return rng.choice((0, 0, 2, 3, -1, -2)) if "offset" in quirks else 1


def _pool(rng: Random, parameter: Parameter, usual: Collection[int]) -> list[int]:
    stated = parameter.values
    if parameter.type == "bool":
        return [v for v in (0, 1) if parameter.allows(v)]
    if stated is None:
        return sorted(usual)
    allowed = [v for v in sorted(usual) if v in stated]
    if len(allowed) == len(usual) and rng.random() < 0.8:
        return allowed
    # The stated values may be too many to count with `len`.
    count = (stated[-1] - stated[0]) // stated.step + 1 if isinstance(stated, range) else len(stated)
    size = min(len(usual), count)
    if allowed and rng.random() < 0.5:
        start = min(stated.index(allowed[0]), count - size)
    else:
        start = rng.choice((0, count - size, rng.randint(0, count - size)))
    if rng.random() < 0.2:
        return sorted({stated[rng.randrange(count)] for _ in range(size)})
    return [stated[start + i] for i in range(size)]

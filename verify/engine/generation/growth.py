"""Growing a small solution into a large one, for any constraint.

Each argument has a few *options*: an array is padded, repeated or tiled, a value gains copies, numbers move
up. Which options belong together is unknown, so the constraint's meaning is asked about their combinations.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from random import Random
from typing import Any

from propagators.model import Array, Multiset
from propagators.model.domains import Value
from propagators.model.layout import Argument, Layout, all_places, map_places, places_of
from propagators.model.multiset import set_of, union_of
from propagators.model.signature import Parameter
from verify.engine.generation.arguments import moved

# The first option is the argument as it is.
Options = list[list[Argument]]
Recipe = tuple[int, ...]  # the number of one option for each argument

MOST_RECIPES = 600


def _shifted(value: Value, by: int) -> Value:
    return moved(value, lambda v: v + by)


def longer(signature: Sequence[Parameter], small: Layout, length: int) -> Options:
    """Arrays of this length; and, in a constraint that has none, sets with about as many members."""
    sets = [each for each in all_places(small) if isinstance(each, Multiset)]
    members = sorted(union_of(sets).support) or [1]
    items = max((len(each) for each in small if isinstance(each, Array)), default=len(members)) or 1
    # Tiles lie apart by the arrays' length, in case their values are indices, or else by the values' span.
    strides, tiles = (items, members[-1] - members[0] + 1), -(-length // items)
    fresh = range(members[-1] + 1, members[-1] + 1 + length)
    common = sets[0].intersection(*sets) if sets else Multiset()

    def arrays(parameter: Parameter, old: Array[Any]) -> Iterator[Sequence[Value]]:
        blank: Value = Multiset() if parameter.holds_sets else 0
        given, more = list(old) or [blank], length - max(len(old), 1)
        yield from (given + [blank] * more, [blank] * more + given)
        yield from (given + given[-1:] * more, given[:1] * more + given, (given * length)[:length])
        if parameter.type != "bool":
            for stride in strides:
                yield [_shifted(given[i % len(given)], i // len(given) * stride) for i in range(length)]
            own = [common | {v} if parameter.holds_sets else v for v in fresh]
            yield from (given + own[:more], own[:more] + given, own)
            indices = range(old.first, old.first + length)
            yield [set_of([i]) if parameter.holds_sets else i for i in indices]

    def options(parameter: Parameter, old: Any) -> list[Argument]:
        if isinstance(old, Array):
            return [Array(each, old.first) for each in arrays(parameter, old)]
        if parameter.holds_sets:
            tiled = [union_of(_shifted(old, i * stride) for i in range(tiles)) for stride in strides]
            filled = [old.union(fresh[: length - items]), common.union(fresh), set_of(range(1, length + 1))]
            return [*tiled, *filled, _shifted(old, length - items)]
        shifts = (length - items, *((tiles - 1) * stride for stride in strides))
        numbers = [*(old + by for by in shifts), old * tiles, len(common), len(common) + 1, length]
        return [] if parameter.type == "bool" else numbers

    return [[old, *options(parameter, old)] for parameter, old in zip(signature, small, strict=True)]


def with_copies(rng: Random, signature: Sequence[Parameter], small: Layout, copies: int) -> Options:
    """One value has this many copies in a multiset, or more."""
    bags = [
        x for p, each in zip(signature, small, strict=True) if p.type == "multiset" for x in places_of(each)
    ]
    whole = union_of(each for each in bags if isinstance(each, Multiset))
    named = [each for each in all_places(small) if isinstance(each, int) and each in whole]
    v = rng.choice(named or sorted(whole.support) or [1])
    more = copies - whole.count(v)

    def raised(bag: Multiset, times: int = 1) -> Multiset:
        return bag.with_counts({v: bag.count(v) + more * times})

    def options(parameter: Parameter, old: Any) -> list[Argument]:
        if parameter.type == "int":
            return [_shifted_argument(old, more * times) for times in (1, 2)]
        if parameter.type != "multiset":
            return []
        if not isinstance(old, Array):
            return [raised(old), raised(old, 2)]
        holders = map_places(old, lambda bag: raised(bag) if v in bag else bag)
        last = Array([*old.items[:-1], *map(raised, old.items[-1:])], old.first)
        return [map_places(old, raised), holders, last]

    return [[old, *options(parameter, old)] for parameter, old in zip(signature, small, strict=True)]


def _shifted_argument(old: Argument, by: int) -> Any:
    return map_places(old, lambda value: _shifted(value, by))


def moved_up(signature: Sequence[Parameter], small: Layout, by: int) -> Options:
    """Values and weights rise by so much. A lone integer may be a sum, so it rises by multiples."""
    terms = max((len(x) for x in (*small, *all_places(small)) if isinstance(x, Array | Multiset)), default=1)

    def options(parameter: Parameter, old: Argument) -> list[Argument]:
        if parameter.type == "bool":
            return []
        multiples = range(1, 2 * terms + 2) if isinstance(old, int) else (1,)
        return [_shifted_argument(old, by * times) for times in multiples]

    return [[old, *options(parameter, old)] for parameter, old in zip(signature, small, strict=True)]


def recipes(rng: Random, options: Options) -> list[Recipe]:
    """Combinations that change something. Those that change the most arguments come first."""
    counts = list(map(len, options))
    if prod(counts) <= MOST_RECIPES:
        drawn = list(product(*map(range, counts)))
    else:
        drawn = list(dict.fromkeys(tuple(map(rng.randrange, counts)) for _ in range(MOST_RECIPES)))
    return sorted(filter(any, drawn), key=lambda recipe: recipe.count(0) + 1.5 * rng.random())

"""Getting a solution from a constraint's planter, and changing it in ways that its meaning allows."""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from random import Random
from typing import Any

from propagators.model import Array, Target
from propagators.model.arguments import constant_for
from propagators.model.errors import InputError, expected
from propagators.model.layout import Argument, Layout, map_places
from propagators.model.multiset import set_of
from propagators.model.predicate import PredicateError, users_code
from propagators.model.scope import Scope
from propagators.model.signature import Parameter
from verify.engine.generation.arguments import is_allowed, moved, truth_of

MOST_PADDINGS = 8  # that are put to the meaning, which may be slow on so large an input


def planted(rng: Random, target: Target, scope: Scope) -> Layout:
    """What the planter returns. Only its types are checked, since it may miss."""
    what, planter = f"the planter of {target.constraint}", target.constraint.extras.planter
    assert planter is not None
    with users_code(what):
        given = planter(rng, scope)
    try:
        if not isinstance(given, list | tuple) or len(given) != len(target.signature):
            raise expected(f"one value for each of ({', '.join(map(str, target.signature))})", given)
        return tuple(map(_argument, target.signature, given))
    except InputError as error:
        raise PredicateError(f"{what} returned what the predicate cannot take: {error}") from None


def _argument(parameter: Parameter, given: Any) -> Any:
    if not parameter.is_array:
        return constant_for(parameter, given)
    if not isinstance(given, list | tuple | Array):
        raise expected("a list or an Array", given, parameter.name)
    first = given.first if isinstance(given, Array) and parameter.reads_indices else 1
    return Array([constant_for(parameter, item) for item in given], first)


def with_names(target: Target, arguments: Layout, names: dict[int, int]) -> Layout | None:
    """The arguments with other names for the sets' members, or None if that loses a solution.

    If the sets alone cannot be renamed, the integers may be members, and are renamed with them.
    """
    for types in (("set", "multiset"), ("set", "multiset", "int")):
        changed = tuple(
            map_places(given, lambda x: moved(x, lambda v: names.get(v, v))) if each.type in types else given
            for each, given in zip(target.signature, arguments, strict=True)
        )
        if target.constraint.is_symmetric and not target.constraint.has_precondition:
            return changed if all(map(is_allowed, target.signature, changed)) else None
        if (truth := truth_of(target, changed)) or (truth is False and not truth_of(target, arguments)):
            return changed
    return None


def padded(rng: Random, target: Target, arguments: Layout, fresh: Sequence[int], items: int) -> Layout | None:
    """A solution that has the `fresh` values too: in so many new items at the front, or else in an old one.

    Which other arguments must follow is unknown, so the meaning is asked. None if it accepts no padding.
    """

    def options(parameter: Parameter, old: Any) -> Iterator[Argument]:
        if parameter.is_array and items:
            shares = [set_of(fresh[i::items]) if parameter.holds_sets else 1 for i in range(items)]
            yield Array([*shares, *old], old.first)
        elif parameter.is_array and parameter.holds_sets and old:
            chosen = rng.randrange(len(old))
            yield Array([x.union(fresh) if i == chosen else x for i, x in enumerate(old)], old.first)
        elif not parameter.is_array and parameter.holds_sets:
            yield old.union(fresh)
        yield old
        if not parameter.is_array and parameter.type == "int":
            yield old + len(fresh)

    paddings = islice(product(*map(options, target.signature, arguments)), MOST_PADDINGS)
    return next((each for each in paddings if each != arguments and truth_of(target, each)), None)

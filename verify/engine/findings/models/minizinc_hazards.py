"""The corners in which MiniZinc has many faults. In one, a shrinker would slip from the user's fault."""

from collections import Counter
from collections.abc import Iterator

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.bounds import possible
from propagators.formats.minizinc.language.constants import Constants, items_of
from propagators.formats.minizinc.language.scopes import free_names
from propagators.formats.minizinc.language.tree import Call, Const, Node, walk
from propagators.formats.minizinc.language.types import Site
from propagators.formats.minizinc.language.validity import Typed
from propagators.formats.minizinc.model import is_pin


def hazards_in(typed: Typed) -> Counter[str]:
    sites = ((node, typed.site(node)) for item in typed.program if not is_pin(item) for node in walk(item))
    return Counter(name for node, site in sites if site for name in _hazards(node, site, typed.constants))


def _hazards(node: Node, site: Site, constants: Constants) -> Iterator[str]:
    sort, scope = site
    if sort is None or isinstance(node, Const):
        return
    is_closed = not scope or scope.keys().isdisjoint(free_names(node))
    if sort.dims:
        if is_closed and not all(constants.shape(node) or ()):
            yield "an empty array"
    elif sort.is_set and possible(node, constants, scope) == frozenset():
        yield "an empty set"
    elif is_closed and not sort.is_var and not sort.is_bool:
        value = constants.literal(node)
        if value is None and sort.base == "int":
            yield "a constant with no value"
        elif value is not None and constants.members(value) == []:
            yield "an empty set"
    match node:
        case tree.Index(array, indices) if items_of(array) is not None or scope.keys().isdisjoint(
            free_names(array)
        ):
            for index, allowed in zip(indices, constants.shape(array) or (), strict=False):
                if not all(each in allowed for each in possible(index, constants, scope) or ()):
                    yield "an index out of range"
        case Call("div" | "mod", (_, divisor)) if 0 in (possible(divisor, constants, scope) or ()):
            yield "a division by zero"

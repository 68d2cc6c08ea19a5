"""What MiniZinc demands of a well-typed item's values, such as that an array has its declared index sets."""

from collections.abc import Callable, Iterator
from math import prod

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.bounds import possible
from propagators.formats.minizinc.language.constants import Constants, items_of
from propagators.formats.minizinc.language.scopes import free_names
from propagators.formats.minizinc.language.tree import Call, Const, Declaration, Name, Node, walk
from propagators.formats.minizinc.language.types import Scope, Site

Demand = tuple[str, bool | None]  # a clause, and whether it is true, or None if we cannot tell

_AGREEING = {
    "sum_set": slice(0, 2),
    "global_cardinality": slice(1, 4),
    "global_cardinality_closed": slice(1, 4),
}
_INDEXED_BY = {"link_set_to_booleans": (1, 0), "roots": (0, 1), "range": (0, 1)}  # the array, and the set


def unmet_demands(
    item: Node, constants: Constants, site: Callable[[Node], Site | None]
) -> Iterator[tuple[str, bool]]:
    """Each is a clause, with whether it is certainly unmet."""
    demands = list(
        _of_parameter(item, constants, site(item.value))
        if isinstance(item, Declaration) and item.value
        else ()
    )
    for node in () if isinstance(item, tree.Output) else walk(item):
        match node:
            case Declaration(tree.Type(indices=(_, *_)), value=Node() as value) if known := site(value):
                demands += _of_array(node, value, constants, known.scope)
            case Call() | tree.Collection("set") if known := site(node):
                demands += _of_operation(node, constants, known, site)
    if isinstance(item, Declaration) and item.type.indices and item.value is None:
        demands.append(
            (f"{item.name} has ranges for index sets", constants.shape(Name(item.name)) is not None or None)
        )
    yield from ((f"MiniZinc demands that {words}", holds is False) for words, holds in demands if not holds)


def _of_parameter(item: Declaration, constants: Constants, site: Site | None) -> Iterator[Demand]:
    if (
        item.type.inst == "var"
        or not (site and site.sort)
        or site.sort.is_var
        or site.sort.base in ("string", "ann")
    ):
        return
    value = item.value and constants.literal(item.value)
    yield f"{item.name} has a value", value is not None or None
    if value is not None and isinstance(item.type.base, Node):
        allowed, parts = constants.literal(item.type.base), items_of(value) if item.type.indices else [value]
        tests = (
            Call("subset" if item.type.is_set else "in", (each, allowed or item.type.base))
            for each in set(parts or ())
        )
        yield from ((f"{item.name} is in its domain", _truth(test, constants)) for test in tests)


def _truth(test: Node, constants: Constants) -> bool | None:
    return None if (value := constants.literal(test)) is None else value == Const(True)


def _of_array(item: Declaration, value: Node, constants: Constants, scope: Scope) -> Iterator[Demand]:
    shape = constants.shape(value, scope.keys() - {item.name})
    for at, index in enumerate(item.type.indices):
        if isinstance(index, tree.Type) and isinstance(index.base, Node):
            stated = (
                constants.members(index.base) if scope.keys().isdisjoint(free_names(index.base)) else None
            )
            agrees = (
                None if shape is None or stated is None or at >= len(shape) else stated == list(shape[at])
            )
            yield f"{item.name} has the index sets that it declares", agrees


def _of_operation(
    node: Node, constants: Constants, own: Site, site: Callable[[Node], Site | None]
) -> Iterator[Demand]:
    scope, parts = own.scope, tree.children(node)
    name = node.name if isinstance(node, Call) else "{}"

    def shape(at: int) -> list[range] | None:
        return constants.shape(parts[at], scope)

    if name in ("array1d", "array2d", "array3d") and parts[1:]:
        counts = {
            None if each is None else prod(map(len, each))
            for each in (constants.shape(node, scope), shape(-1))
        }
        yield f"{name} gets as many items as indices", None if None in counts else len(counts) == 1
    elif name == "assert":
        yield (
            "an assertion holds",
            (scope.keys().isdisjoint(free_names(parts[0])) and _truth(parts[0], constants)) or None,
        )
    elif (
        name in ("min", "max", "array_intersect")
        and (only := site(parts[0]))
        and only.sort
        and only.sort.dims
    ):
        yield f"the array in {name} has items", all(shape(0) or [()]) or None
    elif name in _AGREEING:
        first, *rest = (shape(at) for at in range(len(parts))[_AGREEING[name]])
        yield f"the arrays in {name} agree", (first is not None and all(x == first for x in rest)) or None
    elif name in _INDEXED_BY:
        indices, members = (
            shape(_INDEXED_BY[name][0]),
            possible(parts[_INDEXED_BY[name][1]], constants, scope),
        )
        fits = indices and members is not None and members <= set(indices[0])
        yield f"the set in {name} holds only indices", True if fits else None
    elif name == "table":
        row, rows = shape(0), shape(1)
        yield (
            "a table has a column for each variable",
            None if row is None or rows is None else row == rows[1:],
        )
    elif name in ("lb", "ub", "dom") or (name in ("{}", "..") and own.sort and own.sort.is_var):
        types = (constants.declarations[x].type for x in free_names(node) if x in constants.declarations)
        is_bounded = not any(each.inst == "var" and each.base == "int" for each in types)
        yield f"the variables in {name} have bounds", is_bounded or None

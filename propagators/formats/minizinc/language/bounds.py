"""The numbers that an integer expression may equal, or that a set expression may hold."""

import operator
from collections.abc import Callable, Iterable
from itertools import product

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.constants import Constants, items_of
from propagators.formats.minizinc.language.tree import Call, Collection, Const, Name, Node

MOST = 256  # numbers; with more, the bounds count as unknown

_ARITHMETIC: dict[str, Callable[[int, int], int]] = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_WITHIN_ARGUMENTS = ("union", "symdiff", "array_union", "array_intersect", "min", "max", "++")


def possible(node: Node, constants: Constants, local: Iterable[str] = ()) -> frozenset[int] | None:
    """None says that we do not know. An array counts as all its items. `local` names hide the model's."""

    def of(each: Node) -> frozenset[int] | None:
        return possible(each, constants, local)

    def union(parts: Iterable[Node]) -> frozenset[int] | None:
        sets = list(map(of, parts))
        return None if None in sets else frozenset().union(*filter(None, sets))

    found: Iterable[int] | None = None
    match node:
        case Const(int(value)):
            found = [value]
        case Name(name) if name not in local and (item := constants.declarations.get(name)):
            given = (
                item.type.base
                if isinstance(item.type.base, Node) and item.type.inst
                else constants.literal(node)
            )
            found = of(given) if given else None
        case Collection(_, parts):
            found = union(parts)
        case tree.If(_, results, otherwise) if otherwise:
            found = union((*results, otherwise))
        case tree.Index(array):
            found = of(array)
        case Call(name, parts) if name in _WITHIN_ARGUMENTS or items_of(node) is not None:
            found = union(items_of(node) or parts)
        case Call("card", (only,)) if (members := of(only)) is not None:
            found = range(len(members) + 1)
        case Call("diff", (left, right)) if (members := of(left)) is not None:
            found = members.difference(constants.members(right) or ())
        case Call(name, (left, right)) if (a := of(left)) is not None and (b := of(right)) is not None:
            if name in _ARITHMETIC:
                found = {_ARITHMETIC[name](x, y) for x, y in product(a, b)}
            elif name == ".." and a and b and max(b) - min(a) <= MOST:
                found = range(min(a), max(b) + 1)
            elif name == "intersect":
                found = a & b
    numbers = None if found is None else frozenset(found)
    return numbers if numbers is not None and len(numbers) <= MOST else None

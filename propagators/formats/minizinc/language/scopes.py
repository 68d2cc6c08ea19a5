"""Which names an expression binds and which it uses, and replacing them."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import count
from typing import TypeVar, cast

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.tree import Call, Name, Node, children, walk

N = TypeVar("N", bound=Node)  # An item stays an item of its kind, and an expression stays an expression.


def scoped(node: Node) -> Iterator[tuple[Node, Iterable[str]]]:
    """Each child, with the names that the node binds in it."""
    parts = children(node)
    match node:
        case tree.Comprehension(_, body, generators):
            yield body, [name for each in generators for name in each.names]
            for at, part in enumerate(generators):
                yield part, [name for each in generators[:at] for name in each.names]
        case tree.Generator(names):
            yield from zip(parts, ((), names), strict=False)
        case tree.Let(items):
            for at, child in enumerate(parts):
                yield child, [each.name for each in items[:at] if isinstance(each, tree.Declaration)]
        case tree.Function(parameters=parameters):
            yield from ((child, [each.name for each in parameters]) for child in parts)
        case _:
            yield from ((child, ()) for child in parts)


def free_names(node: Node) -> set[str]:
    """The names that it takes from outside, with those of the functions that it calls."""
    found = {node.name} if isinstance(node, Name | Call) else set()
    for child, bound in scoped(node):
        found |= free_names(child).difference(bound)
    return found


def bound_names(node: Node) -> set[str]:
    """The names that are declared anywhere in it."""
    nodes = list(walk(node))
    declared = {each.name for each in nodes if isinstance(each, tree.Declaration | tree.Function)}
    return declared.union(*(each.names for each in nodes if isinstance(each, tree.Generator)))


def fresh(wishes: Iterable[str], taken: Container[str]) -> str:
    """The first of the names that is not taken, with a number after it if need be."""
    names = list(wishes)
    numbered = (f"{name}{number if number > 1 else ''}" for number in count(1) for name in names)
    return next(name for name in numbered if name not in taken)


def rewritten(node: N, rule: Callable[[Node], Node]) -> N:
    """A copy in which `rule` has been applied to each node, after its children."""
    return cast(N, rule(node.with_children([rewritten(child, rule) for child in children(node)])))


def substituted(node: N, values: Mapping[str, Node]) -> N:
    """The values stand for the free names. A bound name that would capture one of theirs is renamed."""
    outer = free_names(node)
    values = {name: values[name] for name in outer if name in values}
    incoming = set().union(*map(free_names, values.values()))
    bound = bound_names(node) if incoming else set()
    for name in sorted(incoming & bound - outer):
        node = _renamed(node, name, fresh([name], incoming | outer | bound_names(node)))
    return cast(N, _substituted(node, values))


def _substituted(node: Node, values: Mapping[str, Node]) -> Node:
    if not values or isinstance(node, Name):
        return values.get(node.name, node) if isinstance(node, Name) else node
    parts = [
        _substituted(child, {name: values[name] for name in values.keys() - bound} if bound else values)
        for child, bound in scoped(node)
    ]
    return node.with_children(parts) if parts else node


def _renamed(node: N, old: str, new: str) -> N:
    def rule(each: Node) -> Node:
        if isinstance(each, Name | tree.Declaration) and each.name == old:
            return replace(each, name=new)
        if isinstance(each, tree.Generator):
            return replace(each, names=tuple(new if name == old else name for name in each.names))
        return each

    return rewritten(node, rule)

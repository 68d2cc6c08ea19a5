"""Cuts of a MiniZinc program's numbers, constant sets and domains."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import prod

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.constants import Constants, array_of, items_of, literal_of
from propagators.formats.minizinc.language.scopes import rewritten
from propagators.formats.minizinc.language.tree import Call, Const, Declaration, Name, Node, Program
from propagators.formats.minizinc.model import is_literal

FEW_MEMBERS = 5  # of a set, that are dropped one by one
WINDOWS = (1, 16, 2**10)  # how far a domain that had no bounds reaches on each side of its variable's value


def is_constant(node: Node) -> bool:
    """Whether it is a number or a set of numbers, as a literal."""
    return (
        is_literal(node)
        and items_of(node) is None
        and not (isinstance(node, Const) and type(node.value) is not int)
    )


def simpler(node: Node, constants: Constants, needed: frozenset[int] = frozenset()) -> Iterator[Node]:
    """Numbers nearer to zero, or parts of a set. No part is empty, and one with just the `needed` comes first."""
    match node:
        case Const(int(number)):
            numbers = dict.fromkeys(
                (1, 0, -number, int(number / 2), number - 1 if number > 0 else number + 1)
            )
            yield from (Const(x) for x in numbers if (abs(x), x < 0) < (abs(number), number < 0))
        case _ if members := constants.members(node):
            half, whole = len(members) // 2, frozenset(members)
            parts = [whole & needed, members[:1], members[:half], members[half:]]
            ends = members if len(members) <= FEW_MEMBERS else (members[0], members[-1])
            parts += [whole - {each} for each in reversed(ends)]
            yield from (
                literal_of(each) for each in dict.fromkeys(map(frozenset, parts)) if each and each != whole
            )
        case Call("..", (Const(int(low)), Const(int(high)))) if low < high:
            yield from (
                window for window in windows(needed or frozenset([min(max(low, 0), high)]), low, high)
            )


def windows(needed: frozenset[int], low: int = -(2**63), high: int = 2**63) -> Iterator[Node]:
    for width in WINDOWS:
        ends = max(low, min(needed, default=0) - width), min(high, max(needed, default=0) + width)
        yield Call("..", tuple(map(Const, ends)))


def everywhere(program: Program, old: Node, new: Node, constants: Constants) -> Program:
    """`new` stands wherever `old` does. Arrays whose index sets shrink by that lose the items outside them."""

    def rule(node: Node) -> Node:
        return new if node == old else node

    def cropped(value: Node, before: Sequence[range] | None, indices: Sequence[Node]) -> Node:
        after, items = [constants.members(rewritten(each, rule)) for each in indices], items_of(value)
        if before is None or items is None or len(items) != prod(map(len, before)) or not all(after):
            return value
        by_index = dict(zip(product(*before), items, strict=True))
        shape = [range(each[0], each[-1] + 1) for each in after if each]
        kept = [by_index[each] for each in product(*shape) if each in by_index]
        return array_of(shape, kept) if len(kept) == prod(map(len, shape)) < len(items) else value

    def crop(node: Node) -> Node:
        match node:
            case Call(_, (*indices, _)) if items_of(node) is not None:
                return cropped(node, constants.shape(node), indices)
            case Declaration(type, name, tree.Collection() as value) if type.indices:
                bases = [
                    x.base for x in type.indices if isinstance(x, tree.Type) and isinstance(x.base, Node)
                ]
                if len(bases) == len(type.indices):
                    return replace(node, value=cropped(value, constants.shape(Name(name)), bases))
        return node

    return tuple(rewritten(rewritten(each, crop), rule) for each in program)

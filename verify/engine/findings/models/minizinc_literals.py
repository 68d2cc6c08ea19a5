"""Cuts of a MiniZinc program's numbers, constant sets and domains."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from math import inf, prod

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.constants import Constants, array_of, items_of, literal_of
from propagators.formats.minizinc.language.scopes import rewritten
from propagators.formats.minizinc.language.tree import Call, Const, Declaration, Name, Node, Program
from propagators.formats.minizinc.model import is_pin, oddness
from verify.engine.findings.models.minizinc_draft import Draft, is_constant
from verify.engine.findings.models.minizinc_pins import free_variables
from verify.engine.findings.models.minizinc_spelling import with_values

FEW_MEMBERS = 5  # of a set, that are dropped one by one
WINDOWS = (1, 16, 2**10)  # how far a domain that had no bounds reaches on each side of its variable's value


def literal_cuts(draft: Draft) -> Iterator[tuple[Hashable, Callable[[], Program]]]:
    """Each comes with a key. Equal sets go together first, since they often come from one parameter."""
    program, constants = draft.typed.program, draft.typed.constants
    variables, counts = free_variables(program), Counter(filter(is_constant, draft.nodes))
    for old in (each for each, count in counts.items() if count > 1 and not isinstance(each, Const)):
        for new in _simpler(old, constants, _needed(draft)):
            yield (old, new), partial(_everywhere, program, old, new, constants)
    for item in variables:
        for new in _domains(item.type.base, constants, _needed(draft, item.name)):
            yield (item, new), partial(draft.replaced, item.type, replace(item.type, base=new))
    for name, value in _settled(program, constants):
        yield (name, value), partial(with_values, program, {name: value}, None)
    for at, old in enumerate(draft.nodes):
        if is_constant(old) and not any(each.type.base is old for each in variables):
            for new in _simpler(old, constants):
                yield (at, old, new), partial(draft.replaced, old, new)
    numbers = (node for item in program for node in tree.walk(item) if isinstance(node, Const))
    for old in filter(is_constant, dict.fromkeys(numbers)):
        for new in _simpler(old, constants):
            yield (old, new), partial(_everywhere, program, old, new, constants)


def _needed(draft: Draft, name: str | None = None) -> frozenset[int]:
    """The numbers that the solution has in one variable or array, or in any."""
    values = (value for (owner, _), value in draft.solution.items() if name in (None, owner))
    members = (x for each in values for x in (each if isinstance(each, frozenset) else [each]))
    return frozenset(each for each in members if type(each) is int)


def _settled(program: Program, constants: Constants) -> Iterator[tuple[str, Node]]:
    """The variables that are pinned or have only one value, with that value."""
    for item in program:
        match item:
            case tree.Constraint(Call("=", (Name(name), value))) if is_pin(item):
                yield name, value
            case Declaration(tree.Type(Node() as base, "var", False, ()), name, None):
                if len(members := constants.members(base) or ()) == 1:
                    yield name, Const(min(members))


def _domains(base: str | Node, constants: Constants, needed: frozenset[int]) -> Iterable[Node]:
    if isinstance(base, Node):
        return _simpler(base, constants, needed)
    return _windows(needed, -inf, inf) if base == "int" else ()


def _simpler(node: Node, constants: Constants, needed: frozenset[int] = frozenset()) -> Iterator[Node]:
    """Plainer numbers, or parts of a set. No part is empty, and one with just the `needed` comes first."""
    match node:
        case Const(int(number)):
            nearer = dict.fromkeys((1, 2, -number, int(number / 2), number - 1 if number > 0 else number + 1))
            yield from (Const(each) for each in nearer if oddness(each) < oddness(number))
        case _ if members := constants.members(node):
            half, whole = len(members) // 2, frozenset(members)
            parts = [whole & needed, members[:1], members[:2], members[:half], members[half:]]
            ends = members if len(members) <= FEW_MEMBERS else (members[0], members[-1])
            parts += [whole - {each} for each in reversed(ends)]
            yield from (literal_of(x) for x in dict.fromkeys(map(frozenset, parts)) if x and x != whole)
        case Call("..", (Const(int(low)), Const(int(high)))) if low < high:
            yield from _windows(needed or frozenset([min(max(low, 0), high)]), low, high)


def _windows(needed: frozenset[int], low: float, high: float) -> Iterator[Node]:
    for width in WINDOWS:
        ends = max(low, min(needed, default=0) - width), min(high, max(needed, default=0) + width)
        yield Call("..", tuple(map(Const, ends)))


def _everywhere(program: Program, old: Node, new: Node, constants: Constants) -> Program:
    """An array whose index set shrinks by this loses the items outside it."""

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

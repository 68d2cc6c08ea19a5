"""The constant parts of a program, worked out by our evaluator and given back as literals."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from math import prod
from typing import Any

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.evaluation.naming import NameCompiler
from propagators.formats.minizinc.language.evaluation.values import (
    Missing,
    NotUnderstood,
    Table,
    Undefined,
    Wide,
)
from propagators.formats.minizinc.language.scopes import free_names
from propagators.formats.minizinc.language.tree import (
    Call,
    Collection,
    Const,
    Declaration,
    Name,
    Node,
    Program,
)
from propagators.model.orders import DEFAULT_ORDER

MOST_MEMBERS = 10_000  # of a set that is listed
_NO_VALUE = (Missing, NotUnderstood, Undefined, RecursionError)


def _range(low: int, high: int) -> Node:
    return Call("..", (Const(low), Const(high)))


def literal_of(value: int | Iterable[int]) -> Node:
    """A set of three or more numbers with no gap is written as a range."""
    if isinstance(value, int):
        return Const(value)
    members = sorted(value)
    if len(members) > 2 and members[-1] - members[0] == len(members) - 1:
        return _range(members[0], members[-1])
    return Collection("set", tuple(map(Const, members)))


def value_of(literal: Node) -> Any:
    """The number, the Boolean or the frozenset that a literal spells, or else None."""
    match literal:
        case Const(int(number)):
            return number
        case Call("..", (Const(int(low)), Const(int(high)))) if high - low < MOST_MEMBERS:
            return frozenset(range(low, high + 1))
        case Collection("set", members) if all(
            isinstance(x, Const) and type(x.value) is int for x in members
        ):
            return frozenset(map(value_of, members))
    return None


def array_of(shape: Sequence[range], items: Sequence[Node]) -> Node:
    flat = Collection("array", tuple(items))
    if len(shape) == 1 and shape[0].start == 1:
        return flat
    return Call(f"array{len(shape)}d", (*(_range(each.start, each.stop - 1) for each in shape), flat))


def items_of(node: Node) -> Sequence[Node] | None:
    """The items of an array that lists them, in whatever shape."""
    match node:
        case Collection("array", items) if not any(isinstance(each, tree.Keyed) for each in items):
            return items
        case Collection("matrix", rows):
            return [item for row in rows for item in tree.children(row)]
        case Call(name, (_, *_, last)) if re.fullmatch(r"array\dd", name):
            return items_of(last)
    return None


class Constants:
    """Its variables have the `values`. A method gives None for what has no value that we can work out."""

    def __init__(self, program: Program, values: Mapping[str, Any] | None = None) -> None:
        self.declarations = {each.name: each for each in program if isinstance(each, Declaration)}
        self._known: dict[Node, Node | None] = {}
        self._shaping: set[str] = set()
        self._evaluator = evaluator = NameCompiler(program, DEFAULT_ORDER)
        evaluator.includes |= {each.file for each in program if isinstance(each, tree.Include)}
        for item in program:
            if isinstance(item, tree.Function):
                evaluator.functions.setdefault(item.name, []).append(item)
        for name, value in (values or {}).items():
            with suppress(*_NO_VALUE):
                evaluator.named(name)
                variable, cells = (
                    evaluator.variables.get(name),
                    value if isinstance(value, tuple) else (value,),
                )
                if variable and len(cells) == len(variable.slots) and not variable.is_one_table:
                    evaluator.store.update(zip(variable.slots, cells, strict=True))

    def literal(self, node: Node) -> Node | None:
        if node not in self._known:
            self._known[node] = self._evaluated(node)
        return self._known[node]

    def members(self, node: Node) -> list[int] | None:
        value = value_of(node)
        if value is None and (literal := self.literal(node)) is not None:
            value = value_of(literal)
        return sorted(value) if isinstance(value, frozenset) else None

    def shape(self, node: Node, local: Iterable[str] = ()) -> list[range] | None:
        """The index sets of an array, which may hold variables. The `local` names have no values."""

        def is_closed(part: Node) -> bool:
            return free_names(part).isdisjoint(local)

        def ranges(sets: Iterable[Node | str]) -> list[range] | None:
            found = []
            for each in sets:
                members = self.members(each) if isinstance(each, Node) and is_closed(each) else None
                if members is None or (members and members[-1] - members[0] >= len(members)):
                    return None
                found.append(range(members[0], members[-1] + 1) if members else range(1, 1))
            return found

        match node:
            case Collection("array", items) if items_of(node) is not None:
                return [range(1, len(items) + 1)]
            case Collection("matrix", rows):
                return [range(1, len(rows) + 1), range(1, len(items_of(node) or ()) // max(len(rows), 1) + 1)]
            case Call(name, (*indices, _)) if indices and name == f"array{len(indices)}d":
                return ranges(indices)
            case Call("++" | "array1d" | "reverse", parts):
                shapes = [self.shape(each, local) for each in parts]
                return (
                    None if None in shapes else [range(1, sum(prod(map(len, x or ())) for x in shapes) + 1)]
                )
            case Call("row" | "col" as name, (array, _)) if whole := self.shape(array, local):
                return whole[1:] if name == "row" else whole[:1]
            case tree.Index(array, indices) if whole := self.shape(array, local):
                pairs = zip(indices, whole, strict=False)
                sets = [
                    x if x.arguments else literal_of(own)
                    for x, own in pairs
                    if isinstance(x, Call) and x.name == ".."
                ]
                return ranges(sets) or None
            case Name(name) if (
                is_closed(node) and (item := self.declarations.get(name)) and item.type.indices
            ):
                stated = ranges(
                    each.base if isinstance(each, tree.Type) else "" for each in item.type.indices
                )
                if stated is not None or item.value is None or name in self._shaping:
                    return stated
                self._shaping.add(name)
                stated = self.shape(item.value)
                self._shaping.remove(name)
                return stated
            case tree.Comprehension("array", body) if not isinstance(body, tree.Keyed):
                node = replace(node, body=Const(0))
        literal = self.literal(node) if is_closed(node) else None
        return None if literal is None or items_of(literal) is None else self.shape(literal)

    def _evaluated(self, node: Node) -> Node | None:
        self._evaluator.steps = 0
        try:
            code = self._evaluator.compile(node, {})
            return None if code.kind.is_opt else _spelt(code.run({}))
        except _NO_VALUE:
            return None


def _spelt(value: Any) -> Node:
    if isinstance(value, Table):
        return array_of(value.ranges, list(map(_spelt, value.cells)))
    if isinstance(value, Wide):
        return _range(value.low, value.high)
    return Const(value) if isinstance(value, str) else literal_of(value)

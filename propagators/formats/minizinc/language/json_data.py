"""JSON data as assignments, each in the form that its declaration asks for.

MiniZinc's JSON may have comments and trailing commas, and reads as nested literals, so our parser reads it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import reduce

from propagators.formats.minizinc.language.expressions import REGROUPED, Unparsed
from propagators.formats.minizinc.language.parsing import MAX_DEPTH, Parser, is_too_deep
from propagators.formats.minizinc.language.tokens import split, string_of
from propagators.formats.minizinc.language.tree import (
    Assignment,
    Call,
    Collection,
    Const,
    Declaration,
    Keyed,
    Name,
    Node,
    Type,
)
from propagators.model.errors import InputError, excerpt, located


def _joined(operator: str, parts: list[Node]) -> Node:
    """Balanced, so that many parts do not nest deeply."""
    if len(parts) <= 3:
        return reduce(lambda left, right: Call(operator, (left, right)), parts)
    half = len(parts) // 2
    return Call(operator, (_joined(operator, parts[:half]), _joined(operator, parts[half:])))


def _list(node: Node) -> tuple[Node, ...]:
    if not _is_list(node):
        raise InputError("a list is needed here")
    return node.items  # type: ignore[attr-defined,no-any-return]


def _is_list(node: Node) -> bool:
    return isinstance(node, Collection) and node.kind == "array"


def _object(node: Node) -> dict[str, Node]:
    """Its members, of which anything but an object has none."""
    items = node.items if isinstance(node, Collection) and node.kind == "set" else ()
    return {_text(item.key): item.value for item in items if isinstance(item, Keyed)}


def _text(node: Node) -> str:
    if not (isinstance(node, Const) and isinstance(node.value, str)):
        raise InputError("a string is needed here")
    return node.value


def _member(node: Node) -> Node:
    """A number, or a member of an enum."""
    match _object(node):
        case {"c": constructor, "e": inner}:
            return Call(_text(constructor), (_member(inner),))
        case {"i": number, "e": enum}:
            return Call("to_enum", (_member(enum), number))
        case {"e": inner}:
            return _member(inner)
    if not isinstance(node, Const):
        raise InputError("a number or a member of an enum is needed here")
    return Name(node.value) if isinstance(node.value, str) else node


def _set(node: Node, are_names: bool = True) -> Node:
    listed = _list(_object(node).get("set", node))
    ranges: list[Node] = [Call("..", _list(each)) for each in listed if _is_list(each)]
    members = tuple(_member(each) if are_names else each for each in listed if not _is_list(each))
    return _joined("union", [*ranges, Collection("set", members)] if members or not ranges else ranges)


def _enum(node: Node) -> Node:
    parts: list[Node] = []
    for each in _list(_object(node).get("set", node)):
        match _object(each):
            case {"c": constructor, "e": of}:
                parts.append(Call(_text(constructor), (_member(of) if isinstance(of, Const) else _set(of),)))
            case {"i": of}:
                parts.append(Call("_", (_set(of),)))
            case _:
                before = parts.pop() if parts and isinstance(parts[-1], Collection) else None
                members = before.items if isinstance(before, Collection) else ()
                parts.append(Collection("set", (*members, _member(each))))
    return reduce(lambda left, right: Call("++", (left, right)), parts or [Collection("set", ())])


class _Reader:
    def __init__(self, declared: Mapping[str, Declaration]) -> None:
        self.synonyms = {name: d.value for name, d in declared.items() if isinstance(d.value, Type)}

    def resolved(self, type: Type) -> Type:
        for _ in self.synonyms:
            if isinstance(type.base, Name) and (meant := self.synonyms.get(type.base.name)):
                is_nested = bool(type.indices and meant.indices)
                whole = replace(
                    meant, is_set=type.is_set or meant.is_set, indices=type.indices or meant.indices
                )
                type = replace(type, base=meant) if is_nested else whole
        return type

    def array(self, node: Node, type: Type) -> Node:
        cells, lengths = _list(node), [len(_list(node))]
        while len(lengths) < len(type.indices) and cells and _is_list(cells[0]):
            lengths.append(len(_list(cells[0])))
            if any(len(_list(row)) != lengths[-1] for row in cells):
                raise InputError("its rows differ in length")
            cells = tuple(cell for row in cells for cell in _list(row))
        element = type.base if isinstance(type.base, Type) else replace(type, indices=())
        flat = Collection("array", tuple(self.value(cell, element) for cell in cells))
        bases = [index.base if isinstance(index, Type) else index.source for index in type.indices]  # type: ignore[attr-defined]
        given = [base for base in bases if isinstance(base, Node) and base != Name("_")]
        if lengths == [0] or (len(bases) == 1 and not given):
            return flat
        missing: Node = Const(len(cells))
        for each in given:
            missing = Call("div", (missing, Call("card", (each,))))
        ends = list(map(Const, lengths)) if len(lengths) == len(bases) else [missing] * len(bases)
        sets = [b if b in given else Call("..", (Const(1), end)) for b, end in zip(bases, ends, strict=True)]
        return Call(f"array{len(bases)}d", (*sets, flat))

    def value(self, node: Node, type: Type) -> Node:
        if node == Name("null"):
            return Const(None)
        if (type := self.resolved(type)).base == "enum":
            return _enum(node)
        if type.indices:
            return self.array(node, type)
        if type.is_set:
            return _set(node, type.base != "string")
        match type.base:
            case Collection("tuple", types) if len(types) == len(_list(node)):
                return Collection("tuple", tuple(map(self.value, _list(node), types)))  # type: ignore[arg-type]
            case Collection("record", fields):
                given, kinds = _object(node), {f.name: f.type for f in fields if isinstance(f, Declaration)}
                values = {name: self.value(given.get(name, Name("null")), t) for name, t in kinds.items()}
                return Collection("record", tuple(Keyed(Name(name), v) for name, v in values.items()))
        return node if isinstance(type.base, str) and isinstance(node, Const) else _member(node)


def assignments_in(text: str, name: str, declared: Mapping[str, Declaration]) -> Iterator[Assignment]:
    """As in MiniZinc, a key that the model does not declare is ignored."""
    if len(items := list(split(text))) != 1:
        raise InputError(f"{name}: JSON data must be one object")
    parser, reader = Parser(items[0], name, REGROUPED), _Reader(declared)
    try:
        parser.take("{")
        while parser.kind != "}":
            place, key = parser.place(), string_of(parser.closed(parser.take("<string>"), ":"))
            if is_too_deep(value := parser.expression()):
                raise RecursionError
            if key in declared and not key.startswith("_"):
                with located(f"{place}: {excerpt(key)}"):
                    yield Assignment(key, reader.value(value, declared[key].type), place)
            if not parser.skips(","):
                break
        parser.take("}")
        if parser.kind != "<end>":
            raise parser.unexpected()
    except Unparsed as error:
        raise InputError(f"{parser.place()}: not valid JSON, since {error}") from None
    except (RecursionError, OverflowError):
        raise InputError(f"{parser.place()}: nested past the limit of {MAX_DEPTH} levels") from None

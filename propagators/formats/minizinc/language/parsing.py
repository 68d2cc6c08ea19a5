"""Parsing the items of a model, in the grammar of MiniZinc 2.6 to 2.10.

MiniZinc is the judge of syntax, so nothing is refused here. What we cannot parse is kept as a `Raw` item.
"""

from dataclasses import replace
from typing import Any

from propagators.formats.minizinc.language.expressions import REGROUPED, ExpressionParser, Unparsed, Version
from propagators.formats.minizinc.language.tokens import INVERSE, LEVELS, Token, split, string_of
from propagators.formats.minizinc.language.tree import (
    Assignment,
    Call,
    Collection,
    Constraint,
    Declaration,
    Function,
    Generator,
    Include,
    Item,
    Let,
    Name,
    Node,
    Output,
    Place,
    Program,
    Raw,
    Solve,
    Type,
    children,
)

# Comparing or pickling a tree takes up to four of Python's 1,000 frames for each level.
MAX_DEPTH = 150
_TOO_DEEP = f"it is nested more than {MAX_DEPTH} deep"


class Parser(ExpressionParser):
    def item(self) -> Item:
        place, kind = self.place(), self.kind
        if kind == "constraint":
            return self.constraint()
        if kind == "<name>" and self.tokens[1].kind == "=":
            return Assignment(self.closed(self.name(), "="), self.expression(), place)
        if self.skips("include"):
            return Include(string_of(self.take("<string>")), place)
        if self.skips("solve"):
            notes = self.annotations()
            if self.kind not in ("satisfy", "minimize", "maximize"):
                raise self.unexpected()
            goal: Any = self.take()
            return Solve(goal, None if goal == "satisfy" else self.expression(), notes, place)
        if self.skips("output"):
            section = self.section() if self.skips("::") else None
            return Output(self.expression(), section, place)
        if self.skips("enum") or self.skips("type"):
            name, notes = self.name(), self.annotations()
            value = (self.type if kind == "type" else self.expression)() if self.skips("=") else None
            return Declaration(Type(kind), name, value, notes, place)
        if self.skips("predicate") or self.skips("test") or self.skips("annotation"):
            return self.function(kind, None, place)
        is_function, type = self.skips("function"), self.closed(self.type(), ":")
        if is_function or self.tokens[self.at + 1].kind == "(":
            return self.function("function", type, place)
        return self.named(type, place)

    def section(self) -> Node:
        """Brackets after a call start the output, and do not make it a generator call."""
        if self.kind != "<name>":
            return self.head()
        place, name = self.place(), self.closed(self.name(), "(")
        return Call(name, self.closed(self.several(self.entry), ")"), place)

    def constraint(self) -> Constraint:
        place, _ = self.place(), self.take()
        label = self.string(self.take("<string>")) if self.skips("::") else None
        return Constraint(self.expression(), label, place)

    def function(self, kind: Any, result: Type | None, place: Place) -> Function:
        name = self.name() + (INVERSE if self.skips(INVERSE) else "")
        parameters = self.closed(self.several(self.declaration), ")") if self.skips("(") else ()
        captures = self.name() if self.skips("ann") and self.take(":") else ""
        notes, body = self.annotations(), self.expression() if self.skips("=") else None
        return Function(kind, name, parameters, body, result, notes, captures, place)

    def declaration(self) -> Declaration:
        place, type = self.place(), self.type()
        return self.named(type, place) if self.skips(":") else Declaration(type, "", place=place)

    def named(self, type: Type, place: Place) -> Declaration:
        name, notes = self.name(), self.annotations()
        return Declaration(type, name, self.expression() if self.skips("=") else None, notes, place)

    def let(self) -> Let:
        items = []
        self.take("{")
        while self.kind != "}":
            items.append(self.constraint() if self.kind == "constraint" else self.declaration())
            if not (self.skips(",") or self.skips(";")):
                break
        self.take("}")
        self.take("in")
        return Let(tuple(items), self.expression())

    def type(self) -> Type:
        indices: tuple[Node, ...]
        if self.skips("array"):
            self.take("[")
            indices = self.closed(self.several(self.index), "]")
        elif self.skips("list"):
            indices = (Type("list"),)
        else:
            type = self.scalar()
            while self.skips("++"):
                type = Type(Call("++", (type, self.scalar())))
            return type
        self.take("of")
        element = self.type()
        return Type(element, indices=indices) if element.indices else replace(element, indices=indices)

    def index(self) -> Node:
        if self.tokens[self.at + 1].kind == "in":
            return Generator((self.closed(self.name(), "in"),), self.expression())
        return self.type()

    def scalar(self) -> Type:
        if self.skips("any"):
            return Type(self.take() if self.kind == "<generic>" else "", "any")
        is_var = not self.skips("par") and self.skips("var")
        is_opt, is_set, size = self.skips("opt"), self.skips("set"), None
        if is_set:
            size = self.closed(self.closed(self.expression(), ")") if self.skips("(") else None, "of")
        base: str | Node
        if self.kind in ("int", "bool", "float", "string", "ann", "<generic>"):
            base = self.take()
        elif self.kind in ("tuple", "record"):
            kind: Any = self.closed(self.take(), "(")
            base = Collection(kind, self.several(self.type if kind == "tuple" else self.declaration))
            self.take(")")
        elif self.kind in ("<name>", "_") and self.tokens[self.at + 1].kind == "++":
            base = Name(self.take())
        else:
            base = self.expression(LEVELS["union"])
        return Type(base, "var" if is_var else "", is_set, (), is_opt, size)


def is_too_deep(item: Node) -> bool:
    level = [item]
    for _ in range(MAX_DEPTH):
        level = [child for node in level for child in children(node)]
    return bool(level)


def _item(tokens: list[Token], name: str, version: Version | None) -> Item:
    kinds = {token.kind for token in tokens}
    may_differ = "intersect" in kinds or "^" in kinds
    versions = [version] if version else [(2, 6), REGROUPED][: 1 + may_differ]
    try:
        parsers = [Parser(tokens, name, each) for each in versions]
        readings = [parser.item() for parser in parsers]
        if parsers[0].kind != "<end>":
            raise parsers[0].unexpected()
        if len(tokens) > MAX_DEPTH // 2 and is_too_deep(readings[0]):
            raise Unparsed(_TOO_DEEP)
        if readings[0] is readings[-1] or readings[0] == readings[-1]:
            return readings[0]
        reason = "releases of MiniZinc group its operators differently, so it needs brackets"
    except Unparsed as error:
        reason = str(error)
    except (RecursionError, OverflowError) as error:
        reason = _TOO_DEEP if isinstance(error, RecursionError) else "it has a number that is too large"
    text = "".join(" " * token.is_spaced + token.text for token in tokens)
    return Raw(text.strip(), reason, Place(name, tokens[0].line))


def parse(text: str, name: str, version: Version | None = None) -> Program:
    """The items of the file `name`, as that `version` of MiniZinc reads them.

    Releases differ on `A union B intersect C` and `-x ^ 2`. With no version, such an item stays raw.
    """
    return tuple(_item(tokens, name, version) for tokens in split(text))

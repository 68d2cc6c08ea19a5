"""Parsing an expression, by the precedence of its operators."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from math import inf
from typing import Literal, TypeVar

from propagators.formats.minizinc.language.tokens import (
    INVERSE,
    LEVELS,
    RANGES,
    UNCHAINED,
    Token,
    name_of,
    string_of,
)
from propagators.formats.minizinc.language.tree import (
    Annotated,
    Call,
    Collection,
    Comprehension,
    Const,
    Field,
    Generator,
    If,
    Index,
    Keyed,
    Let,
    Name,
    Node,
    Place,
)

T = TypeVar("T")
Version = tuple[int, ...]

# From this release on, `intersect` binds tighter than `union`, and a sign binds looser than `^`.
REGROUPED = (2, 9)

_WORDS = {"true": Const(True), "false": Const(False), "<>": Const(None), "infinity": Const(inf)}
_CLOSERS = frozenset({")", "]", "}", "|]", "|", ",", ";", ":", "<end>", "<rest>"})
_AFTER_OPERAND = _CLOSERS | {"then", "else", "elseif", "endif", "where"} | LEVELS.keys() - {"+", "-"}


class Unparsed(Exception):
    """The message is a clause that says why."""


class ExpressionParser(ABC):
    def __init__(self, tokens: Sequence[Token], file: str, version: Version) -> None:
        self.tokens = [*tokens, *[Token("<end>", ";", tokens[-1].line)] * 2]
        self.file, self.at, self.kind = file, 0, tokens[0].kind
        self.levels = LEVELS if version >= REGROUPED else {**LEVELS, "intersect": LEVELS["union"]}
        self.signed = LEVELS["^" if version >= REGROUPED else "++"]

    @abstractmethod
    def let(self) -> Let: ...

    def place(self) -> Place:
        return Place(self.file, self.tokens[self.at].line)

    def unexpected(self) -> Unparsed:
        return Unparsed(f"we cannot parse it at {self.tokens[self.at].text[:20]!r}")

    def take(self, kind: str | None = None) -> str:
        if self.kind == "<end>" or kind not in (None, self.kind):
            raise self.unexpected()
        self.at += 1
        self.kind = self.tokens[self.at].kind
        return self.tokens[self.at - 1].text

    def skips(self, kind: str) -> bool:
        return self.kind == kind and bool(self.take())

    def name(self) -> str:
        return name_of(self.take("<name>"))

    def several(self, part: Callable[[], T]) -> tuple[T, ...]:
        """Parts with commas between them, and perhaps after them, up to a closing sign."""
        parts = []
        while self.kind not in _CLOSERS:
            parts.append(part())
            if not self.skips(","):
                break
        return tuple(parts)

    def closed(self, result: T, closer: str) -> T:
        self.take(closer)
        return result

    def annotations(self) -> tuple[Node, ...]:
        found = []
        while self.skips("::"):
            found.append(Name("output") if self.skips("output") else self.atom())
        return tuple(found)

    def expression(self, least: int = 0) -> Node:
        """It ends before any operator whose level is below `least`."""
        place, left, last = self.place(), self.operand(), 0
        while (level := self.levels.get("`" if self.kind == "<infix>" else self.kind, -1)) >= least:
            if self.kind == "::":
                left = Annotated(left, self.annotations())
                continue
            if level == last and level in UNCHAINED:
                raise self.unexpected()
            operator, text, last = self.kind, self.take(), level
            if operator in RANGES and self.kind in _AFTER_OPERAND:
                left = Call(f"{operator}o", (left,), place)
            else:
                name = text.strip("`") if operator == "<infix>" else operator
                left = Call(name, (left, self.expression(level + 1)), place)
        return left

    def operand(self) -> Node:
        if (kind := self.kind) not in ("not", "+", "-", *RANGES):
            return self.atom()
        place, _ = self.place(), self.take()
        if kind in RANGES:
            if self.kind in (",", "]"):
                return Call(kind, (), place)
            return Call(f"o{kind}", (self.expression(LEVELS[kind] + 1),), place)
        inner = self.expression(LEVELS["++"] if kind == "not" else self.signed)
        if kind != "not" and isinstance(inner, Const) and type(number := inner.value) in (int, float):
            return Const(-number) if kind == "-" else inner  # type: ignore[operator]
        return Call(kind, (inner,), place)

    def atom(self) -> Node:
        node = self.head()
        while self.kind in ("[", "<field>", INVERSE):
            kind, place, text = self.kind, self.place(), self.take()
            if kind == "[":
                node = Index(node, self.closed(self.several(self.expression), "]"))
            elif kind == "<field>":
                node = Field(node, name_of(text[1:].strip()))
            else:
                node = Call("^", (node, Const(-1)), place)
        return node

    def head(self) -> Node:
        kind = self.kind
        if kind in ("<name>", "_"):
            place, name = self.place(), name_of(self.take())
            if self.kind == INVERSE and self.tokens[self.at + 1].kind == "(":
                name += self.take() and INVERSE
            return self.call(name, place) if self.skips("(") else Name(name)
        if kind not in (*_WORDS, "<int>", "<float>", "<string>", "(", "[", "{", "[|", "if", "let"):
            raise self.unexpected()
        text = self.take()
        match kind:
            case "<int>" if len(text) > 40:
                raise Unparsed("it has a number that is too long")
            case "<int>":
                return Const(int(text, 10 if text.isdigit() else 0))
            case "<float>":
                return Const(float.fromhex(text) if "x" in text.lower() else float(text))
            case "<string>":
                return self.string(text)
            case "(":
                return self.closed(self.bracketed(), ")")
            case "[":
                return self.closed(self.collection("array"), "]")
            case "{":
                return self.closed(self.collection("set"), "}")
            case "[|":
                return self.closed(self.cube() if self.kind == "|" else self.matrix(), "|]")
            case "if":
                return self.closed(self.conditional(), "endif")
            case "let":
                return self.let()
        return _WORDS[kind]

    def string(self, text: str) -> Node:
        parts: list[Node] = [Const(string_of(text))]
        while text[-1] == "(":
            parts += self.expression(), Const(string_of(text := self.take("<rest>")))
        return Collection("string", tuple(parts)) if parts[1:] else parts[0]

    def entry(self) -> Node:
        first = self.expression()
        return Keyed(first, self.expression()) if self.skips(":") else first

    def bracketed(self) -> Node:
        if not (parts := self.several(self.entry)):
            raise self.unexpected()
        if isinstance(parts[0], Keyed):
            return Collection("record", parts)
        return Collection("tuple", parts) if parts[1:] or self.tokens[self.at - 1].kind == "," else parts[0]

    def collection(self, kind: Literal["set", "array"]) -> Node:
        parts = self.several(self.entry)
        if len(parts) == 1 and self.skips("|"):
            return Comprehension(kind, parts[0], self.generators(self.several(self.generator)))
        return Collection(kind, parts)

    def generator(self) -> tuple[Node, Node | None]:
        """A comprehension's source may be any expression, so it is not read as an operand of `in`."""
        part: Node = Name(name_of(self.take("_" if self.kind == "_" else "<name>")))
        if (operator := self.kind) in ("in", "="):
            self.take()
            part = Call(operator, (part, self.expression()))
        return part, self.expression() if self.skips("where") else None

    def generators(self, parts: Sequence[tuple[Node, Node | None]]) -> tuple[Generator, ...]:
        found, names = [], []
        for part in parts:
            match part:
                case Name(name), None:
                    names.append(name)
                case Call("in" | "=" as operator, (Name(name), source)), where:
                    found.append(Generator((*names, name), source, where, operator == "="))
                    names = []
                case _:
                    raise Unparsed("it has a generator that we cannot parse")
        if names or not found:
            raise self.unexpected()
        return tuple(found)

    def call(self, name: str, place: Place) -> Node:
        parts = self.several(lambda: (self.entry(), self.expression() if self.skips("where") else None))
        self.take(")")
        if self.skips("("):
            body = self.closed(self.expression(), ")")
            return Call(name, (Comprehension("array", body, self.generators(parts)),), place)
        if any(where for _, where in parts):
            raise self.unexpected()
        name += "o" if name in RANGES and len(parts) == 1 else ""
        return Call(name, tuple(part for part, _ in parts), place)

    def conditional(self) -> If:
        conditions: list[Node] = []
        results = []
        while not conditions or self.skips("elseif"):
            conditions.append(self.closed(self.expression(), "then"))
            results.append(self.expression())
        return If(tuple(conditions), tuple(results), self.expression() if self.skips("else") else None)

    def matrix(self) -> Node:
        """One with indices becomes a call of `array2d`, as it does in MiniZinc."""
        columns: list[Node] = []
        keys: list[Node] = []
        rows: list[tuple[Node, ...]] = []
        while self.kind not in ("|]", "|", ","):
            heads, first = [], self.expression()
            while self.skips(":"):
                heads.append(first)
                if self.kind in _CLOSERS:
                    columns = heads
                    break
                first = self.expression()
            else:
                keys += heads
                rows.append((first, *(self.several(self.expression) if self.skips(",") else ())))
            if not self.skips("|"):
                break
        if not columns and not keys:
            return Collection("matrix", tuple(Collection("array", row) for row in rows))
        if not rows or len({len(columns or rows[0]), *map(len, rows)}) > 1:
            raise Unparsed("its rows differ in length")
        keys = keys or [Const(i + 1) for i in range(len(rows))]
        columns = columns or [Const(i + 1) for i in range(len(rows[0]))]
        lists = keys, columns, [cell for row in rows for cell in row]
        return Call("array2d", tuple(Collection("array", tuple(each)) for each in lists), self.place())

    def cube(self) -> Node:
        layers = []
        while self.skips("|"):
            layers.append(self.matrix())
            self.skips(",")
        return Collection("cube", tuple(layers))

"""The grammar of FlatZinc's text form: the specification's, and what MiniZinc's printer writes beyond it."""

import re
from collections.abc import Callable
from math import inf
from typing import Any, TypeVar

from propagators.formats.flatzinc import syntax
from propagators.formats.flatzinc.syntax import MAX_DEPTH, Declaration, DeclaredType, Expression
from propagators.model.intervals import Intervals

T = TypeVar("T")

COMMENT = r"%[^\n]*+|/\*(?s:.*?)(?:\*/|\Z)"
QUOTED = r""""(?:[^"\\\n]++|\\.)*+"?|'[^'\n]*+'?"""
# Any other character is a token too, so that a predicate's default arguments can be passed over.
TOKEN = re.compile(
    rf"([A-Za-z_]\w*+|[,()\[\];]|[+-]?\d\w*+(?:\.\d\w*+)?(?:(?<=[Ee])[+-]\d++)?|::|\.\.|<>|[+-]infinity\b"
    rf"|{QUOTED}|[^\s%/]|/(?!\*))\s*+|{COMMENT}",
)
_NUMBER = re.compile(
    r"[+-]?(?:(0x[0-9A-Fa-f]{1,100}|0o[0-7]{1,100})|(\d{1,400})|\d+(?:\.\d+)?(?:[Ee][+-]?\d+)?)", re.ASCII
)
_NAME = re.compile(r"[A-Za-z_]\w*|'[^']+'", re.ASCII)
_STRING = re.compile(r'"((?:[^"\\]++|\\.)*+)"')
_WORDS = {"true": True, "false": False, "infinity": inf, "+infinity": inf, "-infinity": -inf, "<>": None}
_BASES = frozenset(("int", "bool", "float", "string", "ann"))
_SUFFIXES = frozenset(("(", "[", "..", "union"))
_END = "the end"  # No token has a space in it, unless it is quoted.


class Unexpected(Exception):
    """The token that was taken last cannot stand there. An argument is a cause that says more."""


class Parser:
    """Recursive descent over one item at a time. `tokens` is reversed, so that the next one is the last."""

    def __init__(self) -> None:
        self.tokens: list[str] = []
        self.take = self.tokens.pop
        # Most tokens come many times, and are then converted and stored once.
        self.atoms: dict[str, Expression] = dict(_WORDS)

    def start(self, text: str) -> bool:
        """Turn to this text, and say whether it has a token. A comment gives an empty one."""
        self.tokens[:] = _END, *filter(None, reversed(TOKEN.findall(text)))
        return len(self.tokens) > 1

    def whole(self, text: str, read: Callable[[], T]) -> T:
        self.start(text)
        found = read()
        self.expect(_END)
        return found

    def skip(self, token: str) -> bool:
        return self.tokens[-1] == token and bool(self.take())

    def expect(self, token: str) -> None:
        if self.take() != token:
            raise Unexpected

    def atom(self, token: str) -> Expression:
        if token in self.atoms:
            return self.atoms[token]
        value: Expression
        if _NAME.fullmatch(token):
            value = token
        elif number := _NUMBER.fullmatch(token):
            if token.lstrip("+-").isdigit() and not number[2]:
                raise Unexpected("an integer is past the limit of 400 digits")
            value = int(token, 0) if number[1] else int(token) if number[2] else float(token)
        elif string := _STRING.fullmatch(token):
            value = syntax.Text(re.sub(r"\\(.)", lambda c: {"n": "\n", "t": "\t"}.get(c[1], c[1]), string[1]))
        else:
            raise Unexpected
        self.atoms[token] = value
        return value

    def name(self) -> str:
        if type(name := self.atom(self.take())) is not str:
            raise Unexpected
        return name

    def number(self) -> Any:
        if not isinstance(value := self.atom(self.take()), int | float):
            raise Unexpected
        return value

    def expression(self, depth: int = 0) -> Expression:
        token = self.take()
        if token in self.atoms:
            value = self.atoms[token]
        elif token in ("[", "("):
            return self.listed("]" if token == "[" else ")", depth)
        elif token == "{":
            return self.set(token)
        else:
            value = self.atom(token)
        if self.tokens[-1] not in _SUFFIXES:
            return value
        if type(value) is not str:
            return self.set(token)
        if self.skip("("):
            return syntax.Call(value, self.listed(")", depth))
        self.expect("[")
        if type(at := self.number()) is not int:
            raise Unexpected
        self.expect("]")
        return syntax.Access(value, at)

    def listed(self, closer: str, depth: int = 0) -> list[Expression]:
        """The items up to `closer`. The rows of `[|a, b|c, d|]` are joined, and a record loses its labels."""
        if depth >= MAX_DEPTH:
            raise Unexpected(syntax.TOO_DEEP)
        items, tokens = [], self.tokens
        has_rows = tokens[-1] == "|" and self.skip("|")
        while tokens[-1] != closer:
            item = self.expression(depth + 1)
            if tokens[-1] != "," and tokens[-1] != closer:
                if closer == ")" and type(item) is str and self.skip(":"):
                    item = self.expression(depth + 1)
                self.annotations(depth + 1)
            items.append(item)
            if (token := self.take()) == closer:
                return items
            if token != "," and not (has_rows and token == "|"):
                raise Unexpected
        self.take()
        return items

    def set(self, first: str) -> Intervals:
        """A range, a list in braces, or a union of those. `first` is its first token, already taken."""
        pairs = []
        self.tokens.append(first)
        while True:
            if self.skip("{"):
                while not self.skip("}"):
                    pairs.append((member := self.number(), member))
                    if self.tokens[-1] != "}":
                        self.expect(",")
            else:
                low = self.number()
                self.expect("..")
                pairs.append((low, self.number()))
            if not self.skip("union"):
                return Intervals.of(pairs)

    def annotations(self, depth: int = 0) -> list[Expression]:
        found = []
        while self.tokens[-1] == "::":
            self.take()
            found.append(self.expression(depth))
        return found

    def type(self) -> DeclaredType:
        length = None
        if self.skip("array"):
            self.expect("[")
            indices = self.set(self.take())
            if indices.base != "int" or indices.size == inf or indices.ends not in ((), ((1, indices.size),)):
                raise Unexpected("an array's indices must be a range that starts at 1")
            length = int(indices.size)
            self.expect("]")
            self.expect("of")
        is_variable = self.skip("var")
        self.skip("opt")
        if is_set := self.skip("set"):
            self.expect("of")
        if (token := self.take()) in _BASES:
            return DeclaredType("set" if is_set else token, is_variable, None, length)
        if token in ("true", "false") and self.tokens[-1] != "..":
            values = Intervals.of([(token == "true", token == "true")])
        else:
            values = self.set(token)
        return DeclaredType("set" if is_set else values.base, is_variable, values, length)

    def declaration(self, line: int) -> Declaration:
        type = self.type()
        self.expect(":")
        name, annotations = self.name(), self.annotations()
        value = self.expression() if self.skip("=") else None
        return Declaration(line, name, type, value, annotations + self.annotations())

    def constraint(self, line: int) -> syntax.ConstraintItem:
        name = self.name()
        self.expect("(")
        return syntax.ConstraintItem(line, name, self.listed(")"), self.annotations())

    def solve(self, line: int) -> syntax.Solve:
        annotations = self.annotations()
        if (method := self.take()) not in ("satisfy", "minimize", "maximize"):
            raise Unexpected
        return syntax.Solve(line, method, None if method == "satisfy" else self.expression(), annotations)

    def predicate(self, keyword: str) -> str:
        """Its name. The parameters are passed over, since they may have any of MiniZinc's types."""
        if keyword == "function":
            self.type()
            self.expect(":")
        name, depth = self.name(), int(self.skip("("))
        while depth:
            if (token := self.take()) in (";", _END):
                raise Unexpected
            depth += (token == "(") - (token == ")")
        if self.skip("ann"):
            self.expect(":")
            self.name()
        self.annotations()
        return name

"""FlatZinc's text form: the specification's grammar, and what MiniZinc's printer writes beyond it."""

import re
from itertools import islice
from math import inf
from typing import Any

from propagators.formats.flatzinc import syntax
from propagators.formats.flatzinc.syntax import MAX_DEPTH, Declaration, DeclaredType, Expression
from propagators.model.errors import InputError, excerpt
from propagators.model.intervals import Intervals

_COMMENT = r"%[^\n]*+|/\*(?s:.*?)(?:\*/|\Z)"
_QUOTED = r""""(?:[^"\\\n]++|\\.)*+"?|'[^'\n]*+'?"""
SPACE = rf"(?:\s++|{_COMMENT})*+"
_ITEM = re.compile(rf"""{SPACE}((?:[^;%/"']++|{_COMMENT}|{_QUOTED}|/)*+;?)""")
# Any other character is a token too, so that a predicate's default arguments can be passed over.
_TOKEN = re.compile(
    rf"([A-Za-z_]\w*+|[,()\[\];]|[+-]?\d\w*+(?:\.\d\w*+)?(?:(?<=[Ee])[+-]\d++)?|::|\.\.|<>|[+-]infinity\b"
    rf"|{_QUOTED}|[^\s%/]|/(?!\*))\s*+|{_COMMENT}",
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


class _Unexpected(Exception):
    """The token that was taken last cannot stand there. An argument is a cause that says more."""


class _Parser:
    """Recursive descent over one item at a time. `tokens` is reversed, so that the next one is the last."""

    def __init__(self) -> None:
        self.tokens: list[str] = []
        self.take = self.tokens.pop
        # Most tokens and types come many times, and are then converted and stored once.
        self.atoms: dict[str, Expression] = dict(_WORDS)
        self.types: dict[tuple[str, ...], DeclaredType] = {}

    def skip(self, token: str) -> bool:
        return self.tokens[-1] == token and bool(self.take())

    def expect(self, token: str) -> None:
        if self.take() != token:
            raise _Unexpected

    def atom(self, token: str) -> Expression:
        if token in self.atoms:
            return self.atoms[token]
        value: Expression
        if _NAME.fullmatch(token):
            value = token
        elif number := _NUMBER.fullmatch(token):
            if token.lstrip("+-").isdigit() and not number[2]:
                raise _Unexpected("an integer is past the limit of 400 digits")
            value = int(token, 0) if number[1] else int(token) if number[2] else float(token)
        elif string := _STRING.fullmatch(token):
            value = syntax.Text(re.sub(r"\\(.)", lambda c: {"n": "\n", "t": "\t"}.get(c[1], c[1]), string[1]))
        else:
            raise _Unexpected
        self.atoms[token] = value
        return value

    def name(self) -> str:
        if type(name := self.atom(self.take())) is not str:
            raise _Unexpected
        return name

    def number(self) -> Any:
        if not isinstance(value := self.atom(self.take()), int | float):
            raise _Unexpected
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
            raise _Unexpected
        self.expect("]")
        return syntax.Access(value, at)

    def listed(self, closer: str, depth: int = 0) -> list[Expression]:
        """The items up to `closer`. The rows of `[|a, b|c, d|]` are joined, and a record loses its labels."""
        if depth >= MAX_DEPTH:
            raise _Unexpected(syntax.TOO_DEEP)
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
                raise _Unexpected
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
                raise _Unexpected("an array's indices must be a range that starts at 1")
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

    def declaration(self, line: int, written: list[str]) -> Declaration:
        key = tuple(written[: written.index(":")]) if ":" in written else ()
        if key in self.types:
            del self.tokens[-len(key) :]
        else:
            self.types[key] = self.type()
        self.expect(":")
        name, annotations = self.name(), self.annotations()
        value = self.expression() if self.skip("=") else None
        return Declaration(line, name, self.types[key], value, annotations + self.annotations())

    def constraint(self, line: int) -> syntax.ConstraintItem:
        name = self.name()
        self.expect("(")
        return syntax.ConstraintItem(line, name, self.listed(")"), self.annotations())

    def solve(self, line: int) -> syntax.Solve:
        annotations = self.annotations()
        if (method := self.take()) not in ("satisfy", "minimize", "maximize"):
            raise _Unexpected
        return syntax.Solve(line, method, None if method == "satisfy" else self.expression(), annotations)

    def predicate(self, keyword: str) -> str:
        """Its name. The parameters are passed over, since they may have any of MiniZinc's types."""
        if keyword == "function":
            self.type()
            self.expect(":")
        name, depth = self.name(), int(self.skip("("))
        while depth:
            if (token := self.take()) in (";", _END):
                raise _Unexpected
            depth += (token == "(") - (token == ")")
        if self.skip("ann"):
            self.expect(":")
            self.name()
        self.annotations()
        return name


def _on_one_line(item: str) -> str:
    return re.sub(rf"({_QUOTED})|(?:\s++|{_COMMENT})++", lambda found: found[1] or " ", item)


def _error(text: str, name: str, item: re.Match[str], left: int, causes: tuple[str, ...]) -> InputError:
    """`left` counts the tokens of the item that were not taken, with `_END`."""
    if not left:
        line = text.rstrip().count("\n") + 1
        return InputError(f"{name}, line {line}: the file ends inside an item; is a `;` missing?")
    taken = sum(map(bool, _TOKEN.findall(item[1]))) - left
    starts = (token.start() for token in _TOKEN.finditer(text, item.start(1)) if token[1])
    at = next(islice(starts, taken, None))
    line, column = text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at)
    found = excerpt(text[at : at + 30].partition("\n")[0])
    cause = causes[0] if causes else f"this is not FlatZinc: {found}"
    return InputError(f"{name}, line {line}, column {column}: {cause}")


def parse_text(text: str, name: str) -> syntax.Model:
    """A model must have its solve item, or it was cut short."""
    parser, predicates, declarations, constraints, solve = _Parser(), {}, [], [], None
    tokens, line, counted = parser.tokens, 1, 0
    for item in _ITEM.finditer(text):
        if not (written := list(filter(None, _TOKEN.findall(item[1])))):  # A comment gives an empty token.
            continue
        line += text.count("\n", counted, counted := item.start(1))
        tokens[:] = _END, *reversed(written)
        try:
            if written[0] == "constraint":
                tokens.pop()
                constraints.append(parser.constraint(line))
            elif written[0] in ("predicate", "function", "test", "annotation"):
                predicates[parser.predicate(tokens.pop())] = _on_one_line(item[1])
            elif not parser.skip("solve"):
                declarations.append(parser.declaration(line, written))
            elif solve is None:
                solve = parser.solve(line)
            else:
                raise _Unexpected("a second solve item; a file holds one model")
            parser.expect(";")
        except _Unexpected as error:
            raise _error(text, name, item, len(tokens), error.args) from None
    if solve is None and not (predicates or declarations or constraints):
        raise InputError(f"{name}: empty")
    if solve is None:
        raise InputError(f"{name}: there is no solve item; is the file cut short?")
    return syntax.Model(predicates, declarations, constraints, solve)

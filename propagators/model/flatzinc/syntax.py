"""FlatZinc's grammar, after the MiniZinc Handbook's specification. Annotations are read and dropped."""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from lark import Lark, Token, Transformer, UnexpectedInput, UnexpectedToken

from propagators.model.errors import InputError, excerpt

_GRAMMAR = r"""
start: (predicate | declaration | constraint | solve)*
predicate: "predicate" NAME "(" (type ":" NAME ","?)* ")" ";"
declaration: type ":" NAME _annotations ["=" expression] ";"
constraint: "constraint" NAME "(" _expressions ")" _annotations ";"
solve: "solve" _annotations ("satisfy" | ("minimize" | "maximize") expression) ";"

type: [indices] [VAR] [SET "of"] (BASIC | range | set)
indices: "array" "[" (range | BASIC) ("," (range | BASIC))* "]" "of"
_annotations: annotation*
annotation: "::" expression

_expressions: (expression ("," expression)* ","?)?
?expression: number | range | set
    | NAME -> name
    | STRING -> other
    | NAME "(" _expressions ")" -> other
    | NAME "[" number "]" -> access
    | "[" _expressions "]" -> array
range: number ".." number
set: "{" (number ("," number)* ","?)? "}"
number: NUMBER

VAR: "var"
SET: "set"
BASIC.2: /(bool|int|float)\b/
NAME: /_*[A-Za-z][A-Za-z0-9_]*/
NUMBER: /[+-]?(0x[0-9A-Fa-f]{1,100}|0o[0-7]{1,100}|[0-9]{1,400}(\.[0-9]+)?([Ee][+-]?[0-9]+)?)(?![0-9])/
STRING: /"(\\.|[^"\\\n])*"/
%ignore /\s+|%[^\n]*/
"""
MAX_DEPTH = 1000  # symbols that the parser holds open, which allows some hundreds of nested brackets

Values = range | frozenset[int]


class Name(NamedTuple):
    """A use of an identifier, perhaps with an index."""

    text: str
    at: int | None = None


class Type(NamedTuple):
    """`base` is "set", "int", "bool" or "float". `values` is None where any value is allowed."""

    base: str
    is_variable: bool
    values: Values | None
    indices: range | None


class Declaration(NamedTuple):
    line: int
    name: str
    type: Type
    value: Any


class Call(NamedTuple):
    line: int
    name: str
    arguments: list[Any]


class Solve(NamedTuple):
    pass


OTHER = object()  # a float, a string or an annotation


class _Builder(Transformer[Token, Any]):
    def number(self, items: list[Token]) -> Any:
        text = items[0]
        if "x" in text or "o" in text:
            return int(text, 0)
        return int(text) if text.lstrip("+-").isdigit() else OTHER

    def range(self, ends: list[Any]) -> Any:
        return OTHER if OTHER in ends else range(ends[0], ends[1] + 1)

    def set(self, members: list[Any]) -> Any:
        return OTHER if OTHER in members else frozenset(members)

    def name(self, items: list[Token]) -> Any:
        return items[0] == "true" if items[0] in ("true", "false") else Name(str(items[0]))

    def access(self, items: list[Any]) -> Any:
        return OTHER if items[1] is OTHER else Name(str(items[0]), items[1])

    def array(self, items: list[Any]) -> Any:
        return items

    def other(self, _: object) -> Any:
        return OTHER

    def annotation(self, _: object) -> Any:
        return Solve  # Any mark that no expression can be will do.

    def indices(self, items: list[Any]) -> Any:
        return items[0] if isinstance(items[0], range) else range(0)

    def type(self, items: list[Any]) -> Type:
        indices, var, set_of, domain = items
        is_named = isinstance(domain, Token)
        base = "set" if set_of else str(domain) if is_named else "float" if domain is OTHER else "int"
        return Type(base, var is not None, None if is_named or domain is OTHER else domain, indices)

    def declaration(self, items: list[Any]) -> Declaration:
        return Declaration(items[1].line, str(items[1]), items[0], items[-1])

    def constraint(self, items: list[Any]) -> Call:
        return Call(items[0].line, str(items[0]), [each for each in items[1:] if each is not Solve])

    def predicate(self, _: object) -> None:
        return None

    def solve(self, _: object) -> Solve:
        return Solve()

    def start(self, items: list[Any]) -> list[Any]:
        return items


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", transformer=_Builder())


def items_of(text: str, name: str) -> Iterator[Declaration | Call]:
    """The declarations and the constraints. A model must end with its solve item, or it was cut short."""
    parser = _parser().parse_interactive(text)
    try:
        for token in parser.iter_parse():
            if len(parser.parser_state.state_stack) > MAX_DEPTH:
                raise InputError(
                    f"{name}, line {token.line}: nested past the limit of some hundreds of brackets"
                )
        items = parser.feed_eof()  # type: ignore[no-untyped-call]
    except UnexpectedInput as error:
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            line = text.rstrip().count("\n") + 1
            raise InputError(
                f"{name}, line {line}: the file ends inside an item; is a `;` missing?"
            ) from None
        place = error.pos_in_stream or 0
        found = excerpt(text[place : place + 30].partition("\n")[0])
        raise InputError(
            f"{name}, line {error.line}, column {error.column}: this is not FlatZinc: {found}"
        ) from None
    if not any(isinstance(item, Solve) for item in items):
        raise InputError(f"{name}: {'there is no solve item; is the file cut short?' if items else 'empty'}")
    return (item for item in items if isinstance(item, Declaration | Call))

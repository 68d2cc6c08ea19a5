"""Parsing FlatZinc's text form, an item at a time.

Nearly every item is on one line and has no comment in it. Such an item is split at its commas, and each piece
is parsed only once. Any other item goes through the grammar token by token, and so does one with an error.
"""

import re
from functools import cache, partial
from itertools import islice
from typing import Any

from propagators.formats.flatzinc import syntax
from propagators.formats.flatzinc.grammar import COMMENT, QUOTED, TOKEN, Parser, Unexpected
from propagators.formats.flatzinc.syntax import ConstraintItem, Declaration, Expression
from propagators.model.errors import InputError, excerpt

SPACE = rf"(?:\s++|{COMMENT})*+"
_NAME = r"(?!(?:true|false|infinity)\b)[A-Za-z_][A-Za-z0-9_]*+"
_VALUES = r"[-+A-Za-z0-9_ ,.\[\]{}]*+"
_STRING = r'"(?:[^"\\\n]++|\\.)*+"'
_NOTE = rf"(?:[-+A-Za-z0-9_ ,.\[\]()]++|{_STRING})++"
_NOTES = rf" *+(?::: *+defines_var\(({_NAME})\) *+)?((?:::{_NOTE})*+)"
_ITEM = re.compile(
    rf"(\s*+(?:(?:{COMMENT})\s*+)*+)(constraint ++({_NAME}) *+\(({_VALUES})\){_NOTES};"
    rf"|({_VALUES}): *+({_NAME}) *+((?:::{_NOTE})*+)(?:=({_VALUES}))?;"
    rf"""|(?:[^;%/"']++|{COMMENT}|{QUOTED}|/)*+;?)"""
)
_EACH_NOTE = re.compile(f"::({_NOTE})")
_ARGUMENT = re.compile(r"((?:[^,{\[]++|\[[^\]]*+\]?|\{[^}]*+\}?)*+)(?:,|\Z)")
_COMMON_PIECE = re.compile(rf" *+(?:({_NAME})(?:\(({_NAME}|{_STRING})\))?|(-?[0-9]{{1,400}})) *+")
# These skip the constructors, which are written in Python.
_constraint: Any = partial(tuple.__new__, ConstraintItem)
_declaration: Any = partial(tuple.__new__, Declaration)
_call: Any = partial(tuple.__new__, syntax.Call)


class _Pieces(dict[str, Expression]):
    """From the text of one expression to what it says. Any other text raises `Unexpected`."""

    def __init__(self, parser: Parser) -> None:
        self.parser = parser

    def __missing__(self, text: str) -> Expression:
        if (bare := text.strip())[:1] == "[" and bare[-1] == "]" and bare.count("[") == 1:
            return self.listed(bare[1:-1])  # It is not kept, so that no two items share a list.
        if common := _COMMON_PIECE.fullmatch(text):
            name, argument, digits = common.groups()
            value = (
                int(digits) if digits else _call((name, [self.parser.atom(argument)])) if argument else name
            )
        else:
            value = self.parser.whole(text, partial(self.parser.expression, 2))
        self[text] = value
        return value

    def listed(self, text: str) -> list[Expression]:
        if "[" not in text and "{" not in text:
            return list(map(self.__getitem__, text.split(","))) if text else []
        return list(map(self.__getitem__, _ARGUMENT.findall(text)[:-1]))  # The last match is empty.


def _on_one_line(item: str) -> str:
    return re.sub(rf"({QUOTED})|(?:\s++|{COMMENT})++", lambda found: found[1] or " ", item)


def _error(text: str, name: str, item: re.Match[str], left: int, causes: tuple[str, ...]) -> InputError:
    """`left` counts the tokens of the item that were not taken, with the end."""
    if not left:
        line = text.rstrip().count("\n") + 1
        return InputError(f"{name}, line {line}: the file ends inside an item; is a `;` missing?")
    taken = sum(map(bool, TOKEN.findall(item[2]))) - left
    starts = (token.start() for token in TOKEN.finditer(text, item.start(2)) if token[1])
    at = next(islice(starts, taken, None))
    line, column = text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at)
    found = excerpt(text[at : at + 30].partition("\n")[0])
    cause = causes[0] if causes else f"this is not FlatZinc: {found}"
    return InputError(f"{name}, line {line}, column {column}: {cause}")


def parse_text(text: str, name: str) -> syntax.Model:
    """A model must have its solve item, or it was cut short."""
    parser, predicates, declarations, constraints, solve = Parser(), {}, [], [], None
    pieces, line = _Pieces(parser), 1
    type_of = cache(partial(parser.whole, read=parser.type))
    notes_of = cache(lambda written: list(map(pieces.__getitem__, _EACH_NOTE.findall(written))))
    for item in _ITEM.finditer(text):
        space, written, called, arguments, defined, notes, type, declared, own_notes, value = item.groups()
        line += 1 if space == "\n" else space.count("\n")
        try:
            if called:
                annotations = [_call(("defines_var", [defined]))] if defined else []
                if notes:
                    annotations += notes_of(notes)
                constraints.append(_constraint((line, called, pieces.listed(arguments), annotations)))
                continue
            if declared:
                pieces[declared], value = declared, None if value is None else pieces[value]
                declarations.append(
                    _declaration((line, declared, type_of(type), value, notes_of(own_notes)[:]))
                )
                continue
        except Unexpected:
            pass
        if not parser.start(written):
            continue
        try:
            if parser.skip("constraint"):
                constraints.append(parser.constraint(line))
            elif parser.tokens[-1] in ("predicate", "function", "test", "annotation"):
                predicates[parser.predicate(parser.take())] = _on_one_line(written)
            elif not parser.skip("solve"):
                declarations.append(parser.declaration(line))
            elif solve is None:
                solve = parser.solve(line)
            else:
                raise Unexpected("a second solve item; a file holds one model")
            parser.expect(";")
        except Unexpected as error:
            raise _error(text, name, item, len(parser.tokens), error.args) from None
        line += written.count("\n")
    if solve is None and not (predicates or declarations or constraints):
        raise InputError(f"{name}: empty")
    if solve is None:
        raise InputError(f"{name}: there is no solve item; is the file cut short?")
    return syntax.Model(predicates, declarations, constraints, solve)

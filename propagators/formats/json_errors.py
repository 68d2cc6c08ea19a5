"""Complaints of the JSON parser and of msgspec, in words that say what to change."""

import json
import re
from collections.abc import Iterator

from msgspec import ValidationError, inspect

from propagators.model.errors import InputError, excerpt, unknown

_COMPLAINT = re.compile(r"(?P<cause>.*?)(?: - at `\$\.?(?P<place>[^`]*)`)?", re.DOTALL)
_UNKNOWN_FIELD = re.compile(r"Object contains unknown field `(.*)`", re.DOTALL)
_WRONG_TYPE = re.compile(r"Expected `(?P<wanted>[^`]*)`, got `(?P<got>[^`]*)`")
_WRONG_LENGTH = re.compile(r"Expected `array` of length (?P<wanted>\d+)(, got \d+)?")
_TRAILING_COMMA = re.compile(r",\s*[\]}]")

# What stands where the parser stopped, and what that means.
_BY_TEXT = {
    r"//|/\*|#": "JSON has no comments, so remove this one",
    r"['\u2018\u2019\u201c\u201d]": "JSON puts names and strings in plain double quotes",
    r"(True|False|None)\b": "JSON spells these true, false and null",
    r"\.\.": 'a range goes in double quotes, as in "1..5"',
}
_BY_MESSAGE = {
    "Expecting value": "expected a value",
    "Expecting property name": "expected a key in double quotes",
    "Expecting ',' delimiter": "expected a comma or a closing bracket",
    "Expecting ':' delimiter": "expected a colon after the key",
    "Unterminated string": "this string has no closing quote",
    "Invalid control character": "a string must end on its line, and cannot hold a raw tab",
    "Invalid \\": "a backslash in a string must start an escape; write \\\\ for a backslash itself",
}
_TYPES = {
    "int": "an integer",
    "float": "a decimal number",
    "str": "a string",
    "bool": "a Boolean",
    "array": "a list",
    "object": "an object",
    "null": "null",
}


def syntax_error(error: json.JSONDecodeError, start: int, name: str) -> InputError:
    """The error for a value that starts at offset `start` of the file `name`."""
    text, at = error.doc, error.pos
    # Before Python 3.13 the parser stops at the bracket that follows a trailing comma, and not at the comma.
    comma = len(text[:at].rstrip()) - 1 if text.startswith(("]", "}"), at) else at
    if comma > start and _TRAILING_COMMA.match(text, comma):
        at, cause = comma, "JSON allows no comma after the last item, so remove this one"
    elif at == start and text.startswith(",", at):
        cause = "the values of a file follow each other with no comma between them"
    elif at >= len(text):
        cause = "the file ends before the value is complete"
    else:
        by_text = (words for pattern, words in _BY_TEXT.items() if re.compile(pattern).match(text, at))
        by_message = (words for message, words in _BY_MESSAGE.items() if error.msg.startswith(message))
        cause = next(by_text, None) or next(by_message, error.msg)
    if at < len(text):
        cause += "; found " + excerpt(text[at : at + 20].partition("\n")[0])
    first_line, line = (text.count("\n", 0, offset) + 1 for offset in (start, at))
    if line != first_line:
        cause += f" (in the value that starts on line {first_line})"
    column = at - text.rfind("\n", 0, at)
    return InputError(f"{name}, line {line}, column {column}: not valid JSON: {cause}")


def shape_error(error: ValidationError, shape: type) -> InputError:
    """The error for a document that is not of the msgspec type `shape`."""
    parts = _COMPLAINT.fullmatch(str(error))
    assert parts is not None
    place = parts["place"] or ""
    if field := _UNKNOWN_FIELD.fullmatch(parts["cause"]):
        cause = _unknown_key(field[1], shape, place)
    elif types := _WRONG_TYPE.fullmatch(parts["cause"]):
        wanted = " or ".join(map(_in_words, types["wanted"].split(" | ")))
        cause = f"expected {wanted}, got {_in_words(types['got'])}"
    elif length := _WRONG_LENGTH.fullmatch(parts["cause"]):
        cause = f"expected a list of {length['wanted']} items"
    else:
        cause = parts["cause"][:200].replace("Object missing required field", "missing key")
        cause = cause[0].lower() + cause[1:]
    return InputError(f"{place}: {cause}" if place else cause)


def _in_words(type: str) -> str:
    return _TYPES.get(type, f"a {type}")


def _unknown_key(key: str, shape: type, place: str) -> str:
    """Only the keys that may stand at `place` are suggested."""
    fields = dict(_fields_in(inspect.type_info(shape)))
    for step in re.findall(r"[a-z_]+", place):
        fields = dict(_fields_in(fields[step])) if step in fields else {}
    for name, inner in fields.items():
        if key in dict(_fields_in(inner)):
            return f"unknown key {excerpt(key)} here; it belongs inside `{name}`"
    return str(unknown("key", key, fields))


def _fields_in(kind: inspect.Type) -> Iterator[tuple[str, inspect.Type]]:
    """The keys of an object of this type, or of the objects that a list of this type holds."""
    match kind:
        case inspect.StructType():
            yield from ((field.encode_name, field.type) for field in kind.fields)
        case inspect.CollectionType():
            yield from _fields_in(kind.item_type)
        case inspect.UnionType():
            for each in kind.types:
                yield from _fields_in(each)

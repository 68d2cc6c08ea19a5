"""JSON documents from a file: one, or one after another, with errors that name the place."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, TypeVar

import msgspec
from msgspec.inspect import type_info

from propagators.formats.json_errors import misfits, parsing
from propagators.formats.text import FileName, decode, read_bytes, source_name
from propagators.model.errors import InputError, excerpt

MAX_NESTING = 32

T = TypeVar("T")
Json = dict[str, Any]

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\\n]++|\\.)*+"?|[\[\]{}]')
_SPACE = re.compile(r"\s*")


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {excerpt(key)} is given twice in one object")
    return result


def number(text: str) -> int | float:
    """For `parse_float`: JSON Schema counts 2.0 as an integer. The test is exact, so nothing is rounded."""
    whole, _, fraction = text.partition(".")
    return int(whole) if fraction and not fraction.strip("0") else float(text)


def _refuse_deep_nesting(text: str, name: str) -> None:
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth > MAX_NESTING:
            line = text.count("\n", 0, token.start()) + 1
            raise InputError(f"{name}, line {line}: nested deeper than the limit of {MAX_NESTING} levels")
        if depth < 0:
            return  # The parser stops here, and says why.


def parse_documents(text: str, name: str) -> Iterator[tuple[str, Any]]:
    """Each top-level value of `text`, after the name of the place where it starts."""
    _refuse_deep_nesting(text, name)
    decoder = json.JSONDecoder(object_pairs_hook=without_repeats, parse_float=number)
    line, counted, end = 1, 0, 0
    while (space := _SPACE.match(text, end)) and (start := space.end()) < len(text):
        line += text.count("\n", counted, start)
        counted, place = start, f"{name}, line {line}"
        with parsing(name, place, start):
            document, end = decoder.raw_decode(text, start)
        yield place, document


def read_document(source: FileName, what: str) -> Any:
    """The one JSON value in a file."""
    name = source_name(source)
    documents = list(parse_documents(decode(read_bytes(source), name), name))
    if len(documents) != 1:
        raise InputError(f"{name}: expected one {what}, found {len(documents)} JSON values")
    return documents[0][1]


def shaped(document: object, shape: type[T]) -> T:
    """`document` as the msgspec type `shape`."""
    try:
        return msgspec.convert(document, shape)
    except UnicodeEncodeError:
        raise InputError("a key or a name holds half of a surrogate pair") from None
    except msgspec.ValidationError as error:
        raise InputError(next(misfits(document, type_info(shape)), str(error)[:200])) from None


def line_of(document: Json) -> bytes:
    """What `json.dumps` writes, several times as fast, for a document that holds no float."""
    with suppress(TypeError, ValueError, OverflowError):
        line = msgspec.json.format(msgspec.json.encode(document), indent=0)
        if line.isascii() and b"\x7f" not in line:  # Only `json` escapes the others.
            return line
    return json.dumps(document).encode()


def from_own_line(line: bytes) -> Any:
    """The document that `line_of` has written."""
    try:
        return msgspec.json.decode(line)
    except ValueError:  # Only `json` reads half of a surrogate pair.
        return json.loads(line)


def present(**fields: object) -> Json:
    """A JSON object of the fields that are not None."""
    return {key: value for key, value in fields.items() if value is not None}


def check_format(document: object, name: str, version: int) -> None:
    """Refuse a file of another sort, or from a later release."""
    if not isinstance(document, dict) or document.get("format") != name:
        raise InputError(f'not a {name.removeprefix("setverify-")}: it lacks "format": "{name}"')
    found = document.get("version")
    if isinstance(found, str):
        raise InputError(f"version: expected an integer, got the string {excerpt(found)}")
    if type(found) is not int or not 1 <= found <= version:
        raise InputError(f"version {excerpt(found)} is unknown; this release reads up to version {version}")

"""Why a text is not JSON, or a document has not the right shape, in words that say what to change.

Neither `json` nor msgspec has codes for its errors, and nothing here depends on how they word them.
"""

import json
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from msgspec import inspect

from propagators.model.errors import InputError, excerpt, unknown

_TRAILING_COMMA = re.compile(r",\s*[\]}]")

# What stands where the parser stopped, and what that means.
_BY_TEXT = {
    r"//|/\*|#": "JSON has no comments, so remove this one",
    r"['\u2018\u2019\u201c\u201d]": "JSON puts names and strings in plain double quotes",
    r"(True|False|None)\b": "JSON spells these true, false and null",
    r"\.\.": 'a range goes in double quotes, as in "1..5"',
}
_BAD_ESCAPE = "a backslash in a string must start an escape; write \\\\ for a backslash itself"
# An error means the same as the example of which the parser says the same.
_BY_EXAMPLE = {
    "[,": "expected a value",
    "{,": "expected a key in double quotes",
    "[1 1": "expected a comma or a closing bracket",
    '{"a" 1': "expected a colon after the key",
    '"a': "this string has no closing quote",
    '"\t"': "a string must end on its line, and cannot hold a raw tab",
    r'"\x"': _BAD_ESCAPE,
    r'"\uxxxx"': _BAD_ESCAPE,
}
# Each sort of JSON value has a Python type, and msgspec has descriptions of the types that take it.
_SORTS: dict[str, tuple[type, ...]] = {
    "an integer": (int, inspect.IntType),
    "a decimal number": (float, inspect.FloatType),
    "a string": (str, inspect.StrType),
    "a Boolean": (bool, inspect.BoolType),
    "a list": (list, inspect.ListType, inspect.TupleType, inspect.NamedTupleType),
    "an object": (dict, inspect.DictType, inspect.StructType, inspect.DataclassType),
    "null": (type(None), inspect.NoneType),
}
_SORT_OF = {each: sort for sort, types in _SORTS.items() for each in types}


@contextmanager
def parsing(name: str, place: str, start: int | None = None) -> Iterator[None]:
    """Around the parsing of the value at `place` in the file `name`, which starts at the offset `start`."""
    try:
        yield
    except json.JSONDecodeError as error:
        raise _syntax_error(error, error.pos if start is None else start, name) from None
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    except ValueError:
        limit = sys.get_int_max_str_digits()
        raise InputError(f"{place}: a number is longer than the limit of {limit} digits") from None


def _said_of(example: str) -> str:
    try:
        return str(json.loads(example))
    except json.JSONDecodeError as error:
        return error.msg


def _syntax_error(error: json.JSONDecodeError, start: int, name: str) -> InputError:
    text, at = error.doc, error.pos
    # Before Python 3.13 the parser stops at the bracket that follows a trailing comma, and not at the comma.
    comma = len(text[:at].rstrip()) - 1 if text.startswith(("]", "}"), at) else at
    if _TRAILING_COMMA.match(text, comma):
        at, cause = comma, "JSON allows no comma after the last item, so remove this one"
    elif at == start and text.startswith(",", at):
        cause = "the values of a file follow each other with no comma between them"
    elif at >= len(text):
        cause = "the file ends before the value is complete"
    else:
        by_text = (words for pattern, words in _BY_TEXT.items() if re.compile(pattern).match(text, at))
        by_example = (words for example, words in _BY_EXAMPLE.items() if _said_of(example) == error.msg)
        cause = next(by_text, None) or next(by_example, error.msg)
    if at < len(text):
        cause += "; found " + excerpt(text[at : at + 20].partition("\n")[0])
    first_line, line = (text.count("\n", 0, offset) + 1 for offset in (start, at))
    if line != first_line:
        cause += f" (in the value that starts on line {first_line})"
    column = at - text.rfind("\n", 0, at)
    return InputError(f"{name}, line {line}, column {column}: not valid JSON: {cause}")


def misfits(value: Any, kind: inspect.Type, place: str = "") -> Iterator[str]:
    """Each way in which `value` is not of the type `kind`. It is asked once msgspec has refused the value."""
    at = f"{place}: " if place else ""
    options = {_sort_of(each): each for each in reversed(_options(kind))}
    if None in options:
        return  # It may be anything.
    got = "a list" if isinstance(value, tuple | set | frozenset) else _sort_of(value)
    match options.get(got, options.get("a decimal number") if type(value) is int else None):
        case None:
            wanted = " or ".join(sort for sort in _SORTS if sort in options)
            yield f"{at}expected {wanted}, got {got or f'a {type(value).__name__}'}"
        case inspect.LiteralType(values=values) if value not in values:
            yield f"{at}{unknown('value', str(value), map(str, values))}"
        case inspect.IntType(ge=int(low), le=int(high)) if not low <= value <= high:
            yield f"{at}expected an integer from {low:,} to {high:,}"
        case inspect.ListType(item_type=item_type):
            takes_any_integer = inspect.IntType() in _options(item_type)  # A list may have millions.
            for i, item in enumerate(value):
                if not (takes_any_integer and type(item) is int):
                    yield from misfits(item, item_type, f"{place}[{i}]")
        case inspect.TupleType() | inspect.NamedTupleType() as row:
            types = row.item_types if isinstance(row, inspect.TupleType) else [x.type for x in row.fields]
            if len(value) != len(types):
                yield f"{at}expected a list of {len(types)} items"
            for i, (item, item_type) in enumerate(zip(value, types, strict=False)):
                yield from misfits(item, item_type, f"{place}[{i}]")
        case inspect.DictType(value_type=item_type):
            for key, item in value.items():
                yield from misfits(item, item_type, f"{place}[{excerpt(key)}]")
        case inspect.StructType() | inspect.DataclassType() as record:
            fields = _keys_in(record)
            for key, item in value.items():
                if key in fields:
                    yield from misfits(item, fields[key], f"{place}.{key}" if place else key)
                elif isinstance(record, inspect.StructType) and record.forbid_unknown_fields:
                    yield at + _unknown_key(str(key), fields)
            missing = (x.encode_name for x in record.fields if x.required and x.encode_name not in value)
            yield from (f"{at}missing key `{key}`" for key in missing)


def _options(kind: inspect.Type) -> list[inspect.Type]:
    if isinstance(kind, inspect.UnionType):
        return [option for each in kind.types for option in _options(each)]
    return _options(kind.type) if isinstance(kind, inspect.Metadata) else [kind]


def _sort_of(thing: object) -> str | None:
    """For a value, or for the description of a type."""
    return _SORT_OF.get(type(thing.values[0] if isinstance(thing, inspect.LiteralType) else thing))


def _unknown_key(key: str, fields: dict[str, inspect.Type]) -> str:
    for name, inner in fields.items():
        if key in _keys_in(inner):
            return f"unknown key {excerpt(key)} here; it belongs inside `{name}`"
    return str(unknown("key", key, fields))


def _keys_in(kind: inspect.Type) -> dict[str, inspect.Type]:
    """The keys of an object of this type, or of the objects that a list of this type holds."""
    for each in _options(kind):
        if isinstance(each, inspect.StructType | inspect.DataclassType):
            return {field.encode_name: field.type for field in each.fields}
        if isinstance(each, inspect.ListType):
            return _keys_in(each.item_type)
    return {}

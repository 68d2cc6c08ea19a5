"""Printing a parsed FlatZinc model in either form, with one item a line."""

import json
from collections.abc import Callable
from functools import lru_cache
from math import inf
from typing import Any

from propagators.formats.flatzinc.converting import for_json, for_text
from propagators.formats.flatzinc.syntax import (
    Access,
    Call,
    ConstraintItem,
    Declaration,
    DeclaredType,
    Expression,
    Model,
    Text,
)
from propagators.model.intervals import Intervals

# The specification has no unions, so a set with gaps is listed unless its intervals are wider than this.
_WIDEST_LISTED = 1_000_000
_EMPTY = {"int": "1..0", "float": "1.0..0.0", "bool": "true..false"}
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t"})
_FLAGS = {"var_is_introduced": "introduced", "is_defined_var": "defined"}
_string = json.JSONEncoder().encode


def _number(given: float) -> str:
    if type(given) is bool:
        return "true" if given else "false"
    return repr(given) if abs(given) != inf else "infinity" if given > 0 else "-infinity"


def _name(given: str) -> str:
    """The JSON form has no quotes around a name that needs them."""
    return given if (given.isidentifier() and given.isascii()) or given[:1] == "'" else f"'{given}'"


@lru_cache(maxsize=4096)
def _set(given: Intervals) -> str:
    base, ends = given
    if not ends:
        return "{}" if base == "int" else _EMPTY[base]
    if base == "bool":
        return "{" + ",".join(_number(bool(each)) for each in given.members()) + "}"
    if len(ends) > 1 and base == "int" and given.size - len(ends) <= _WIDEST_LISTED:
        return "{" + ",".join(map(str, given.members())) + "}"
    if len(ends) > 1 and all(low == high for low, high in ends):
        return "{" + ",".join(_number(low) for low, _ in ends) + "}"
    return " union ".join(f"{_number(low)}..{_number(high)}" for low, high in ends)


def _range(given: Intervals) -> str:
    return _set(given) if given.ends else _EMPTY[given.base]


def _call(given: Call) -> str:
    if given.name == "output_array" and len(given.arguments) == 1 and type(given.arguments[0]) is list:
        indices = (_range(x) if type(x) is Intervals else _expression(x) for x in given.arguments[0])
        return f"output_array([{','.join(indices)}])"
    return f"{_name(given.name)}({_listed(given.arguments)})"


def _listed(items: list[Expression]) -> str:
    return ",".join([_TEXT[type(each)](each) for each in items])


def _expression(given: Expression) -> str:
    return _TEXT[type(given)](given)


_TEXT: dict[type, Callable[[Any], str]] = {
    str: _name,
    int: str,
    bool: _number,
    float: _number,
    Intervals: _set,
    Call: _call,
    list: lambda given: f"[{_listed(given)}]",
    Text: lambda given: f'"{given.text.translate(_ESCAPES)}"',
    Access: lambda given: f"{_name(given.name)}[{given.at}]",
    type(None): lambda _: "<>",
}


def _annotations(given: list[Expression]) -> str:
    return "".join([f" :: {_expression(each)}" for each in given]) if given else ""


@lru_cache(maxsize=4096)
def _type(given: DeclaredType) -> str:
    base, is_variable, values, length = given
    if base == "set":
        item = f"set of {'int' if values is None else _set(values)}"
    else:
        item = str(base) if values is None else _range(values)
    return f"{'' if length is None else f'array [1..{length}] of '}{'var ' if is_variable else ''}{item}"


def _declaration(item: Declaration) -> str:
    value = "" if item.value is None else f" = {_expression(item.value)}"
    return f"{_type(item.type)}: {_name(item.name)}{_annotations(item.annotations)}{value};"


def call_text(item: ConstraintItem) -> str:
    """`name(arguments)`, with no annotations."""
    return f"{_name(item.name)}({_listed(item.arguments)})"


def text_of(model: Model) -> str:
    """The text form. A model from the JSON form gets types for its arrays, and predicates."""
    predicates, declarations, constraints, solve, _ = for_text(model, _name)
    objective = "" if solve.method == "satisfy" else f" {_expression(solve.objective)}"
    lines = [
        *predicates.values(),
        *map(_declaration, declarations),
        *[f"constraint {call_text(each)}{_annotations(each.annotations)};" for each in constraints],
        f"solve{_annotations(solve.annotations)} {solve.method}{objective};\n",
    ]
    return "\n".join(lines)


def _json_name(given: str) -> str:
    return f'"{given}"' if given.isidentifier() else _string(given[1:-1] if given[:1] == "'" else given)


def _json_ranges(given: Intervals) -> str:
    return "[" + ", ".join(f"[{_number(low)}, {_number(high)}]" for low, high in given.ends) + "]"


def _json(given: Expression) -> str:
    return _JSON[type(given)](given)


_JSON: dict[type, Callable[[Any], str]] = {
    **_TEXT,
    str: _json_name,
    Intervals: lambda given: f'{{"set": {_json_ranges(given)}}}',
    Call: lambda given: f'{{"id": {_json_name(given.name)}, "args": {_json(given.arguments)}}}',
    list: lambda given: f"[{', '.join([_JSON[type(each)](each) for each in given])}]",
    Text: lambda given: f'{{"string": {_string(given.text)}}}',
    type(None): lambda _: '"<>"',
}


def _json_annotations(given: list[Expression]) -> str:
    return f', "ann": {_json(given)}' if given else ""


def _json_declaration(item: Declaration) -> str:
    base, _, values, length = item.type
    if length is not None:
        fields = f'"a": {_json(item.value)}'
    else:
        fields = f'"type": "{"set of int" if base == "set" else base}"'
        fields += "" if values is None else f', "domain": {_json_ranges(values)}'
        fields += "" if item.value is None else f', "rhs": {_json(item.value)}'
    others = []
    for each in item.annotations:
        if type(each) is str and each in _FLAGS:
            fields += "" if f'"{_FLAGS[each]}": true' in fields else f', "{_FLAGS[each]}": true'
        elif (each.name if type(each) is Call else each) not in ("output_var", "output_array"):
            others.append(each)
    return f"{_json_name(item.name)}: {{{fields}{_json_annotations(others)}}}"


def _json_constraint(item: ConstraintItem) -> str:
    defines, others = "", []
    for each in item.annotations:
        is_definition = type(each) is Call and each.name == "defines_var" and not defines
        if is_definition and list(map(type, each.arguments)) == [str]:
            defines = f', "defines": {_json_name(each.arguments[0])}'
        else:
            others.append(each)
    call = f'"id": {_json_name(item.name)}, "args": {_json(item.arguments)}'
    return f"{{{call}{_json_annotations(others)}{defines}}}"


def json_of(model: Model) -> str:
    """The JSON form. A model from the text form loses its predicates, and its parameters are put in place."""
    _, declarations, constraints, solve, _ = for_json(model)

    def section(lines: list[str]) -> str:
        return "\n    " + ",\n    ".join(lines) + "\n  " if lines else ""

    variables = section([_json_declaration(each) for each in declarations if each.type.length is None])
    arrays = section([_json_declaration(each) for each in declarations if each.type.length is not None])
    objective = "" if solve.method == "satisfy" else f', "objective": {_json(solve.objective)}'
    return (
        f'{{\n  "variables": {{{variables}}},\n  "arrays": {{{arrays}}},\n'
        f'  "constraints": [{section(list(map(_json_constraint, constraints)))}],\n'
        f'  "output": {_json([each.name for each in declarations if each.is_output])},\n'
        f'  "solve": {{"method": "{solve.method}"{objective}{_json_annotations(solve.annotations)}}},\n'
        '  "version": "1.0"\n}\n'
    )

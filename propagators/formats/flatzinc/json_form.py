"""FlatZinc's JSON form, which MiniZinc writes from version 2.8 on.

What it says with keys, such as `output` and `defines`, becomes the annotation that the text form has.
"""

import json
import re
from collections import defaultdict
from collections.abc import Callable
from typing import Any, Literal, TypeVar

from msgspec import Struct

from propagators.formats.flatzinc import syntax
from propagators.formats.flatzinc.syntax import MAX_DEPTH, Declaration, DeclaredType, Expression
from propagators.formats.json_errors import parsing
from propagators.formats.jsontext import shaped, without_repeats
from propagators.model.errors import InputError, excerpt, expected, located
from propagators.model.intervals import Intervals

T = TypeVar("T")

_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_BRACKET = re.compile(rf'(?:[^"\[\]{{}}]++|{_STRING})*+([\[\]{{}}]|\Z)')
_SHALLOW = _STRING
for _ in range(6):  # levels; an item that is nested no deeper is passed over in one match
    _SHALLOW = rf'{_STRING}|[\[{{](?:[^"\[\]{{}}]++|{_SHALLOW})*+[\]}}]'
_INSIDE = re.compile(rf'(?:[^"\[\]{{}}]++|{_SHALLOW})*+')
_LAST_KEY = re.compile(r'"(\w+)"\s*:\s*[\[{]$')
_STRING_OR_INFINITY = re.compile(rf"({_STRING})|infinity")


class _Declared(Struct, kw_only=True):
    ann: list[Any] = []
    introduced: bool = False
    defined: bool = False


class _Variable(_Declared):
    type: Literal["bool", "int", "float", "set of int"]
    domain: list[Any] | None = None
    rhs: Any = None  # an alias or a constant, in MiniZinc 2.8 and 2.9


class _Array(_Declared):
    a: list[Any]


class _Constraint(Struct):
    id: str
    args: list[Any]
    ann: list[Any] = []
    defines: str | None = None


class _Solve(Struct):
    method: Literal["satisfy", "minimize", "maximize"]
    objective: Any = None
    ann: list[Any] = []


class _Model(Struct):
    variables: dict[str, dict[str, Any]]
    constraints: list[dict[str, Any]]
    solve: dict[str, Any]
    arrays: dict[str, dict[str, Any]] = {}
    output: list[str] = []


def _lines(text: str, name: str) -> defaultdict[str, list[int]]:
    """For each key of the model, the line where its value opens, and then that of each of its items."""
    lines, key, depth, line, counted = defaultdict(list), "", 0, 1, 0
    at = 0
    while (bracket := _BRACKET.match(text, at)) and bracket[1]:
        at = bracket.end()
        if bracket[1] not in ("[", "{"):
            depth -= 1
            continue
        depth += 1
        if depth <= 3 or depth > MAX_DEPTH:
            line += text.count("\n", counted, counted := bracket.end())
            if depth > MAX_DEPTH:
                raise InputError(f"{name}, line {line}: {syntax.TOO_DEEP}")
            if depth <= 2:
                key = found[1] if (found := _LAST_KEY.search(bracket[0])) else ""
            lines[key].append(line)
            if depth == 3 and (inside := _INSIDE.match(text, at)):
                at = inside.end()
    return lines


def _intervals(given: Any) -> Intervals:
    for pair in given if isinstance(given, list) else [given]:
        is_pair = isinstance(pair, list) and len(pair) == 2
        if not is_pair or not all(isinstance(end, int | float) and end == end for end in pair):
            raise expected("a list of ranges, such as [[1, 3], [5, 5]]", given)
    return Intervals.of(map(tuple, given))


def _real(number: float) -> float:
    return float(str(+number))  # An integer that no float can hold becomes infinite.


def _type(given: _Variable) -> DeclaredType:
    base, values = given.type.split()[0], None if given.domain is None else _intervals(given.domain)
    if values is not None and values.base == "float" != base:
        raise expected("a domain of integers", given.domain)
    if given.domain and base == "float":
        values = Intervals.of((_real(low), _real(high)) for low, high in given.domain)
    return DeclaredType(base, True, values)


def _expression(given: Any) -> Expression:
    if isinstance(given, list):
        return [item if type(item) is str else _expression(item) for item in given]
    if not isinstance(given, dict):
        return None if given == "<>" else given
    if "set" in given:
        return _intervals(given["set"])
    if isinstance(given.get("string"), str):
        return syntax.Text(given["string"])
    if isinstance(given.get("id"), str) and isinstance(given.get("args"), list):
        return syntax.Call(given["id"], _expression(given["args"]))
    raise expected("a set, a string or an annotation", given)


def _annotations(given: _Declared, output: Expression) -> list[Expression]:
    marks = (given.introduced and "var_is_introduced", given.defined and "is_defined_var", output)
    return [*filter(None, marks), *_expression(given.ann)]


def parse_json(text: str, name: str) -> syntax.Model:
    lines = _lines(text, name)
    if "infinity" in text:  # MiniZinc writes this word bare, which is not JSON.
        text = _STRING_OR_INFINITY.sub(lambda found: found[1] or "Infinity", text)
    with parsing(name, name):
        document = json.loads(text, object_pairs_hook=without_repeats, strict=False)
    with located(name):
        model = shaped(document, _Model)
        if missing := [x for x in model.output if x not in model.variables and x not in model.arrays]:
            raise InputError(f"output: {excerpt(missing[0])} is not declared")
    printed, types = set(model.output), dict[str, DeclaredType]()

    def variable(line: int, key: str) -> Declaration:
        given = shaped(model.variables[key], _Variable)
        if (written := f"{given.type}{given.domain}") not in types:
            types[written] = _type(given)
        annotations = _annotations(given, key in printed and "output_var")
        return Declaration(line, key, types[written], _expression(given.rhs), annotations)

    def array(line: int, key: str) -> Declaration:
        given = shaped(model.arrays[key], _Array)
        output = key in printed and syntax.Call("output_array", [[Intervals.of([(1, len(given.a))])]])
        type = DeclaredType(None, True, None, len(given.a))
        return Declaration(line, key, type, _expression(given.a), _annotations(given, output))

    def constraint(line: int, item: object) -> syntax.ConstraintItem:
        given = shaped(item, _Constraint)
        defines = [syntax.Call("defines_var", [given.defines])] if given.defines else []
        arguments, annotations = _expression(given.args), _expression(given.ann)
        return syntax.ConstraintItem(line, given.id, arguments, defines + annotations)

    def solve(line: int, item: object) -> syntax.Solve:
        given = shaped(item, _Solve)
        if given.objective is None and given.method != "satisfy":
            raise InputError(f"there is no objective to {given.method}")
        return syntax.Solve(line, given.method, _expression(given.objective), _expression(given.ann))

    def section(read: Callable[[int, Any], T], items: Any, starts: list[int]) -> list[T]:
        found = []
        for i, item in enumerate(items):
            line = starts[i] if i < len(starts) else 1  # A key that is written with escapes has no lines.
            try:
                found.append(read(line, item))
            except InputError as error:
                raise InputError(f"{name}, line {line}: {error}") from None
        return found

    variables = section(variable, model.variables, lines["variables"][1:])
    arrays = section(array, model.arrays, lines["arrays"][1:])
    constraints = section(constraint, model.constraints, lines["constraints"][1:])
    [goal] = section(solve, [model.solve], lines["solve"])
    return syntax.Model({}, variables + arrays, constraints, goal, is_json=True)

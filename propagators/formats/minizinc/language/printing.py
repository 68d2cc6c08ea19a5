"""Writing a tree as MiniZinc, one item a line, with the brackets that any release from 2.6 on needs."""

import re
from collections.abc import Iterable
from math import inf

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.tokens import (
    IDENTIFIER,
    INVERSE,
    KEYWORDS,
    LEVELS,
    RANGES,
    UNCHAINED,
)
from propagators.formats.minizinc.language.tree import Call, Collection, Const, Keyed, Node, Program

_ATOM = LEVELS["::"] + 1
_SIGNED = LEVELS["*"] + 0.5  # Releases differ on whether a sign binds tighter than `^`.
_PLAIN = re.compile(rf"{IDENTIFIER}(?:{INVERSE})?|_")
_ESCAPES = {
    **{code: f"\\x{code % 256:02x}" for code in (*range(32), *range(0xDC80, 0xDD00))},
    **str.maketrans({"\n": "\\n", "\t": "\\t", '"': '\\"', "\\": "\\\\"}),
}


def text_of(program: Program) -> str:
    return "".join(f"{shown(item)};\n" for item in program)


def quoted(name: str) -> str:
    return name if _PLAIN.fullmatch(name) and name not in KEYWORDS else f"'{name}'"


def _listed(nodes: Iterable[Node]) -> str:
    return ", ".join(map(shown, nodes))


def _after(words: str, node: Node | None, least: float = 0) -> str:
    return "" if node is None else words + shown(node, least)


def _notes(annotations: Iterable[Node]) -> str:
    return "".join(" :: " + ("output" if a == tree.Name("output") else shown(a, _ATOM)) for a in annotations)


def _level(node: Node) -> float:
    match node:
        case Call(name, (_, _)) if name in LEVELS:
            return LEVELS[name]
        case Call("not", (_,)):
            return LEVELS["^"] + 0.5
        case Call("+" | "-", (_,)):
            return _SIGNED
        case Const(int() | float() as value) if value < 0:
            return _SIGNED
        case tree.Annotated():
            return LEVELS["::"]
        case tree.Let():
            return 0
    return _ATOM


def _call(name: str, args: tuple[Node, ...]) -> str:
    match args:
        case left, right if name in LEVELS:
            level = LEVELS[name]
            # `intersect` once had the level of `union`, so it needs brackets on the right of that.
            after = LEVELS["intersect"] if level == LEVELS["union"] else level
            sign = name if name in RANGES else f" {name} "
            return shown(left, level + (level in UNCHAINED)) + sign + shown(right, after + 0.25)
        case (only,) if name in ("not", "+", "-"):
            return name + " " * (name == "not") + shown(only, _ATOM)
        case (only,) if name.strip("o") in RANGES:
            end = shown(only, _ATOM)
            return f"({name[1:]}{end})" if name[0] == "o" else f"({end}{name[:-1]})"
        case () if name in RANGES:
            return name
        case (tree.Comprehension("array", body, generators),) if not isinstance(body, Keyed):
            return f"{quoted(name)}({_listed(generators)})({shown(body)})"
    return f"{quoted(name)}({_listed(args)})"


def _const(value: object) -> str:
    if isinstance(value, str):
        return f'"{value.translate(_ESCAPES)}"'
    if value is None:
        return "<>"
    return str(value).replace("inf", "infinity") if value in (inf, -inf) else str(value).lower()


def _rows(matrix: Node) -> str:
    assert isinstance(matrix, Collection)
    return " | ".join(shown(row)[1:-1] for row in matrix.items)


def _collection(kind: str, items: tuple[Node, ...]) -> str:
    match kind:
        case "matrix":
            return f"[| {_rows(Collection('matrix', items))} |]"
        case "cube":
            return f"[| {', '.join(f'| {_rows(layer)} |' for layer in items)} |]"
        case "string":
            parts = (f"\\({text})" if i % 2 else text[1:-1] for i, text in enumerate(map(shown, items)))
            return f'"{"".join(parts)}"'
        case "tuple" | "record":
            return f"({_listed(items)}{',' * (kind == 'tuple' and len(items) == 1)})"
    return f"{{{_listed(items)}}}" if kind == "set" else f"[{_listed(items)}]"


def _type(type: tree.Type) -> str:
    match base := type.base:
        case Collection("tuple" | "record" as kind, fields):
            base = f"{kind}({_listed(fields)})"
        case Node():
            base = shown(base, LEVELS["union"])
    array = "list of" if type.indices == (tree.Type("list"),) else f"array[{_listed(type.indices)}] of"
    sets = f"set({shown(type.size)}) of" if type.size else "set of"
    words = array * bool(type.indices), type.inst, "opt" * type.is_opt, sets * type.is_set, base
    return " ".join(filter(None, words))


def _item(item: Node) -> str:
    match item:
        case tree.Declaration(type, name, value, notes):
            head = shown(type) + ("" if type.base in ("enum", "type") else ":")
            return f"{head} {quoted(name)}{_notes(notes)}{_after(' = ', value)}" if name else shown(type)
        case tree.Constraint(value, label):
            return f"constraint{_after(' :: ', label)} {shown(value)}"
        case tree.Assignment(name, value):
            return f"{quoted(name)} = {shown(value)}"
        case tree.Function(kind, name, parameters, body, result, notes, captures):
            head = f"{kind} {shown(result)}:" if result else kind
            listed = f"({_listed(parameters)})" if parameters or kind != "annotation" else ""
            listed += f" ann: {quoted(captures)}" if captures else ""
            return f"{head} {quoted(name)}{listed}{_notes(notes)}{_after(' = ', body)}"
        case tree.Solve(goal, objective, notes):
            return f"solve{_notes(notes)} {goal}{_after(' ', objective)}"
        case tree.Output(value, section):
            is_bare = isinstance(section, Const | Collection | None)
            return f"output{_after(' :: ', section, 0 if is_bare else inf)} {shown(value)}"
        case tree.Include(file):
            return f"include {_const(file)}"
    assert isinstance(item, tree.Raw)
    return item.text


def shown(node: Node, least: float = 0) -> str:
    """The text of any node, in brackets if it binds looser than `least`. An item has no semicolon."""
    if least and _level(node) < least:
        return f"({shown(node)})"
    match node:
        case Const(value):
            return _const(value)
        case tree.Name(name):
            return quoted(name)
        case Call(name, args):
            return _call(name, args)
        case tree.Index(array, indices):
            return f"{shown(array, _ATOM)}[{_listed(indices)}]"
        case tree.Field(owner, name):
            return f"{shown(owner, _ATOM)}.{name if name.isdigit() else quoted(name)}"
        case Keyed(key, value):
            return f"{shown(key)}: {shown(value)}"
        case Collection(kind, items):
            return _collection(kind, items)
        case tree.Generator(names, source, where, assigns):
            head = f"{', '.join(map(quoted, names))} {'=' if assigns else 'in'}"
            return f"{head} {shown(source, LEVELS['union'])}{_after(' where ', where)}"
        case tree.Comprehension(kind, body, generators):
            inside = f"{shown(body)} | {_listed(generators)}"
            return f"{{{inside}}}" if kind == "set" else f"[{inside}]"
        case tree.If(conditions, results, otherwise):
            arms = (f"{shown(c)} then {shown(r)}" for c, r in zip(conditions, results, strict=True))
            return f"if {' elseif '.join(arms)}{_after(' else ', otherwise)} endif"
        case tree.Let(declared, body):
            return f"let {{ {'; '.join(map(shown, declared))} }} in {shown(body)}"
        case tree.Annotated(value, notes):
            return shown(value, _ATOM) + _notes(notes)
        case tree.Type():
            return _type(node)
    return _item(node)

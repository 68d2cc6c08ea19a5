"""Cuts of a MiniZinc program that take whole items away. Each leaves a valid program valid."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from propagators.formats.minizinc.language import signatures, tree
from propagators.formats.minizinc.language.scopes import free_names, rewritten
from propagators.formats.minizinc.language.tokens import IDENTIFIER, INVERSE
from propagators.formats.minizinc.language.tree import Declaration, Include, Item, Node, Program
from propagators.formats.minizinc.language.validity import names_given_by
from propagators.formats.minizinc.model import is_pin


def is_variable(item: Node) -> bool:
    return isinstance(item, Declaration) and item.type.inst != ""


def _is_raw(item: Item, word: str) -> bool:
    return isinstance(item, tree.Raw) and re.match(rf"{word}\b", item.text) is not None


def constraints(program: Program) -> list[int]:
    """The places of the constraints, and of the variables that have definitions."""
    return [
        at
        for at, item in enumerate(program)
        if (isinstance(item, tree.Constraint) and not is_pin(item))
        or (isinstance(item, Declaration) and is_variable(item) and item.value is not None)
        or _is_raw(item, "constraint")
    ]


def without(program: Program, gone: Collection[int], spared: Collection[str]) -> Program:
    """A variable that is still needed loses only its definition, and keeps that too if it has no bounds."""
    needed = needed_by(program, [at for at in _roots(program, spared) if at not in gone])
    kept: list[Item] = []
    for at, item in enumerate(program):
        if at in gone and at in needed and isinstance(item, Declaration):
            types = (item.type, *item.type.indices)
            is_bounded = all(
                isinstance(x, tree.Type) and (isinstance(x.base, Node) or x.base == "bool") for x in types
            )
            kept.append(replace(item, value=None) if is_bounded else item)
        elif at not in gone:
            kept.append(item)
    return pruned(tuple(kept), spared)


def without_output(program: Program) -> Program:
    return tuple(
        each for each in program if not isinstance(each, tree.Output) and not _is_raw(each, "output")
    )


def without_objective(program: Program) -> Program:
    return tuple(
        replace(x, goal="satisfy", objective=None) if isinstance(x, tree.Solve) else x for x in program
    )


def without_annotations(program: Program) -> Program:
    """Those of a function stay, since they may be what makes it valid."""

    def rule(node: Node) -> Node:
        match node:
            case tree.Annotated(value):
                return value
            case tree.Constraint():
                return replace(node, label=None)
            case Declaration() | tree.Solve() if tree.Name("output_only") not in node.annotations:
                return replace(node, annotations=())
        return node

    return tuple(tree.Solve() if _is_raw(each, "solve") else rewritten(each, rule) for each in program)


def mentioned(item: Item) -> set[str]:
    if isinstance(item, tree.Raw):
        return {each.strip("'") for each in re.findall(rf"{IDENTIFIER}|'[^']+'", item.text)}
    names = {name.removesuffix(INVERSE) for name in free_names(item)}
    return names | {item.name} if isinstance(item, tree.Assignment) else names


def _roots(program: Program, spared: Collection[str] = ()) -> Iterator[int]:
    yield from (at for at, item in enumerate(program) if any(name in spared for name in names_given_by(item)))
    yield from constraints(program)
    yield from (
        at for at, x in enumerate(program) if not isinstance(x, Declaration | tree.Function | Include)
    )


def needed_by(program: Program, roots: Sequence[int]) -> set[int]:
    givers: dict[str, list[int]] = {}
    for at, item in enumerate(program):
        for name in names_given_by(item):
            givers.setdefault(name, []).append(at)
    found, waiting = set(roots), list(roots)
    while waiting:
        new = {at for name in mentioned(program[waiting.pop()]) for at in givers.get(name, ())} - found
        found |= new
        waiting += new
    return found


def unused(program: Program) -> list[str]:
    """The names of the declarations and functions that nothing needs."""
    needed = needed_by(program, list(_roots(program)))
    return [name for at, item in enumerate(program) if at not in needed for name in names_given_by(item)[:1]]


def pruned(program: Program, spared: Collection[str] = ()) -> Program:
    """Without the unused declarations, functions and files of globals, but for the `spared` names."""
    needed = needed_by(program, list(_roots(program, spared)))
    kept = tuple(item for at, item in enumerate(program) if at in needed or isinstance(item, Include))
    if (called := _globals_called(kept)) is None:
        return kept
    files = {file for name in called for file in signatures.files_with(name)}
    return tuple(x for x in kept if not isinstance(x, Include) or x.file in files or not _is_own_file(x))


def _is_own_file(item: Include) -> bool:
    return bool(signatures.global_forms(item.file.removesuffix(".mzn")))


def _globals_called(program: Program) -> list[str] | None:
    """None says that it may call something of which we do not know the file."""
    own = {name for each in program for name in names_given_by(each)}
    included = {each.file for each in program if isinstance(each, Include)}
    calls = {node.name for item in program for node in tree.walk(item) if isinstance(node, tree.Call)}
    known = {
        x for x in calls if signatures.global_forms(x) and included.intersection(signatures.files_with(x))
    }
    others = calls - known - own - {"anon_enum"}
    is_known = all(signatures.operations(each) or signatures.reflections(each) for each in others)
    return sorted(known) if is_known and not any(isinstance(each, tree.Raw) for each in program) else None


def with_own_files(program: Program) -> Program:
    """Each global comes from its own file, which compiles faster than all of them."""
    rest, called = [x for x in program if x != Include(signatures.ALL_GLOBALS)], _globals_called(program)
    if called is None or len(rest) == len(program):
        return program
    files = (Include(signatures.files_with(name)[0]) for name in called)
    return (*(each for each in files if each not in rest), *rest)

"""Cuts that keep a MiniZinc program's meaning, and spell out its enums, parameters, functions and arrays."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from math import prod

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.constants import (
    Constants,
    array_of,
    items_of,
    literal_of,
    value_of,
)
from propagators.formats.minizinc.language.scopes import (
    N,
    bound_names,
    free_names,
    fresh,
    rewritten,
    scoped,
    substituted,
)
from propagators.formats.minizinc.language.tree import Call, Const, Declaration, Name, Node, Program
from propagators.formats.minizinc.language.validity import names_given_by
from propagators.formats.minizinc.model import is_literal
from verify.engine.findings.models.minizinc_items import is_variable, mentioned

MOST_SPELT = (
    2000  # items of an array, or steps of a loop; more would make a model that is slow to compile and to cut
)

Cell = tuple[str, tuple[int, ...]]  # a variable, with its indices if it is in an array

# These only move the items of arrays, and those only measure arrays. "[]" is an access.
_MOVES = ("[]", "row", "col", "array1d", "array2d", "array3d", "reverse", "++")
_MEASURES = ("length", "index_set", "index_set_1of2", "index_set_2of2")


def taken_in(program: Program) -> set[str]:
    return {
        name for item in program for name in (*mentioned(item), *bound_names(item), *names_given_by(item))
    }


def folded(node: N, constants: Constants, bound: frozenset[str] = frozenset()) -> N:
    """Each constant expression in it becomes a literal, and each constant access to a literal an item."""
    if is_literal(node):
        return node
    parts = [folded(child, constants, bound.union(names)) for child, names in scoped(node)]
    new: Node = node.with_children(parts)
    match new:
        case tree.If((Const(bool(holds)), *conditions), (result, *results), otherwise):
            rest = (
                tree.If(tuple(conditions), tuple(results), otherwise) if results else otherwise or Const(True)
            )
            new = result if holds else folded(rest, constants, bound)
        case Name() | Call() | tree.Index() | tree.Comprehension() | tree.Let() if not is_literal(new):
            is_closed = bound.isdisjoint(free_names(new))
            value = constants.literal(new) if is_closed else None
            # The name of an array stays, since each use would otherwise get a copy of it.
            is_named_array = isinstance(new, Name) and value is not None and items_of(value) is not None
            new = new if is_named_array else value or _moved(new, constants, bound) or new
    return new  # type: ignore[return-value]


def _moved(node: Node, constants: Constants, bound: frozenset[str]) -> Node | None:
    """An operation on the shapes of arrays is worked out on numbers that stand for their items."""
    name = node.name if isinstance(node, Call) else "[]" if isinstance(node, tree.Index) else ""
    parts, items = tree.children(node), list[Node]()
    if name not in (*_MOVES, *_MEASURES) or not parts:
        return None
    for at in range(len(parts)) if name == "++" else [-1] if name.startswith("array") else [0]:
        shape, own = constants.shape(parts[at], bound), items_of(parts[at])
        if shape is None or (own is None and name not in _MEASURES):
            return None
        parts[at] = array_of(shape, [Const(len(items) + i) for i in range(prod(map(len, shape)))])
        items += own or ()
    numbered = node.with_children(parts)
    value = constants.literal(numbered) if bound.isdisjoint(free_names(numbered)) else None
    if value is None or name in _MEASURES:
        return value
    moved = [items[value_of(each)] for each in items_of(value) or [value] if isinstance(each, Const)]
    return moved[0] if isinstance(value, Const) else array_of(constants.shape(value) or [], moved)


def without_enums(program: Program, constants: Constants) -> Program:
    """An enum becomes a range, and its members become numbers."""
    values: dict[str, Node] = {}
    for item in program:
        if isinstance(item, Declaration) and item.type.base == "enum":
            found = {name: constants.literal(Name(name)) for name in names_given_by(item)}
            values |= {name: value for name, value in found.items() if value} if all(found.values()) else {}

    def rule(node: Node) -> Node:
        match node:
            case Call("to_enum", (_, number)):
                return number
            case Call("enum_next" | "enum_prev" as name, (*_, member)):
                return Call("+" if name == "enum_next" else "-", (member, Const(1)))
        return node

    kept = (each for each in program if not (isinstance(each, Declaration) and each.name in values))
    return tuple(rewritten(substituted(each, values), rule) for each in kept) if values else program


def conjunctions_split(program: Program) -> Program:
    def split(item: tree.Item) -> list[tree.Item]:
        match item:
            case tree.Constraint(
                Call("/\\", parts) | Call("forall", (tree.Collection("array", (_, *_) as parts),))
            ):
                return [each for part in parts for each in split(replace(item, value=part))]
        return [item]

    return tuple(each for item in program for each in split(item))


def parameters(program: Program) -> list[str]:
    return [
        x.name for x in program if isinstance(x, Declaration) and not is_variable(x) and x.type.base != "enum"
    ]


def with_values(program: Program, values: Mapping[str, Node], constants: Constants | None) -> Program:
    """The values take the place of the declarations. With `constants`, the program is folded too."""
    kept = tuple(each for each in program if not (isinstance(each, Declaration) and each.name in values))
    if constants is None:
        return tuple(substituted(each, values) for each in kept)
    once = (substituted(folded(each, constants), values) for each in kept)
    return tuple(folded(each, constants) for each in once)


def parameters_inlined(program: Program, names: Sequence[str], constants: Constants, folds: bool) -> Program:
    values = {name: constants.literal(Name(name)) for name in names}
    return with_values(program, {name: x for name, x in values.items() if x}, constants if folds else None)


def definitions(program: Program) -> list[Declaration]:
    return [each for each in program if isinstance(each, Declaration) and is_variable(each) and each.value]


def definition_inlined(program: Program, item: Declaration, constants: Constants) -> Program:
    """A variable that nothing mentions stays, as do the index sets of an array."""
    assert item.value is not None
    shape, items = constants.shape(Name(item.name)), items_of(item.value)
    value = array_of(shape, items) if shape and items else item.value
    is_used = any(item.name in mentioned(each) for each in program)
    return with_values(program, {item.name: value}, None) if is_used else program


def definition_posted(program: Program, item: Declaration) -> Program:
    assert item.value is not None
    posted = replace(item, value=None), tree.Constraint(Call("=", (Name(item.name), item.value)))
    return tuple(new for each in program for new in (posted if each is item else (each,)))


def functions(program: Program) -> list[str]:
    """Those that have one form, and a body that does not call itself."""
    defined = [each for each in program if isinstance(each, tree.Function)]
    names = [each.name for each in defined]
    return [x.name for x in defined if x.body and names.count(x.name) == 1 and x.name not in free_names(x)]


def functions_inlined(program: Program, names: Sequence[str]) -> Program:
    for name in names:
        (function,) = (each for each in program if isinstance(each, tree.Function) and each.name == name)
        if name not in free_names(function):  # Functions that call each other come to call themselves.
            program = tuple(_calls_inlined(each, function) for each in program if each is not function)
    return program


def _calls_inlined(item: N, function: tree.Function) -> N:
    def rule(node: Node) -> Node:
        if (
            function.body
            and isinstance(node, Call)
            and (node.name, len(node.arguments)) == (function.name, len(names))
        ):
            return substituted(function.body, dict(zip(names, node.arguments, strict=True)))
        return node

    names = [each.name for each in function.parameters]
    return rewritten(item, rule)


def steps_of(generators: Sequence[tree.Generator], constants: Constants) -> list[dict[str, Node]] | None:
    """The values of their names at each step, if those are constant and few."""
    steps: list[dict[str, Node]] = [{}]
    for generator in generators:
        longer: list[dict[str, Node]] = []
        for step in steps:
            source = folded(substituted(generator.source, step), constants)
            members = [source] if generator.assigns else _members(source, constants)
            if members is None or len(longer) + len(members) ** len(generator.names) > MOST_SPELT:
                return None
            for values in product(members, repeat=len(generator.names)):
                new = step | dict(zip(generator.names, values, strict=True))
                test = constants.literal(substituted(generator.where or Const(True), new))
                if test is None:
                    return None
                longer += [new] if test == Const(True) else []
        steps = longer
    return steps


def _members(source: Node, constants: Constants) -> Sequence[Node] | None:
    numbers = constants.members(source)
    return items_of(source) if numbers is None else list(map(literal_of, numbers))


def cells_of(item: Declaration, constants: Constants) -> list[Cell]:
    """An array that is too large, or of whose shape we are not sure, has none."""
    shape = constants.shape(Name(item.name)) if item.type.indices else []
    if shape is None or prod(map(len, shape)) > MOST_SPELT:
        return []
    return [(item.name, indices) for indices in product(*shape)]


def arrays(program: Program) -> list[str]:
    return [
        x.name
        for x in program
        if isinstance(x, Declaration) and is_variable(x) and x.type.indices and not x.value
    ]


def arrays_split(
    program: Program, names: Collection[str], constants: Constants
) -> tuple[Program, dict[str, Cell]]:
    """Each item becomes a variable of its own. The cell that each of those stands for comes back too."""
    taken, cells, values = taken_in(program), dict[str, Cell](), dict[str, Node]()
    singles: dict[Node, Node] = {}

    def declared(item: Declaration) -> Iterator[Declaration]:
        own = []
        for cell in cells_of(item, constants):
            name = fresh(["_".join([item.name, *map(str, cell[1])]).replace("-", "m")], taken)
            taken.add(name)
            own.append(Name(name))
            cells[name], singles[tree.Index(Name(item.name), tuple(map(Const, cell[1])))] = cell, Name(name)
            yield replace(item, name=name, type=replace(item.type, indices=()))
        if own:
            values[item.name] = array_of(constants.shape(Name(item.name)) or [], own)
        else:
            yield item

    def rule(node: Node) -> Node:
        return singles.get(node, node) if isinstance(node, tree.Index) else node

    split = [
        x
        for each in program
        for x in (declared(each) if isinstance(each, Declaration) and each.name in names else [each])
    ]
    direct = (each if bound_names(each) & values.keys() else rewritten(each, rule) for each in split)
    return tuple(substituted(each, values) for each in direct), cells

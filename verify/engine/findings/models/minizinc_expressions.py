"""Cuts that put a smaller expression in the place of one, and cuts of the lists inside an expression."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import islice
from typing import Any, NamedTuple, cast

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.bounds import possible
from propagators.formats.minizinc.language.constants import (
    Constants,
    array_of,
    items_of,
    literal_of,
    value_of,
)
from propagators.formats.minizinc.language.scopes import free_names, fresh, substituted
from propagators.formats.minizinc.language.sorts import Sort, fits
from propagators.formats.minizinc.language.tree import Call, Const, Declaration, Name, Node, children, walk
from propagators.formats.minizinc.language.types import Site
from propagators.formats.minizinc.language.validity import Typed
from propagators.formats.minizinc.model import is_literal
from verify.engine.findings.models.minizinc_pins import free_variables, unpinned
from verify.engine.findings.models.minizinc_spelling import folded, steps_of, taken_in

MOST_DESCENDANTS = 6  # that are tried in the place of an expression; deeper ones get their turn as it shrinks
MOST_CHOICES = 2  # of the variables, or of the values of a generator, that are tried in one place

_SIMPLER = {
    **dict.fromkeys(("!=", "<", "<=", ">", ">=", "subset", "superset"), "="),
    **dict.fromkeys(("\\/", "->", "<-", "xor", "/\\", "="), "<->"),
    **dict.fromkeys(("intersect", "diff", "symdiff"), "union"),
    **dict.fromkeys(("-", "*", "div", "mod"), "+"),
}
_MIRRORS = {"superset": "subset", ">": "<", ">=": "<"}


class Swap(NamedTuple):
    """The `new` expression may need a `variable`, which has this `value` in the solution. None is unknown."""

    new: Node
    variable: Declaration | None = None
    value: Any = None
    is_exact: bool = False  # whether it means just what the old one did


def parts_of(node: Node) -> range:
    """The positions in a chain of one operator, in a list, or in the parallel arrays of a call."""
    match node:
        case Call("/\\" | "\\/" | "+" as name, (_, _)):
            return range(len(_chain(node, name)))
        case tree.Collection("array", parts) | tree.Let(parts) | tree.Solve(annotations=parts):
            return range(len(parts))
        case tree.Collection("set", parts) if not is_literal(node):
            return range(len(parts))
        case Call("array1d", (_, tree.Collection("array", parts))):
            return range(len(parts))
        case Call(_, arguments):
            lengths = [
                len(x.items) for x in arguments if isinstance(x, tree.Collection) and x.kind == "array"
            ]
            return range(next((each for each in lengths if lengths.count(each) > 1), 0))
    return range(0)


def without_parts(node: Node, gone: Collection[int], constants: Constants) -> Node | None:
    def kept(parts: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(part for at, part in enumerate(parts) if at not in gone)

    count = len(parts_of(node))
    match node:
        case tree.Let(items, body):
            return tree.Let(kept(items), body) if kept(items) else body
        case tree.Solve(annotations=annotations):
            return replace(node, annotations=kept(annotations))
        case _ if len(gone) == count:
            return None
        case Call("/\\" | "\\/" | "+" as name, (_, _)):
            first, *rest = kept(_chain(node, name))
            return reduce(lambda left, right: Call(name, (left, right)), rest, cast(Node, first))
        case tree.Collection(_, items):
            return replace(node, items=kept(items))
        case Call("array1d", (_, tree.Collection("array", items))):
            shape = constants.shape(node)
            return array_of([shape[0][: len(kept(items))]], kept(items)) if shape else None
    return node.with_children(
        [
            replace(each, items=kept(each.items))
            if isinstance(each, tree.Collection) and len(each.items) == count
            else each
            for each in children(node)
        ]
    )


def _chain(node: Node, name: str) -> list[Node]:
    if isinstance(node, Call) and node.name == name and len(node.arguments) == 2:
        return [link for each in node.arguments for link in _chain(each, name)]
    return [node]


class Swaps:
    """What may stand in the place of `node`. `solved` evaluates an expression in the solution at hand."""

    def __init__(self, typed: Typed, solved: Constants, node: Node, is_root: bool) -> None:
        self.typed, self.constants, self.solved, self.node, self.is_root = (
            typed,
            typed.constants,
            solved,
            node,
            is_root,
        )
        self.sort, self.scope = typed.site(node) or Site(None, {})

    def likely(self) -> Iterator[Swap]:
        """Those that take much away, and often keep the fault."""
        if isinstance(self.node, Name | Const) or is_literal(self.node):
            return
        if self.sort and not self.sort.is_var and self._is_closed(self.node):
            yield Swap(folded(self.node, self.constants))
        yield from (Swap(each, is_exact=True) for each in self._spelt())
        if self.sort and self.sort.is_var and not self.is_root:
            yield from self._fresh(self.node, self.sort)
        yield from map(Swap, islice(self._descendants(), MOST_CHOICES))

    def others(self) -> Iterator[Swap]:
        node, sort = self.node, self.sort
        if sort is None or isinstance(node, Name | Const):
            return
        if sort.dims and isinstance(node, Call) and (items := items_of(node)):
            yield Swap(tree.Collection("array", tuple(items)))
        if is_literal(node):
            return
        yield from map(Swap, islice(self._descendants(), MOST_DESCENDANTS))
        if not self.is_root:
            yield from map(Swap, self._atoms(sort))
        if sort.is_bool:
            yield from islice(self._wrapped(), MOST_DESCENDANTS)
        match node:
            case Call(name, (left, right)):
                if name in _SIMPLER:
                    yield Swap(Call(_SIMPLER[name], (left, right)))
                if name in _MIRRORS:
                    yield Swap(Call(_MIRRORS[name], (right, left)))
            case tree.Comprehension(_, _, generators):
                for at, each in enumerate(generators):
                    before, after = generators[:at], generators[at + 1 :]
                    yield Swap(replace(node, generators=(*before, replace(each, where=None), *after)))
                    yield from [Swap(replace(node, generators=before + after))] * bool(before + after)
            case tree.If(conditions, results, otherwise) if results[1:]:
                yield Swap(tree.If(conditions[1:], results[1:], otherwise))
                yield Swap(tree.If(conditions[:-1], results[:-1], otherwise))

    def _is_closed(self, node: Node) -> bool:
        return self.scope.keys().isdisjoint(free_names(node))

    def _spelt(self) -> Iterator[Node]:
        """A comprehension is unrolled, or a `let` loses a name. Folding may hide the fault."""
        node = self.node
        spelt: list[Node] = []
        if isinstance(node, tree.Comprehension) and all(map(self._is_closed, node.generators)):
            if steps := steps_of(node.generators, self.constants):
                spelt.append(
                    tree.Collection(node.kind, tuple(substituted(node.body, each) for each in steps))
                )
        elif isinstance(node, tree.Let) and isinstance(
            first := node.items[0] if node.items else None, Declaration
        ):
            rest = tree.Let(node.items[1:], node.body) if node.items[1:] else node.body
            spelt += [substituted(rest, {first.name: first.value})] if first.value else []
        elif isinstance(node, tree.Index):
            spelt.append(node)
        for each in spelt:
            yield folded(each, self.constants, frozenset(self.scope))
            yield each

    def _inside(self) -> Iterator[tuple[Node, Sort]]:
        """The expressions in it, the nearest first, with values for the names of generators."""
        level: list[tuple[Node, dict[str, Node]]] = [(self.node, {})]
        while level:
            below = []
            for parent, values in level:
                choices = self._steps(parent, values) if isinstance(parent, tree.Comprehension) else [values]
                below += [
                    (child, each) for each in choices for child in children(parent) if not is_literal(child)
                ]
            for node, values in (level := below):
                site = self.typed.site(node)
                if (
                    site
                    and site.sort
                    and not (free_names(node) & site.scope.keys() - self.scope.keys() - values.keys())
                ):
                    yield substituted(node, values), site.sort

    def _steps(self, node: tree.Comprehension, values: dict[str, Node]) -> list[dict[str, Node]]:
        """A step at which the solution makes the body false comes first, and the last one comes next."""
        generators = substituted(replace(node, body=Const(0)), values).generators
        steps = steps_of(generators, self.constants) if all(map(self._is_closed, generators)) else None
        if not steps:
            steps = [{} for _ in range(MOST_CHOICES)]
            for each in generators:
                numbers = sorted(possible(each.source, self.constants, self.scope) or ())
                for step, number in zip(steps, numbers[:1] + numbers[-1:], strict=False):
                    step |= dict.fromkeys(each.names, Const(number))
        steps = [values | each for each in steps]
        is_bool = (site := self.typed.site(node.body)) and site.sort and site.sort.is_bool
        false = (x for x in steps if is_bool and self._value(substituted(node.body, x)) is False)
        first = next(false, steps[0])
        return [first] if values or first == steps[-1] else [first, steps[-1]]

    def _descendants(self) -> Iterator[Node]:
        for node, sort in self._inside():
            is_alike = self.sort and fits(sort, self.sort._replace(enum="")) and sort.base == self.sort.base
            # A fresh variable has been tried, and one that occurs nowhere else is no different.
            is_lone = (
                isinstance(node, Name) and sort.is_var and not sort.dims and self._occurs_only_here(node)
            )
            if is_alike and not is_lone and not (self.is_root and isinstance(node, Name)):
                yield node

    def _occurs_only_here(self, name: Name) -> bool:
        everywhere = [node for item in unpinned(self.typed.program) for node in walk(item)]
        return name.name not in self.scope and everywhere.count(name) == list(walk(self.node)).count(name)

    def _wrapped(self) -> Iterator[Swap]:
        """An expression in it, in the plainest constraint that makes the compiler work out its value."""
        for node, sort in self._inside():
            if sort.is_var and not isinstance(node, Name):
                for name, variable, value, _ in self._fresh(node, sort):
                    yield Swap(
                        Call("<->", (name, node)) if sort.is_bool else Call("=", (node, name)),
                        variable,
                        value,
                    )

    def _value(self, node: Node) -> Any:
        found = self.solved.literal(node) if self._is_closed(node) else None
        return None if found is None else value_of(found)

    def _fresh(self, node: Node, sort: Sort) -> Iterator[Swap]:
        if sort.dims or sort.is_opt or sort.base not in ("int", "bool"):
            return
        value, variables = self._value(node), free_variables(self.typed.program)
        domain: str | Node = "bool"
        if not sort.is_bool:
            numbers = possible(node, self.constants, self.scope)
            if not numbers:
                numbers = frozenset().union(
                    *(possible(Name(each.name), self.constants) or () for each in variables)
                )
            domain = literal_of(
                numbers.union([value] if isinstance(value, int) else value or ()) or frozenset([1, 2])
            )
        name = fresh(
            "pqr" if sort.is_bool else "ABCD" if sort.is_set else "xyz", taken_in(self.typed.program)
        )
        yield Swap(Name(name), Declaration(tree.Type(domain, "var", sort.is_set), name), value)

    def _atoms(self, sort: Sort) -> Iterator[Node]:
        """A constant, and some of the variables that the model has."""
        if sort.dims or sort.base not in ("int", "bool"):
            return
        value = self._value(self.node)
        if value is None or value == frozenset():
            value = True if sort.is_bool else frozenset([1]) if sort.is_set else 1
        if not sort.is_var or not self._is_closed(self.node):  # Else a fresh variable has been tried.
            yield literal_of(value)
        own = {each.name for each in walk(self.node) if isinstance(each, Name)}
        names = (
            x.name
            for x in free_variables(self.typed.program)
            if x.name not in own and x.name not in self.scope
        )
        local = (name for name, each in self.scope.items() if each == sort and name not in own)
        yield from map(
            Name, islice((*local, *(x for x in names if self.typed.sort_of(x) == sort)), MOST_CHOICES)
        )

"""Compiling ranges, and accesses to arrays."""

from collections.abc import Sequence
from itertools import product
from math import inf
from typing import Any

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.evaluation.compiling import Compiler
from propagators.formats.minizinc.language.evaluation.rules import need
from propagators.formats.minizinc.language.evaluation.values import (
    Cells,
    Code,
    Frame,
    Kind,
    NotUnderstood,
    Scope,
    Table,
    Undefined,
    as_range,
    constant,
    joined,
    span,
)
from propagators.formats.minizinc.language.tokens import RANGES


def is_range(node: tree.Node) -> bool:
    return isinstance(node, tree.Call) and node.name.strip("o") in RANGES


def _between(name: str, ends: Sequence[Any], least: Any, most: Any) -> Any:
    """The range of this name. An end that it lacks is `least` or `most`."""
    low = ends[0] if ends and name[0] != "o" else least
    high = ends[-1] if ends and name[-1] != "o" else most
    return span(low + ("<.." in name), high - ("..<" in name))


class IndexCompiler(Compiler):
    members: dict[str, list[str]]  # of each enum, as MiniZinc shows them

    def _ends(self, node: tree.Call, scope: Scope) -> list[Code]:
        ends = [
            constant(end.value, Kind(""))
            if isinstance(end, tree.Const) and end.value in (inf, -inf)
            else self.compile(end, scope)
            for end in node.arguments
        ]
        if not all(Kind("int").takes(end.kind) for end in ends):
            raise NotUnderstood("an end of a range is no integer")
        return ends

    def range(self, node: tree.Call, scope: Scope) -> Code:
        ends = self._ends(node, scope)
        kind = joined([end.kind for end in ends])
        kind = kind._replace(base=kind.base or "int", is_set=True)
        if node.name == ".." and len(ends) == 2:
            return self.apply(span, ends, kind)
        bounds = (1, len(self.members[kind.enum])) if kind.enum else (-inf, inf)
        bounds = (0, 1) if kind.base == "bool" else bounds
        return self.apply(lambda *given: _between(node.name, given, *bounds), ends, kind)

    def access(self, node: tree.Index, scope: Scope) -> Code:
        array = self.as_array(self.compile(node.array, scope))
        if len(array.kind.dims) != len(node.indices) or array.kind.is_opt:
            raise NotUnderstood("it indexes what is no plain array of that dimension")
        indices = [self._index(index, axis, array, scope) for axis, index in enumerate(node.indices)]
        self.is_partial = True
        kind = array.kind.item._replace(is_var=any(code.kind.is_var for code in (array, *indices)))
        if not all(index.kind.base != "string" and not index.kind.dims for index in indices):
            raise NotUnderstood("an index is no integer")
        if dims := tuple(d for d, i in zip(array.kind.dims, indices, strict=True) if i.kind.is_set):
            return self.apply(_slice, [array, *indices], kind._replace(dims=dims))
        if not kind.base and not kind.is_set:
            raise NotUnderstood("it indexes an empty array, whose items have no type")
        table_of, runs = array.run, [index.run for index in indices]
        first = runs[0]

        def in_list(frame: Frame) -> Any:
            (allowed,), cells = table_of(frame)
            if (index := first(frame)) not in allowed:
                raise Undefined
            return cells[index - allowed.start]

        def in_table(frame: Frame) -> Any:
            return (table := table_of(frame)).cells[table.offset([run(frame) for run in runs])]

        def slot(frame: Frame) -> int | None:
            offset = (table := table_of(frame)).offset([run(frame) for run in runs])
            return table.cells.slots[offset] if isinstance(table.cells, Cells) else None

        return Code(in_table if runs[1:] else in_list, kind, slot=slot)

    def _index(self, node: tree.Node, axis: int, array: Code, scope: Scope) -> Code:
        """A range that lacks an end takes it from the array."""
        if not (isinstance(node, tree.Call) and is_range(node) and len(node.arguments) < 2):
            return self.compile(node, scope)

        def indices(table: Table, *ends: int) -> Any:
            return _between(node.name, ends, table.ranges[axis].start, table.ranges[axis].stop - 1)

        return self.apply(indices, [array, *self._ends(node, scope)], Kind("int", True))


def _slice(table: Table, *indices: Any) -> Table:
    ranges = [range(i, i + 1) if isinstance(i, int) else as_range(i) for i in indices]
    is_inside = all(
        i in allowed for wanted, allowed in zip(ranges, table.ranges, strict=True) for i in wanted
    )
    if not is_inside:
        need(all(ranges), "an empty slice lies within its array")
        raise Undefined
    kept = tuple(each for each, index in zip(ranges, indices, strict=True) if not isinstance(index, int))
    return Table(kept, [table.cells[table.offset(cell)] for cell in product(*ranges)])

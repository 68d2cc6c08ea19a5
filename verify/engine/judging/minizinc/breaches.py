"""Telling what a flattening found broken in the user's own terms: the item, its place and its variables."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.printing import shown
from propagators.formats.minizinc.language.tree import Declaration, Name, walk
from propagators.model.layout import Ref, places_of
from verify.engine.judging.minizinc.flattening import Flattening, rows_of
from verify.engine.judging.minizinc.names import Names
from verify.engine.judging.minizinc.running import Frame
from verify.engine.judging.minizinc.source import FILE, Source
from verify.oracles.models.question import Breach, Refuted, Values
from verify.runtime.budget import Deadline

# What a person will read of one breach: characters of the constraint, and values.
_MOST_TEXT, _MOST_VALUES = 300, 12
_MOST_TRACED = 500  # constraints of the FlatZinc that are looked at in search of the user's variables

_Cell = tuple[Declaration, int]  # a variable, and a position in it if it is an array


class Telling:
    """It has the breaches by the `fixed` values. `source` has the items as the user wrote them."""

    def __init__(self, source: Source, names: Names, fixed: Values, deadline: Deadline) -> None:
        self._source, self._names, self._fixed, self._deadline = source, names, fixed, deadline
        self._given = [each for each in source.variables if each.name in fixed]

    def breaches(self, flattening: Flattening, refuted: Refuted) -> list[Breach]:
        """Those that can be traced to an item of the user's."""
        found = []
        if message := flattening.run.inconsistency:
            found.append(self._breach(message.frames, ()))
        for number in (each.item for each in refuted.breaches if each.item is not None):
            flattening.trace(self._deadline)
            found.append(self._breach(flattening.frames(number), list(self._cells(flattening, number))))
        return list(dict.fromkeys(filter(None, found)))

    def _breach(self, frames: Sequence[Frame], cells: Sequence[_Cell]) -> Breach | None:
        items = self._source.items_in(frames)
        if not items:
            return None
        item = items[0]
        nodes = [node for each in items for node in walk(each)]
        if not cells:
            named = {node.name for node in nodes if isinstance(node, Name | Declaration)}
            variables = (each for each in self._given if each.name in named)
            cells = [(each, at) for each in variables for at in range(len(self._values(each)))]
        loops = [self._binding(x.binding, nodes) for x in frames if x.binding and x.file.endswith(FILE)]
        values = [self._value(*cell) for cell in islice(cells, _MOST_VALUES)]
        told = ", ".join([*loops, *values, *["…"] * (len(cells) > _MOST_VALUES)]) or "its constants"
        text = shown(item.value if isinstance(item, tree.Constraint) else item)
        return Breach(str(item.place), text if len(text) <= _MOST_TEXT else f"{text[:_MOST_TEXT]}…", told)

    def _binding(self, binding: str, nodes: Sequence[tree.Node]) -> str:
        """MiniZinc gives the number of an enum's member, which we name if the loop is over the enum."""
        name, _, value = binding.partition(" = ")
        sources = {shown(x.source) for x in nodes if isinstance(x, tree.Generator) and name in x.names}
        members = self._names.enums(self._deadline).get(sources.pop(), []) if len(sources) == 1 else []
        is_member = value.isdigit() and 0 < int(value) <= len(members)
        return f"{name} = {members[int(value) - 1]}" if is_member else binding

    def _values(self, variable: Declaration) -> tuple[Any, ...]:
        value = self._fixed[variable.name]
        return value if isinstance(value, tuple) else (value,)

    def _value(self, variable: Declaration, at: int) -> str:
        text = self._names.text(variable, self._values(variable)[at], self._deadline)
        return f"{self._names.label(variable, at, self._deadline)} = {text}"

    def _cells(self, flattening: Flattening, number: int) -> Iterator[_Cell]:
        """The given variables of this constraint, and those from which its other variables are computed."""
        model = flattening.model
        assert model is not None
        cells: dict[int, _Cell] = {}
        for each in self._given:
            for at, place in enumerate(places_of(model.names[each.name]) if each.name in model.names else ()):
                if isinstance(place, Ref) and at < len(self._values(each)):
                    cells.setdefault(place.row, (each, at))
        users, definers = defaultdict(list), defaultdict(list)
        for posted in model.constraints:
            definers[posted.defines].append(posted)
            for row in rows_of(posted):
                users[row].append(posted)
        queue, seen = [each for each in model.constraints if each.item == number], set[int]()
        for posted in islice(queue, _MOST_TRACED):
            for row in (row for row in rows_of(posted) if row not in seen):
                seen.add(row)
                if row in cells:
                    yield cells[row]
                else:
                    queue += definers[row] or users[row]

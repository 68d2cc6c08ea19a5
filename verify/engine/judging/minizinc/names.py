"""Values in the user's own names: the members of enums, and the indices of arrays."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from math import prod
from typing import Any

from propagators.formats.minizinc.language.printing import quoted, shown
from propagators.formats.minizinc.language.tree import Constraint, Declaration, Node, Raw, Solve, Type
from verify.engine.judging.minizinc.flattening import fitted
from verify.engine.judging.minizinc.source import Source
from verify.runtime.budget import Deadline

_MARK = "setverify:"


def _index_sets(variable: Declaration) -> list[str] | None:
    """As they are declared, unless one is left to the variable's definition."""
    bases = [each.base if isinstance(each, Type) else None for each in variable.type.indices]
    sets = [shown(base) for base in bases if isinstance(base, Node) and shown(base) != "_"]
    return sets if len(sets) == len(bases) else None


class Names:
    """MiniZinc is asked once, and only if need be. Where it does not tell, numbers stand for names."""

    def __init__(self, source: Source) -> None:
        self._source = source
        declared = (item for item in source.items if isinstance(item, Declaration))
        self._enums = [each.name for each in declared if each.type.base == "enum"]
        self._members: dict[str, Sequence[str]] = {}  # of the enum of each variable
        self._told: dict[str, list[str]] | None = None

    def enums(self, deadline: Deadline) -> dict[str, list[str]]:
        """The members of each, as MiniZinc shows them."""
        return {name: self._lists(deadline).get(quoted(name), []) for name in self._enums}

    def text(self, variable: Declaration, value: Any, deadline: Deadline) -> str:
        """One value of the variable, or of an item of it."""
        if variable.name not in self._members:
            domains = self._lists(deadline).get(_domain(variable), ()) if self._enums else ()
            enums = (
                each for d in domains for x, each in self.enums(deadline).items() if _is_among(d, x, each)
            )
            self._members[variable.name] = next(enums, ())
        return _text(value, self._members[variable.name])

    def label(self, variable: Declaration, position: int, deadline: Deadline) -> str:
        """Such as `golfers[2, Monday]`, for the item at this position of the flat array."""
        if not variable.type.indices:
            return variable.name
        sets = [self._lists(deadline).get(each, []) for each in _index_sets(variable) or ()]
        if not sets or position >= prod(map(len, sets)):
            return f"array1d({variable.name})[{position + 1}]"
        indices = (each[position // prod(map(len, sets[i + 1 :])) % len(each)] for i, each in enumerate(sets))
        return f"{variable.name}[{', '.join(indices)}]"

    def data(self, variable: Declaration, value: Any, deadline: Deadline) -> str | None:
        """The value as an expression that the variable may be given, if it has one."""
        sets, items = _index_sets(variable), value if isinstance(value, tuple) else (value,)
        is_plain = items and all(isinstance(item, int | frozenset) for item in items)
        if not is_plain or sets is None or bool(sets) != isinstance(value, tuple):
            return None
        listed = ", ".join(self.text(variable, item, deadline) for item in items)
        return f"array{len(sets)}d({', '.join(sets)}, [{listed}])" if sets else listed

    def _lists(self, deadline: Deadline) -> dict[str, list[str]]:
        """The members of each set that we may need, by its expression."""
        if self._told is None:
            variables = self._source.variables
            sets = [*map(quoted, self._enums), *(s for each in variables for s in _index_sets(each) or ())]
            sets = list(dict.fromkeys(filter(None, [*sets, *map(_domain, variables if self._enums else ())])))
            lists = ", ".join(f"showJSON([show(setverify_i) | setverify_i in {each}])" for each in sets)
            told = Raw(f'constraint trace_stdout("{_MARK}[" ++ join(",", [{lists}]) ++ "]", true)')
            items = [item for item in self._source.items if not isinstance(item, Constraint | Solve)]
            _, run = fitted(replace(self._source, items=[*items, told], variables=()), deadline)
            said = next((each.text for each in run.messages if each.text.startswith(_MARK)), None)
            self._told = dict(zip(sets, json.loads(said[len(_MARK) :]), strict=True)) if said else {}
        return self._told


def _domain(variable: Declaration) -> str:
    """A list of just its domain, whose text tells the enum. A type such as `int` has none."""
    return f"[{shown(variable.type.base)}]" if isinstance(variable.type.base, Node) else ""


def _is_among(domain: str, enum: str, members: Sequence[str]) -> bool:
    """MiniZinc shows a set of members as the enum's name, as a range, or in braces."""
    return domain == enum or re.split(r", |\.\.| union ", domain.strip("{}"))[0].rstrip("}") in members


def _text(value: Any, members: Sequence[str]) -> str:
    if isinstance(value, frozenset):
        return f"{{{', '.join(_text(each, members) for each in sorted(value))}}}"
    if isinstance(value, bool):
        return str(value).lower()
    return members[value - 1] if isinstance(value, int) and 0 < value <= len(members) else str(value)

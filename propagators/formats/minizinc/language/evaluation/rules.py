"""How a built-in function says what it takes and gives."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from propagators.formats.minizinc.language.evaluation.values import Kind, NotUnderstood, Table, joined
from propagators.model.layout import Array

Function = Callable[..., Any]
_SCALARS = {"bool": Kind("bool"), "int": Kind("int"), "set": Kind("int", True)}


def _rows(table: Table) -> list[list[Any]]:
    cells, (rows, columns) = list(table.cells), map(len, table.ranges)
    return [cells[i * columns : (i + 1) * columns] for i in range(rows)]


_FORMS: dict[str, Function] = {
    "": lambda table: list(table.cells),
    "?": lambda table: list(table.cells),
    "@": lambda table: Array(tuple(table.cells), table.ranges[0].start),
    "#": _rows,
}


class Rule(NamedTuple):
    """A function, with a word for each argument that it `takes`.

    The words are "bool", "int", "set" and "any". With an "s" each is an array, which arrives as a list.
    A mark may follow: "?" allows absent items, "@" gives an `Array` with its indices, "#" gives the rows of a
    matrix, and "*" gives the `Table`. It `gives` such a word, or an "item" or a set of "items" of its
    arguments' type, or the type that a function makes of theirs.
    """

    takes: tuple[str, ...]
    gives: str | Callable[..., Kind]
    function: Function
    is_partial: bool = False  # whether it may raise `Undefined`

    def fits(self, kinds: Sequence[Kind]) -> bool:
        return len(kinds) == len(self.takes) and all(map(_fits, self.takes, kinds))

    def result(self, kinds: Sequence[Kind]) -> Kind:
        if not isinstance(self.gives, str):
            return self.gives(*kinds)
        is_var = any(kind.is_var for kind in kinds)
        if self.gives in ("item", "items"):
            members = joined([Kind(kind.base, is_var=is_var, enum=kind.enum) for kind in kinds])
            return members._replace(base=members.base or "int", is_set=self.gives == "items")
        kind = _SCALARS[self.gives.removesuffix("s")]
        return Kind(kind.base, kind.is_set, ("",) * self.gives.endswith("s"), is_var)


def _fits(word: str, kind: Kind) -> bool:
    stem = word.rstrip("?@#*")
    if not stem.endswith("s"):
        return not kind.dims if stem == "any" else _SCALARS[stem].takes(kind)
    dims = len(kind.dims) or int(kind.is_set)  # A set stands for the array of its members.
    if not dims or {"@": 1, "#": 2}.get(word[-1], dims) != dims or (kind.is_opt and word[-1] != "?"):
        return False
    return stem == "anys" or _SCALARS[stem[:-1]].takes(kind.item)


def form_of(word: str) -> Function | None:
    """What turns a `Table` into the argument that this word asks for."""
    stem = word.rstrip("?@#*")
    return _FORMS.get(word[len(stem) :]) if stem.endswith("s") else None


def is_array(word: str) -> bool:
    return word.rstrip("?@#*").endswith("s")


class Rules(dict[str, list[Rule]]):
    """By name. The first of a name's rules that fits is the one."""

    def add(self, names: str, takes: str, gives: Any, function: Function, is_partial: bool = False) -> None:
        for name in names.split():
            self.setdefault(name, []).append(Rule(tuple(takes.split()), gives, function, is_partial))


def need(condition: object, what: str) -> bool:
    """For what MiniZinc asserts, or what its documents leave open."""
    if not condition:
        raise NotUnderstood(f"its meaning is open unless {what}")
    return True

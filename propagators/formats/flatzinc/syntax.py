"""A whole FlatZinc model as plain data. Its text form and its JSON form both parse into this.

Nothing is resolved or spelled out here, so the size of a model is that of its file.
"""

from collections.abc import Iterable
from math import inf
from typing import Any, NamedTuple

MAX_DEPTH = 200  # brackets; the parsers recurse, and this is well within Python's stack
TOO_DEEP = f"nested past the limit of {MAX_DEPTH} brackets"

# An expression is a bool, an int or a float; a str, which is an identifier; None, which is the absent value
# `<>`; a list, which is an array, or a tuple or a record in an annotation; or one of the next four classes.
Expression = Any


class Text(NamedTuple):
    """A string literal."""

    text: str


class Access(NamedTuple):
    """An item of an array, which FlatZinc allowed before version 2."""

    name: str
    at: int


class Call(NamedTuple):
    """An annotation with arguments."""

    name: str
    arguments: list[Expression]


class Intervals(NamedTuple):
    """A set of "int", "float" or "bool" values, as rising inclusive intervals whose ends may be infinite."""

    base: str
    ends: tuple[tuple[Any, Any], ...]

    @staticmethod
    def of(pairs: Iterable[tuple[Any, Any]]) -> "Intervals":
        """The union of these intervals. The type of their finite ends is that of the set."""
        given, merged = sorted(pairs), list[tuple[Any, Any]]()
        types = {type(end) for pair in given for end in pair if abs(end) != inf}
        base = "float" if float in types else "bool" if bool in types else "int"
        for low, high in given:
            if low > high:
                continue
            if merged and low <= merged[-1][1] + (0 if base == "float" else 1):
                merged[-1] = merged[-1][0], max(merged[-1][1], high)
            else:
                merged.append((low, high))
        return Intervals(base, tuple(merged))

    @property
    def size(self) -> float:
        """The number of its integers, which may be infinite."""
        is_bounded = not self.ends or (self.ends[0][0] != -inf and self.ends[-1][1] != inf)
        return sum(high - low + 1 for low, high in self.ends) if is_bounded else inf

    def members(self) -> list[int]:
        return [v for low, high in self.ends for v in range(low, high + 1)]

    def __and__(self, other: "Intervals") -> "Intervals":
        common, i, j = [], 0, 0
        while i < len(self.ends) and j < len(other.ends):
            (a, b), (c, d) = self.ends[i], other.ends[j]
            if max(a, c) <= min(b, d):
                common.append((max(a, c), min(b, d)))
            i, j = (i + 1, j) if b < d else (i, j + 1)
        return Intervals(self.base, tuple(common))


class DeclaredType(NamedTuple):
    """`base` is "set", "int", "bool", "float", "string" or "ann". For an array, it is that of the items.

    `values` is None where any value is allowed, and `length` is None for what is no array. The JSON form
    gives an array no type, so there `base` is None.
    """

    base: str | None
    is_variable: bool
    values: Intervals | None = None
    length: int | None = None


class Declaration(NamedTuple):
    """`value` is None for a variable that is not declared equal to anything."""

    line: int
    name: str
    type: DeclaredType
    value: Expression
    annotations: list[Expression]

    @property
    def is_output(self) -> bool:
        """Whether a solver prints it."""
        names = (each.name if isinstance(each, Call) else each for each in self.annotations)
        return any(name in ("output_var", "output_array") for name in names)


class ConstraintItem(NamedTuple):
    line: int
    name: str
    arguments: list[Expression]
    annotations: list[Expression]


class Solve(NamedTuple):
    """`method` is "satisfy", "minimize" or "maximize"."""

    line: int
    method: str
    objective: Expression
    annotations: list[Expression]


class Model(NamedTuple):
    """`predicates` has the text of each predicate's declaration, by its name. The JSON form has none."""

    predicates: dict[str, str]
    declarations: list[Declaration]
    constraints: list[ConstraintItem]
    solve: Solve

"""A whole FlatZinc model as plain data. Its text form and its JSON form both parse into this.

Nothing is resolved or spelled out here, so the size of a model is that of its file.
"""

from typing import Any, NamedTuple

from propagators.model.intervals import Intervals

MAX_DEPTH = 200  # brackets; the parsers recurse, and this is well within Python's stack
TOO_DEEP = f"nested past the limit of {MAX_DEPTH} brackets"

# An expression is a bool, an int or a float; a str, which is an identifier; None, which is the absent value
# `<>`; a list, which is an array, or a tuple or a record in an annotation; an `Intervals`; or one of the
# next three classes.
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
        for each in self.annotations:
            if (each.name if type(each) is Call else each) in ("output_var", "output_array"):
                return True
        return False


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
    is_json: bool = False  # the form that it was parsed from

"""A whole model: rows, any number of constraints on them, and perhaps an objective.

An instance is the case of one constraint. Each constraint here has a target and a layout just as an
instance has, so the same predicates and formulas give its meaning.
"""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from propagators.model.constraint import Target
from propagators.model.intervals import Intervals
from propagators.model.layout import Argument, Layout, Place

Goal = Literal["satisfy", "minimize", "maximize"]


class Variable(NamedTuple):
    """A row. `values` are those that a number may equal or a set may hold, and None allows any."""

    name: str
    type: Literal["set", "int", "bool", "float"]
    values: Intervals | None


class Posted(NamedTuple):
    """One constraint, under the `name` that the file gives it. It is the file's constraint number `item`.

    A constraint that we lack has no `target`. Its layout then lists only the rows that it mentions, and
    `lack` completes the sentence "NAME is not checked, since …". `defines` is the row that the file says
    it computes, which is a hint and may be wrong.
    """

    name: str
    target: Target | None
    layout: Layout
    item: int
    defines: int | None = None
    lack: str = ""


class Model(NamedTuple):
    """`names` has what each of the file's variables and arrays stands for, and a solver shows the `printed`.

    A float constant is no place. Where it is printed or is the objective, it gets a row that has just that
    value. Any other name that needs one is left out.
    """

    variables: Sequence[Variable]
    constraints: Sequence[Posted]
    goal: Goal
    objective: Place | None
    names: Mapping[str, Argument]
    printed: Sequence[str]

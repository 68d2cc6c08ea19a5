"""The one question that is asked of a whole model, and its three answers.

Each thing that a solver may claim comes down to it. A printed solution must extend to a solution. "No
solution", "that was all" and "optimal" each say that some question has none.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

from propagators.formats.writer import literal
from propagators.model.whole import Goal
from verify.runtime.budget import Deadline

# By the name of a variable or an array. A value is an int, a bool, a float, a frozenset of ints, None for an
# absent one, or a flat tuple of those for an array of any dimension. A member of an enum is its number.
Values = Mapping[str, Any]


class Question(NamedTuple):
    """Is there a solution that has the `fixed` values, and that differs from each of the `avoided`?

    With `reach`, its objective must be that number or better. A `hint` may be a solution or near one. It may
    lack names, or have some that the model lacks, and it is never trusted.
    """

    fixed: Values = MappingProxyType({})
    avoided: Sequence[Values] = ()
    reach: int | None = None
    hint: Values = MappingProxyType({})


class Breach(NamedTuple):
    """A `constraint`, in the user's own words, that is false of `values`, such as "A = {1}, x = 3".

    `place` is its file and line, and `item` is its number among the file's constraints, if it has one.
    """

    place: str
    constraint: str
    values: str
    item: int | None = None


class Found(NamedTuple):
    """A solution, of which every constraint was checked. It has a value for every name that the user gave."""

    values: Values
    objective: int | None = None
    trusted: str = ""  # What the answer rests on beside our predicates, as a noun phrase.


class Refuted(NamedTuple):
    """There is no such solution. Where fixed values alone break some constraints, `breaches` has a few."""

    breaches: Sequence[Breach] = ()
    trusted: str = ""


class Open(NamedTuple):
    """Neither could be shown. Each of the `reasons` is a clause, such as "the time ran out"."""

    reasons: Sequence[str]


Reply = Found | Refuted | Open


class ModelOracle(ABC):
    """It may keep what it has learnt from one question to the next."""

    goal: Goal
    printed: Sequence[str]  # the names that a solver must print

    @abstractmethod
    def ask(self, question: Question, deadline: Deadline, searches: bool = True) -> Reply:
        """A deadline that passes gives `Open`. Unless it `searches`, it only computes and tries the hint."""

    def shown(self, values: Values) -> list[str]:
        """An assignment, such as "x = 3;", for each of the printed names that has a value."""
        return assignments_of({name: values[name] for name in self.printed if name in values})


def assignments_of(values: Values) -> list[str]:
    return [f"{name} = {_shown(value)};" for name, value in values.items()]


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_shown, value))}]"
    if isinstance(value, frozenset):
        return literal(value)
    return "<>" if value is None else str(value).lower()

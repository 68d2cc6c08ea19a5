"""The paper's constraints, each a value made of four parts: size, pairwise relation, cover and order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from random import Random
from typing import Any, get_args

from propagators.model.constraint import Constraint
from propagators.model.domains import Value
from propagators.model.errors import InputError, chosen, excerpt, expected
from propagators.model.extras import Extras
from propagators.model.integers import Range, as_integer
from propagators.model.layout import Layout, places_of
from propagators.model.multiset import union_of
from propagators.model.parts_definition import Order, Pair, Size, parts_hold
from propagators.model.parts_formula import parts_condition
from propagators.model.parts_planting import intersection_size, plant
from propagators.model.predicate import Predicate, predicate_in
from propagators.model.scope import Scope
from propagators.model.signature import KINDS, Kind, Parameter
from propagators.model.terms import Condition

SIZES = range(2**53)  # that a generated k may be; a double holds each of them exactly
SIGN = {"<=": "≤", ">=": "≥", "=": "=", "<": "<"}
_WITH_K = ("<=", ">=", "=")


@dataclass(frozen=True, slots=True, eq=False)
class PaperConstraint(Constraint):
    """A name and a meaning. `built_in_k` stands in for a `k` that the instance does not give.

    It equals its name, and any constraint with the same name and parts. Checked when built.
    """

    name: str
    size: Size = "free"
    pair: Pair = "none"
    cover: bool = False
    order: Order = "none"
    built_in_k: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name:
            raise expected("a string that is not empty", self.name, "a constraint's name")
        for part, choices in (("size", Size), ("pair", Pair), ("order", Order)):
            chosen(part, getattr(self, part), get_args(choices))
        if not isinstance(self.cover, bool):
            raise expected("True or False", self.cover, "cover")
        if self.built_in_k is not None:
            k = as_integer(self.built_in_k, "built_in_k")
            if k < 0:
                raise InputError(f"built_in_k is a size, so it cannot be negative: {excerpt(k)}")
            if self.pair not in _WITH_K:
                raise InputError(f"built_in_k is given, but the pair {self.pair!r} has no k")
            object.__setattr__(self, "built_in_k", k)

    @property
    def has_card(self) -> bool:
        return self.size == "fixed"

    @property
    def has_k(self) -> bool:
        return self.pair in _WITH_K and self.built_in_k is None

    @property
    def summary(self) -> str:
        """The meaning in set notation, for all i < j."""
        parts = {"free": [], "non-empty": ["|Xi| > 0"], "fixed": ["|Xi| = card"]}[self.size]
        if self.pair in SIGN:
            parts.append(f"|Xi ∩ Xj| {SIGN[self.pair]} {'k' if self.has_k else self.built_in_k}")
        elif self.pair != "none":
            parts.append("Xi ∩ Xj = {}" if self.pair == "empty" else "Xi ≠ Xj")
        if self.cover:
            parts.append("X1 ∪ … ∪ Xn = union")
        if self.order != "none":
            parts.append(f"X1 {SIGN[self.order]} … {SIGN[self.order]} Xn")
        return ", ".join(parts)

    @property
    def extras(self) -> Extras:
        """A size, a pairwise relation and a cover treat all values and variables alike. An order does not."""
        return Extras(formula=self.condition, planter=self._planted, is_symmetric=self.order == "none")

    @property
    def has_precondition(self) -> bool:
        return False

    @property
    def as_predicate(self) -> Predicate:
        """The constraint with its arguments by position, as its reified forms take them."""
        parameters = tuple(replace(each, values=None) for each in self.signature("set"))
        return Predicate(self.name, parameters, Definition(self), on_both_kinds=True)

    @property
    def kinds(self) -> tuple[Kind, ...]:
        return KINDS

    @property
    def always_holds(self) -> bool:
        frees_pairs = self.pair == "none" or (self.pair, self.built_in_k) == (">=", 0)
        return frees_pairs and (self.size, self.cover, self.order) == ("free", False, "none")

    def signature(self, kind: Kind) -> tuple[Parameter, ...]:
        return _signature(kind, self.cover, self.has_k)

    def split(self, rows: Sequence[Any]) -> tuple[tuple[Any, ...], Any, Any]:
        """An item for each row, as those of the variables, the union's and k's. What it lacks is None."""
        has_k = self.has_k
        length = len(rows) - self.cover - has_k
        return tuple(rows[:length]), rows[length] if self.cover else None, rows[-1] if has_k else None

    def holds(self, *arguments: Any) -> bool:
        union = arguments[1] if self.cover else None
        k = arguments[-1] if self.has_k else self.built_in_k
        return parts_hold(self.size, self.pair, self.order, arguments[0], union, k)

    def condition(self, *arguments: Any) -> Condition:
        union = arguments[1] if self.cover else None
        k = arguments[-1] if self.has_k else self.built_in_k or 0
        return parts_condition(self.size, self.pair, self.order, arguments[0], union, k)

    def _planted(self, rng: Random, scope: Scope) -> list[Any]:
        """The union follows from the sets, and k is the tightest that suits them."""
        aim = intersection_size(rng, scope) if self.built_in_k is None else self.built_in_k
        xs = plant(rng, self.pair, self.order, scope, aim)
        arguments: list[Any] = [xs, union_of(xs)] if self.cover else [xs]
        if self.has_k:
            tightest = min if self.pair == ">=" else max
            arguments.append(tightest((len(x & y) for x, y in combinations(xs, 2)), default=aim))
        return arguments

    def derived_rows(self, layout: Layout) -> Sequence[int]:
        return (len(places_of(layout[0])),) if self.cover else ()

    def completed(self, values: Sequence[Value]) -> tuple[Value, ...]:
        if not self.cover:
            return tuple(values)
        length = len(values) - 1 - self.has_k
        return (*values[:length], union_of(values[:length]), *values[length + 1 :])

    def numbers_to_try(self, ends: Range, domains: Sequence[Any]) -> Sequence[int]:
        """No intersection is larger than a variable, so k's greatest value stands for all beyond that."""
        largest = max((len(var.ub) for var in self.split(domains)[0]), default=0)
        return sorted({ends.low, *range(ends.low, min(ends.high, largest) + 1), ends.high})

    @property
    def _identity(self) -> tuple[object, ...]:
        return self.name, self.size, self.pair, self.cover, self.order, self.built_in_k


# A repr, a pickle and Hypothesis's printer all give the class by its public name.
PaperConstraint.__module__ = "propagators"
PaperConstraint.__name__ = PaperConstraint.__qualname__ = "Constraint"


@dataclass(frozen=True)
class Definition:
    """One of the paper's constraints, as the function of a `Predicate`."""

    parts: PaperConstraint

    def __call__(self, *arguments: Any) -> bool:
        return self.parts.holds(*arguments)

    @property
    def extras(self) -> Extras:
        return self.parts.extras


def parts_in(constraint: Constraint) -> PaperConstraint | None:
    """The paper's constraint that this one is, or that it reifies."""
    if isinstance(constraint, PaperConstraint):
        return constraint
    function = getattr(predicate_in(constraint), "function", None)
    return function.parts if isinstance(function, Definition) else None


@cache
def _signature(kind: Kind, cover: bool, has_k: bool) -> tuple[Parameter, ...]:
    parameters = [Parameter("vars", kind, is_array=True)]
    if cover:
        parameters.append(Parameter("union", kind))
    if has_k:
        parameters.append(Parameter("k", "int", values=SIZES))
    return tuple(parameters)

"""The paper's constraints, each a value made of four parts: size, pairwise relation, cover and order."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cache
from operator import attrgetter
from typing import Any, ClassVar, get_args

from propagators.model.constraint import AnyConstraint
from propagators.model.definition import Order, Pair, Size, parts_hold
from propagators.model.domains import Value
from propagators.model.errors import InputError, excerpt, expected, unknown
from propagators.model.integers import Range, as_integer
from propagators.model.multiset import union_of
from propagators.model.signature import KINDS, Kind, Parameter

SIGN = {"<=": "≤", ">=": "≥", "=": "=", "<": "<"}
_WITH_K = ("<=", ">=", "=")


@dataclass(frozen=True, slots=True, eq=False)
class Constraint(AnyConstraint):
    """A name and a meaning. `built_in_k` stands in for a `k` that the instance does not give.

    It equals its name, and any constraint with the same name and parts. Checked when built.
    """

    name: str
    size: Size = "free"
    pair: Pair = "none"
    cover: bool = False
    order: Order = "none"
    built_in_k: int | None = None
    constrains_sizes: ClassVar[bool] = True

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name:
            raise expected("a string that is not empty", self.name, "a constraint's name")
        for part, choices in (("size", Size), ("pair", Pair), ("order", Order)):
            if (given := getattr(self, part)) not in get_args(choices):
                raise unknown(part, str(given), get_args(choices))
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
    def formula(self) -> str:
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
    def has_encodings(self) -> bool:
        return True

    @property
    def kinds(self) -> tuple[Kind, ...]:
        return KINDS

    @property
    def always_holds(self) -> bool:
        frees_pairs = self.pair == "none" or (self.pair, self.built_in_k) == (">=", 0)
        return frees_pairs and (self.size, self.cover, self.order) == ("free", False, "none")

    @property
    def is_symmetric(self) -> bool:
        """A size, a pairwise relation and a cover treat all values and variables alike. An order does not."""
        return self.order == "none"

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

    def derived_values(self, values: Sequence[Value]) -> tuple[Value, ...]:
        return (union_of(values),) if self.cover else ()

    def numbers_to_try(self, ends: Range, variables: Sequence[Any]) -> Sequence[int]:
        """No intersection is larger than a variable, so k's greatest value stands for all beyond that."""
        largest = max((len(var.ub) for var in variables), default=0)
        return sorted({ends.low, *range(ends.low, min(ends.high, largest) + 1), ends.high})

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Constraint):
            return _fields(self) == _fields(other)
        return self.name == other if isinstance(other, str) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.name)


_fields = attrgetter(*(field.name for field in fields(Constraint)))


@cache
def _signature(kind: Kind, cover: bool, has_k: bool) -> tuple[Parameter, ...]:
    parameters = [Parameter("vars", kind, is_array=True)]
    if cover:
        parameters.append(Parameter("union", kind))
    if has_k:
        parameters.append(Parameter("k", "int"))
    return tuple(parameters)

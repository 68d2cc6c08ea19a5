"""The 31 constraints, each a value made of four parts: size, pairwise relation, cover and order."""

from dataclasses import dataclass, fields
from operator import attrgetter
from typing import Literal, get_args

from propagators.model.errors import InputError, excerpt, expected, unknown
from propagators.model.integers import as_integer

Kind = Literal["set", "multiset"]
Size = Literal["free", "non-empty", "fixed"]
Pair = Literal["none", "empty", "<=", ">=", "=", "different"]
Order = Literal["none", "<=", "<"]

KINDS: tuple[Kind, ...] = ("set", "multiset")
SIGN = {"<=": "≤", ">=": "≥", "=": "=", "<": "<"}
_WITH_K = ("<=", ">=", "=")


@dataclass(frozen=True, slots=True, eq=False)
class Constraint:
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

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Constraint):
            return _fields(self) == _fields(other)
        return self.name == other if isinstance(other, str) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.name)

    def __str__(self) -> str:
        return self.name

    def __format__(self, spec: str) -> str:
        return format(self.name, spec)


_fields = attrgetter(*(field.name for field in fields(Constraint)))


_SIZES: tuple[tuple[str, Size], ...] = (("", "free"), ("ne-", "non-empty"), ("fc-", "fixed"))
_BASES: tuple[tuple[str, Pair, bool], ...] = (
    ("disjoint", "empty", False),
    ("partition", "empty", True),
    ("intersect-le", "<=", False),
    ("intersect-ge", ">=", False),
    ("intersect-eq", "=", False),
    ("cover-le", "<=", True),
    ("cover-ge", ">=", True),
    ("cover-eq", "=", True),
)
_ROWS = (
    *(Constraint(pre + base, size, pair, cover) for base, pair, cover in _BASES for pre, size in _SIZES),
    Constraint("atmost1", "fixed", "<=", built_in_k=1),
    Constraint("distinct", "fixed", "different"),
    Constraint("chain-lt", order="<"),
    Constraint("chain-le", order="<="),
    Constraint("ordered-disjoint", pair="empty", order="<"),
    Constraint("ordered-intersect-le", pair="<=", order="<"),
    Constraint("ordered-intersect-ge", pair=">=", order="<"),
)

CONSTRAINTS: dict[str, Constraint] = {row.name: row for row in _ROWS}


def constraint_named(name: str | Constraint) -> Constraint:
    """The catalogue's row for `name`; a mistyped one gets a suggestion."""
    if isinstance(name, Constraint):
        return name
    if not isinstance(name, str):
        raise expected("a constraint's name or a Constraint", name)
    if name not in CONSTRAINTS:
        raise unknown("constraint", str(name), CONSTRAINTS)
    return CONSTRAINTS[name]


def is_catalogued(constraint: Constraint) -> bool:
    """Whether the catalogue's row of that name has the same parts, so that the name alone will do."""
    return CONSTRAINTS.get(constraint.name) == constraint


def kind_named(name: str) -> Kind:
    for kind in KINDS:
        if name == kind:
            return kind
    raise unknown("kind", str(name), KINDS)

"""The 31 constraints, each a value made of four parts: size, pairwise relation, cover and order."""

from dataclasses import dataclass
from typing import Literal

from propagators.model.errors import unknown

Kind = Literal["set", "multiset"]
Size = Literal["free", "non-empty", "fixed"]
Pair = Literal["none", "empty", "<=", ">=", "=", "different"]
Order = Literal["none", "<=", "<"]

KINDS: tuple[Kind, ...] = ("set", "multiset")
SIGN = {"<=": "≤", ">=": "≥", "=": "=", "<": "<"}


@dataclass(frozen=True, slots=True)
class Constraint:
    """One row of the catalogue. `built_in_k` stands in for a `k` that the instance does not give."""

    name: str
    size: Size = "free"
    pair: Pair = "none"
    cover: bool = False
    order: Order = "none"
    built_in_k: int | None = None

    @property
    def has_card(self) -> bool:
        return self.size == "fixed"

    @property
    def has_k(self) -> bool:
        return self.pair in ("<=", ">=", "=") and self.built_in_k is None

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

    def __str__(self) -> str:
        return self.name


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
    if name not in CONSTRAINTS:
        raise unknown("constraint", str(name), CONSTRAINTS)
    return CONSTRAINTS[name]


def kind_named(name: str) -> Kind:
    for kind in KINDS:
        if name == kind:
            return kind
    raise unknown("kind", str(name), KINDS)

"""The rows of an instance of the paper's constraints: the variables, then the union, and then k.

Its file has no `args`, so each place holds a variable of its own. A `card` is part of the constraint, and a
variable has one exactly if the constraint fixes sizes. The union has plain `Bounds`, and k has a `Range`.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from propagators.model.bounds import Bounds, Var, bounds_fault
from propagators.model.domains import Domain
from propagators.model.errors import InputError, excerpt, expected
from propagators.model.integers import Range
from propagators.model.layout import Array, Layout, Ref
from propagators.model.parts import PaperConstraint
from propagators.model.signature import Kind

_ADVICE = ' (is "kind": "multiset" meant?)'


@lru_cache(maxsize=256)
def array_then_rest(length: int, rows: int) -> Layout:
    return (Array([Ref(row) for row in range(length)]), *map(Ref, range(length, rows)))


def check_given(constraint: object, key: str, given: object, wanted: bool) -> None:
    if given is None and wanted:
        raise InputError(f"{key} is missing, and {constraint} needs it")
    if given is not None and not wanted:
        raise InputError(f"{constraint} takes no {key}")


def rows_from(
    constraint: PaperConstraint, kind: Kind, variables: Sequence[Any], union: object, k: Range | None
) -> tuple[Any, ...]:
    """The rows for the fields that a user has given, which are checked."""
    for i, var in enumerate(variables):
        if not isinstance(var, Var):
            raise expected("a Var", var, f"vars[{i}]")
        try:
            check_given(constraint, "card", var.card, constraint.has_card)
            if fault := bounds_fault(var, kind == "set", _ADVICE):
                raise InputError(fault)
        except InputError as error:
            raise InputError(f"vars[{i}]{f' ({excerpt(var.name)})' if var.name else ''}: {error}") from None
    check_given(constraint, "k", k, constraint.has_k)
    check_given(constraint, "union", union, constraint.cover)
    if union is not None:
        if not isinstance(union, Bounds):
            raise expected("Bounds", union, "union")
        if union.card is not None:
            raise InputError("union: it takes no card")
        if fault := bounds_fault(union, kind == "set", _ADVICE):
            raise InputError(f"union: {fault}")
    return (*variables, *(row for row in (union, k) if row is not None))


def rows_like(constraint: PaperConstraint, domains: Sequence[Domain], layout: Layout) -> list[Domain] | None:
    """The nearest rows that the constraint takes, or None if it cannot take the layout.

    A size that it has no use for is dropped, one that it needs follows from the bounds, and k has no holes.
    """
    length = len(domains) - constraint.cover - constraint.has_k
    if length < 0 or layout != array_then_rest(length, len(domains)):
        return None
    variables, union, k = constraint.split(domains)
    if k is not None and k.low < 0:
        return None

    def sized(var: Var) -> Var:
        card = (var.card or Range(len(var.lb), len(var.ub))) if constraint.has_card else None
        return var if card is var.card else Var(var.lb, var.ub, card, var.name)

    further = [union and Bounds(union.lb, union.ub), k and Range(k.low, k.high)]
    return [*map(sized, variables), *filter(None, further)]

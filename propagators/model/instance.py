"""An instance: one constraint on variables with given bounds."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import repeat

from propagators.model.bounds import Bounds, Var
from propagators.model.catalogue import Constraint, Kind, constraint_named, kind_named
from propagators.model.errors import InputError, excerpt, expected
from propagators.model.integers import Range, RangeLike, as_range
from propagators.model.multiset import set_of
from propagators.model.result import Result, in_order


@dataclass(frozen=True, slots=True, init=False)
class Instance:
    """A constraint, its variables, and its `union` and `k` where it has them. Checked when built."""

    constraint: Constraint
    vars: tuple[Var, ...]
    kind: Kind
    union: Bounds | None
    k: Range | None

    def __new__(
        cls,
        constraint: str | Constraint,
        vars: Iterable[Var],
        *,
        kind: str = "set",
        union: Bounds | None = None,
        k: RangeLike | None = None,
    ) -> Instance:
        k = None if k is None else as_range(k, "k")
        made = assemble(constraint_named(constraint), in_order(vars, "a Var"), kind_named(kind), union, k)
        _validate(made)
        return made

    def __reduce__(self) -> tuple[object, ...]:
        return assemble, (self.constraint, self.vars, self.kind, self.union, self.k)

    @property
    def bounds(self) -> Result:
        """The bounds as given: the answer of a propagator that prunes nothing."""
        return Result("consistent", tuple([var.bounds for var in self.vars]), self.union, self.k)

    @property
    def labels(self) -> list[str]:
        """A name for each variable, then for the union."""
        names = [var.name or f"X{i}" for i, var in enumerate(self.vars, 1)]
        return names if self.union is None else [*names, "union"]

    @property
    def values(self) -> list[int]:
        """Every value of some upper bound, in rising order."""
        return sorted(set[int]().union(*(row.ub.support for row in self.bounds.rows)))

    @property
    def is_fixed(self) -> bool:
        """Whether just one assignment is left."""
        fixed_k = self.k is None or self.k.low == self.k.high
        return fixed_k and all(row.lb == row.ub for row in self.bounds.rows)

    def narrowed(self, result: Result) -> Instance:
        """This instance with the bounds of a consistent `result`."""
        if not isinstance(result, Result):
            raise expected("a Result", result)
        if result.status != "consistent":
            raise InputError(f"a result that is {result.status} has no bounds")
        if len(result.vars) != len(self.vars):
            raise InputError(
                f"vars: the result has {len(result.vars)}, and the instance has {len(self.vars)}"
            )
        variables = [
            old if new is old.bounds else Var(new.lb, new.ub, old.card, old.name)
            for old, new in zip(self.vars, result.vars, strict=True)
        ]
        return Instance(self.constraint, variables, kind=self.kind, union=result.union, k=result.k)

    def __str__(self) -> str:
        items = [*self.vars, *([] if self.union is None else [self.union])]
        parts = [f"{label} = {item}" for label, item in zip(self.labels, items, strict=True)]
        parts += [] if self.k is None else [f"k = {self.k}"]
        return f"{self.constraint} on {self.kind}s: " + (", ".join(parts) or "no variables")


_set_constraint, _set_vars, _set_kind, _set_union, _set_k = (
    vars(Instance)[field].__set__ for field in ("constraint", "vars", "kind", "union", "k")
)


def assemble(
    constraint: Constraint, variables: tuple[Var, ...], kind: Kind, union: Bounds | None, k: Range | None
) -> Instance:
    """An instance from parts that are known to be valid."""
    made = object.__new__(Instance)
    _set_constraint(made, constraint)
    _set_vars(made, variables)
    _set_kind(made, kind)
    _set_union(made, union)
    _set_k(made, k)
    return made


def assemble_all(
    constraint: Constraint,
    variables: list[tuple[Var, ...]],
    kind: Kind,
    unions: Iterable[Bounds | None],
    k: Range | None,
) -> list[Instance]:
    """Many at once, with every loop in C: a sweep builds millions."""
    made = list(map(object.__new__, repeat(Instance, len(variables))))
    setters = (_set_constraint, _set_vars, _set_kind, _set_union, _set_k)
    fields: list[Iterable[object]] = [repeat(constraint), variables, repeat(kind), unions, repeat(k)]
    for setter, values in zip(setters, fields, strict=True):
        deque(map(setter, made, values), maxlen=0)
    return made


def _validate(instance: Instance) -> None:
    constraint = instance.constraint

    def complaint(key: str, wanted: bool) -> str:
        return f"{key} is missing, and {constraint} needs it" if wanted else f"{constraint} takes no {key}"

    for i, var in enumerate(instance.vars):
        if not isinstance(var, Var):
            raise expected("a Var", var, f"vars[{i}]")
        fault = bounds_fault(var.bounds, instance.kind)
        if (var.card is not None) != constraint.has_card:
            fault = complaint("card", constraint.has_card)
        if fault:
            raise InputError(f"vars[{i}]{f' ({excerpt(var.name)})' if var.name else ''}: {fault}")
    if (instance.k is not None) != constraint.has_k:
        raise InputError(complaint("k", constraint.has_k))
    if (instance.union is not None) != constraint.cover:
        raise InputError(complaint("union", constraint.cover))
    if instance.union is not None:
        if not isinstance(instance.union, Bounds):
            raise expected("Bounds", instance.union, "union")
        if fault := bounds_fault(instance.union, instance.kind):
            raise InputError(f"union: {fault}")


def bounds_fault(bounds: Bounds, kind: Kind) -> str | None:
    """Why `bounds` is no domain for a variable of this kind, if it is not."""
    lb, ub = bounds.lb, bounds.ub
    if kind == "set":
        for key, bound in (("lb", lb), ("ub", ub)):
            if len(bound) != len(bound.support):
                repeated = min(bound - set_of(bound.support))
                return f'{key} repeats {excerpt(repeated)}, which a set cannot (is "kind": "multiset" meant?)'
    if not lb <= ub:
        value = min(lb - ub)
        how = "more often than ub" if value in ub else "but ub does not"
        return f"lb is not within ub: lb holds {excerpt(value)} {how}"
    return None

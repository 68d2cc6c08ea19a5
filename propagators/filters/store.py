"""The working copy of an instance's bounds, which filters narrow."""

from collections.abc import Callable

from propagators.model import FAILED, Bounds, Instance, Multiset, Range, Result


class Failure(Exception):
    """No solution is left."""


class Store:
    """Bounds that only ever narrow. Rows 0 to n − 1 are the variables, and row n is the union."""

    __slots__ = ("changed", "instance", "k", "lb", "n", "ub")

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.n = len(instance.vars)
        self.lb = [var.bounds.lb for var in instance.vars]
        self.ub = [var.bounds.ub for var in instance.vars]
        if instance.union is not None:
            self.lb.append(instance.union.lb)
            self.ub.append(instance.union.ub)
        # A constraint with no k of its own bounds intersections by its built-in one, or by zero.
        constant = instance.parts.built_in_k or 0
        self.k = instance.k or Range(constant, constant)
        self.changed: set[int] = set()

    def include(self, row: int, values: Multiset) -> None:
        """Row ⊇ values."""
        if not values <= self.lb[row]:
            if not values <= self.ub[row]:
                raise Failure
            self.lb[row] |= values
            self.changed.add(row)

    def restrict(self, row: int, values: Multiset) -> None:
        """Row ⊆ values."""
        if values is not self.ub[row] and not self.ub[row] <= values:
            if not self.lb[row] <= values:
                raise Failure
            self.ub[row] &= values
            self.changed.add(row)

    def narrow_k(self, low: int, high: int) -> None:
        """low ≤ k ≤ high."""
        if low > self.k.low or high < self.k.high:
            self.k = Range(max(low, self.k.low), min(high, self.k.high))
            if self.k.low > self.k.high:
                raise Failure

    def sizes(self, i: int) -> tuple[int, int]:
        """The least and the greatest size that the constraint allows variable i."""
        least = 1 if self.instance.parts.size == "non-empty" else 0
        return self.instance.vars[i].card or (least, len(self.ub[i]))

    def result(self) -> Result:
        rows = list(map(Bounds, self.lb, self.ub))
        union = None if self.instance.union is None else rows.pop()
        return Result("consistent", tuple(rows), union, None if self.instance.k is None else self.k)


Filter = Callable[[Store], None]


def run(narrow: Filter, instance: Instance) -> Result:
    """A filter as a pure function, from bounds to bounds or failure."""
    store = Store(instance)
    try:
        narrow(store)
    except Failure:
        return FAILED
    return store.result()

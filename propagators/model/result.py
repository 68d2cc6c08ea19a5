"""What a propagator answers, and what a solution is."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from propagators.model.bounds import Bounds, Range, RangeLike, as_range
from propagators.model.multiset import Multiset

Status = Literal["consistent", "failed", "undecided", "unsupported"]


class Assignment(NamedTuple):
    """One value for each variable, and for `union` and `k` where the constraint has them."""

    vars: tuple[Multiset, ...]
    union: Multiset | None = None
    k: int | None = None

    @property
    def rows(self) -> tuple[Multiset, ...]:
        """The variables' values, then the union's."""
        return self.vars if self.union is None else (*self.vars, self.union)

    def __str__(self) -> str:
        return _listing(self.vars, self.union, self.k)


@dataclass(frozen=True, slots=True)
class Result:
    """New bounds, when `status` is "consistent". The other statuses carry nothing."""

    status: Status
    vars: tuple[Bounds, ...] = ()
    union: Bounds | None = None
    k: Range | None = None

    @staticmethod
    def consistent(vars: Iterable[Bounds], union: Bounds | None = None, k: RangeLike | None = None) -> Result:
        return Result("consistent", tuple(vars), union, None if k is None else as_range(k, "k"))

    @property
    def failed(self) -> bool:
        return self.status == "failed"

    @property
    def decided(self) -> bool:
        """Whether this is an answer: bounds or failure."""
        return self.status in ("consistent", "failed")

    @property
    def rows(self) -> tuple[Bounds, ...]:
        """The variables' bounds, then the union's."""
        return self.vars if self.union is None else (*self.vars, self.union)

    def admits(self, assignment: Assignment) -> bool:
        """Whether `assignment` lies inside these bounds."""
        return (
            self.status == "consistent"
            and len(self.rows) == len(assignment.rows)
            and all(map(Bounds.admits, self.rows, assignment.rows))
            and (self.k is None or (assignment.k is not None and self.k.admits(assignment.k)))
        )

    def within(self, other: Result) -> bool:
        """Whether this prunes at least what `other` does. Failure is within every answer."""
        if not (self.decided and other.decided):
            raise ValueError("only bounds and failure can be compared")
        if self.failed or other.failed:
            return self.failed
        return all(map(Bounds.within, self.rows, other.rows)) and (
            self.k is None or other.k is None or self.k.within(other.k)
        )

    def __str__(self) -> str:
        return _listing(self.vars, self.union, self.k) if self.status == "consistent" else self.status


def _listing(variables: Iterable[object], union: object, k: object) -> str:
    named = [*((f"X{i}", var) for i, var in enumerate(variables, 1)), ("union", union), ("k", k)]
    return ", ".join(f"{name} = {item}" for name, item in named if item is not None) or "no variables"


FAILED = Result("failed")
UNDECIDED = Result("undecided")
UNSUPPORTED = Result("unsupported")

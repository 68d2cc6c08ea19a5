"""What a propagator answers, and what a solution is."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, get_args

from propagators.model.bounds import Bounds, Var
from propagators.model.domains import Domain, Value, admits, is_within
from propagators.model.errors import InputError, chosen, expected
from propagators.model.int_domain import IntDomain
from propagators.model.integers import Range, RangeLike, as_integer, as_range
from propagators.model.multiset import Multiset, as_multiset

Status = Literal["consistent", "failed", "undecided", "unsupported"]


class _Values(NamedTuple):
    vars: tuple[Value, ...]
    union: Multiset | None = None
    k: int | None = None


class Assignment(_Values):
    """One value for each variable, and for `union` and `k` where the constraint has them.

    A set's value is a `Multiset`, and a Boolean's is 0 or 1.
    """

    __slots__ = ()

    def __new__(
        cls, vars: Iterable[Iterable[int] | int], union: Iterable[int] | None = None, k: int | None = None
    ) -> Assignment:
        values = vars if type(vars) is tuple else in_order(vars, "a value")
        for value in values:
            if type(value) not in (Multiset, int):
                values = tuple([_value(value, f"vars[{i}]") for i, value in enumerate(values)])
                break
        if union is not None and type(union) is not Multiset:
            union = as_multiset(union, "union")
        return tuple.__new__(cls, (values, union, k if k is None or type(k) is int else as_integer(k, "k")))

    @classmethod
    def _make(cls, iterable: Iterable[Any]) -> Assignment:  # type: ignore[override]
        """What `_replace` calls. The inherited one would go round `__new__`."""
        return cls(*iterable)

    @property
    def rows(self) -> tuple[Multiset, ...]:
        """The variables' values, then the union's."""
        return self.vars if self.union is None else (*self.vars, self.union)

    @property
    def values(self) -> tuple[Value, ...]:
        """A value for each of `Instance.domains`."""
        return self.rows if self.k is None else (*self.rows, self.k)

    def __str__(self) -> str:
        return _listing(self.vars, self.union, self.k)


@dataclass(frozen=True, slots=True, init=False)
class Result:
    """New domains, when `status` is "consistent". The other statuses carry nothing.

    Only the types are checked: wrong bounds are for an audit to find.
    """

    status: Status
    vars: tuple[Any, ...]  # `Bounds` for a set or a multiset, and an `IntDomain` for an integer or a Boolean
    union: Bounds | None
    k: Range | None

    def __init__(
        self,
        status: Status,
        vars: Iterable[Bounds | Var | IntDomain] = (),
        union: Bounds | Var | None = None,
        k: RangeLike | None = None,
    ) -> None:
        if status != "consistent":
            chosen("status", status, get_args(Status))
            vars, union, k = (), None, None
        rows = vars if type(vars) is tuple else in_order(vars, "Bounds")
        for row in rows:
            if type(row) is not Bounds and (type(row) is not IntDomain or row.name is not None):
                rows = tuple([_domain(row, f"vars[{i}]") for i, row in enumerate(rows)])
                break
        if k is not None and not (type(k) is Range and type(k.low) is type(k.high) is int):
            k = as_range(k, "k")
        object.__setattr__(self, "status", status)
        object.__setattr__(self, "vars", rows)
        object.__setattr__(
            self, "union", union if union is None or type(union) is Bounds else _bounds(union, "union")
        )
        object.__setattr__(self, "k", k)

    @staticmethod
    def consistent(
        vars: Iterable[Bounds | Var | IntDomain],
        union: Bounds | Var | None = None,
        k: RangeLike | None = None,
    ) -> Result:
        return Result("consistent", vars, union, None if k is None else as_range(k, "k"))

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

    @property
    def domains(self) -> tuple[Domain, ...]:
        """A domain for each of `Instance.domains`."""
        return self.rows if self.k is None else (*self.rows, self.k)

    def with_domains(self, domains: Sequence[Any]) -> Result:
        """A consistent result of this one's shape."""
        length = len(self.vars)
        union = None if self.union is None else domains[length]
        return Result("consistent", tuple(domains[:length]), union, None if self.k is None else domains[-1])

    @property
    def sizes(self) -> dict[int, Range]:
        """The sizes that a subject has added, by row."""
        rows = enumerate(self.rows)
        return {row: each.card for row, each in rows if isinstance(each, Bounds) and each.card is not None}

    def without_sizes(self) -> Result:
        if not self.sizes:
            return self
        return self.with_domains([x.without_size() if isinstance(x, Bounds) else x for x in self.domains])

    def admits(self, assignment: Assignment | Iterable[Any]) -> bool:
        """Whether `assignment` has the shape of these bounds, and lies inside them."""
        assignment = as_assignment(assignment, self)
        return (
            self.status == "consistent"
            and shape(self) == shape(assignment)
            and all(map(admits, self.domains, assignment.values))
        )

    def within(self, other: Result) -> bool:
        """Whether this has the shape of `other`, and prunes at least as much. Failure is within any."""
        if not isinstance(other, Result):
            raise expected("a Result", other)
        if not (self.decided and other.decided):
            raise ValueError("only bounds and failure can be compared")
        if self.failed or other.failed:
            return self.failed
        return shape(self) == shape(other) and all(map(is_within, self.domains, other.domains))

    def __str__(self) -> str:
        return _listing(self.vars, self.union, self.k) if self.status == "consistent" else self.status


def shape(item: Result | Assignment) -> tuple[int, bool, bool]:
    """How many variables there are, and whether there is a union and a k."""
    return len(item.vars), item.union is not None, item.k is not None


def in_order(given: Iterable[Any], each: str) -> tuple[Any, ...]:
    """One item for each variable. A set has no order, and a mapping would give its keys."""
    if not isinstance(given, list) and (
        isinstance(given, set | frozenset | Mapping) or not isinstance(given, Iterable)
    ):
        raise expected(f"a list with {each} for each variable", given, "vars")
    return tuple(given)


def as_assignment(given: Assignment | Iterable[Any], bounds: Result) -> Assignment:
    """The variables' values alone will do, unless `bounds` has more than variables."""
    if isinstance(given, Assignment):
        return given
    if bounds.union is not None or bounds.k is not None:
        lacking = "k" if bounds.union is None else "union"
        raise InputError(f"{lacking} needs a value too, so give an Assignment(vars, union, k)")
    assignment = Assignment(in_order(given, "a value"))
    for i, (value, domain) in enumerate(zip(assignment.vars, bounds.vars, strict=False)):
        if isinstance(value, Multiset) != isinstance(domain, Bounds):
            raise expected(
                "an integer" if isinstance(value, Multiset) else "a collection", value, f"vars[{i}]"
            )
    return assignment


def _value(given: Any, place: str) -> Value:
    if isinstance(given, Iterable) or not hasattr(given, "__index__"):
        return as_multiset(given, place)
    return int(given)


def _domain(given: object, place: str) -> Bounds | IntDomain:
    return given.bounds if isinstance(given, IntDomain) else _bounds(given, place)


def _bounds(given: object, place: str) -> Bounds:
    if not isinstance(given, Bounds | Var):
        raise expected("Bounds or a Var", given, place)
    return given.bounds if isinstance(given, Var) else given


def _listing(variables: Iterable[object], union: object, k: object) -> str:
    named = [*((f"X{i}", var) for i, var in enumerate(variables, 1)), ("union", union), ("k", k)]
    return ", ".join(f"{name} = {item}" for name, item in named if item is not None) or "no variables"


FAILED = Result("failed")
UNDECIDED = Result("undecided")
UNSUPPORTED = Result("unsupported")

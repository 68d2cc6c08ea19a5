"""What the engine asks of a constraint: a name, a signature and a meaning. All else is optional."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, get_args

from propagators.model.domains import Domain, Value
from propagators.model.errors import InputError
from propagators.model.extras import Extras
from propagators.model.integers import Range
from propagators.model.layout import Layout
from propagators.model.orders import SetOrder
from propagators.model.signature import Kind, Parameter
from propagators.model.terms import Condition

Level = Literal["sound", "bc", "hybrid"]  # of consistency
LEVELS: tuple[Level, ...] = get_args(Level)


class Constraint:
    """A `Predicate`, a `Reified` one, or a `PaperConstraint`.

    A constraint equals its own name, so that a propagator can test `instance.constraint == "set_in"`.
    It is no `ABC`, which would slow down each `isinstance`. The type checker still demands every method.
    """

    __slots__ = ()
    name: str

    @property
    @abstractmethod
    def kinds(self) -> tuple[Kind, ...]:
        """Whether it is a constraint on sets, on multisets, or on either."""

    @property
    @abstractmethod
    def summary(self) -> str:
        """The meaning in one line, for people to read."""

    @property
    def formula(self) -> str:
        """The public name of `summary`. Everywhere else, a formula is what SAT and SMT solvers work with."""
        return self.summary

    @abstractmethod
    def signature(self, kind: Kind) -> tuple[Parameter, ...]: ...

    @abstractmethod
    def holds(self, *arguments: Any) -> bool:
        """The meaning, on one value for each parameter."""

    @property
    @abstractmethod
    def extras(self) -> Extras:
        """What it brings beside its meaning."""

    @property
    def has_formula(self) -> bool:
        """Whether the SAT and SMT oracles can encode it."""
        return self.extras.formula is not None

    def condition(self, *arguments: Any) -> Condition:
        """Its formula, on one term for each parameter."""
        raise InputError(f"{self} has no formula")

    @property
    def set_order(self) -> SetOrder | None:
        """The order by which it compares sets, if that is a matter of choice."""
        return None

    def in_order(self, order: SetOrder) -> "Constraint":
        """The same constraint, under another order on sets."""
        return self

    @property
    def spelling(self) -> str | None:
        """The name under which it is posted to a FlatZinc solver, if that is not the usual one."""
        return None

    def posted_as(self, spelling: str | None) -> "Constraint":
        """The same meaning under another spelling. A solver has other code for it, so the two differ."""
        return self

    @property
    def has_precondition(self) -> bool:
        return bool(self.extras.preconditions)

    def broken_precondition(self, arguments: Sequence[Any]) -> str | None:
        """The precondition that `Instance.arguments` break, if any."""
        return None

    @property
    def always_holds(self) -> bool:
        """Whether it is known to have no non-solution."""
        return False

    @property
    def is_symmetric(self) -> bool:
        return self.extras.is_symmetric

    def derived_rows(self, layout: Layout) -> Sequence[int]:
        """The rows whose values follow from the others', which saves trying each value of theirs."""
        return ()

    def completed(self, values: Sequence[Value]) -> tuple[Value, ...]:
        """One value for each row, with those of the derived rows worked out afresh."""
        return tuple(values)

    def numbers_to_try(self, ends: Range, domains: Sequence[Domain]) -> Sequence[int]:
        """The numbers in a `Range` that enumeration must try, if some of them stand for the others."""
        return range(ends.low, ends.high + 1)

    @property
    @abstractmethod
    def _identity(self) -> tuple[object, ...]:
        """What two constraints of one class must share to be equal."""

    def __eq__(self, other: object) -> bool:
        if isinstance(other, type(self)):
            return self is other or self._identity == other._identity
        return self.name == other if isinstance(other, str) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.name)

    def __str__(self) -> str:
        return self.name

    def __format__(self, spec: str) -> str:
        return format(self.name, spec)


class Target(NamedTuple):
    """A constraint on one kind of variable. An audit reports on each target apart."""

    constraint: Constraint
    kind: Kind

    @property
    def signature(self) -> tuple[Parameter, ...]:
        return self.constraint.signature(self.kind)

    @property
    def key(self) -> str:
        """A name for files and links."""
        spelling = self.constraint.spelling
        return f"{self.constraint}{f'-as-{spelling}' if spelling else ''}-{self.kind}"

    def __str__(self) -> str:
        has_one_kind = len(self.constraint.kinds) == 1
        name = self.constraint.name if has_one_kind else f"{self.constraint} on {self.kind}s"
        return f"{name} (as {self.constraint.spelling})" if self.constraint.spelling else name

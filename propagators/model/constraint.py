"""What the engine asks of a constraint: a name, a signature and a meaning. All else is optional."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

from propagators.model.domains import Domain, Value
from propagators.model.errors import InputError
from propagators.model.integers import Range
from propagators.model.orders import SetOrder
from propagators.model.signature import Kind, Parameter
from propagators.model.terms import Condition


class AnyConstraint(ABC):
    """There are three makers: `Predicate`, `Reified`, and the paper's `Constraint` of four parts.

    A constraint equals its own name, so that a propagator can test `instance.constraint == "set_in"`.
    """

    __slots__ = ()
    name: str
    # Whether a variable's `card` is part of the constraint. If not, it is part of the domain, and no
    # propagator has to prune with it.
    constrains_sizes: ClassVar[bool] = False

    @property
    @abstractmethod
    def kinds(self) -> tuple[Kind, ...]:
        """Whether it is a constraint on sets, on multisets, or on either."""

    @property
    @abstractmethod
    def formula(self) -> str:
        """The meaning in one line, for people to read."""

    @abstractmethod
    def signature(self, kind: Kind) -> tuple[Parameter, ...]: ...

    @abstractmethod
    def holds(self, *arguments: Any) -> bool:
        """The meaning, on one value for each parameter."""

    @property
    @abstractmethod
    def has_encodings(self) -> bool:
        """Whether the SAT and SMT oracles can encode it. If not, only the predicate can judge."""

    def condition(self, *arguments: Any) -> Condition:
        """The meaning as a formula, on one term for each parameter. The paper's have encoders instead."""
        raise InputError(f"{self} has no formula")

    @property
    def set_order(self) -> SetOrder | None:
        """The order by which it compares sets, if that is a matter of choice."""
        return None

    def in_order(self, order: SetOrder) -> "AnyConstraint":
        """The same constraint, under another order on sets."""
        return self

    @property
    def spelling(self) -> str | None:
        """The name under which it is posted to a FlatZinc solver, if that is not the usual one."""
        return None

    def posted_as(self, spelling: str | None) -> "AnyConstraint":
        """The same meaning under another spelling. A solver has other code for it, so the two differ."""
        return self

    @property
    def has_precondition(self) -> bool:
        return False

    def broken_precondition(self, arguments: Sequence[Any]) -> str | None:
        """The precondition that `Instance.arguments` break, if any."""
        return None

    @property
    def always_holds(self) -> bool:
        """Whether it is known to have no non-solution."""
        return False

    @property
    def is_symmetric(self) -> bool:
        """Whether renaming the values, or reordering the array, always keeps the solutions."""
        return False

    def derived_values(self, values: Sequence[Value]) -> tuple[Value, ...]:
        """The values of further rows that follow from those of `Instance.vars`, which saves trying each."""
        return ()

    def numbers_to_try(self, ends: Range, variables: Sequence[Domain]) -> Sequence[int]:
        """The numbers in a `Range` that enumeration must try, if some of them stand for the others."""
        return range(ends.low, ends.high + 1)

    def __str__(self) -> str:
        return self.name

    def __format__(self, spec: str) -> str:
        return format(self.name, spec)


class Target(NamedTuple):
    """A constraint on one kind of variable. An audit reports on each target apart."""

    constraint: AnyConstraint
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

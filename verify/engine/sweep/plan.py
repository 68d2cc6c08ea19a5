"""A sweep's plan: which domains it covers, and how they are cut into chunks.

There are two ways to list them. `verify.engine.sweep.columns` uses the symmetries and the fixed layout of the
paper's constraints. `verify.engine.sweep.product` takes any signature.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple, Protocol, Self

from propagators.model import CONSTRAINTS, InputError, Instance, Range, Result, Target
from propagators.model.scope import Scope
from verify.oracles.frame import Frame
from verify.runtime.budget import Deadline

MAX_CALLS = 10**10


def all_ranges(top: int) -> tuple[Range, ...]:
    return tuple(Range(low, high) for high in range(top + 1) for low in range(high, -1, -1))


class Domains(NamedTuple):
    """Instances, what is right for each, and how many domains each stands for.

    `excluded` counts the chunk's domains that are no instances, as a precondition rules them out.
    """

    instances: list[Instance]
    right: list[Result]
    weights: list[int]
    excluded: int = 0
    frame: Frame | None = None


class Chunk(Protocol):
    """A small value that a worker can expand."""

    def domains(self, deadline: Deadline = ...) -> Domains: ...


@dataclass(frozen=True)
class Plan(ABC):
    """Each set variable takes each of `cards` in turn, and k each of `ks`. None is the default."""

    target: Target
    scope: Scope
    cards: tuple[Range, ...] | None = None
    ks: tuple[Range, ...] | None = None
    use_symmetry: bool = True

    @property
    def symmetric(self) -> bool:
        return self.use_symmetry and self.target.constraint.is_symmetric

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of domains."""

    @property
    def estimated_calls(self) -> int:
        return self.size

    @abstractmethod
    def table_fits(self) -> bool:
        """Whether the oracle's table fits in memory. It is asked only of a scope with small numbers."""

    @abstractmethod
    def chunks(self) -> Iterator[Chunk]:
        """Checkpoints count chunks. A change to their order or their size needs a new checkpoint version."""

    @abstractmethod
    def sample(self, count: int) -> list[Instance]:
        """Up to so many domains at random, to time a subject on."""

    def with_fewer_variables(self) -> list[Self]:
        has_array = any(parameter.is_array for parameter in self.target.signature)
        lengths = range(self.scope.variables if has_array else 0)
        return [replace(self, scope=self.scope._replace(variables=length)) for length in lengths]

    def refuse_if_absurd(self) -> None:
        name = f"--scope {self.scope} is too large for {self.target.constraint}"
        if max(self.scope) > 32 or not self.table_fits():
            raise InputError(
                f"{name}: its table of assignments would not fit; sample it with `audit` instead"
            )
        if self.estimated_calls > MAX_CALLS:
            narrower = (
                "fix --card or --k" if self.target.constraint.name in CONSTRAINTS else "narrow the scope"
            )
            raise InputError(
                f"{name}: {Decimal(self.size):.1e} domains take some {Decimal(self.estimated_calls):.0e} "
                f"calls, and the limit is {MAX_CALLS:.0e}; {narrower}, or sample it with `audit`"
            )

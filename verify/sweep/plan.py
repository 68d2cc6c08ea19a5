"""A sweep's plan: its chunks, from small to large, and the domains of each.

Checkpoints count chunks. A change to their order or their size needs a new checkpoint version.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations_with_replacement, product, repeat
from math import comb, factorial, prod
from random import Random
from typing import Any, NamedTuple

import numpy as np

from propagators.model import Constraint, InputError, Instance, Kind, Range, Result, Var
from propagators.model.errors import excerpt
from propagators.model.instance import assemble, assemble_all
from verify.oracles import table
from verify.oracles.table import Parameters, Space
from verify.sweep import symmetry
from verify.sweep.symmetry import Integers

BLOCK = 600_000  # domains whose results are tabulated at once
CHUNK = 16_000  # calls, roughly
MAX_CALLS = 10**10


class Scope(NamedTuple):
    n: int
    d: int
    most: int = 1

    @staticmethod
    def parse(text: str) -> "Scope":
        match = re.fullmatch(r"\s*([0-9]{1,9})[x×]([0-9]{1,9})(?:[x×]([0-9]{1,9}))?\s*", text.lower())
        if not match or int(match[3] or 1) < 1:
            raise InputError(
                f"--scope {excerpt(text)}: expected VARIABLESxVALUES or VARIABLESxVALUESxCOPIES, as in 3x4"
            )
        return Scope(int(match[1]), int(match[2]), int(match[3] or 1))

    def __str__(self) -> str:
        return "x".join(map(str, self if self.most > 1 else self[:2]))


def all_ranges(top: int) -> tuple[Range, ...]:
    return tuple(Range(low, high) for high in range(top + 1) for low in range(high, -1, -1))


class Domains(NamedTuple):
    """Instances, what is right for each, and how many domains each stands for."""

    instances: list[Instance]
    right: list[Result]
    weights: list[int]


@dataclass(frozen=True)
class Chunk:
    """A `part` of the domains that use the space's largest value and start with the `outer` columns."""

    space: Space
    parameters: Parameters
    symmetric: bool
    weight: int  # the choices of values, and of the order of the sizes, that give these domains again
    outer: tuple[int, ...]
    part: int
    parts: int

    def _indices(self) -> tuple[Integers, Integers, int]:
        space, width = self.space, self.space.column_states
        inner = space.d - len(self.outer)
        prefix = sum(column * width**place for place, column in enumerate(reversed(self.outer)))
        if not self.symmetric:
            first = width ** (inner - 1) if inner and not self.outer else 0
            indices = np.arange(first + self.part, width**inner, self.parts) + prefix * width**inner
            return indices, np.ones_like(indices), prefix
        tails = symmetry.falling_columns(width, inner)
        if self.outer:
            tails = tails[: np.searchsorted(tails, (self.outer[-1] + 1) * width ** (inner - 1))]
        candidates = tails[self.part :: self.parts] + prefix * width**inner
        return *symmetry.representatives(space, self.parameters.cards, candidates), prefix

    def domains(self) -> Domains:
        space, (cards, k) = self.space, self.parameters
        indices, weights, prefix = self._indices()
        masks = table.block(space, self.parameters, len(self.outer) * space.rows, prefix)
        distinct, which = np.unique(masks[indices % len(masks)], return_inverse=True)
        right = list(map(table.results(space, k, distinct).__getitem__, which.tolist()))

        def row(i: int, make: Callable[[int], Any]) -> Iterator[Any]:
            codes = table.row_codes(space, indices, i).tolist()
            return map({code: make(code) for code in set(codes)}.__getitem__, codes)

        rows = [row(i, lambda code, card=card: _var(space.most, code, card)) for i, card in enumerate(cards)]  # type: ignore[misc]
        variables = zip(*rows, strict=True) if rows else repeat((), len(indices))
        unions = (
            row(space.n, lambda code: table.row_bounds(space.most, code))
            if space.constraint.cover
            else repeat(None)
        )
        instances = assemble_all(space.constraint, list(variables), space.kind, unions, k)
        return Domains(instances, right, (weights * self.weight).tolist())


@lru_cache(maxsize=1 << 16)
def _var(most: int, code: int, card: Range | None) -> Var:
    bounds = table.row_bounds(most, code)
    return Var(bounds.lb, bounds.ub, card)


@dataclass(frozen=True)
class Plan:
    """Each variable takes each of `cards` in turn, and k each of `ks`. None means all: see `card_choices`."""

    constraint: Constraint
    kind: Kind
    scope: Scope
    cards: tuple[Range, ...] | None = None
    ks: tuple[Range, ...] | None = None
    use_symmetry: bool = True

    @property
    def space(self) -> Space:
        return Space(self.constraint, self.kind, *self.scope)

    @property
    def symmetric(self) -> bool:
        return self.use_symmetry and self.constraint.order == "none"

    @property
    def card_choices(self) -> Sequence[Range | None]:
        """By default, every constant size that a variable could have."""
        sizes = range(self.scope.d * self.scope.most + 1)
        return (self.cards or [Range(size, size) for size in sizes]) if self.constraint.has_card else [None]

    @property
    def k_choices(self) -> Sequence[Range | None]:
        """By default, every range up to the largest intersection, since k is a variable."""
        return (self.ks or all_ranges(self.scope.d * self.scope.most)) if self.constraint.has_k else [None]

    @property
    def size(self) -> int:
        """The number of domains."""
        return int(
            self.space.column_states**self.scope.d
            * len(self.card_choices) ** self.scope.n
            * len(self.k_choices)
        )

    @property
    def estimated_calls(self) -> int:
        if not self.symmetric:
            return self.size
        n, d, _ = self.scope
        choices = int(len(self.card_choices) ** n) * len(self.k_choices)
        return max(
            1,
            comb(self.space.column_states + d - 1, d) * choices // len(symmetry.variable_orders((None,) * n)),
        )

    def refuse_if_absurd(self) -> None:
        n, d, most = self.scope
        name = f"--scope {self.scope} is too large for {self.constraint}"
        # The first test keeps the others from computing with huge numbers.
        if (
            max(n, d, most) > 32
            or self.space.column_states > BLOCK
            or not all(map(self.space.fits, self.k_choices))
        ):
            raise InputError(
                f"{name}: its table of assignments would not fit; sample it with `audit` instead"
            )
        if self.estimated_calls > MAX_CALLS:
            raise InputError(
                f"{name}: {self.size:.1e} domains take some {self.estimated_calls:.0e} "
                "calls, and the limit is "
                f"{MAX_CALLS:.0e}; fix --card or --k, or sample it with `audit`"
            )

    def sample(self, count: int) -> list[Instance]:
        """Some domains at random, to time a subject on."""
        rng, space = Random(0), self.space

        def code() -> int:
            return rng.randrange(space.cell_states**space.d)

        return [
            assemble(
                self.constraint,
                tuple(_var(space.most, code(), rng.choice(self.card_choices)) for _ in range(space.n)),
                self.kind,
                table.row_bounds(space.most, code()) if self.constraint.cover else None,
                rng.choice(self.k_choices),
            )
            for _ in range(count)
        ]

    def with_fewer_variables(self) -> list["Plan"]:
        return [replace(self, scope=self.scope._replace(n=n)) for n in range(self.scope.n)]

    def _parameters(self) -> Iterator[tuple[Parameters, int]]:
        n = self.scope.n
        sort = self.symmetric and n <= symmetry.MOST_VARIABLES
        for cards in (
            combinations_with_replacement(self.card_choices, n)
            if sort
            else product(self.card_choices, repeat=n)
        ):
            orders = factorial(n) // prod(factorial(cards.count(card)) for card in set(cards)) if sort else 1
            yield from ((Parameters(cards, k), orders) for k in self.k_choices)

    def chunks(self) -> Iterator[Chunk]:
        """In order of the number of values that the domains use."""
        for d in range(self.scope.d + 1 if self.space.rows else 1):
            space = replace(self.space, d=d)
            width = space.column_states
            inner = max(length for length in range(d + 1) if width**length <= BLOCK)
            for parameters, orders in self._parameters():
                weight = orders * comb(self.scope.d, d) if self.symmetric else 1
                for outer in self._outer_columns(width, d - inner):
                    calls = width**inner
                    if self.symmetric:
                        calls = comb((outer[-1] if outer else width - 1) + inner - 1, inner) if inner else 1
                        calls //= len(symmetry.variable_orders(parameters.cards))
                    parts = 1 + calls // CHUNK
                    for part in range(parts):
                        yield Chunk(space, parameters, self.symmetric, weight, outer, part, parts)

    def _outer_columns(self, width: int, length: int) -> Iterator[tuple[int, ...]]:
        if self.symmetric:
            return (rising[::-1] for rising in combinations_with_replacement(range(1, width), length))
        return (outer for outer in product(range(width), repeat=length) if not outer or outer[0])

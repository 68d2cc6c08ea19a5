"""The domains of a scope for the paper's constraints, from small to large, and up to symmetry.

A *column* is one value's states in all rows, and a chunk's domains share their first few columns.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import combinations_with_replacement, product, repeat
from math import comb, factorial, prod
from random import Random
from typing import Any

import numpy as np

from propagators.model import Instance, PaperConstraint, Range, Target, Var
from propagators.model.paper_rows import array_then_rest
from verify.engine.sweep import symmetry
from verify.engine.sweep.plan import Domains, Plan, all_ranges
from verify.engine.sweep.symmetry import Integers
from verify.oracles import table
from verify.oracles.table import Numbering, Parameters
from verify.runtime.budget import NEVER, Deadline

BLOCK = 600_000  # domains whose results are tabulated at once
CHUNK = 16_000  # calls, roughly


@dataclass(frozen=True)
class ColumnChunk:
    """A `part` of the domains that use the scope's largest value and start with the `outer` columns."""

    numbering: Numbering
    parameters: Parameters
    symmetric: bool
    weight: int  # the choices of values, and of the order of the sizes, that give these domains again
    outer: tuple[int, ...]
    part: int
    parts: int

    def _indices(self) -> tuple[Integers, Integers, int]:
        numbering, width = self.numbering, self.numbering.column_states
        inner = numbering.scope.values - len(self.outer)
        prefix = sum(column * width**place for place, column in enumerate(reversed(self.outer)))
        if not self.symmetric:
            first = width ** (inner - 1) if inner and not self.outer else 0
            indices = np.arange(first + self.part, width**inner, self.parts) + prefix * width**inner
            return indices, np.ones_like(indices), prefix
        tails = symmetry.falling_columns(width, inner)
        if self.outer:
            tails = tails[: np.searchsorted(tails, (self.outer[-1] + 1) * width ** (inner - 1))]
        candidates = tails[self.part :: self.parts] + prefix * width**inner
        return *symmetry.representatives(numbering, self.parameters.cards, candidates), prefix

    def domains(self, deadline: Deadline = NEVER) -> Domains:
        numbering, (cards, k) = self.numbering, self.parameters
        indices, weights, prefix = self._indices()
        masks = table.block(numbering, self.parameters, len(self.outer) * numbering.rows, prefix)
        distinct, which = np.unique(masks[indices % len(masks)], return_inverse=True)
        right = list(map(table.results(numbering, k, distinct).__getitem__, which.tolist()))

        def row(i: int, make: Callable[[int], Any]) -> Iterator[Any]:
            codes = table.row_codes(numbering, indices, i).tolist()
            return map({code: make(code) for code in set(codes)}.__getitem__, codes)

        copies = numbering.scope.copies
        rows = [row(i, partial(_var, copies, card=card)) for i, card in enumerate(cards)]
        rows += [row(len(cards), partial(table.row_bounds, copies))] if numbering.constraint.cover else []
        rows += [] if k is None else [repeat(k, len(indices))]
        target, layout = Target(numbering.constraint, numbering.kind), array_then_rest(len(cards), len(rows))
        listed = zip(*rows, strict=True) if rows else repeat((), len(indices))
        instances = [Instance.unchecked(target, each, layout) for each in listed]
        return Domains(instances, right, (weights * self.weight).tolist())


@lru_cache(maxsize=1 << 16)
def _var(copies: int, code: int, card: Range | None) -> Var:
    bounds = table.row_bounds(copies, code)
    return Var(bounds.lb, bounds.ub, card)


@dataclass(frozen=True)
class ColumnPlan(Plan):
    @property
    def constraint(self) -> PaperConstraint:
        assert isinstance(self.target.constraint, PaperConstraint)
        return self.target.constraint

    @property
    def numbering(self) -> Numbering:
        return Numbering(self.constraint, self.target.kind, self.scope)

    @property
    def card_choices(self) -> Sequence[Range | None]:
        """By default, every constant size that a variable could have."""
        sizes = range(self.scope.values * self.scope.copies + 1)
        return (self.cards or [Range(size, size) for size in sizes]) if self.constraint.has_card else [None]

    @property
    def k_choices(self) -> Sequence[Range | None]:
        """By default, every range up to the largest intersection, since k is a variable."""
        return (
            (self.ks or all_ranges(self.scope.values * self.scope.copies))
            if self.constraint.has_k
            else [None]
        )

    @property
    def size(self) -> int:
        """The number of domains."""
        return int(
            self.numbering.column_states**self.scope.values
            * len(self.card_choices) ** self.scope.variables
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
            comb(self.numbering.column_states + d - 1, d)
            * choices
            // len(symmetry.variable_orders((None,) * n)),
        )

    def table_fits(self) -> bool:
        return self.numbering.column_states <= BLOCK and all(map(self.numbering.fits, self.k_choices))

    def sample(self, count: int) -> list[Instance]:
        rng, numbering = Random(0), self.numbering

        def code() -> int:
            return rng.randrange(numbering.cell_states**numbering.scope.values)

        def instance() -> Instance:
            rows: list[Any] = [
                _var(numbering.scope.copies, code(), rng.choice(self.card_choices))
                for _ in range(numbering.scope.variables)
            ]
            if self.constraint.cover:
                rows.append(table.row_bounds(numbering.scope.copies, code()))
            k = rng.choice(self.k_choices)
            rows += [] if k is None else [k]
            return Instance.unchecked(self.target, rows, array_then_rest(self.scope.variables, len(rows)))

        return [instance() for _ in range(count)]

    def _parameters(self) -> Iterator[tuple[Parameters, int]]:
        n = self.scope.variables
        sort = self.symmetric and n <= symmetry.MOST_VARIABLES
        for cards in (
            combinations_with_replacement(self.card_choices, n)
            if sort
            else product(self.card_choices, repeat=n)
        ):
            orders = factorial(n) // prod(factorial(cards.count(card)) for card in set(cards)) if sort else 1
            yield from ((Parameters(cards, k), orders) for k in self.k_choices)

    def chunks(self) -> Iterator[ColumnChunk]:
        """In order of the number of values that the domains use."""
        for d in range(self.scope.values + 1 if self.numbering.rows else 1):
            numbering = replace(self.numbering, scope=self.scope._replace(values=d))
            width = numbering.column_states
            inner = max(length for length in range(d + 1) if width**length <= BLOCK)
            for parameters, orders in self._parameters():
                weight = orders * comb(self.scope.values, d) if self.symmetric else 1
                for outer in self._outer_columns(width, d - inner):
                    calls = width**inner
                    if self.symmetric:
                        calls = comb((outer[-1] if outer else width - 1) + inner - 1, inner) if inner else 1
                        calls //= len(symmetry.variable_orders(parameters.cards))
                    parts = 1 + calls // CHUNK
                    for part in range(parts):
                        yield ColumnChunk(numbering, parameters, self.symmetric, weight, outer, part, parts)

    def _outer_columns(self, width: int, length: int) -> Iterator[tuple[int, ...]]:
        if self.symmetric:
            return (rising[::-1] for rising in combinations_with_replacement(range(1, width), length))
        return (outer for outer in product(range(width), repeat=length) if not outer or outer[0])

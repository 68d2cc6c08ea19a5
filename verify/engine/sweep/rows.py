"""The domains that one row of a frame takes, and a frame's domains listed row by row, the first fastest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from math import prod
from random import Random
from typing import Any, NamedTuple

from propagators.model import Bounds, IntDomain, Multiset, Range, Result, Var
from propagators.model.domains import Domain, members

CHUNK = 2000  # domains; stored checkpoints depend on it

# Each domain's rows; how many domains each stands for; and the exact results, if the listing has them.
Listed = tuple[list[Sequence[Domain]], list[int], list[Result] | None]


@dataclass(frozen=True)
class Row:
    """`ranges` are the sizes that a set takes in turn, where None is no size; or the domains of a `Range`."""

    widest: Any
    ranges: tuple[Range | None, ...]

    @property
    def count(self) -> int:
        if isinstance(self.widest, IntDomain):
            return int(2 ** len(self.widest.dom)) - 1
        copies = () if isinstance(self.widest, Range) else self.widest.ub.counts().values()
        return prod((each + 1) * (each + 2) // 2 for each in copies) * len(self.ranges)

    @lru_cache(maxsize=64)  # noqa: B019  A `Frame` knows a domain again by its `id`.
    def domains(self) -> Sequence[Any]:
        """Every domain inside the widest, with the smaller ones first."""
        widest = self.widest
        if isinstance(widest, Range):
            return self.ranges
        if isinstance(widest, IntDomain):
            values, sizes = sorted(widest.dom), range(1, len(widest.dom) + 1)
            return [IntDomain(dom, widest.name) for size in sizes for dom in combinations(values, size)]
        uppers = sorted(members(Var(ub=widest.ub)), key=len)
        bounds = [(lb, ub) for ub in uppers for lb in members(Var(ub=ub))]
        return [narrowed(widest, lb, ub, card) for lb, ub in bounds for card in self.ranges]

    def drawn(self, rng: Random) -> Any:
        """One of the domains at random. A set may have too many to list."""
        if isinstance(self.widest, Range | IntDomain):
            return rng.choice(self.domains())
        ends = {v: sorted(rng.sample(range(copies + 2), 2)) for v, copies in self.widest.ub.counts().items()}
        lb = Multiset.from_counts({v: low for v, (low, _) in ends.items()})
        ub = Multiset.from_counts({v: past - 1 for v, (_, past) in ends.items()})
        return narrowed(self.widest, lb, ub, rng.choice(self.ranges))


def narrowed(widest: Var | Bounds, lb: Multiset, ub: Multiset, card: Range | None) -> Var | Bounds:
    return Var(lb, ub, card, widest.name) if isinstance(widest, Var) else Bounds(lb, ub)


class Part(NamedTuple):
    """The domains that have these `numbers`, in which each row is one digit."""

    rows: tuple[Row, ...]
    numbers: range

    def listed(self) -> Listed:
        choices, listed = [row.domains() for row in self.rows], list[Sequence[Domain]]()
        for number in self.numbers:
            domains = []
            for each in choices:
                number, digit = divmod(number, len(each))
                domains.append(each[digit])
            listed.append(domains)
        return listed, [1] * len(listed), None


def parts(rows: tuple[Row, ...]) -> Iterator[Part]:
    total = prod(row.count for row in rows)
    return (Part(rows, range(start, min(start + CHUNK, total))) for start in range(0, total, CHUNK))

"""The working copy of one variable's domain, which a filter narrows."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from propagators.model import Bounds, IntDomain, Multiset, Range
from propagators.model.domains import Domain
from propagators.model.int_domain import HasEnds


class Failure(Exception):
    """No solution is left."""


@dataclass(slots=True)
class SetRow:
    """A set or a multiset. Only the filters for fixed sizes read `card`. A fixpoint sets `on_change`."""

    lb: Multiset
    ub: Multiset
    card: Range | None = None
    on_change: Callable[[], None] | None = None

    @property
    def is_fixed(self) -> bool:
        return self.lb == self.ub

    @property
    def domain(self) -> Bounds:
        return Bounds(self.lb, self.ub)

    def include(self, values: Multiset) -> None:
        if not values <= self.lb:
            if not values <= self.ub:
                raise Failure
            self.lb |= values
            if self.on_change:
                self.on_change()

    def restrict(self, values: Multiset) -> None:
        if values is not self.ub and not self.ub <= values:
            if not self.lb <= values:
                raise Failure
            self.ub &= values
            if self.on_change:
                self.on_change()

    def narrow(self, lb: Multiset, ub: Multiset) -> None:
        self.include(lb)
        self.restrict(ub)

    def narrow_counts(self, limits: dict[int, tuple[int, int]]) -> None:
        """Keep each value's count between its two limits."""
        lows, highs = ({v: ends[side] for v, ends in limits.items()} for side in (0, 1))
        if min(highs.values(), default=0) < 0:
            raise Failure
        self.narrow(self.lb.with_counts(lows), self.ub.with_counts(highs))

    def may_equal(self, other: "SetRow") -> bool:
        return self.lb <= other.ub and other.lb <= self.ub

    def must_equal(self, other: "SetRow") -> bool:
        return self.lb == self.ub == other.lb == other.ub


@dataclass(slots=True)
class IntRow(HasEnds):
    """An integer, or a Boolean with the values 0 and 1."""

    dom: frozenset[int]

    @property
    def is_fixed(self) -> bool:
        return len(self.dom) == 1

    @property
    def domain(self) -> IntDomain:
        return IntDomain(self.dom)

    def keep(self, values: Iterable[int]) -> None:
        if not (kept := self.dom.intersection(values)):
            raise Failure
        self.dom = kept

    def keep_if(self, test: Callable[[int], bool]) -> None:
        self.keep(filter(test, self.dom))

    def narrow(self, low: int, high: int) -> None:
        self.keep_if(lambda v: low <= v <= high)


@dataclass(slots=True)
class RangeRow:
    """An integer with no holes, which may have too many values to list."""

    low: int
    high: int

    @property
    def domain(self) -> Range:
        return Range(self.low, self.high)

    def narrow(self, low: int, high: int) -> None:
        if low > self.low or high < self.high:
            self.low, self.high = max(low, self.low), min(high, self.high)
            if self.low > self.high:
                raise Failure


Number = IntRow | RangeRow


def row_for(domain: Domain) -> SetRow | Number:
    if isinstance(domain, Range):
        return RangeRow(domain.low, domain.high)
    return IntRow(domain.dom) if isinstance(domain, IntDomain) else SetRow(domain.lb, domain.ub, domain.card)

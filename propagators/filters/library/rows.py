"""The working copy of one variable's domain, which a filter narrows."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from propagators.filters.store import Failure
from propagators.model import Bounds, IntDomain, Multiset


@dataclass(slots=True)
class SetRow:
    """A set or a multiset."""

    lb: Multiset
    ub: Multiset

    @property
    def is_fixed(self) -> bool:
        return self.lb == self.ub

    @property
    def domain(self) -> Bounds:
        return Bounds(self.lb, self.ub)

    def include(self, values: Multiset) -> None:
        if not values <= self.ub:
            raise Failure
        self.lb |= values

    def restrict(self, values: Multiset) -> None:
        if not self.lb <= values:
            raise Failure
        self.ub &= values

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
        return self.is_fixed and self == other


@dataclass(slots=True)
class IntRow:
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


Row = SetRow | IntRow

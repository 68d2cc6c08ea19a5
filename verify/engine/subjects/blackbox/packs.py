"""One model that holds many independent cases, and whose solutions are the sum of theirs.

The variable `turn` frees one case, and every other rests at a solution. Each constraint is posted as it
would be alone, and is never reified. Only `turn` and a few *windows* are printed, which equal the variables
of the free case.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import eq, le
from typing import Any

from propagators.formats.writer import Test, Writer, branchings
from propagators.model import IntDomain, Multiset, Range, Var
from propagators.model.domains import Domain, SetDomain, Value, members
from propagators.model.layout import Place, Ref, map_places
from propagators.model.signature import Type
from verify.engine.generation.packed import Packed
from verify.engine.subjects.blackbox.route import Route
from verify.oracles.frame import Values

TURN = 0  # its row
_Window = tuple[Type, int]  # It shows the variable of this type that has so many before it in its case.


class Pack:
    """`writer` has the model. Without `posts`, it leaves the constraints out, to try the packing alone.

    It raises `CannotState` if the language has no words for one of the cases.
    """

    def __init__(self, cases: Sequence[Packed], route: Route, posts: bool = True) -> None:
        self.cases, posted = cases, [each.frame.instance for each in cases]
        own = [list(_windows_of(each.types)) for each in posted]
        windows = sorted({window for each in own for window in each})
        self._shown_in = [[1 + windows.index(window) for window in each] for each in own]
        domains = [domain for each in posted for domain in each.domains]
        by_row = [window for each in own for window in each]
        seen = [[x for x, y in zip(domains, by_row, strict=True) if y == window] for window in windows]
        self._idle = [_least(each[0]) for each in seen]
        self._first_window = 1 + len(domains)
        names = [f"X{row + 1}" for row in range(len(domains))]
        shown = [f"{type[0].upper()}{place + 1}" for type, place in windows]
        self.writer: Writer = route.blank(
            ["turn", *names, *shown],
            ["int", *(type for type, _ in by_row), *(type for type, _ in windows)],
            [Range(1, len(cases)), *domains, *map(_around, seen)],
        )
        self.writer.printed = ["turn", *shown]
        self.writer.branchings = ["int_search([turn], input_order, indomain_min, complete)"]
        first = 1
        for number, instance in enumerate(posted):
            self._add(number, first, posts)
            first += len(instance.domains)

    def _add(self, number: int, first: int, posts: bool) -> None:
        """State the case whose rows start at `first`."""
        writer, packed, shown_in = self.writer, self.cases[number], self._shown_in[number]
        posted, rows = packed.frame.instance, range(first, first + len(shown_in))

        def moved(place: Place) -> Place:
            return Ref(first + place.row) if isinstance(place, Ref) else place

        if posts:
            writer.state(posted.target, tuple(map_places(argument, moved) for argument in posted.layout))
        is_free, is_resting = Test(TURN, number + 1), Test(TURN, number + 1, holds=False)
        for row, value in zip(rows, packed.rests, strict=True):
            writer.either(is_free, Test(row, value))
        for row, wide, narrow in zip(rows, posted.domains, packed.case.instance.domains, strict=True):
            for test in _narrowing(row, wide, narrow):
                writer.either(is_resting, test)
        shown: dict[int, Place] = dict(zip(shown_in, map(Ref, rows), strict=True))
        for place, idle in enumerate(self._idle):
            writer.either(is_resting, Test(self._first_window + place, shown.get(1 + place, idle)))
        names = writer.names[first : rows.stop]
        writer.branchings += branchings(packed.case.search, names, posted.types, Writer.names_in(posted))

    def wrong_in(self, solutions: Iterable[Values]) -> list[Packed]:
        """The cases whose share of the model's solutions is not right."""
        return self._unless(eq, solutions)

    def inventing_in(self, solutions: Iterable[Values]) -> list[Packed]:
        return self._unless(le, solutions)

    def _unless(self, fits: Callable[[Any, Any], bool], solutions: Iterable[Values]) -> list[Packed]:
        shares: dict[Value, set[Values]] = {number + 1: set() for number in range(len(self.cases))}
        for values in solutions:
            if values[TURN] not in shares:
                return list(self.cases)
            shares[values[TURN]].add(values)
        return [
            packed
            for number, packed in enumerate(self.cases)
            if not any(fits(shares[number + 1], self._as_printed(number, each)) for each in packed.right)
        ]

    def _as_printed(self, number: int, solutions: Iterable[Values]) -> set[Values]:
        shown_in, rest = self._shown_in[number], (number + 1, *self._idle)
        picks = [shown_in.index(x) if x in shown_in else len(shown_in) + x for x in range(len(rest))]
        return {tuple(map((values + rest).__getitem__, picks)) for values in solutions}


def _windows_of(types: Sequence[Type]) -> Iterator[_Window]:
    before = Counter[Type]()
    for type in types:
        yield type, before[type]
        before[type] += 1


def _least(domain: Domain) -> Value:
    return Multiset() if isinstance(domain, SetDomain) else domain.low


def _around(domains: Sequence[Any]) -> Domain:
    if isinstance(domains[0], SetDomain):
        return Var(ub=frozenset().union(*(each.ub.support for each in domains)))
    return IntDomain(frozenset().union(*map(members, domains)))


def _narrowing(row: int, wide: Any, narrow: Any) -> Iterator[Test]:
    if wide is narrow:
        return
    if isinstance(wide, SetDomain):
        yield from (Test(row, v, is_member=True) for v in narrow.lb - wide.lb)
        yield from (Test(row, v, is_member=True, holds=False) for v in wide.ub - narrow.ub)
    else:
        yield from (Test(row, v, holds=False) for v in members(wide) if v not in narrow)

"""The ways to make a case smaller, and the order in which cases count as smaller."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import count, groupby
from typing import Literal, NamedTuple

from propagators.model import Array, Instance, IntDomain, Multiset, Range, Var
from propagators.model.domains import Domain, SetDomain, fixed_to, least_value
from propagators.model.layout import Argument, Place, Ref, all_places, map_places
from verify.engine.generation.case import Case, Decision, Step, depth_of
from verify.engine.generation.rebuilding import rebuilt

What = Literal[
    "request",  # Drop request `where` of those that come before the case.
    "step",  # Drop step `where`.
    "decision",  # Drop decision `value` of step `where`.
    "depth",  # Lower by `value` each depth that a step goes to, if that is `where` or more.
    "item",  # Drop item `where` from argument `value`, or from ALL_ARRAYS.
    "value",  # Drop the value `where` from every set.
    "ub",  # Drop one copy of `value` from the upper bound, or the value from the integer, in row `where`.
    "lb",  # Drop one copy of `value` from the lower bound in row `where`.
    "less",  # Move the size or the integer in row `where` towards zero, by `value`.
    "lower high",  # Lower the high end of the range in row `where`, by `value`.
    "trim",  # Drop so many of the greatest values of the integer in row `where`, or of the least if negative.
    "low",  # Fix the range in row `where` to its low end.
    "high",  # Fix it to its high end.
    "size",  # Drop the size from the domain in row `where`.
    "first",  # Let argument `where` start at index 1 + `value`.
    "search",  # Leave the order of the search to the solver.
    "place",  # Give place `where` a variable of its own, for a constant or for a repeated variable.
]
ALL_ARRAYS = -1
MANY_VALUES = 64  # of an integer, past which they are trimmed from its ends and not dropped one by one
ONE_BY_ONE_UP_TO = 300  # values of the sets, past which those that are alike are cut and named together


class Cut(NamedTuple):
    """Here the constants count as rows too, after the instance's own."""

    what: What
    where: int
    value: int = 0


def rows_of(instance: Instance) -> list[Domain]:
    """The domain of each variable, and then a fixed domain for each constant."""
    constants = [place for place in all_places(instance.layout) if not isinstance(place, Ref)]
    return [*instance.domains, *map(fixed_to, constants)]


def set_values(instance: Instance) -> list[int]:
    """The values that a set or a multiset may hold, in rising order."""
    return sorted({v for row in rows_of(instance) if isinstance(row, SetDomain) for v in row.ub.support})


def numbers(instance: Instance) -> list[tuple[int, Range]]:
    """Each size and each range, after its row."""
    ends = [row if isinstance(row, Range) else getattr(row, "card", None) for row in instance.domains]
    return [(row, each) for row, each in enumerate(ends) if each is not None]


def integers(instance: Instance) -> list[tuple[int, IntDomain]]:
    return [(row, domain) for row, domain in enumerate(rows_of(instance)) if isinstance(domain, IntDomain)]


def copies(instance: Instance, v: int) -> list[tuple[int, int]]:
    """Each row that may hold the value, with its greatest count."""
    rows = enumerate(rows_of(instance))
    return [(row, each.ub.count(v)) for row, each in rows if isinstance(each, SetDomain) and v in each.ub]


def _odd_places(instance: Instance) -> list[int]:
    """The places where a variable may stand, and that hold a constant or a variable that came before."""
    odd, seen = [], set[Place]()
    for i, (parameter, place) in enumerate(instance.places):
        if parameter.is_variable and (place in seen or not isinstance(place, Ref)):
            odd.append(i)
        seen.add(place)
    return odd


def size(case: Case) -> tuple[int, ...]:
    """A case with a lesser tuple is simpler."""
    instance, values = case.instance, set_values(case.instance)
    ranges = [ends for _, ends in numbers(instance)]
    places = all_places(instance.layout)
    domains = instance.domains
    occupants = [domains[place.row] if isinstance(place, Ref) else fixed_to(place) for place in places]
    whole_numbers = [v for domain in occupants if isinstance(domain, IntDomain) for v in domain.dom]
    offsets = [abs(each.first - 1) for each in instance.layout if isinstance(each, Array) and each.first != 1]
    return (
        len(case.before),
        len(places),
        len(values),
        sum(1 + len(step) for step in case.steps),
        sum(len(row.lb) + len(row.ub) for row in occupants if isinstance(row, SetDomain))
        + len(whole_numbers),
        len(_odd_places(instance)) + len(offsets) + len(ranges) + bool(case.search),
        sum(high - low for low, high in ranges),
        sum(high for _, high in ranges) + sum(depth_of(step) or 0 for step in case.steps),
        sum(abs(v - rank) for rank, v in enumerate(values, 1)) + sum(map(abs, whole_numbers)) + sum(offsets),
        _runs_of_like_values(instance, values) if len(values) > ONE_BY_ONE_UP_TO else 0,
    )


def _runs_of_like_values(instance: Instance, values: list[int]) -> int:
    return sum(1 for _ in groupby(values, holders_of(instance).get))


def coarse_cuts(case: Case, what: What) -> list[Cut]:
    """All the cuts of one sort: "request", "step", "item" or "value"."""
    if what == "value":
        return [Cut(what, v) for v in set_values(case.instance)]
    if what != "item":
        return [Cut(what, where) for where in range(len(case.before if what == "request" else case.steps))]
    lengths = {i: len(each) for i, each in enumerate(case.instance.layout) if isinstance(each, Array)}
    together = [Cut(what, where, ALL_ARRAYS) for where in range(max(lengths.values(), default=0))]
    apart = [Cut(what, where, i) for i, length in lengths.items() for where in range(length)]
    return together + apart if len(lengths) > 1 else together


def fine_cuts(case: Case) -> list[Cut]:
    instance = case.instance
    cuts = [Cut("decision", i, place) for i, step in enumerate(case.steps) for place in range(len(step))]
    for row, domain in enumerate(rows_of(instance)):
        if isinstance(domain, SetDomain):
            cuts += [Cut("ub", row, v) for v in domain.ub]
            cuts += [Cut("lb", row, v) for v in domain.lb if row < len(instance.domains)]
        elif isinstance(domain, IntDomain) and 1 < len(domain.dom) <= MANY_VALUES:
            cuts += [Cut("ub", row, v) for v in sorted(domain.dom, key=abs, reverse=True)]
    return [*cuts, *number_cuts(instance)]


def holders_of(instance: Instance) -> dict[int, list[tuple[int, bool]]]:
    """For each value, the rows that may hold it, and whether they must. Values with the same are *alike*."""
    holders = defaultdict[int, list[tuple[int, bool]]](list)
    for row, domain in enumerate(rows_of(instance)):
        if isinstance(domain, SetDomain):
            for v in domain.ub.support:
                holders[v].append((row, v in domain.lb))
    return holders


def on_like_values(case: Case, cuts: list[Cut]) -> list[list[Cut]]:
    """The cuts, in groups that differ only in values that are alike. The largest come first.

    Decisions come last to first, so that dropping one does not move those that are still to be tried.
    """
    holders, groups = holders_of(case.instance), defaultdict[object, list[Cut]](list)
    for cut in reversed(cuts):
        what, where, v = cut
        if what == "value":
            groups[tuple(holders[where])].append(cut)
        else:
            groups[(what, where, *holders[v]) if what in ("lb", "ub") else cut].append(cut)
    return sorted(groups.values(), key=len, reverse=True)


def number_cuts(instance: Instance) -> Iterator[Cut]:
    for row, ends in numbers(instance):
        if ends.low < ends.high:
            yield from (Cut("low", row), Cut("high", row))
        if ends.high:
            yield Cut("less", row, 1)
    yield from (Cut("less", row, 1) for row, domain in integers(instance) if domain.dom != {0})


def plainer_cuts(case: Case) -> list[Cut]:
    """Cuts that remove an unusual feature. One that stays in a shrunk case is needed for the fault."""
    instance = case.instance
    arrays = [(i, each) for i, each in enumerate(instance.layout) if isinstance(each, Array)]
    return [
        *([Cut("search", 0)] if case.search else []),
        *(Cut("size", row) for row in instance.domain_sizes),
        *(Cut("first", i) for i, array in arrays if array.first != 1),
        *(Cut("place", i) for i in _odd_places(instance)),
    ]


def apply(case: Case, cuts: Collection[Cut]) -> Case | None:
    """None if the result is no valid case."""
    return _Cutting(case, cuts).result()


class _Cutting:
    def __init__(self, case: Case, cuts: Collection[Cut]) -> None:
        self.case, self.instance = case, case.instance
        self.chosen: defaultdict[tuple[What, int], Counter[int]] = defaultdict(Counter)
        for what, where, value in cuts:
            self.chosen[what, where][value] += 1
        self.gone = {where for what, where in self.chosen if what == "value"}
        self.old_rows = rows_of(self.instance)
        self.planted = None if case.planted is None else list(case.planted.values)
        if self.planted is not None and len(self.planted) != len(self.instance.domains):
            self.planted = None

    def values(self, what: What, where: int) -> Counter[int]:
        return self.chosen.get((what, where), Counter())

    def result(self) -> Case | None:
        rows = [self.domain(row, old) for row, old in enumerate(self.old_rows)]
        if any(isinstance(row, IntDomain) and not row.dom for row in rows):
            return None
        domains, constants = rows[: len(self.instance.domains)], iter(rows[len(self.instance.domains) :])
        numbering = count()

        def place(old: Place) -> Place:
            i, domain = next(numbering), domains[old.row] if isinstance(old, Ref) else next(constants)
            if ("place", i) not in self.chosen:
                return old if isinstance(old, Ref) else least_value(domain)
            assert isinstance(domain, Var | IntDomain)
            domains.append(replace(domain, name=None))
            if self.planted is not None:
                self.planted.append(self.planted[old.row] if isinstance(old, Ref) else old)
            return Ref(len(domains) - 1)

        layout = [self.argument(i, map_places(each, place)) for i, each in enumerate(self.instance.layout)]
        before = tuple(each for i, each in enumerate(self.case.before) if ("request", i) not in self.chosen)
        search = 0 if ("search", 0) in self.chosen else self.case.search
        case = replace(self.case, steps=self.steps(), before=before, search=search)
        return rebuilt(case, domains, tuple(layout), self.planted)

    def argument(self, index: int, old: Argument) -> Argument:
        if not isinstance(old, Array):
            return old
        kept = [item for i, item in enumerate(old) if not self.values("item", i).keys() & {index, ALL_ARRAYS}]
        return Array(kept, 1 + min(self.values("first", index), default=old.first - 1))

    def domain(self, row: int, old: Domain) -> Domain:
        if isinstance(old, Range):
            return self.range(row, old)
        if isinstance(old, IntDomain):
            return self.integer(row, old)
        ub = (old.ub - Multiset.from_counts(self.values("ub", row))).without(self.gone)
        lb = (old.lb - Multiset.from_counts(self.values("lb", row))) & ub
        if old.card is None or ("size", row) in self.chosen:
            return replace(old, lb=lb, ub=ub, card=None)
        # A dropped value also comes off the size of a variable that has it, as planted or in its lb.
        has = old.lb if self.planted is None else self.planted[row]
        return replace(old, lb=lb, ub=ub, card=self.range(row, old.card, len(has.only(self.gone))))

    def integer(self, row: int, old: IntDomain) -> IntDomain:
        dropped, trim, shift = self.values("ub", row), sum(self.values("trim", row)), self.shift(row)
        if not (dropped or trim or shift):
            return old
        kept = sorted(old.dom - dropped.keys())
        kept = kept[:-trim] if trim > 0 else kept[-trim:]
        return IntDomain([v - shift for v in kept], old.name)

    def shift(self, row: int) -> int:
        """How far an integer moves down. That is negative for one that lies below zero."""
        old = self.old_rows[row]
        if not isinstance(old, IntDomain) or ("less", row) not in self.chosen:
            return 0
        amount = sum(self.values("less", row))
        return amount if old.high > 0 else -amount

    def range(self, row: int, ends: Range, less: int = 0) -> Range:
        low = ends.high if ("high", row) in self.chosen and ("low", row) not in self.chosen else ends.low
        high = ends.low if ("low", row) in self.chosen else ends.high
        high = max(low, high - sum(self.values("lower high", row)))
        less += sum(self.values("less", row))
        return Range(max(low - less, 0), max(high - less, 0))

    def steps(self) -> tuple[Step, ...]:
        steps = []
        for i, step in enumerate(self.case.steps):
            kept = (each for place, each in enumerate(step) if place not in self.values("decision", i))
            left = tuple(filter(None, map(self.decision, kept)))
            if ("step", i) not in self.chosen and (left or not step):
                steps.append(left)
        return tuple(steps)

    def decision(self, old: Decision) -> Decision | None:
        if old.side == "depth":
            cuts = (x for (what, least), x in self.chosen.items() if what == "depth" and least <= old.copies)
            return old._replace(copies=max(old.copies - sum(map(sum, cuts)), 0))
        if not old.is_on_a_cell:  # A dropped value comes off a size, as it does in `domain`.
            has = None if self.planted is None else self.planted[old.row]
            lost = len(has.only(self.gone)) if isinstance(has, Multiset) else 0
            return old._replace(copies=old.copies - lost)
        if old.value in self.gone and isinstance(self.old_rows[old.row], SetDomain):
            return None
        return old._replace(value=old.value - self.shift(old.row))

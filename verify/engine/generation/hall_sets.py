"""Large Hall sets, made on purpose, for the targets that counting judges at any size.

Variables are *owners* that compete for *items*. An item is a value where the variables must be disjoint, and
a whole candidate set where they must only differ. A case starts with one item of slack in its largest Hall
set. One step takes that slack away, and a second leaves one item too few.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, combinations, count, pairwise
from math import comb
from random import Random
from typing import NamedTuple

from propagators.model import Array, Instance, Multiset, Range, Target, Var
from propagators.model.layout import Layout, Ref
from propagators.model.multiset import counted, set_of, union_of
from verify.engine.generation.arguments import fixed_instance, truth_of
from verify.engine.generation.case import POP, Case, Decision, Step, narrow
from verify.engine.generation.choices import weighted
from verify.engine.generation.universes import Quirk, universe
from verify.oracles.counting import oracle as counting


class Size(NamedTuple):
    """Of a Hall set."""

    variables: int
    values: int


# There is an odd number of them, so that whatever alternates from case to case comes to each.
SIZES = (Size(4, 17), Size(4, 65), Size(3, 1001), Size(17, 17), Size(65, 65))
# Each size comes twice in the first rounds. A case costs as much as several others, so later ones are rare.
EARLY, LATER_PERIOD = 2 * len(SIZES), 8
TWINS_UP_TO = 100  # variables times values of a Hall set, up to which a case has two of that size
SMALL = Size(2, 4)
_SPREADS: dict[tuple[Quirk, ...], int] = {(): 3, ("gaps",): 1, ("negative",): 1}


@dataclass(eq=False)
class _Owner:
    """It has its `own` items in the planted solution, and may take up to `spare` fewer."""

    own: list[int]
    allowed: set[int]
    pinned: list[int] = field(default_factory=list)
    spare: int = 0


class _Stages(NamedTuple):
    """A case with slack. Each of the `ways` makes it tight, and `too_far` then leaves no solution."""

    case: Case
    ways: list[Step]
    too_far: Step


class _Rules(NamedTuple):
    """What the signature and the meaning say of a target. Variables that `may_overlap` need only differ."""

    target: Target
    has_union: bool
    has_sizes: bool
    may_overlap: bool
    may_be_empty: bool


@cache
def _rules_of(target: Target) -> _Rules | None:
    """None unless counting judges the target. It takes an array of sets, and perhaps their union."""
    has_union = len(target.signature) > 1

    def arguments(*xs: list[int]) -> Layout:
        return (Array([Multiset(x) for x in xs]), *[union_of(map(Multiset, xs))] * has_union)

    if len(target.signature) > 2 or not all(each.holds_sets for each in target.signature):
        return None
    sample, _ = fixed_instance(target, arguments([1]))
    if sample is None or not counting.takes(sample):
        return None
    overlap, empty = (bool(truth_of(target, each)) for each in (arguments([1], [1, 2]), arguments([])))
    return _Rules(target, has_union, sample.domains[0].card is not None, overlap, empty)


def has_hall_sets(target: Target) -> bool:
    return _rules_of(target) is not None


def hall_turn(lap: int) -> int | None:
    """How many of these cases have come before, if this lap has one."""
    later, rest = divmod(lap - EARLY + 1, LATER_PERIOD)
    return lap if lap < EARLY else None if rest else EARLY - 1 + later


def hall_case(rng: Random, target: Target, turn: int, sizes: Sequence[Size] = SIZES) -> Case:
    """Each size comes as a single case and then as a dive. Later single cases start tight, or just fail."""
    rules, (visit, place) = _rules_of(target), divmod(turn, len(sizes))
    assert rules is not None
    size, is_other_sort = sizes[place], (visit + visit // 2 + place) % 2 == 1
    if rules.may_overlap and is_other_sort and size.variables == size.values:
        case, ways, too_far = _all_pairs(rng, rules, size.variables)
    else:
        case, ways, too_far = _Market(rng, rules, size, is_other_sort).stages()
    if visit % 2:
        return Case(case.instance, (ways[0], too_far, POP, POP, *ways[1:]), True, case.planted)
    steps = (ways[0], ways[0] + too_far)
    taken = (0, 1, 1, 2)[visit // 2 % 4]
    instance = narrow(case.instance, steps[taken - 1]) if taken else case.instance
    return Case(instance, steps[taken:], planted=case.planted)


class _Market:
    """Two Hall sets, each inside further ones, and an outsider who would like the items of them all.

    In the dual, it is room that is scarce: the items that must be covered just fill the owners, who would
    like the outsider's items. It is the other sort for a partition, as the inverted is for candidate sets.
    """

    def __init__(self, rng: Random, rules: _Rules, size: Size, is_other_sort: bool) -> None:
        self.rng, self.rules = rng, rules
        self.is_inverted = is_other_sort and rules.may_overlap
        self.is_dual = is_other_sort and rules.has_union and rules.has_sizes
        self.needs_one = rules.may_overlap or not rules.may_be_empty
        self.owners, self.items = list[_Owner](), count()
        # An owner who needs one item leaves the other values to the outsider, or to every candidate.
        self.padding = [next(self.items) for _ in range(size.values - size.variables) if self.needs_one]
        [self.outsider] = self.ring(Size(1, 2))
        self.outsider.allowed.update((next(self.items), next(self.items)))
        self.nest(size if size.variables * size.values <= TWINS_UP_TO else SMALL)
        self.core = self.nest(size)
        self.last, self.extra = self.core[-1].own[-1], next(self.items)
        for owner in (*rng.sample(self.core, 2), *[self.outsider] * (not self.is_dual)):
            owner.allowed.add(self.extra)
        [settled] = self.ring(Size(1, 1))
        settled.pinned = settled.own
        rng.choice(self.core).allowed.update(settled.own)
        if is_other_sort:  # Shuffled, the largest Hall set nearly always has the first variable.
            rng.shuffle(self.owners)

    def ring(self, size: Size) -> list[_Owner]:
        """Owners who need all their items between them, and of whom no fewer do."""
        rng, ring = self.rng, list[_Owner]()
        cuts = [0, *sorted(rng.sample(range(1, size.values), size.variables - 1)), size.values]
        for start, end in pairwise(cuts):
            own = [next(self.items) for _ in range(1 if self.needs_one else end - start)]
            ring.append(_Owner(own, set(own), spare=rng.randint(1, len(own)) * self.is_dual))
        for place, owner in enumerate(ring):
            # With fewer choices, a decomposition would see a shortage too, as one owner forces the next.
            others = rng.choices(ring, k=3 if len(owner.own) == 1 else 1)
            self.share(owner, [ring[place - 1], ring[(place + 1) % len(ring)], *others])
            if not self.needs_one and rng.random() < 0.3:
                owner.pinned = [next(self.items)]
        self.owners += ring
        return ring

    def nest(self, size: Size) -> list[_Owner]:
        """The innermost Hall set. Around it lie one or two more, of which one leaves its owner no choice."""
        inner = core = self.ring(size)
        for layer in self.rng.sample((SMALL, Size(1, 2)), self.rng.randint(1, 2)):
            outer = self.ring(layer)
            self.tempt(self.rng.choice(outer), self.rng.choice(inner))
            self.tempt(self.rng.choice(outer), self.rng.choice(core))
            self.tempt(self.outsider, self.rng.choice(outer))
            inner = outer
        self.tempt(self.outsider, self.rng.choice(core))
        return core

    def share(self, taker: _Owner, givers: Iterable[_Owner], most: int | None = None) -> None:
        for giver in givers:
            many = self.rng.randint(1, min(len(giver.own), most or len(giver.own)))
            taker.allowed.update(self.rng.sample(giver.own, many))

    def tempt(self, outer: _Owner, inner: _Owner) -> None:
        """Allow something that no solution has, once the inner owner's Hall set is tight."""
        taker, giver = (inner, outer) if self.is_dual else (outer, inner)
        self.share(taker, [giver], most=3)

    def stages(self) -> _Stages:
        rng, owners = self.rng, self.owners
        self.names = _names(rng, next(self.items))
        case = self.candidates() if self.rules.may_overlap else self.values()
        if self.is_dual:
            last, extra = (Decision(len(owners), self.names[x], "lb", 1) for x in (self.last, self.extra))
            return _Stages(case, [(last,)], (extra,))
        inside = sorted(map(owners.index, self.core))
        tight, too_far = (
            tuple(self.decision(row, item, False) for row in inside if item in owners[row].allowed)
            for item in (self.extra, self.last)
        )
        return _Stages(
            case, [tight, (self.decision(owners.index(self.outsider), self.extra, True),)], too_far
        )

    def decision(self, row: int, item: int, is_taken: bool) -> Decision:
        v = self.names[item]
        return Decision(row, v, "lb", 1) if is_taken != self.is_inverted else Decision(row, v, "ub", 0)

    def named(self, *items: Iterable[int]) -> Multiset:
        return set_of(frozenset(map(self.names.__getitem__, chain(*items))))

    def values(self) -> Case:
        rng, domains = self.rng, list[Var]()
        self.outsider.allowed.update(self.padding)
        planted = [self.named(owner.own, owner.pinned) for owner in self.owners]
        for owner, value in zip(self.owners, planted, strict=True):
            ub = self.named(owner.allowed, owner.pinned)
            if self.rules.target.kind == "multiset":
                ub = counted({v: rng.choice((1, 1, 2, 3)) for v in ub})
            sizes = Range(
                len(value) - owner.spare, len(value) + 2 * (self.is_dual and owner is self.outsider)
            )
            domains.append(Var(self.named(owner.pinned), ub, sizes if self.rules.has_sizes else None))
        share = 1 if self.is_dual else rng.choice((0, 0.1, 0.5))
        owned = (x for owner in self.owners for x in owner.own if owner is not self.outsider)
        needed = self.named(x for x in owned if x != self.last and rng.random() < share)
        return _case(self.rules, domains, planted, needed)

    def candidates(self) -> Case:
        """An item stands for the padding and one value more, or for all the values but one."""
        base, everything = self.named(self.padding), set_of(frozenset(self.names))
        domains, planted = [], []
        for owner in self.owners:
            own, allowed = self.named(owner.own), self.named(owner.allowed)
            planted.append(everything - own if self.is_inverted else base | own)
            bounds = (everything - allowed, everything) if self.is_inverted else (base, base | allowed)
            domains.append(Var(*bounds, len(planted[-1])))
        return _case(self.rules, domains, planted, ())


def _all_pairs(rng: Random, rules: _Rules, variables: int) -> _Stages:
    """Sets of two values, which need all the pairs of a pool. Two outsiders each have a way out of it."""
    width = next(n for n in count(2) if comb(n, 2) >= variables)
    first, second, *pool = _names(rng, width + 2)
    planted = [Multiset(pair) for pair in combinations(pool, 2)]
    domains = [Var((), pool, 2)] * (len(planted) - 1)
    domains += [Var((), [*pool, way_out], 2) for way_out in (first, second)]
    planted.append(Multiset([pool[0], second]))
    row = len(domains) - 2
    tight, too_far = Decision(row, first, "ub", 0), Decision(row + 1, second, "ub", 0)
    return _Stages(_case(rules, domains, planted, ()), [(tight,)], (too_far,))


def _names(rng: Random, size: int) -> list[int]:
    """Values in no order. None is far from zero, so that no subject need decline the case for that."""
    return rng.sample(universe(rng, size, weighted(rng, _SPREADS), largest=4 * size), size)


def _case(rules: _Rules, xs: list[Var], planted: list[Multiset], needed: Iterable[int]) -> Case:
    """`needed` has the values that a cover must have."""
    layout: Layout = (Array([Ref(row) for row in range(len(xs))]), *[Ref(len(xs))] * rules.has_union)
    union = [Var(needed, union_of(x.ub for x in xs))] * rules.has_union
    instance = Instance.fitted(rules.target, xs + union, layout)
    assert instance is not None
    return Case(instance, planted=instance.assignment(planted + [union_of(planted)] * rules.has_union))

"""Propagators that are wrong only when a size narrows, deep in a dive, on large input or on constants.

Each is right elsewhere, so only the family that aims at its fault can catch it.
"""

from dataclasses import replace

from propagators import (
    FAILED,
    IntDomain,
    Multiset,
    Var,
    propagate,
    reified,
)
from propagators.model import Array, Instance, PaperConstraint, Result
from propagators.model.catalogue import as_constraint
from propagators.model.domains import is_empty, least_value
from propagators.model.layout import Ref, all_places
from propagators.model.meaning import holds
from propagators.reference import has_reference
from tests import predicates as p
from tests.faults import Fault
from verify.oracles import exact

FAULTS = {}


def right(i):
    """The reference, or else a propagator that only checks."""
    if has_reference(i.constraint):
        return propagate(i)
    if any(map(is_empty, i.vars)):
        return FAILED
    return (
        FAILED if i.is_fixed and not holds(i, i.assignment(list(map(least_value, i.domains)))) else i.bounds
    )


class Right:
    """A subclass changes `propagate`, `wake` or `restored`. `trail` has each level's instance and result."""

    def propagate(self, i):
        return right(i)

    def post(self, i):
        self.trail = [(i, self.propagate(i))]
        return self.trail[-1][1]

    def push(self, i):
        asked, result = self.trail[-1]
        self.trail.append((i, self.wake(i, asked.with_domains(result.domains))))
        return self.trail[-1][1]

    def wake(self, i, before):
        return self.propagate(i)

    def pop(self):
        return self.restored(*self.trail.pop())

    def restored(self, i, undone):
        return self.trail[-1][1]


def plant(sort, subject, *targets):
    for target in targets:
        constraint, kind = target if isinstance(target, tuple) else (target, None)
        made = as_constraint(constraint)
        FAULTS[f"{subject.__name__}, {made}"] = Fault(sort, subject, made, kind or made.kinds[0], "sound")


def fault(sort, *targets):
    def register(subject):
        plant(sort, subject, *targets)
        return subject

    return register


def cards(i):
    return [getattr(var, "card", None) for var in i.vars]


def with_cards(i, sizes):
    rows = [
        Var(x.lb, x.ub, size, x.name) if isinstance(x, Var) else x
        for x, size in zip(i.vars, sizes, strict=True)
    ]
    return replace(i, vars=rows)


class KeepsThePostedSizes(Right):
    """Right on the paper's constraints, where the sizes are a part of the constraint."""

    def wake(self, i, before):
        return right(with_cards(i, cards(self.trail[0][0])))


@fault("narrowed size", "set_subset", "set_union", p.symdiff)
class ReadsSizesOnlyWhenPosted(Right):
    def wake(self, i, before):
        stale = with_cards(i, cards(self.trail[0][0]))
        return right(stale) if has_reference(i.constraint) else exact(stale)


@fault("narrowed size", "fc-disjoint", ("fc-intersect-le", "multiset"))
class SleepsThroughASize(Right):
    def wake(self, i, before):
        return i.bounds if i.bounds == before.bounds and i != before else right(i)


@fault("narrowed size", "fc-partition", "distinct", "set_card", p.spread)
class ANewLeastSizeIsTakenAsStrict(Right):
    def wake(self, i, before):
        raised = [
            new and new.low > (old.low if old else 0)
            for new, old in zip(cards(i), cards(before), strict=True)
        ]
        return (
            FAILED
            if any(x and len(v.ub) == v.card.low for x, v in zip(raised, i.vars, strict=True))
            else right(i)
        )


@fault("narrowed size", "fc-disjoint", "all_disjoint", p.subset)
class ASizeOutlivesThePop(Right):
    def post(self, i):
        self.sizes = cards(i)
        return super().post(i)

    def wake(self, i, before):
        rows = zip(cards(i), cards(before), self.sizes, strict=True)
        self.sizes = [kept if new == old else new for new, old, kept in rows]
        return right(with_cards(i, self.sizes))


@fault("depth", "disjoint", "set_intersect", p.member)
class FailsAtDepth16(Right):
    def wake(self, i, before):
        return FAILED if len(self.trail) == 16 else right(i)


@fault("depth", "chain-lt", reified(as_constraint("set_subset")), p.total)
class SleepsBelowDepth32(Right):
    def wake(self, i, before):
        return i.bounds if len(self.trail) > 32 else right(i)


@fault("depth", ("ne-partition", "multiset"), "set_ne", p.element)
class APopFromDepth32RestoresNothing(Right):
    def restored(self, i, undone):
        return undone if len(self.trail) == 32 and not undone.failed else self.trail[-1][1]


@fault("depth", "intersect-le", "set_disjoint")
class TheTrailHolds32Changes(Right):
    def restored(self, i, undone):
        changes = len({result for _, result in self.trail})
        return undone if changes >= 32 and not undone.failed else self.trail[-1][1]


def longest(i):
    return max((len(each) for each in i.layout if isinstance(each, Array)), default=0)


def most_copies(i):
    sets = [x.ub for x in i.domains if hasattr(x, "ub")] + [
        x for x in all_places(i.layout) if isinstance(x, Multiset)
    ]
    return max((count for each in sets for count in each.counts().values()), default=0)


def widest(i):
    return max((len(x.dom) for x in i.vars if isinstance(x, IntDomain)), default=0)


def three_faults(sort, name, is_large, *targets):
    """Where the instance is large, one fails, one checks nothing, and one sleeps in a dive."""

    def fails(i):
        return FAILED if is_large(i) else right(i)

    def accepts(i):
        return i.bounds if is_large(i) else right(i)

    class Sleeps(Right):
        def wake(self, i, before):
            return i.bounds if is_large(self.trail[0][0]) else right(i)

    for subject, target in zip((fails, accepts, Sleeps), targets, strict=True):
        subject.__name__ = f"{subject.__name__.lower()} {name}"
        plant(sort, subject, target)


three_faults("long", "on 17 items", lambda i: longest(i) == 17, "ordered-disjoint", p.channel, "inverse_set")
three_faults("long", "past 32 items", lambda i: longest(i) > 32, p.packing, "cover-eq", "fc-partition")
three_faults("long", "past 64 items", lambda i: longest(i) > 64, "partition_set", p.haystack, p.indicators)
three_faults(
    "copies", "from 16 copies", lambda i: most_copies(i) >= 16, p.bag_sum, ("chain-le", "multiset"), p.occurs
)
three_faults(
    "copies",
    "from 256 copies",
    lambda i: most_copies(i) >= 256,
    "multiset_sum",
    p.occurs,
    ("partition", "multiset"),
)


def without_items(i, dropped):
    """The instance without some items of its first array, and the rows that are left."""
    if isinstance(i.constraint, PaperConstraint):
        rows = [row for row in range(len(i.vars)) if row not in dropped]
        return replace(i, vars=[i.vars[row] for row in rows])
    first, *rest = i.args
    layout = (Array([x for at, x in enumerate(first) if at not in dropped], first.first), *rest)
    rows = sorted({x.row for x in all_places(layout) if isinstance(x, Ref)})
    args = [
        Array([Ref(rows.index(x.row)) if isinstance(x, Ref) else x for x in each], each.first)
        if isinstance(each, Array)
        else Ref(rows.index(each.row))
        if isinstance(each, Ref)
        else each
        for each in layout
    ]
    return Instance.unchecked(i.target, [i.vars[row] for row in rows], tuple(args))


@fault("long", "ne-disjoint", "all_different_set", "increasing_set", p.packing)
def items_past_32_are_not_checked(i):
    if longest(i) <= 32:
        return right(i)
    return FAILED if right(without_items(i, range(32, longest(i)))).failed else i.bounds


@fault("long", "intersect-ge", "array_set_union", p.spread)
class TheItemsPast16AreNotRestored(Right):
    def restored(self, i, undone):
        old = self.trail[-1][1]
        if undone.failed or longest(i) <= 16:
            return old
        return replace(old, vars=old.vars[:16] + undone.vars[16 : longest(i)] + old.vars[longest(i) :])


def checking_by(i, function):
    """On fixed variables it asks `function`, in place of the constraint's meaning."""
    if not i.is_fixed or any(map(is_empty, i.vars)):
        return i.bounds if not right(i).failed else FAILED

    def plain(x):
        return (
            list(map(plain, x))
            if isinstance(x, list | Array)
            else least_value(x)
            if hasattr(x, "name")
            else x
        )

    return i.bounds if function(*map(plain, i.arguments)) else FAILED


@fault("copies", p.occurs)
def counts_are_compared_in_four_bits(i):
    return checking_by(i, lambda x, bag, n: bag.count(x) == n or (n >= 0 and bag.count(x) - n == 16))


@fault("copies", p.bag_sum)
def counts_saturate_at_255(i):
    return checking_by(
        i, lambda a, b, c: all(min(a.count(v) + b.count(v), 255) == c.count(v) for v in a | b | c)
    )


def int32(number):
    return (number + 2**31) % 2**32 - 2**31


def fits(*numbers):
    return all(int32(each) == each for each in numbers)


@fault("sums", p.total)
def the_sum_of_the_members_wraps(i):
    return checking_by(i, lambda s, n: (int32(sum(s)) if fits(*s) else sum(s)) == n)


@fault("sums", p.total)
def a_sum_is_compared_in_32_bits(i):
    return checking_by(i, lambda s, n: sum(s) == n or (fits(n, *s) and int32(sum(s)) == n))


@fault("sums", p.knapsack)
def the_load_wraps(i):
    def within(weights, s, capacity):
        load = sum(weights[v - i.args[0].first] for v in s if v in i.args[0].indices)
        return set(s) <= set(i.args[0].indices) and (int32(load) if fits(*weights) else load) <= capacity

    return checking_by(i, within)


def weights_overflow(i):
    weights = list(i.args[1])
    return fits(*weights) and not fits(sum(weights))


def members_overflow(i):
    members = sorted(i.arguments[0].ub)
    return fits(*members) and not fits(sum(members))


def sizes_overflow(i):
    highs = [card.high for card in cards(i) if card]
    return fits(*highs) and not fits(sum(highs))


three_faults("sums", "when the weights overflow", weights_overflow, "sum_set", "sum_set", "sum_set")
three_faults("sums", "when the members overflow", members_overflow, "set_max", p.minimum, p.total)
three_faults("sums", "when the sizes overflow", sizes_overflow, "set_union", "fc-disjoint", p.all_different)


@fault("wide integer", "set_in", "set_card", p.minimum)
def a_domain_past_65536_values_fails(i):
    return FAILED if widest(i) > 65536 else right(i)


@fault("wide integer", "set_max", reified(p.member))
def a_wide_domain_is_cut_to_16_bits(i):
    if widest(i) <= 1000:
        return right(i)
    rows = [
        IntDomain(v for v in x.dom if v < 2**16) if isinstance(x, IntDomain) else x for x in i.bounds.vars
    ]
    return Result.consistent(rows)


@fault("wide integer", "set_min", p.total)
class AWideIntegerNeverWakesIt(Right):
    def post(self, i):
        self.trail = [(i, i.bounds if widest(i) > 65536 else right(i))]
        return self.trail[-1][1]

    def wake(self, i, before):
        return i.bounds if widest(self.trail[0][0]) > 65536 else right(i)


@fault("wide integer", p.element)
class AHoleInAWideIntegerIsNotRestored(Right):
    def restored(self, i, undone):
        return undone if widest(i) > 65536 and not undone.failed else self.trail[-1][1]


@fault("constants", "set_union", reified(as_constraint("all_disjoint")), p.channel)
def constants_alone_are_accepted(i):
    return right(i) if i.vars else i.bounds


@fault("constants", "set_in", reified(p.subset))
def true_constants_fail(i):
    return right(i) if i.vars else FAILED


@fault("constants", "set_subset", "array_var_set_element", p.member)
def a_constant_past_every_domain_is_out_of_range(i):
    table = (
        dict.fromkeys(range(min(i.values, default=0), max(i.values, default=0) + 1))
        if i.values and i.values[-1] - i.values[0] < 99
        else None
    )
    for parameter, place in i.places:
        if table and parameter.is_variable and not isinstance(place, Ref) and not i.is_fixed:
            [table[v] for v in (place if parameter.holds_sets else [place]) if v > i.values[-1]]
    return right(i)

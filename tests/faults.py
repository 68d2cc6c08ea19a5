"""Faulty propagators, of the kinds that real solvers shipped. The audit must catch every one."""

from collections import Counter
from dataclasses import dataclass, replace

from propagators import FAILED, Bounds, Instance, Multiset, Range, Var, decomposition, propagate


@dataclass
class Fault:
    sort: str
    subject: object
    name: str
    kind: str
    expect: str


FAULTS = {}


def fault(sort, name, kind="set", expect="sound"):
    def register(subject):
        FAULTS[subject.__name__] = Fault(sort, subject, name, kind, expect)
        return subject

    return register


def variant(instance, variables=None, name=None, **changes):
    fields = {"kind": instance.kind, "union": instance.union, "k": instance.k} | changes
    return Instance(name or instance.constraint, instance.vars if variables is None else variables, **fields)


def through(instance, rename):
    """Propagate on renamed values, as a solver does that stores them in too narrow a type."""

    def image(bag):
        return {rename(v) for v in bag}

    inner = propagate(variant(instance, [Var(image(v.lb), image(v.ub), v.card) for v in instance.vars]))
    if inner.failed:
        return FAILED
    rows = [
        Bounds(
            var.lb | Multiset(v for v in var.ub if rename(v) in new.lb),
            [v for v in var.ub if rename(v) in new.ub],
        )
        for var, new in zip(instance.vars, inner.vars, strict=True)
    ]
    return replace(inner, vars=tuple(rows))


def edited(instance, index, edit):
    result = propagate(instance)
    if result.failed or not result.vars:
        return result
    rows = list(result.vars)
    rows[index] = edit(rows[index])
    return replace(result, vars=tuple(rows))


@fault("boundary", "partition")
def no_variables_leave_the_union_alone(i):
    return propagate(i) if i.vars else i.bounds


@fault("boundary", "fc-disjoint")
def one_variable_is_taken_for_entailed(i):
    return i.bounds if len(i.vars) == 1 else propagate(i)


@fault("boundary", "chain-le")
def an_empty_upper_bound_crashes(i):
    [max(var.ub) for var in i.vars]
    return propagate(i)


@fault("boundary", "fc-partition")
def size_zero_fails(i):
    return FAILED if any(var.card == (0, 0) for var in i.vars) else propagate(i)


@fault("boundary", "intersect-ge", "multiset")
def fixed_when_posted_is_never_checked(i):
    return i.bounds if i.is_fixed else propagate(i)


@fault("boundary", "ordered-disjoint")
def minus_one_stands_for_empty(i):
    return FAILED if len(i.vars) > 1 and list(i.vars[1].ub)[-1:] == [-1] else propagate(i)


@fault("boundary", "disjoint")
def values_wrap_at_64(i):
    return through(i, lambda v: v % 64)


@fault("boundary", "disjoint")
def values_wrap_at_32_bits(i):
    return through(i, lambda v: v % 2**32)


@fault("boundary", "ne-disjoint")
def the_sign_is_dropped(i):
    return through(i, abs)


@fault("boundary", "ne-disjoint")
def identical_variables_are_taken_for_one(i):
    return FAILED if any(n > 2 for n in Counter(i.vars).values()) else propagate(i)


@fault("boundary", "intersect-le")
def a_huge_k_overflows(i):
    return FAILED if i.k.high >= 2**31 else propagate(i)


@fault("large", "fc-disjoint")
def the_65th_value_is_dropped(i):
    return edited(i, 0, lambda b: Bounds(b.lb, b.lb | b.ub.without(set(i.values[64:65]))))


@fault("large", "ne-partition")
def two_full_words_leave_an_empty_mask(i):
    return FAILED if len(i.values) == 128 else propagate(i)


@fault("large", "atmost1")
def a_hard_constraint_drops_values_past_128(i):
    return edited(i, -1, lambda b: Bounds(b.lb, b.lb | b.ub.without(set(i.values[128:]))))


@fault("large", "ne-disjoint", expect="bc")
def matching_is_skipped_past_64_values(i):
    return decomposition(i) if len(i.values) > 64 else propagate(i)


@fault("large", "disjoint", expect="bc")
def variables_past_32_are_not_pruned(i):
    result = propagate(i)
    return result if result.failed else replace(result, vars=result.vars[:32] + i.bounds.vars[32:])


@fault("large", "fc-cover-ge", "multiset")
def counts_are_kept_in_a_byte(i):
    return FAILED if any(c > 127 for var in i.vars for c in var.ub.counts().values()) else propagate(i)


@fault("meaning", "chain-lt")
def the_order_starts_from_the_smallest_value(i):
    return through(i, lambda v: -v)


@fault("meaning", "chain-lt", "multiset")
def the_order_is_not_strict(i):
    return propagate(variant(i, name="chain-le"))


@fault("meaning", "ordered-intersect-le")
def the_order_is_dropped(i):
    return propagate(variant(i, name="intersect-le"))


@fault("meaning", "ne-cover-eq", "multiset")
def non_emptiness_is_dropped(i):
    return propagate(variant(i, name="cover-eq"))


@fault("meaning", "fc-disjoint", "multiset")
def size_counts_distinct_values(i):
    return FAILED if any(len(var.ub.support) < var.card.low for var in i.vars) else propagate(i)


@fault("meaning", "fc-intersect-eq")
def equality_is_taken_for_at_most(i):
    return propagate(variant(i, name="fc-intersect-le"))


@fault("meaning", "distinct")
def a_range_of_sizes_is_read_as_its_low_end(i):
    return propagate(variant(i, [Var(v.lb, v.ub, v.card.low) for v in i.vars]))


@fault("fixpoint", "partition", expect="bc")
def the_union_is_not_revisited(i):
    result = propagate(i)
    return (
        result
        if result.failed
        else replace(result, union=Bounds(i.union.lb & result.union.ub, result.union.ub))
    )


@fault("fixpoint", "chain-le", expect="bc")
def the_chain_gets_one_pass(i):
    variables = list(i.vars)
    for at in range(len(variables) - 1):
        pair = variant(i, variables[at : at + 2])
        if (result := propagate(pair)).failed:
            return FAILED
        variables[at : at + 2] = pair.narrowed(result).vars
    return variant(i, variables).bounds


@fault("lost or invented", "cover-le")
def k_is_cut_to_its_low_end(i):
    result = propagate(i)
    return result if result.failed else replace(result, k=Range(result.k.low, result.k.low))


@fault("lost or invented", "cover-ge", "multiset")
def the_last_lower_bound_is_forgotten(i):
    return edited(i, -1, lambda b: Bounds([], b.ub))


@fault("lost or invented", "ne-partition", "multiset")
def a_third_copy_is_lost(i):
    return edited(
        i, 0, lambda b: Bounds(b.lb, b.lb | b.ub.with_counts({v: 2 for v in b.ub if b.ub.count(v) == 3}))
    )


@fault("lost or invented", "intersect-le")
def the_first_and_the_fifth_are_never_compared(i):
    if len(i.vars) != 5 or not i.is_fixed:
        return propagate(i)
    return (
        FAILED if any(propagate(variant(i, part)).failed for part in (i.vars[1:], i.vars[:-1])) else i.bounds
    )


@fault("extreme numbers", "fc-partition")
def the_sum_of_the_sizes_wraps_at_32_bits(i):
    highs = [var.card.high for var in i.vars]
    wrapped = max(highs, default=0) < 2**32 and sum(highs) % 2**32 < len(i.union.lb)
    return FAILED if wrapped else propagate(i)


@fault("extreme numbers", "fc-intersect-le")
def a_size_plus_k_wraps_at_31_bits(i):
    wraps = any(max(var.card.high, i.k.high) < 2**31 <= var.card.high + i.k.high - 1000 for var in i.vars)
    return FAILED if wraps else propagate(i)


@fault("extreme numbers", "disjoint")
def the_span_of_the_values_wraps_at_31_bits(i):
    low, high = min(i.values, default=0), max(i.values, default=0)
    return FAILED if low >= -(2**31) and high < 2**31 <= high - low else propagate(i)


@fault("weak", "fc-partition", expect="bc")
def hall_sets_are_missed(i):
    return decomposition(i)


@fault("weak", "fc-disjoint", expect="bc")
def only_a_hall_set_of_five_is_missed(i):
    return decomposition(i) if len(i.vars) == 6 and not propagate(i).failed else propagate(i)


@fault("weak", "ne-intersect-le", expect="bc")
def k_zero_is_not_ruled_out(i):
    return propagate(i) if i.k.high == 0 else decomposition(i)


@fault("weak", "distinct", "multiset", expect="bc")
def candidates_are_not_matched(i):
    return decomposition(i)


class Trailed:
    """Correct, with state."""

    def propagate(self, instance):
        return propagate(instance)

    def post(self, instance):
        self.trail = [propagate(instance)]
        return self.trail[-1]

    def push(self, instance):
        self.trail.append(self.wake(instance, self.trail[-1]))
        return self.trail[-1]

    def wake(self, instance, before):
        return propagate(instance)

    def pop(self):
        self.trail.pop()
        return self.trail[-1]


@fault("state", "fc-disjoint")
class SleepsThroughUpperBounds(Trailed):
    def wake(self, i, before):
        return propagate(i) if [v.lb for v in i.vars] != [v.lb for v in before.vars] else i.bounds


@fault("state", "intersect-le", "multiset")
class SleepsThroughLowerBounds(Trailed):
    def wake(self, i, before):
        return propagate(i) if [v.ub for v in i.vars] != [v.ub for v in before.vars] else i.bounds


@fault("state", "intersect-ge", expect="bc")
class SleepsThroughK(Trailed):
    def wake(self, i, before):
        return propagate(i) if i.bounds.vars != before.vars else i.bounds


@fault("state", "partition", expect="bc")
class SleepsThroughTheUnion(Trailed):
    def wake(self, i, before):
        return propagate(i) if i.bounds.vars != before.vars else i.bounds


@fault("state", "fc-disjoint")
class SleepsThroughTheLastVariable(Trailed):
    def wake(self, i, before):
        return i.bounds if len(i.vars) > 3 and i.bounds.vars[:-1] == before.vars[:-1] else propagate(i)


@fault("state", "chain-lt")
class RestoresWronglyBelowFourLevels(Trailed):
    def pop(self):
        undone = self.trail.pop()
        return undone if len(self.trail) > 4 and not undone.failed else self.trail[-1]


@fault("state", "ne-disjoint")
class FailureOutlivesThePop(Trailed):
    def post(self, i):
        self.failed = False
        return super().post(i)

    def wake(self, i, before):
        self.failed = self.failed or propagate(i).failed
        return FAILED if self.failed else propagate(i)


@fault("state", "atmost1")
class EntailmentOutlivesThePop(Trailed):
    def post(self, i):
        self.entailed = False
        return super().post(i)

    def wake(self, i, before):
        result = i.bounds if self.entailed else propagate(i)
        self.entailed |= not result.failed and i.narrowed(result).is_fixed
        return result


@fault("state", "fc-disjoint")
class CacheIgnoresSizes:
    def __init__(self):
        self.cache = {}

    def propagate(self, i):
        return self.cache.setdefault(i.bounds, propagate(i))

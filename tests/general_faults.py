"""Faulty propagators for the constraints of `tests/predicates.py`. The audit must catch every one."""

from dataclasses import replace
from itertools import combinations

from propagators import implied, reified
from propagators.model.catalogue import as_constraint
from tests import predicates as p
from tests.brute_force import (
    FAILED,
    Trailed,
    exact,
    hull,
    is_fixed,
    solutions,
    subject,
    unchanged,
    weakest_bc,
    with_rows,
)
from tests.faults import Fault

FAULTS = {}


def fault(sort, constraint, expect="sound"):
    def register(function):
        made, judged = (
            as_constraint(constraint),
            function if isinstance(function, type) else subject(function),
        )
        FAULTS[function.__name__] = Fault(sort, judged, made, made.kinds[0], expect)
        return judged

    return register


def meaning(request, predicate, function):
    """The exact result under another meaning."""
    return exact(request, replace(predicate, function=function))


def items(argument):
    return argument["array"] if isinstance(argument, dict) else argument


def variable(request, name):
    return next((var for var in request["vars"] if var["name"] == name), None)


def keeping(request, result, names):
    """`result`, with no pruning of the variables named."""
    if result == FAILED:
        return result
    rows = zip(request["vars"], unchanged(request)["vars"], result["vars"], strict=True)
    return result | {"vars": [old if var["name"] in names else new for var, old, new in rows]}


@fault("boundary", p.spread)
def the_largest_of_no_sets_is_undefined(r, c):
    return exact(r, c) if r["args"][0] else FAILED


@fault("boundary", p.minimum)
def an_empty_upper_bound_has_a_minimum(r, c):
    return meaning(r, c, lambda s, least: min(s, default=least) == least)


@fault("boundary", p.tiling)
def an_empty_whole_is_entailed(r, c):
    return exact(r, c) if r["args"][1]["set"] else unchanged(r)


@fault("boundary", p.total)
def negative_members_are_not_subtracted(r, c):
    return meaning(r, c, lambda s, n: sum(v for v in s if v > 0) == n)


@fault("boundary", p.symdiff)
def members_wrap_at_64(r, c):
    return meaning(r, c, lambda a, b, x: {v % 64 for v in a} ^ {v % 64 for v in b} == {v % 64 for v in x})


@fault("boundary", p.member)
def the_integer_wraps_at_32_bits(r, c):
    return meaning(r, c, lambda x, s: (x + 2**31) % 2**32 - 2**31 in s)


@fault("boundary", p.convex)
def zero_is_taken_for_a_gap(r, c):
    return meaning(r, c, lambda s: p.convex(s) and not {-1, 0, 1} <= s)


@fault("constants", p.symdiff)
def a_constant_result_is_not_checked(r, c):
    return exact(r, c) if isinstance(r["args"][2], str) else unchanged(r)


@fault("constants", p.all_different)
def two_constants_are_never_compared(r, c):
    fixed = [i for i, each in enumerate(r["args"][0]) if not isinstance(each, str)]
    pairs = [(i, j) for i, j in combinations(range(len(r["args"][0])), 2) if not {i, j} <= set(fixed)]
    return meaning(r, c, lambda sets: all(sets[i] != sets[j] for i, j in pairs))


@fault("constants", p.spread)
def a_gap_of_zero_is_taken_for_one(r, c):
    return meaning(r, c, lambda sets, gap, largest: p.spread(sets, gap or 1, largest))


@fault("repeats", p.symdiff)
def a_repeated_operand_fails(r, c):
    return FAILED if isinstance(r["args"][0], str) and r["args"][0] == r["args"][2] else exact(r, c)


@fault("repeats", p.packing)
def a_repeated_set_is_dropped(r, c):
    once = [x for i, x in enumerate(r["args"][0]) if not isinstance(x, str) or x not in r["args"][0][:i]]
    return exact(r | {"args": [once, r["args"][1]]}, c)


@fault("repeats", p.occurs)
def the_value_and_its_count_may_not_be_one_variable(r, c):
    return FAILED if isinstance(r["args"][0], str) and r["args"][0] == r["args"][2] else exact(r, c)


@fault("holes", p.member, "hybrid")
def only_the_integers_bounds_are_pruned(r, c):
    return weakest_bc(r, c)


@fault("holes", p.minimum)
def holes_are_filled_in_the_answer(r, c):
    result = exact(r, c)
    for row in result.get("vars", ()):
        if "dom" in row:
            row["dom"] = list(range(row["dom"][0], row["dom"][-1] + 1))
    return result


@fault("holes", p.element)
def the_index_stops_at_its_first_hole(r, c):
    def run(dom):
        return [v for i, v in enumerate(dom) if v - dom[0] == i]

    return exact(with_rows(r, [{"dom": run(var["dom"])} if "dom" in var else {} for var in r["vars"]]), c)


@fault("sizes", p.subset)
def a_size_is_read_as_its_low_end(r, c):
    return exact(
        with_rows(r, [{"card": var["card"][:1] * 2} if "card" in var else {} for var in r["vars"]]), c
    )


@fault("sizes", p.symdiff)
def the_size_that_it_adds_is_too_large(r, c):
    result = exact(r, c)
    for row in result.get("vars", ())[2:]:
        if len(row["ub"]) - len(row["lb"]) > 2:
            row["card"] = [len(row["lb"]) + 1, len(row["ub"])]
    return result


@fault("indices", p.element)
def every_array_starts_at_one(r, c):
    return exact(r | {"args": [r["args"][0], items(r["args"][1]), r["args"][2]]}, c)


@fault("indices", p.channel)
def the_sets_offset_is_used_for_both_arrays(r, c):
    xs, sets = r["args"]
    first = sets["from"] if isinstance(sets, dict) else 1
    return exact(r | {"args": [{"from": first, "array": items(xs)}, sets]}, c)


@fault("indices", p.indicators)
def members_outside_the_array_are_allowed(r, c):
    return meaning(r, c, lambda s, flags: p.indicators(s & set(flags.indices), flags))


@fault("reification", reified(p.subset))
def false_is_taken_for_a_superset(r, c):
    truth = r["args"][2] if isinstance(r["args"][2], bool) else variable(r, r["args"][2])["dom"]
    return meaning(r, c, lambda a, b: not a > b) if truth in (False, [0]) else exact(r, c)


@fault("reification", implied(p.packing))
def an_implication_is_taken_for_an_equivalence(r, c):
    return exact(r | {"constraint": "packing_reif"}, c)


@fault("reification", reified(p.subset), "bc")
def entailment_waits_for_the_last_variable(r, c):
    result, name = exact(r, c), r["args"][2]
    sets_are_fixed = all(var["lb"] == var["ub"] for var in r["vars"] if "ub" in var)
    is_true = result != FAILED and {"dom": [1]} in result["vars"]
    return keeping(r, result, [name]) if is_true and not sets_are_fixed else result


def _hall_sets_up_to(largest, r, c):
    """The fixpoint of the constraint on each choice of `largest` + 1 sets."""
    sets, rest = r["args"][0], r["args"][1:]
    if len(sets) <= largest + 1 or is_fixed(r):
        return exact(r, c)
    before = None
    while before != r:
        before = r
        for some in combinations(sets, largest + 1):
            part = r | {
                "args": [list(some), *rest],
                "vars": [var for var in r["vars"] if var["name"] in some],
            }
            if (result := exact(part, c)) == FAILED:
                return FAILED
            rows = {var["name"]: row for var, row in zip(part["vars"], result["vars"], strict=True)}
            r = with_rows(r, [rows.get(var["name"], {}) for var in r["vars"]])
    return unchanged(r)


@fault("weak", p.packing, "bc")
def hall_sets_of_three_are_missed(r, c):
    return _hall_sets_up_to(2, r, c)


@fault("weak", p.packing, "bc")
def hall_sets_of_four_are_missed(r, c):
    return _hall_sets_up_to(3, r, c)


@fault("weak", p.all_different, "bc")
def four_sets_with_four_candidates_are_missed(r, c):
    return _hall_sets_up_to(3, r, c)


@fault("weak", p.weighted, "bc")
def negative_weights_do_not_prune_the_set(r, c):
    return keeping(r, exact(r, c), [r["args"][2]] if min(r["args"][1], default=0) < 0 else [])


@fault("weak", p.bag_sum, "bc")
def a_third_copy_is_never_forced(r, c):
    result = exact(r, c)
    for var, row in zip(r["vars"], result.get("vars", ()), strict=False):
        counts = {v: max(min(row["lb"].count(v), 2), var["lb"].count(v)) for v in row["lb"]}
        row["lb"] = [v for v, count in counts.items() for _ in range(count)]
    return result


@fault("rare side", p.needle)
def the_needle_is_lost(r, c):
    return meaning(r, c, lambda a, b: p.needle(a, b) and 12 not in b)


@fault("rare side", p.haystack)
def the_haystack_is_taken_for_entailed(r, c):
    return unchanged(r)


@fault("rare side", p.channel)
def a_set_of_three_is_lost(r, c):
    return hull(
        r, (x for x in solutions(r, c) if not any(isinstance(v, frozenset) and len(v) == 3 for v in x))
    )


@fault("large", p.tiling)
def the_ninth_set_is_ignored(r, c):
    return meaning(r, c, lambda sets, whole: p.tiling(sets[:8], whole))


@fault("large", p.subset)
def only_sixteen_members_are_compared(r, c):
    return meaning(r, c, lambda a, b: frozenset(sorted(a)[:16]) <= b)


@fault("state", p.element, "hybrid")
class SleepsThroughHoles(Trailed):
    def wake(self, r, before, c):
        def ends(request):
            return [
                var["dom"][:: max(len(var["dom"]) - 1, 1)] if "dom" in var else var for var in request["vars"]
            ]

        return unchanged(r) if ends(r) == ends(before) else exact(r, c)


@fault("state", reified(p.member), "bc")
class SleepsThroughTheBoolean(Trailed):
    def wake(self, r, before, c):
        woken = any(
            new != old for new, old in zip(r["vars"], before["vars"], strict=True) if new["type"] != "bool"
        )
        return exact(r, c) if woken else unchanged(r)


@fault("state", p.spread)
class SleepsThroughUpperBounds(Trailed):
    def wake(self, r, before, c):
        def rest(request):
            return [var.get("lb", var.get("dom")) for var in request["vars"]]

        return unchanged(r) if rest(r) == rest(before) else exact(r, c)


@fault("state", p.total)
class AnIntegerIsNotRestored(Trailed):
    def pop(self):
        undone, restored = self.trail.pop(), self.trail[-1]
        if undone == FAILED or len(self.trail) < 3:
            return restored
        rows = zip(undone["vars"], restored["vars"], strict=True)
        return restored | {"vars": [new if "dom" in new else old for new, old in rows]}

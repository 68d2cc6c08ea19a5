"""MiniZinc's globals: those that the library has, and other frequent ones, by their documented meanings."""

from collections.abc import Sequence, Set
from functools import cache, partial
from itertools import accumulate, combinations, pairwise
from operator import eq, ge, gt, le, lt, ne
from types import SimpleNamespace
from typing import Any

from propagators.formats.minizinc.language.evaluation.operations import meaning_of
from propagators.formats.minizinc.language.evaluation.rules import Function, Rules, need
from propagators.model.catalogue import LIBRARY
from propagators.model.layout import Array
from propagators.model.orders import SetOrder
from propagators.model.predicate import Predicate

Ints = Sequence[int]

# The other names that MiniZinc has for a global.
_ALIASES = {
    "all_different": "alldifferent",
    "at_least": "atleast",
    "at_most": "atmost",
    "at_most1": "atmost1",
    "count_eq": "count",
    "global_cardinality_low_up": "global_cardinality",
    "global_cardinality_low_up_closed": "global_cardinality_closed",
    "set_disjoint": "disjoint",
}


def _checked(predicate: Predicate, *arguments: Any) -> bool:
    """A precondition reads a set's upper bound, which holds its value."""
    bounds = [SimpleNamespace(ub=frozenset(each)) if isinstance(each, Set) else each for each in arguments]
    broken = predicate.broken_precondition(bounds)
    return need(not broken, str(broken)) and bool(predicate.function(*arguments))


def _add_library(rules: Rules, order: SetOrder) -> None:
    for name, entry in LIBRARY.items():
        # FlatZinc renumbers arrays from 1, and its tables are flat, so those builtins are left out.
        is_builtin, predicate = entry.source.startswith("FlatZinc"), entry.constraint.in_order(order)
        is_renumbered = name == "table_int" or (is_builtin and "element" in name)
        if is_renumbered or not (is_builtin or entry.source.startswith("MiniZinc")):
            continue
        takes = (p.type + "s" * p.is_array + "@" * p.reads_indices for p in predicate.parameters)
        function = partial(_checked, predicate) if predicate.has_precondition else predicate.function
        stem = name if is_builtin else name.removesuffix("_set").removesuffix("_int").removesuffix("_bool")
        stem = name if name in ("inverse_set", "partition_set", "sum_set") else stem
        rules.add(" ".join({name, stem, _ALIASES.get(stem, stem)}), " ".join(takes), "bool", function)


def _is_tour(xs: Array[int], nodes: Sequence[int]) -> bool:
    """Whether the nodes make one cycle."""
    if not all(x in xs.indices for x in xs):
        return False
    path = list(accumulate(nodes, lambda at, _: xs[at]))
    return not nodes or (sorted(path) == list(nodes) and xs[path[-1]] == path[0])


def _circuit(xs: Array[int]) -> bool:
    return need(len(xs) != 1, "a circuit has two nodes") and _is_tour(xs, xs.indices)


def _cumulative(starts: Ints, lengths: Ints, uses: Ints, limit: int) -> bool:
    need(len(starts) == len(lengths) == len(uses) > 0, "there are tasks, each with a length and a use")
    need(min(*lengths, *uses, limit) >= 0, "no length, use or limit is negative")
    tasks = list(zip(starts, lengths, uses, strict=True))
    return all(sum(use for s, length, use in tasks if s <= t < s + length) <= limit for t in starts)


def _disjunctive(is_strict: bool, starts: Ints, lengths: Ints) -> bool:
    need(len(starts) == len(lengths), "each task has a length")
    need(min(lengths, default=0) >= 0, "no length is negative")
    tasks = [(s, s + length) for s, length in zip(starts, lengths, strict=True) if length or is_strict]
    return all(b <= c or d <= a for (a, b), (c, d) in combinations(tasks, 2))


def _regular(xs: Ints, _: int, symbols: int, moves: list[Ints], state: int, final: frozenset[int]) -> bool:
    for x in xs:
        state = (
            moves[state - 1][x - 1] if 0 < state <= len(moves) and 0 < x <= min(symbols, len(moves[0])) else 0
        )
    return state in final


def _precedes(a: int, b: int, xs: Ints) -> bool:
    return need(a != b, "the values in a precedence differ") and next(
        (x == a for x in xs if x in (a, b)), True
    )


def _seq_precede_chain(xs: Ints) -> bool:
    return all(b <= a + 1 for a, b in pairwise(accumulate(xs, max, initial=0)))


def _differ_but_for(xs: Ints, free: frozenset[int] = frozenset({0})) -> bool:
    return len(kept := [x for x in xs if x not in free]) == len(set(kept))


def _image(xs: Array[int], s: frozenset[int]) -> frozenset[int]:
    need(s.issubset(xs.indices), "every value of the set is an index")
    return frozenset(xs[i] for i in s)


def _add_orders(rules: Rules, order: SetOrder) -> None:
    def chained(test: Function, rows: Sequence[Any]) -> bool:
        return all(test(a, b) for a, b in pairwise(rows))

    def both_ways(test: Function, rows: list[Ints]) -> bool:
        return chained(test, rows) and chained(test, list(zip(*rows, strict=True)))

    add = rules.add
    for word, end in ("ints", "int"), ("sets", "set"):
        for name, mirror in ("lex_greater", "lex_less"), ("lex_greatereq", "lex_lesseq"):
            swapped = partial(lambda holds, xs, ys: holds(ys, xs), meaning_of(f"{mirror}_{end}", order))
            add(name, f"{word} {word}", "bool", swapped)
    rising = meaning_of("strictly_increasing_set", order)
    add("strictly_decreasing", "sets", "bool", lambda sets: rising(sets[::-1]))
    add("strictly_increasing", "ints", "bool", partial(chained, lt))
    add("strictly_decreasing", "ints", "bool", partial(chained, gt))
    add("lex2", "ints#", "bool", partial(both_ways, le))
    add("lex2_strict strict_lex2", "ints#", "bool", partial(both_ways, lt))
    add("value_precede", "int int ints", "bool", _precedes)
    add("seq_precede_chain", "ints", "bool", _seq_precede_chain)
    add("value_precede_chain", "ints ints", "bool", lambda chain, xs: (
        need(len(set(chain)) == len(chain), "the values in a precedence differ")
        and all(_precedes(a, b, xs) for a, b in pairwise(chain))
    ))  # fmt: skip


def _add_counts(rules: Rules) -> None:
    add = rules.add
    # In `count_leq(xs, y, n)`, it is n that is at most the count.
    for end, test in {"neq": ne, "leq": le, "lt": lt, "geq": ge, "gt": gt}.items():
        add(f"count_{end}", "ints int int", "bool", partial(lambda f, xs, y, n: f(n, xs.count(y)), test))
    for names, test in {"at_least atleast": le, "at_most atmost": ge, "exactly": eq}.items():
        add(names, "int ints int", "bool", partial(lambda f, n, xs, y: f(n, xs.count(y)), test))
    add("count count_eq", "anys any", "int", lambda xs, y: xs.count(y))
    add("among", "ints set", "int", lambda xs, s: sum(x in s for x in xs))
    add("among", "int ints set", "bool", lambda n, xs, s: n == sum(x in s for x in xs))
    add("nvalue", "ints", "int", lambda xs: len(set(xs)))
    add("nvalue", "int ints", "bool", lambda n, xs: n == len(set(xs)))
    add("all_different_except_0 alldifferent_except_0", "ints", "bool", _differ_but_for)
    add("all_different_except alldifferent_except all_different", "ints set", "bool", _differ_but_for)
    add("sliding_sum", "int int int ints", "bool", lambda low, high, width, xs: (
        need(0 < width <= len(xs), "the window fits the array")
        and all(low <= sum(xs[i : i + width]) <= high for i in range(len(xs) - width + 1))
    ))  # fmt: skip


@cache
def global_constraints(order: SetOrder) -> Rules:
    rules = Rules()
    _add_library(rules, order)
    _add_orders(rules, order)
    _add_counts(rules)
    add, is_row = rules.add, meaning_of("table_int", order)
    add("all_different alldifferent", "ints?", "bool", meaning_of("all_different", order))
    add("table", "ints ints#", "bool", lambda xs, rows: (
        need(xs and all(len(row) == len(xs) for row in rows), "a table has a column for each variable")
        and is_row(xs, [cell for row in rows for cell in row])
    ))  # fmt: skip
    add("element", "int anys@ any", "bool", lambda i, xs, y: i in xs.indices and xs[i] == y)
    add("minimum", "int ints", "bool", meaning_of("array_int_minimum", order))
    add("maximum", "int ints", "bool", meaning_of("array_int_maximum", order))
    add("sort", "ints ints", "bool", lambda xs, ys: sorted(xs) == ys)
    add("circuit", "ints@", "bool", _circuit)
    add("subcircuit", "ints@", "bool", lambda xs: _is_tour(xs, [i for i in xs.indices if xs[i] != i]))
    add("cumulative", "ints ints ints int", "bool", _cumulative)
    add("disjunctive", "ints ints", "bool", partial(_disjunctive, False))
    add("disjunctive_strict", "ints ints", "bool", partial(_disjunctive, True))
    add("regular", "ints int int ints# int set", "bool", _regular)
    add("range", "ints@ set", "set", _image)
    add("roots", "ints@ set", "set", lambda xs, t: frozenset(i for i in xs.indices if xs[i] in t))
    return rules

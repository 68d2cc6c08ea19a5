"""MiniZinc's operators and built-in functions. Those on sets mean what the library's predicates say."""

import operator
from collections.abc import Sequence, Set
from functools import cache, partial, reduce
from math import prod
from typing import Any

from propagators.formats.minizinc.language.evaluation.rules import Function, Rules, need
from propagators.formats.minizinc.language.evaluation.values import (
    MAX_CELLS,
    Kind,
    NotUnderstood,
    Table,
    Undefined,
    Wide,
    as_range,
    joined,
    span,
)
from propagators.model.catalogue import LIBRARY
from propagators.model.orders import SetOrder

_MAX_DIMENSIONS = 6  # MiniZinc's own
_BITS = 63  # MiniZinc stops with an error at a longer number.


def meaning_of(name: str, order: SetOrder) -> Function:
    return LIBRARY[name].constraint.in_order(order).function


def _fitting(number: int) -> int:
    if number.bit_length() > _BITS:
        raise NotUnderstood("a number overflows")
    return number


def _div(a: int, b: int) -> int:
    if not b:
        raise Undefined
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def _pow(a: int, n: int) -> int:
    power = a ** (abs(n) % 2 + 2 * bool(n) if abs(a) < 2 else min(abs(n), _BITS + 1))
    return _div(1, power) if n < 0 else _fitting(power)


def _extreme(pick: Function, values: Sequence[Any] | Set[int]) -> Any:
    if isinstance(values, Wide):
        return pick(values.low, values.high) if len(values) else None
    if not values:
        raise Undefined
    return pick(values)


def _extreme_kept(pick: Function, values: Sequence[int]) -> Any:
    return need(values, "a comprehension under min or max keeps an item") and pick(values)


def _position(pick: Function, xs: Any) -> int:
    return int(xs.first + xs.items.index(_extreme(pick, xs.items)))


def _shaped(*arguments: Any) -> Table:
    *sets, table = arguments
    need(prod(map(len, sets)) == len(table.cells), "an array has an item for each index")
    return Table(tuple(map(as_range, sets)), table.cells)


def _reshaped(model: Table, table: Table) -> Table:
    need(len(model.cells) == len(table.cells), "an array has an item for each index")
    return Table(model.ranges, table.cells)


def _keyed(rows: list[int], columns: list[int], table: Table) -> Table:
    need(all(keys == list(as_range(set(keys))) for keys in (rows, columns)), "its indices rise by one")
    return _shaped(set(rows), set(columns), table)


def _chained(a: list[Any], b: list[Any]) -> Table:
    if len(a) + len(b) > MAX_CELLS:
        raise NotUnderstood(f"an array has over {MAX_CELLS:,} items")
    return Table.of(a + b)


def _are_equal(a: Table, b: Table) -> bool:
    return need(a.ranges == b.ranges, "arrays that are compared have one shape") and [*a.cells] == [*b.cells]


def _line(axis: int, table: Table, index: int) -> Table:
    others = table.ranges[1 - axis]
    if index not in table.ranges[axis]:
        raise Undefined
    return Table((others,), [table.cells[table.offset((i, index) if axis else (index, i))] for i in others])


def _index_set(axis: int, table: Table) -> Set[int]:
    return span(table.ranges[axis].start, table.ranges[axis].stop - 1)


def _index_kind(axis: int, dims: int, array: Kind) -> Kind:
    need(len(array.dims) == dims, "an array has the right dimension")
    return Kind("int", True, enum=array.dims[axis])


def _line_kind(axis: int, array: Kind, index: Kind) -> Kind:
    return array._replace(dims=(_index_kind(1 - axis, 2, array).enum,), is_var=array.is_var or index.is_var)


def _with_dims(*kinds: Kind) -> Kind:
    return kinds[-1]._replace(dims=tuple(kind.enum for kind in kinds[:-1]) or ("",))


def _add_scalars(rules: Rules) -> None:
    add = rules.add
    add("<->", "bool bool", "bool", operator.eq)
    add("xor", "bool bool", "bool", operator.ne)
    add("not", "bool", "bool", operator.not_)
    add("bool2int", "bool", "int", int)
    for name, test in {"=": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}.items():
        add(name, "int int", "bool", getattr(operator, test))
    add("+", "int int", "int", operator.add)
    add("-", "int int", "int", operator.sub)
    add("+", "int", "int", operator.pos)
    add("-", "int", "int", operator.neg)
    add("abs", "int", "int", abs)
    add("*", "int int", "int", lambda a, b: _fitting(a * b))
    add("div", "int int", "int", _div, True)
    add("mod", "int int", "int", lambda a, b: a - b * _div(a, b), True)
    add("^ pow", "int int", "int", _pow, True)
    add("sum", "ints?", "int", sum)
    add("product", "ints?", "int", lambda xs: reduce(lambda a, b: _fitting(a * b), xs, 1))
    add("count", "bools?", "int", sum)
    add("forall", "bools?", "bool", all)
    add("exists", "bools?", "bool", any)
    add("xorall", "bools", "bool", lambda bs: sum(bs) % 2 == 1)
    add("iffall", "bools", "bool", lambda bs: sum(bs) % 2 == 0)
    add("clause", "bools bools", "bool", lambda bs, negated: any(bs) or not all(negated))
    for pick in (min, max):
        add(pick.__name__, "int int", "item", pick)
        add(pick.__name__, "ints", "item", partial(_extreme, pick), True)
        add(pick.__name__, "ints?", "item", partial(_extreme_kept, pick))
        add(f"arg_{pick.__name__}", "ints@", "int", partial(_position, pick), True)


def _add_sets(rules: Rules, order: SetOrder) -> None:
    def computed(predicate: str, compute: Function) -> Function:
        """A predicate cannot compute its last argument, but it has the last word on it."""
        holds = meaning_of(predicate, order)

        def function(*arguments: Any) -> Any:
            if not holds(*arguments, result := compute(*arguments)):
                raise NotUnderstood(f"we and our {predicate} disagree")
            return result

        return function

    def common(sets: list[Set[int]]) -> Any:
        return need(sets, "array_intersect has a set") and reduce(operator.and_, sets)

    add, less, at_most = rules.add, meaning_of("set_lt", order), meaning_of("set_le", order)
    add("in", "int set", "bool", meaning_of("set_in", order))
    for name, predicate in {
        "=": "eq",
        "!=": "ne",
        "<": "lt",
        "<=": "le",
        "subset": "",
        "superset": "",
    }.items():
        add(name, "set set", "bool", meaning_of(f"set_{predicate or name}", order))
    add(">", "set set", "bool", lambda s, t: less(t, s))
    add(">=", "set set", "bool", lambda s, t: at_most(t, s))
    for name, method in {"union": "or_", "intersect": "and_", "diff": "sub", "symdiff": "xor"}.items():
        add(name, "set set", "items", computed(f"set_{name}", getattr(operator, method)))
    add("card", "set", "int", computed("set_card", len))
    add("min", "set", "item", computed("set_min", partial(_extreme, min)), True)
    add("max", "set", "item", computed("set_max", partial(_extreme, max)), True)
    add("array_union", "sets?", "items", computed("array_set_union", lambda sets: frozenset().union(*sets)))
    add("array_intersect", "sets", "items", computed("array_set_intersect", common))
    add("array2set", "ints", "items", frozenset)


def _add_arrays(rules: Rules) -> None:
    add = rules.add
    add("=", "anys* anys*", "bool", _are_equal)
    add("!=", "anys* anys*", "bool", lambda a, b: not _are_equal(a, b))
    add("in", "any anys", "bool", lambda x, xs: x in xs)
    add("++", "anys? anys?", lambda *kinds: joined(kinds)._replace(dims=("",)), _chained)
    add("length", "anys*", lambda _: Kind("int"), lambda table: len(table.cells))
    add("array1d set2array", "anys*", _with_dims, lambda table: Table.of(table.cells))
    add("arrayXd", "anys* anys*", lambda model, kind: kind._replace(dims=model.dims), _reshaped)
    add("reverse", "anys*", _with_dims, lambda table: Table(table.ranges, [*table.cells][::-1]))
    add("sort", "ints", _with_dims, lambda xs: Table.of(sorted(xs)))
    add("index_sets_agree", "anys* anys*", lambda *_: Kind("bool"), lambda a, b: a.ranges == b.ranges)
    for axis, name in enumerate(("row", "col")):
        add(name, "anys* int", partial(_line_kind, axis), partial(_line, axis), True)
    for dims in range(1, _MAX_DIMENSIONS + 1):
        add(f"array{dims}d", "set " * dims + "anys*", _with_dims, _shaped)
        for axis in range(dims):
            name = f"index_set_{axis + 1}of{dims}" if dims > 1 else "index_set"
            add(name, "anys*", partial(_index_kind, axis, dims), partial(_index_set, axis))
    add("array2d", "ints ints anys*", _with_dims, _keyed)


@cache
def operations(order: SetOrder) -> Rules:
    rules = Rules()
    _add_sets(rules, order)  # These are first, since a set would also do for an array.
    _add_scalars(rules)
    _add_arrays(rules)
    return rules

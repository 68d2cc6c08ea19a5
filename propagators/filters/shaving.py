"""Hybrid consistency from a test for a solution: try each value or bound, and prune those that have none.

An integer takes one test for each value. A set takes two tests if nothing is pruned, and O(log d) more for
each occurrence that is, since its counts are tried in groups.
"""

from collections.abc import Callable, Iterable
from itertools import zip_longest
from typing import Any

from propagators.filters.rows import Failure, IntRow, SetRow

Test = Callable[[], bool]  # whether the rows, as they now are, have a solution


def shave(rows: Iterable[SetRow | IntRow], has_solution: Test, in_doubt: Iterable[Any] = ()) -> None:
    """If `in_doubt` has a copy of each row, an integer is tested only for the values of its copy."""
    if not has_solution():
        raise Failure
    for row, copy in zip_longest(rows, in_doubt):
        if isinstance(row, IntRow):
            row.keep(row.dom - {v for v in (copy or row).dom if not _supports_value(row, v, has_solution)})
            continue
        while values := _unsupported(row, "lb", sorted(row.domain.undecided.support), has_solution):
            row.narrow_counts({v: (row.lb.count(v) + 1, row.ub.count(v)) for v in values})
        while values := _unsupported(row, "ub", sorted(row.domain.undecided.support), has_solution):
            row.narrow_counts({v: (row.lb.count(v), row.ub.count(v) - 1) for v in values})


def _supports_value(row: IntRow, v: int, has_solution: Test) -> bool:
    whole, row.dom = row.dom, frozenset([v])
    answer, row.dom = has_solution(), whole
    return answer


def _unsupported(row: SetRow, side: str, values: list[int], has_solution: Test) -> list[int]:
    """Those of the values whose count no solution has at this bound."""
    if not values:
        return []
    lb, ub = row.lb, row.ub
    bound = lb if side == "lb" else ub
    row.narrow_counts({v: (bound.count(v), bound.count(v)) for v in values})
    supported = has_solution()
    row.lb, row.ub = lb, ub
    if supported or len(values) == 1:
        return [] if supported else values
    halves = values[: len(values) // 2], values[len(values) // 2 :]
    return [v for half in halves for v in _unsupported(row, side, half, has_solution)]

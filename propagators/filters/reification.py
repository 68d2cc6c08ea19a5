"""The filters of `NAME_reif` and `NAME_imp`, from the filter of the constraint and a test of entailment.

The negation of a constraint has a solution exactly when the constraint is not *entailed*, which means true
of every assignment. So it needs no filter of its own.
"""

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from typing import Any

from propagators.filters.rows import Failure, IntRow, SetRow
from propagators.filters.shaving import shave
from propagators.filters.store import Narrow
from propagators.model import Array

Entailed = Callable[..., bool]


def implication(narrow: Narrow, *arguments: Any) -> None:
    """r → c, where r is the last of the arguments."""
    *own, truth = arguments
    if not truth.is_fixed and fails(narrow, *own):
        truth.keep([0])
    if truth.dom == {1}:
        narrow(*own)


def equivalence(narrow: Narrow, entailed: Entailed, *arguments: Any) -> None:
    """r ↔ c. It is sound even if `entailed` misses some cases, so long as it is exact on fixed variables."""
    *own, truth = arguments
    if entailed(*own):
        truth.keep([1])
    implication(narrow, *arguments)
    if truth.dom == {0} and (left := _filtered(narrow, own)) is not None:
        # A value that the constraint's own filter prunes is sure to support the negation, and needs no test.
        shave(_rows_in(own), lambda: not entailed(*own), _rows_in(left))


def fails(narrow: Narrow, *arguments: Any) -> bool:
    return _filtered(narrow, arguments) is None


def _filtered(narrow: Narrow, arguments: Iterable[Any]) -> list[Any] | None:
    """Copies of the arguments once the filter has run on them, or None if it fails."""
    try:
        narrow(*(copies := list(map(_copied, arguments))))
    except Failure:
        return None
    return copies


def _copied(argument: Any) -> Any:
    if isinstance(argument, Array):
        return Array(list(map(_copied, argument)), argument.first)
    if isinstance(argument, list):
        return list(map(_copied, argument))
    return SetRow(argument.lb, argument.ub, argument.card) if isinstance(argument, SetRow) else copy(argument)


def _rows_in(arguments: Iterable[Any]) -> Iterator[SetRow | IntRow]:
    for argument in arguments:
        if isinstance(argument, list | Array):
            yield from _rows_in(argument)
        elif isinstance(argument, SetRow | IntRow):
            yield argument

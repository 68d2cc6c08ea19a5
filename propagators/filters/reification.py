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
    if truth.dom == {0}:
        shave(_rows_in(own), lambda: not entailed(*own))


def fails(narrow: Narrow, *arguments: Any) -> bool:
    """Whether a filter fails. It runs on copies, so the rows stay as they are."""
    try:
        narrow(*map(_copied, arguments))
    except Failure:
        return True
    return False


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

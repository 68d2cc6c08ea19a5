"""The integers that a predicate's code mentions. A predicate that is seldom true often turns on them."""

from collections.abc import Iterator
from functools import lru_cache
from types import CellType, CodeType, FunctionType

from propagators.model import Multiset
from propagators.model.predicate import Predicate

MOST_LITERALS = 12  # A longer collection is a table, whose entries say little.
LARGEST_LITERAL = 2**53 - 1  # A double holds it, so a subject in any language can read it.


@lru_cache(maxsize=256)
def literals_of(predicate: Predicate) -> tuple[int, ...]:
    """Those in the function itself, in the globals and cells that it reads, and in helpers of its module."""
    function = predicate.function
    while hasattr(function, "__wrapped__"):
        function = function.__wrapped__
    found = dict.fromkeys(v for v in _integers(function, {}, set()) if abs(v) <= LARGEST_LITERAL)
    return tuple(sorted([v for v in found if v not in (-1, 0, 1)][:MOST_LITERALS]))


def _integers(item: object, names: dict[str, object], seen: set[int]) -> Iterator[int]:
    if type(item) is int:
        yield item
    if id(item) in seen:
        return
    seen.add(id(item))
    inner: list[object] = []
    if isinstance(item, FunctionType) and (not names or item.__globals__ is names):
        names = item.__globals__
        inner = [
            item.__code__,
            *(cell.cell_contents for cell in item.__closure__ or () if cell != CellType()),
        ]
    elif isinstance(item, CodeType):
        inner = [*item.co_consts, *(names[name] for name in item.co_names if name in names)]
    elif isinstance(item, tuple | list | set | frozenset | dict | Multiset) and len(item) <= MOST_LITERALS:
        inner = list(item)
    for each in inner:
        yield from _integers(each, names, seen)

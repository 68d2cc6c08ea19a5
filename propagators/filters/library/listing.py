"""The filters of the library's constraints, by name. `propagators.reference` reads them."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from propagators.filters.reification import Entailed
from propagators.filters.store import Narrow

F = TypeVar("F", bound=Narrow)


class Filter(NamedTuple):
    """`narrow` and `entailed` take the constraint's arguments. `cost` is that of one run of `narrow`."""

    narrow: Narrow
    entailed: Entailed
    cost: str


FILTERS: dict[str, Filter] = {}


def filter_for(*names: str, cost: str, entailed: Entailed) -> Callable[[F], F]:
    """Decorate the filter of some constraints of the library."""

    def decorate(narrow: F) -> F:
        FILTERS.update(dict.fromkeys(names, Filter(narrow, entailed, cost)))
        return narrow

    return decorate

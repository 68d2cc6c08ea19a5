"""The filters of the library's constraints, by name. `propagators.reference` reads them."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from propagators.filters.reification import Entailed
from propagators.filters.store import Narrow
from propagators.model.constraint import Level

F = TypeVar("F", bound=Narrow)


class Reference(NamedTuple):
    """A filter and its test of entailment, with the level that it reaches and the cost of one pass."""

    narrow: Narrow
    entailed: Entailed
    strength: Level
    cost: str = ""


FILTERS: dict[str, Reference] = {}


def filter_for(*names: str, cost: str, entailed: Entailed) -> Callable[[F], F]:
    """Decorate the filter of some constraints of the library. It and `entailed` take their arguments."""

    def decorate(narrow: F) -> F:
        FILTERS.update(dict.fromkeys(names, Reference(narrow, entailed, "hybrid", cost)))
        return narrow

    return decorate

"""The three total orders on sets that are in use. On the subsets of {1, 2} they are:

- "sorted", MiniZinc's, which compares sorted lists: {} < {1} < {1, 2} < {2};
- "characteristic", Gecode's, where the least value that differs decides: {} < {2} < {1} < {1, 2};
- "multiset", the paper's, where the greatest value that differs decides: {} < {1} < {2} < {1, 2}.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal, get_args

from propagators.model.extras import Extras, extras_of

SetOrder = Literal["sorted", "characteristic", "multiset"]
SET_ORDERS: tuple[SetOrder, ...] = get_args(SetOrder)
DEFAULT_ORDER: SetOrder = "sorted"


def rank(members: Iterable[int], order: SetOrder) -> list[int]:
    """A list that compares with another set's as the two sets do."""
    if order == "characteristic":
        return [-v for v in sorted(members)]
    return sorted(members, reverse=order == "multiset")


@dataclass(frozen=True)
class InOrder:
    """A predicate that compares sets, with its keyword `order` filled in."""

    __wrapped__: Callable[..., Any]
    order: SetOrder

    def __call__(self, *arguments: Any) -> Any:
        return self.__wrapped__(*arguments, order=self.order)

    @property
    def extras(self) -> Extras:
        return extras_of(self.__wrapped__)

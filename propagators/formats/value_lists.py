"""Lists of values and ranges of sizes in an instance file, where either may be spelled "1..5"."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated, cast

from msgspec import UNSET, Meta, UnsetType

from propagators.model.errors import InputError, excerpt, expected, located
from propagators.model.integers import Range, as_range
from propagators.model.multiset import Multiset

_RANGE = r"\s*([+-]?[0-9]{1,4000})\s*\.\.\s*([+-]?[0-9]{1,4000})\s*"
RangeText = Annotated[str, Meta(extra_json_schema={"pattern": f"^{_RANGE}$"})]
Listed = list[int | RangeText] | RangeText

# The lower limit is checked by `as_range`, which words it better and takes integers of any size.
_Size = Annotated[int, Meta(extra_json_schema={"minimum": 0})]
Sizes = _Size | tuple[_Size, _Size] | RangeText

# The requests and replies of a dive give the same bounds again and again. Large ones would fill the memory.
_FEW_VALUES = 128
_remembered = lru_cache(maxsize=1024)(Multiset)


def _ends(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(_RANGE, text)):
        raise expected('an integer, or a range such as "1..5"', text)
    low, high = int(match[1]), int(match[2])
    if low > high:
        raise InputError(f"{excerpt(text)} is an empty range, with low above high")
    return low, high


def read_sizes(given: Sizes | UnsetType, place: str) -> Range | None:
    if isinstance(given, str):
        with located(place):
            given = _ends(given)
    return None if given is UNSET else as_range(given, place)


def multiset_of(values: list[int]) -> Multiset:
    """`values` has plain integers only."""
    return _remembered(tuple(values)) if len(values) <= _FEW_VALUES else Multiset(values)


class ValueLists:
    """Reads the lists of one instance, and refuses before it has spelled out more than `limit` values."""

    def __init__(self, limit: float) -> None:
        self.limit, self.total = limit, 0

    def count(self, more: int) -> None:
        self.total += more
        if self.total > self.limit:
            raise InputError(f"the listed values are past the limit of {self.limit:,}")

    def read(self, given: Sequence[int | str] | str | UnsetType, place: str) -> list[int]:
        if given is UNSET:
            return []
        if isinstance(given, str):
            return list(self._range(given, place))
        if set(map(type, given)) <= {int} and self.total + len(given) <= self.limit:
            self.total += len(given)
            return cast("list[int]", given)
        values: list[int] = []
        for i, item in enumerate(given):
            values += self._range(item, f"{place}[{i}]") if isinstance(item, str) else [int(item)]
        with located(place):
            self.count(sum(not isinstance(item, str) for item in given))
        return values

    def _range(self, text: str, place: str) -> range:
        with located(place):
            low, high = _ends(text)
            self.count(high - low + 1)
        return range(low, high + 1)

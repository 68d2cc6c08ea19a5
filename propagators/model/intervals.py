"""A set of numbers that is kept as intervals, so that it may be wide or unbounded."""

from collections.abc import Iterable
from math import inf
from typing import Any, NamedTuple


class Intervals(NamedTuple):
    """A set of "int", "float" or "bool" values, as rising inclusive intervals whose ends may be infinite."""

    base: str
    ends: tuple[tuple[Any, Any], ...]

    @staticmethod
    def of(pairs: Iterable[tuple[Any, Any]]) -> "Intervals":
        """The union of these intervals. The type of their finite ends is that of the set."""
        given, merged = sorted(pairs), list[tuple[Any, Any]]()
        types = {type(end) for pair in given for end in pair if abs(end) != inf}
        base = "float" if float in types else "bool" if bool in types else "int"
        for low, high in given:
            if low > high:
                continue
            if merged and low <= merged[-1][1] + (0 if base == "float" else 1):
                merged[-1] = merged[-1][0], max(merged[-1][1], high)
            else:
                merged.append((low, high))
        return Intervals(base, tuple(merged))

    @property
    def size(self) -> float:
        """The number of its integers, which may be infinite."""
        is_bounded = not self.ends or (self.ends[0][0] != -inf and self.ends[-1][1] != inf)
        return sum(high - low + 1 for low, high in self.ends) if is_bounded else inf

    def members(self) -> list[int]:
        return [v for low, high in self.ends for v in range(low, high + 1)]

    def __and__(self, other: "Intervals") -> "Intervals":
        common, i, j = [], 0, 0
        while i < len(self.ends) and j < len(other.ends):
            (a, b), (c, d) = self.ends[i], other.ends[j]
            if max(a, c) <= min(b, d):
                common.append((max(a, c), min(b, d)))
            i, j = (i + 1, j) if b < d else (i, j + 1)
        return Intervals(self.base, tuple(common))

"""A CNF under construction, with gates and counting.

Certificates are checked against a CNF that is rebuilt from the instance, clause for clause. So the
counting is written here: a library's encoding could change between its releases.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations

from verify.runtime.budget import Deadline, OutOfBudget

TRUE, FALSE = 1, -1
MAX_CLAUSES = 10_000_000

# A number in unary: literal j says that it is more than j, so each literal implies the one before.
Unary = Sequence[int]


def complement(number: Unary) -> list[int]:
    """`len(number)` minus the number."""
    return [-literal for literal in reversed(number)]


class Clauses:
    def __init__(self, deadline: Deadline) -> None:
        self.deadline = deadline
        self.variables = 1
        self.clauses: list[list[int]] = [[TRUE]]
        self._gates: dict[tuple[int, int], int] = {}

    def fresh(self, count: int = 1) -> range:
        self.variables += count
        return range(self.variables - count + 1, self.variables + 1)

    def add(self, literals: Iterable[int]) -> None:
        clause = [literal for literal in literals if literal != FALSE]
        if TRUE not in clause:
            self.clauses.append(clause or [FALSE])
            if len(self.clauses) % 8192 == 0:
                self.deadline.check()
                if len(self.clauses) > MAX_CLAUSES:
                    raise OutOfBudget

    def unary(self, top: int) -> range:
        """A new number from 0 to `top`."""
        number = self.fresh(top)
        for literal in number[1:]:
            self.add([-literal, literal - 1])
        return number

    def both(self, a: int, b: int) -> int:
        """A literal equivalent to a ∧ b."""
        if FALSE in (a, b):
            return FALSE
        if TRUE in (a, b):
            return a * b
        if (a, b) not in self._gates:
            [gate] = self.fresh()
            self._gates[a, b] = gate
            for clause in ([-gate, a], [-gate, b], [gate, -a, -b]):
                self.add(clause)
        return self._gates[a, b]

    def sum_between(self, numbers: Sequence[Unary], low: int, high: int) -> None:
        """low ≤ the sum of `numbers` ≤ high."""
        numbers = [number for number in numbers if number]
        total = sum(map(len, numbers))
        low, high = max(low, 0), min(high, total)
        if low > high:
            self.add([])
            return
        if (high + 1 if high < total else low) > (total - low + 1 if low else total - high):
            # Counting the false literals takes a shorter counter.
            numbers, low, high = list(map(complement, numbers)), total - high, total - low
        if low == 1:
            self.add(number[0] for number in numbers)
            low = 0
        if high <= 1 and (high == 0 or total <= 6):
            for chosen in combinations([literal for number in numbers for literal in number], high + 1):
                self.add(-literal for literal in chosen)
        elif low or high < total:
            count = self.sum(numbers, high + 1 if high < total else low, high < total, low > 0)
            if low:
                self.add([count[low - 1]])
            if high < total:
                self.add([-count[high]])

    def sum(self, numbers: Sequence[Unary], top: int, upward: bool, downward: bool) -> Unary:
        """A totalizer (Bailleux and Boufkhad, CP 2003) that counts no further than `top`."""
        level = [number[:top] for number in numbers]
        while len(level) > 1:
            merged: list[Unary] = []
            for left, right in zip(level[::2], level[1::2], strict=False):
                out = self.fresh(min(top, len(left) + len(right)))
                a, b, c = ([TRUE, *number, FALSE] for number in (left, right, out))
                for i in range(len(left) + 1):
                    for j in range(min(len(right), len(out) - i) + 1):
                        if upward:
                            self.add([-a[i], -b[j], c[i + j]])
                        if downward:
                            self.add([a[i + 1], b[j + 1], -c[i + j + 1]])
                merged.append(out)
            level = merged + level[2 * len(merged) :]
        return level[0]

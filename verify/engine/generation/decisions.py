"""The decisions that can be made in a frame, numbered, so that a set of them is the bits of one integer."""

from collections.abc import Iterable
from functools import lru_cache
from random import Random

from propagators.model import Instance, IntDomain
from propagators.model.cells import Counts, count_in, counts_at, open_cells, with_counts
from propagators.model.domains import Domain, Value, renewed
from verify.engine.generation.case import Decision
from verify.oracles.frame import Frame, Table, Values

Bits = int  # a set of decisions


def bits_of(numbers: Iterable[int]) -> Bits:
    return sum([1 << number for number in numbers])


def _run(first: int, end: int) -> Bits:
    return (1 << end) - (1 << first)


def numbers_in(bits: Bits) -> list[int]:
    return [number for number, digit in enumerate(bin(bits)[:1:-1]) if digit == "1"]


class Decisions:
    """Each decision moves one bound of one cell. An integer loses its values one by one.

    Any part of the decisions that lead to one assignment leaves every domain with a value. The hull of two
    assignments is given by the decisions that lead to both.
    """

    def __init__(self, frame: Frame) -> None:
        self.frame, self.wide = frame, frame.instance
        self.listed: list[Decision] = []
        self.of_row: list[Bits] = []
        self._of_cell: dict[tuple[int, int], Bits] = {}
        self._implications: list[tuple[Bits, Bits]] = []
        # By row and cell, the decisions that agree with each count.
        self._fixings: list[dict[int, dict[int, Bits]]] = [{} for _ in self.wide.domains]
        for row, domain in enumerate(self.wide.domains):
            first = len(self.listed)
            for v in open_cells(domain):
                self._add_cell(row, v, *counts_at(domain, v), isinstance(domain, IntDomain))
            self.of_row.append(_run(first, len(self.listed)))
        self.booleans = [row for row, type in enumerate(self.wide.types) if type == "bool"]
        self.integers = [row for row, x in enumerate(self.wide.domains) if isinstance(x, IntDomain)]
        # The tables leave out an assignment with a wrong size, or with a wrong value in a derived row.
        has_sizes = any(
            self.wide.domains[row].card for row in self.wide.sizes.keys() - self.wide.domain_sizes
        )
        self.has_unlisted = has_sizes or bool(self.wide.constraint.derived_rows(self.wide.layout))
        self._leaves: dict[Table, list[int]] = {}
        self._towards: list[dict[Value, Bits]] = [{} for _ in self.of_row]
        self._domains = [{0: domain} for domain in self.wide.domains]

    def _add_cell(self, row: int, v: int, low: int, high: int, is_integer: bool) -> None:
        """The decisions on each side are listed from the strongest, so that each implies the next."""
        first, gap = len(self.listed), high - low
        self.listed += [Decision(row, v, "ub", count) for count in range(low, high)]
        if is_integer:
            self._fixings[row][v] = {0: 1 << first, 1: 0}
        else:
            self.listed += [Decision(row, v, "lb", count) for count in range(high, low, -1)]
            middle, end = first + gap, first + 2 * gap
            self._fixings[row][v] = {
                low + x: _run(first + x, middle) | _run(end - x, end) for x in range(gap + 1)
            }
            self._implications += [(1 << x, 2 << x) for x in range(first, end - 1) if x != middle - 1]
        self._of_cell[row, v] = _run(first, len(self.listed))

    def leaves(self, table: Table) -> list[int]:
        """For each decision, the mask of the table's assignments that it leaves."""
        if table not in self._leaves:
            self._leaves[table] = [
                table.at_least(row, v, count)
                if side == "lb"
                else table.everything ^ table.at_least(row, v, count + 1)
                for row, v, side, count in self.listed
            ]
        return self._leaves[table]

    def left_by(self, numbers: Iterable[int], table: Table) -> int:
        """The mask of the table's assignments that all of these decisions leave."""
        mask, leaves = table.everything, self.leaves(table)
        for number in numbers:
            mask &= leaves[number]
        return mask

    def towards(self, goal: Values) -> Bits:
        """The decisions that an assignment agrees with. Together they fix it."""
        bits = 0
        for row, value in enumerate(goal):
            if (own := self._towards[row].get(value)) is None:
                domain = self.wide.domains[row]
                own = sum([fixings[count_in(domain, value, v)] for v, fixings in self._fixings[row].items()])
                self._towards[row][value] = own
            bits |= own
        return bits

    def towards_anything(self, rng: Random) -> Bits:
        """The decisions that fix each cell, with no regard for sizes or for derived rows."""
        return sum([rng.choice([*fixings.values()]) for row in self._fixings for fixings in row.values()])

    def in_cell_of(self, number: int) -> Bits:
        """The decisions on the same cell as this one."""
        return self._of_cell[self.listed[number][:2]]

    def closure(self, bits: Bits) -> Bits:
        """The decisions with those that they imply, so that equal instances have equal bits."""
        for stronger, weaker in self._implications:
            if bits & stronger:
                bits |= weaker
        return bits

    def spelled(self, numbers: Iterable[int]) -> tuple[Decision, ...]:
        return tuple([self.listed[number] for number in numbers])

    def _narrowed(self, row: int, bits: Bits) -> Domain:
        domain, cells = self.wide.domains[row], dict[int, Counts]()
        for _, v, side, bound in self.spelled(numbers_in(bits)):
            low, high = cells.get(v) or counts_at(domain, v)
            cells[v] = (max(low, bound), high) if side == "lb" else (low, min(high, bound))
        return renewed(domain, with_counts(domain, cells))

    def instance(self, bits: Bits) -> Instance:
        """The frame after these decisions. Instances share the domains that they have in common."""
        wide, domains = self.wide, []
        for row, known in enumerate(self._domains):
            own = bits & self.of_row[row]
            if (domain := known.get(own)) is None:
                domain = known[own] = self._narrowed(row, own)
            domains.append(domain)
        instance = wide.with_rows(domains)
        if instance.broken_precondition:
            return wide
        return instance


decisions_in = lru_cache(maxsize=24)(Decisions)  # One frame serves several cases of a round.

"""The table oracle: list a small instance's solutions once, and answer for any narrower one from the list.

The wide instance is a *frame*. As in Compact-Table, a bit mask over the solutions records which of them
have a given count in a given cell, so the exact result inside the frame takes a few ANDs for each cell.
"""

from collections.abc import Sequence
from functools import cache, cached_property, partial
from itertools import compress, islice, product
from operator import itemgetter, not_
from random import Random
from typing import NamedTuple

from propagators.model import FAILED, Assignment, Instance, Range, Result
from propagators.model.cells import Counts, counts_at, counts_in, open_cells, with_counts
from propagators.model.domains import Domain, SetDomain, Value, admits, is_within, member_count, members
from propagators.model.meaning import meaning_of
from verify.runtime.budget import NEVER, Deadline

MAX_ASSIGNMENTS = 2**20
WIDEST_COLUMN = 2048  # values of one integer, past which a table's cost, which is their square, is too high
WIDEST_RANGE = 9  # Enumeration skips most of a wider interval, and a table would not.
_CALLS_BETWEEN_CHECKS = 64
_REMEMBERED_BITS = 2**25  # of masks, for each row

Values = tuple[Value, ...]  # one for each row


class _Seen(NamedTuple):
    """What a table has worked out for one row's `domain`. `mask` has the assignments inside it.

    Each of its open `cells` is a value, its least and its greatest count, and a mask for each of those.
    `hulls` has the narrower domain for each way of pruning them that has come up.
    """

    domain: Domain
    mask: int
    cells: list[tuple[int, int, int, int, int]]
    hulls: dict[tuple[tuple[int, Counts], ...], Domain]


class Table:
    """A list of assignments inside some `domains`. A *mask* has one bit for each assignment."""

    def __init__(self, domains: Sequence[Domain], assignments: list[Values]) -> None:
        self.domains, self.assignments = domains, assignments
        self.everything = (1 << len(assignments)) - 1
        self._columns: dict[int, tuple[list[Value], str]] = {}
        self._at_least: dict[tuple[int, int | None, int], int] = {}
        self._between: dict[tuple[int, int | None, int, int], int] = {}
        # Many instances share one object for a row's domain, and its `id` is much cheaper than its hash.
        self._seen: list[dict[int, _Seen]] = [{} for _ in domains]

    @cached_property
    def _open(self) -> list[list[tuple[int, Counts]]]:
        return [[(v, counts_at(domain, v)) for v in open_cells(domain)] for domain in self.domains]

    def _column(self, row: int) -> tuple[list[Value], str]:
        """The row's distinct values, and its column as text, with one character for each of them."""
        if row not in self._columns:
            codes: dict[Value, str] = {}
            column = list(map(itemgetter(row), reversed(self.assignments)))
            ids = list(map(id, column))
            distinct = dict(zip(ids, column, strict=True))
            code_of = {key: codes.setdefault(value, chr(len(codes))) for key, value in distinct.items()}
            self._columns[row] = list(codes), "".join(map(code_of.__getitem__, ids))
        return self._columns[row]

    def at_least(self, row: int, v: int | None, count: int) -> int:
        """The assignments with at least this count in cell `v` of the row. None stands for its size."""
        if count == 0:
            return self.everything
        if (mask := self._at_least.get((row, v, count))) is None:
            domain, mask = self.domains[row], 0
            if v is None or count <= counts_at(domain, v)[1]:
                values, text = self._column(row)
                counts = map(len, values) if v is None else counts_in(domain, values, v)
                mask = int("0" + text.translate(["1" if n >= count else "0" for n in counts]), 2)
            self._at_least[row, v, count] = mask
        return mask

    def between(self, row: int, v: int | None, low: int, high: int) -> int:
        if (mask := self._between.get((row, v, low, high))) is None:
            mask = self.at_least(row, v, low) & ~self.at_least(row, v, high + 1)
            self._between[row, v, low, high] = mask
        return mask

    def _see(self, row: int, domain: Domain) -> _Seen:
        mask, cells = self.everything, []
        for v, wide in self._open[row]:
            if (counts := counts_at(domain, v)) != wide:
                mask &= self.between(row, v, *counts)
            low, high = counts
            if low < high:
                cells.append((v, low, high, self.between(row, v, low, low), self.between(row, v, high, high)))
        if (card := getattr(domain, "card", None)) and card != getattr(self.domains[row], "card", None):
            mask &= self.between(row, None, *card)
        if len(self._seen[row]) * max(len(self.assignments), 8192) > _REMEMBERED_BITS:
            self._seen[row].clear()
        seen = self._seen[row][id(domain)] = _Seen(domain, mask, cells, {})
        return seen

    def inside(self, domains: Sequence[Domain]) -> int:
        """The assignments that lie in narrower domains, sizes included."""
        mask = self.everything
        for row, domain in enumerate(domains):
            mask &= (self._seen[row].get(id(domain)) or self._see(row, domain)).mask
        return mask

    def hull(self, mask: int, domains: Sequence[Domain]) -> list[Domain]:
        """The tightest domains around the assignments of `mask`, which lie in `domains`."""
        rows: list[Domain] = []
        for row, domain in enumerate(domains):
            _, _, cells, hulls = self._seen[row].get(id(domain)) or self._see(row, domain)
            # A cell keeps both its bounds if some assignments leave the least and some reach the greatest.
            pruned = tuple(
                [
                    (v, self._counts(mask, row, v, low, high))
                    for v, low, high, at_low, at_high in cells
                    if not (mask & at_low and mask & at_high)
                ]
            )
            if (narrower := hulls.get(pruned)) is None:
                narrower = hulls[pruned] = with_counts(domain, dict(pruned))
            rows.append(narrower)
        return rows

    def _counts(self, mask: int, row: int, v: int, low: int, high: int) -> Counts:
        """The least and the greatest count of a cell among the assignments of `mask`."""
        while low < high and not mask & self.at_least(row, v, high):
            high -= 1
        while low < high and mask & self.at_least(row, v, low + 1) == mask:
            low += 1
        return low, high

    def pick(self, mask: int, rng: Random | None = None) -> Values | None:
        """One of the assignments of `mask`: the first, or one at random."""
        if not mask:
            return None
        skipped = 0 if rng is None else rng.randrange(mask.bit_length())
        rest = mask >> skipped
        return self.assignments[skipped + (rest & -rest).bit_length() - 1]


class Frame:
    """An instance, with every assignment of it listed among the `solutions` or the `non_solutions`."""

    def __init__(self, instance: Instance, deadline: Deadline = NEVER) -> None:
        self.instance, self._shape = instance, instance.bounds
        candidates, truths = _try_everything(instance, deadline)
        self.solutions = Table(instance.domains, list(compress(candidates, truths)))
        self.non_solutions = Table(instance.domains, list(compress(candidates, map(not_, truths))))

    @property
    def richness(self) -> int:
        """A frame makes a good test if it has many solutions and many non-solutions."""
        return min(len(self.solutions.assignments), len(self.non_solutions.assignments))

    def exact(self, instance: Instance) -> Result:
        """The exact result of an instance that the frame covers."""
        domains = instance.domains
        mask = self.solutions.inside(domains)
        return self._shape.with_domains(self.solutions.hull(mask, domains)) if mask else FAILED

    def solution_outside(self, instance: Instance, result: Result) -> Assignment | None:
        """A solution that `result`, which is within the instance's domains, has lost."""
        kept = 0 if result.failed else self.solutions.inside(result.domains)
        found = self.solutions.pick(self.solutions.inside(instance.domains) & ~kept)
        return None if found is None else instance.assignment(found)


def suits_a_table(instance: Instance) -> bool:
    widths = ((x, WIDEST_RANGE if isinstance(x, Range) else WIDEST_COLUMN) for x in instance.domains)
    return all(isinstance(x, SetDomain) or member_count(x, most) <= most for x, most in widths)


def covers(wide: Instance, instance: Instance) -> bool:
    """Whether `instance` is `wide` with narrower domains."""
    if len(wide.domains) != len(instance.domains) or wide.layout != instance.layout:
        return False
    if wide.target != instance.target:
        return False
    return all(map(_is_narrower, instance.domains, wide.domains))


def _is_narrower(domain: Domain, wide: Domain) -> bool:
    if domain is wide:
        return True
    size: Range | None = getattr(domain, "card", None)
    widest: Range | None = getattr(wide, "card", None)
    return is_within(domain, wide) and (widest is None or (size is not None and size.within(widest)))


def _try_everything(instance: Instance, deadline: Deadline) -> tuple[list[Values], list[bool]]:
    constraint, domains = instance.constraint, instance.domains
    derived = constraint.derived_rows(instance.layout)
    choices = [[None] if row in derived else list(members(domain)) for row, domain in enumerate(domains)]
    candidates = list(map(constraint.completed, product(*choices)) if derived else product(*choices))
    for row in derived:
        is_admitted = cache(partial(admits, domains[row]))
        candidates = list(compress(candidates, map(is_admitted, map(itemgetter(row), candidates))))
    answers = meaning_of(instance).of_each(candidates)
    truths: list[bool] = []
    while len(truths) < len(candidates):
        truths += islice(answers, _CALLS_BETWEEN_CHECKS)
        deadline.check()
    return candidates, truths

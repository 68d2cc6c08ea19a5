"""The table oracle: list a small instance's solutions once, and answer for any narrower one from the list.

The wide instance is a *frame*. As in Compact-Table, a bit mask over the solutions records which of them
have a given count in a given cell, so the exact result inside the frame takes a few ANDs for each cell.
"""

from collections.abc import Callable, Sequence
from itertools import compress, islice, product
from operator import not_
from random import Random

from propagators.model import FAILED, Assignment, Instance, Range, Result
from propagators.model.cells import count_in, counts_at, open_cells, with_counts
from propagators.model.domains import Domain, SetDomain, Value, admits, is_within, members
from propagators.model.meaning import meaning_of
from verify.budget import NEVER, Deadline

MAX_ASSIGNMENTS = 2**20
_CALLS_BETWEEN_CHECKS = 64

Values = tuple[Value, ...]  # one for each row


class Table:
    """A list of assignments inside some `domains`. A *mask* has one bit for each assignment."""

    def __init__(self, domains: Sequence[Domain], assignments: list[Values]) -> None:
        self.domains, self.assignments = domains, assignments
        self.everything = (1 << len(assignments)) - 1
        self._open = [open_cells(domain) for domain in domains]
        self._columns: dict[int, tuple[list[Value], str]] = {}
        self._at_least: dict[tuple[int, int | None, int], int] = {}

    def _where(self, row: int, test: Callable[[Value], bool]) -> int:
        """The row's column is kept as text, with one character for each distinct value, and translated."""
        if row not in self._columns:
            codes: dict[Value, str] = {}
            column = [each[row] for each in reversed(self.assignments)]
            distinct = {id(value): value for value in column}
            code_of = {key: codes.setdefault(value, chr(len(codes))) for key, value in distinct.items()}
            self._columns[row] = list(codes), "".join(map(code_of.__getitem__, map(id, column)))
        values, text = self._columns[row]
        return int("0" + text.translate(["1" if test(value) else "0" for value in values]), 2)

    def at_least(self, row: int, v: int | None, count: int) -> int:
        """The assignments with at least this count in cell `v` of the row. None stands for its size."""
        if (mask := self._at_least.get((row, v, count))) is None:
            domain = self.domains[row]
            mask = self._at_least[row, v, count] = self._where(
                row, lambda value: (len(value) if v is None else count_in(domain, value, v)) >= count
            )
        return mask

    def between(self, row: int, v: int | None, low: int, high: int) -> int:
        return self.at_least(row, v, low) & ~self.at_least(row, v, high + 1)

    def inside(self, domains: Sequence[Domain]) -> int:
        """The assignments that lie in narrower domains, sizes included."""
        mask = self.everything
        for row, (domain, wide) in enumerate(zip(domains, self.domains, strict=True)):
            if domain is wide:
                continue
            for v in self._open[row]:
                if (counts := counts_at(domain, v)) != counts_at(wide, v):
                    mask &= self.between(row, v, *counts)
            if isinstance(domain, SetDomain) and domain.card is not None:
                mask &= self.between(row, None, *domain.card)
        return mask

    def hull(self, mask: int, domains: Sequence[Domain]) -> list[Domain]:
        """The tightest domains around the assignments of `mask`, which lie in `domains`."""
        rows: list[Domain] = []
        for row, domain in enumerate(domains):
            cells = {}
            for v in open_cells(domain):
                low, high = counts_at(domain, v)
                while not mask & self.at_least(row, v, high):
                    high -= 1
                while low < high and not mask & ~self.at_least(row, v, low + 1):
                    low += 1
                cells[v] = (low, high)
            rows.append(with_counts(domain, cells))
        return rows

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
        self.instance = instance
        candidates, truths = _try_everything(instance, deadline)
        self.solutions = Table(instance.domains, list(compress(candidates, truths)))
        self.non_solutions = Table(instance.domains, list(compress(candidates, map(not_, truths))))

    def exact(self, instance: Instance) -> Result:
        """The exact result of an instance that the frame covers."""
        mask = self.solutions.inside(instance.domains)
        return instance.bounds.with_domains(self.solutions.hull(mask, instance.domains)) if mask else FAILED

    def solution_outside(self, instance: Instance, result: Result) -> Assignment | None:
        """A solution that `result`, which is within the instance's domains, has lost."""
        kept = 0 if result.failed else self.solutions.inside(result.domains)
        found = self.solutions.pick(self.solutions.inside(instance.domains) & ~kept)
        return None if found is None else instance.assignment(found)


def covers(wide: Instance, instance: Instance) -> bool:
    """Whether `instance` is `wide` with narrower domains."""
    if (wide.args, len(wide.vars), wide.target) != (instance.args, len(instance.vars), instance.target):
        return False
    return all(map(_is_narrower, instance.domains, wide.domains))


def _is_narrower(domain: Domain, wide: Domain) -> bool:
    size: Range | None = getattr(domain, "card", None)
    widest: Range | None = getattr(wide, "card", None)
    return is_within(domain, wide) and (widest is None or (size is not None and size.within(widest)))


def _try_everything(instance: Instance, deadline: Deadline) -> tuple[list[Values], list[bool]]:
    meaning, length = meaning_of(instance), len(instance.vars)
    if length == len(instance.domains):
        choices = [list(members(domain)) for domain in instance.domains]
        candidates = list(product(*choices))
        plain = [[meaning.plain(row, value) for value in values] for row, values in enumerate(choices)]
        answers = map(meaning.of_plain, product(*plain))
    else:
        further, candidates = instance.domains[length:], []
        for values in product(*map(members, instance.vars)):
            derived = instance.constraint.derived_values(values)
            if all(map(admits, further, derived)):
                candidates += [
                    values + derived + rest for rest in product(*map(members, further[len(derived) :]))
                ]
        answers = map(meaning, candidates)
    truths: list[bool] = []
    while len(truths) < len(candidates):
        truths += islice(answers, _CALLS_BETWEEN_CHECKS)
        deadline.check()
    return candidates, truths

"""A search for the values of a MiniZinc program's variables, by our own evaluator.

A conjunct waits on the first variable that it lacks, so it is checked as soon as it can be. A failure goes
back to the last choice that it read, so components that share no variable are never tried against each other.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, count, islice
from typing import Any, NamedTuple

from propagators.formats.minizinc.language.evaluation.meaning import Conjunct, Meaning, gap, reason_of
from propagators.formats.minizinc.language.evaluation.values import (
    Code,
    Missing,
    NotUnderstood,
    Undefined,
    Wide,
    settled,
    subsets,
)

_MOST_TRIES = 2**20  # values of one variable
_MOST_GUESSES = 100  # values of a variable that has more than that, and so can never be exhausted
_ERRORS = (Missing, Undefined, NotUnderstood, RecursionError)


class Check(NamedTuple):
    """A conjunct. If it has a `slot`, it says that this variable equals the value of `code`."""

    code: Code
    conjunct: Conjunct
    slot: int | None = None


class Network:
    """The checks of a program, and the `sizes` to which it pins its sets."""

    def __init__(self, meaning: Meaning) -> None:
        self.checks: list[Check] = []
        self.sizes: dict[int, int] = {}
        for conjunct in meaning.unrolled():
            meaning.begin()
            self.checks += self._equations(conjunct) or [Check(conjunct.code, conjunct, conjunct.defines)]
        self.definitions: dict[int | None, list[Check]] = {}
        for check in self.checks:
            self.definitions.setdefault(check.slot, []).append(check)

    def _equations(self, conjunct: Conjunct) -> list[Check]:
        sides, found = conjunct.code.sides, []
        for one, other in (sides, sides[::-1]) if sides and conjunct.defines is None else ():
            with suppress(*_ERRORS):
                if one.slot and (slot := one.slot(conjunct.frame)) is not None:
                    found.append(Check(other, conjunct, slot))
                elif one.size_of and (slot := one.size_of(conjunct.frame)) is not None:
                    self.sizes[slot] = other.run(conjunct.frame)
        return found


class _Level(NamedTuple):
    """A choice. `blame` has the levels that its failures rest on, and `first` is where to look next."""

    slot: int
    values: Iterator[Any]
    mark: int
    first: int
    blame: set[int]


class Search:
    """It starts from the `given` values. Unless it `chooses`, it sets only variables that have one value.

    `failed` has the checks that those values break. `doubts` says what the present values leave unchecked,
    and `cuts` says which values were never tried.
    """

    def __init__(
        self,
        meaning: Meaning,
        network: Network,
        extra: Sequence[Check],
        given: Mapping[int, Any],
        hint: Mapping[int, Any],
        chooses: bool,
    ) -> None:
        self.meaning, self.network, self.hint, self.chooses = meaning, network, hint, chooses
        self.store = meaning.store
        self.store.clear()
        self.store.update(given)
        self.doubts: list[str] = []
        self.cuts: dict[str, None] = {}
        self.failed: list[Check] = []
        self._waiting: dict[int, list[Check]] = defaultdict(list)
        self._causes: dict[
            int, int | set[int]
        ] = {}  # the level that chose a value, or the slots that forced it
        self._trail: list[int | list[Any]] = []  # a slot that was set, or a list that was added to
        self._checks = [*network.checks, *extra]

    def start(self, most_failed: int = 1) -> bool:
        """Whether the given values break nothing."""
        queue = deque(self._checks)
        while len(self.failed) < most_failed and (check := self._propagate(queue)):
            self.failed.append(check)
        return not self.failed

    def _add(self, to: list[Any], entry: Any) -> None:
        to.append(entry)
        self._trail.append(to)

    def _propagate(self, queue: deque[Check]) -> Check | None:
        """The first check that fails. The store's `reads` are then what it read."""
        meaning, store, reads = self.meaning, self.store, self.store.reads
        while queue:
            code, conjunct, slot = check = queue.popleft()
            reads.clear()
            meaning.begin()
            try:
                value = code.run(conjunct.frame)
                if slot is None:
                    if value:
                        continue
                    return check
                value = settled(value)
                if slot in store:
                    if store[slot] == value:
                        continue
                    reads.append(slot)
                    return check
                if not meaning.owners[slot].admits(value):
                    return check
                store[slot], self._causes[slot] = value, set(reads)
                self._trail.append(slot)
                queue += self._waiting[slot]
            except Missing as missing:
                self._add(self._waiting[missing.slot], check)
            except Undefined:
                return check
            except (NotUnderstood, RecursionError) as error:
                self._add(self.doubts, gap(conjunct.place, reason_of(error)))
        return None

    def _blamed(self) -> set[int]:
        levels, seen = set(), set(self.store.reads)
        waiting = list(seen)
        for slot in waiting:
            if isinstance(cause := self._causes.get(slot), int):
                levels.add(cause)
            elif cause:
                waiting += cause - seen
                seen |= cause
        return levels

    def _size(self, slot: int) -> float:
        """How many values we would choose among. It is infinite where we would not choose."""
        variable = self.meaning.owners[slot]
        domain = variable.domain
        size: float = domain.high - domain.low + 1 if isinstance(domain, Wide) else len(domain)
        size = 2 ** min(size, 64) if variable.kind.is_set else min(size, 2**64)
        return float("inf") if variable.is_one_table or (size > 1 and not self.chooses) else size

    def _lacked(self, slot: int) -> int | None:
        """A variable that the definition of this one waits on."""
        for check in self.network.definitions.get(slot, ()):
            try:
                self.meaning.begin()
                check.code.run(check.conjunct.frame)
            except _ERRORS as error:
                if isinstance(error, Missing):
                    return error.slot
        return None

    def _next(self, first: int) -> tuple[int | None, int]:
        """The first open variable, or one that it is computed from, unless that has too many values."""
        for at in range(first, len(self.meaning.owners)):
            if at not in self.store:
                path = {at: None}
                while (lacked := self._lacked(next(reversed(path)))) is not None and lacked not in path:
                    path[lacked] = None
                best = min(reversed(path), key=lambda slot: max(self._size(slot), _MOST_TRIES))
                if self._size(best) != float("inf"):
                    return best, at
        return None, first

    def _values(self, slot: int) -> Iterator[Any]:
        variable, size = self.meaning.owners[slot], self.network.sizes.get(slot)
        domain, most = variable.domain, _MOST_TRIES
        values: Iterable[Any]
        if isinstance(domain, Wide) and (variable.kind.is_set or self._size(slot) > _MOST_TRIES):
            middle = min(max(0, domain.low), domain.high)
            near = (v for step in count() for v in {middle + step, middle - step} if v in domain)
            values = subsets(islice(near, _MOST_GUESSES)) if variable.kind.is_set else near
            most = _MOST_GUESSES
        else:
            values = (
                subsets(domain, None if size is None else [size]) if variable.kind.is_set else sorted(domain)
            )
        rest = iter(values)
        if slot in self.hint:
            hinted = self.hint[slot]
            rest = chain([hinted], (value for value in rest if value != hinted))
        yield from islice(rest, most)
        if next(rest, None) is not None:
            self.cuts[f"{self.meaning.name_of(slot)} has too many values to try"] = None

    def _undo(self, mark: int) -> None:
        trail = self._trail
        while len(trail) > mark:
            if isinstance(entry := trail.pop(), int):
                del self.store[entry]
            else:
                entry.pop()

    def leaves(self) -> Iterator[None]:
        """After `start`, it stops at each set of values that breaks nothing, and that it cannot extend."""
        levels: list[_Level] = []
        while True:
            slot, first = self._next(levels[-1].first if levels else 0)
            if slot is None:
                yield
                conflict = set(range(len(levels)))
            else:
                conflict = {len(levels)}
                levels.append(_Level(slot, self._values(slot), len(self._trail), first, set()))
            while conflict:
                del levels[(depth := max(conflict)) + 1 :]
                slot, values, mark, _, blame = levels[depth]
                self._undo(mark)
                self.meaning.begin()
                blame |= conflict
                if (value := next(values, None)) is None:
                    conflict = blame - {depth}
                    continue
                self.store[slot], self._causes[slot] = value, depth
                self._trail.append(slot)
                if not self._propagate(deque(self._waiting[slot])):
                    break
                conflict = self._blamed() | {depth}
            else:
                return

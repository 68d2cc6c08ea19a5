"""Shrinking: from the first case that shows something to a small one that still does.

Halving takes a large case down to a size that Hypothesis's shrinker handles well. Hypothesis then
decides which occurrences, sizes and decisions to keep. Moves that change two things at once, and a
search among fresh tiny cases, get out of its local minima.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import combinations
from random import Random
from typing import Generic, Protocol, TypeVar

from hypothesis import HealthCheck, Phase, Verbosity, given, settings
from hypothesis import strategies as st
from hypothesis.database import InMemoryExampleDatabase
from hypothesis.errors import Flaky

from verify.budget import OutOfBudget
from verify.findings import cuts
from verify.findings.cuts import Cut
from verify.generation import families
from verify.generation.case import Case

FINE_LIMIT = 60  # cuts; a case with more is halved instead
FRESH_TRIES = 400

T = TypeVar("T")


class Evidence(Protocol):
    @property
    def case(self) -> Case: ...


E = TypeVar("E", bound=Evidence)


class _StillShows(Exception):
    pass


def fewest(items: Sequence[T], still_shows: Callable[[list[T]], bool]) -> None:
    """Let Hypothesis's shrinker drop as many of `items` as it can. The caller keeps the best seen.

    `still_shows` is asked about lists of dropped items, starting with the empty one.
    """
    stopped: list[BaseException] = []

    @settings(
        database=InMemoryExampleDatabase(),
        phases=(Phase.reuse, Phase.shrink),
        deadline=None,
        derandomize=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @given(st.tuples(*[st.booleans()] * len(items)))
    def shrink_me(keep: tuple[bool, ...]) -> None:
        try:
            shows = not stopped and still_shows(
                [item for item, kept in zip(items, keep, strict=True) if not kept]
            )
        except Exception as error:
            stopped.append(error)
        else:
            if shows:
                raise _StillShows

    # A buffer of ones keeps every item. It goes into the database, from where the run takes and shrinks it.
    with suppress(_StillShows):
        shrink_me.hypothesis.fuzz_one_input(b"\xff" * (8 * len(items) + 64))  # type: ignore[attr-defined]
    with suppress(_StillShows, Flaky):
        shrink_me()
    if stopped:
        raise stopped[0]


class Shrinker(Generic[E]):
    """`shows` gives the evidence that a case yields, if any. It may raise `OutOfBudget`."""

    def __init__(self, first: E, shows: Callable[[Case], E | None]) -> None:
        self.best, self.shows = first, shows
        self.known: dict[Case, bool] = {first.case: True}

    def attempt(self, case: Case) -> bool:
        if case not in self.known:
            found = self.shows(case)
            self.known[case] = found is not None
            if found is not None and cuts.size(found.case) < cuts.size(self.best.case):
                self.best = found
        return self.known[case]

    def run(self) -> E:
        with suppress(OutOfBudget):
            self.descend()
            reached = self.best
            self.try_fresh_cases()
            if self.best is not reached:
                self.descend()
        return self.best

    def descend(self) -> None:
        before = None
        while before is not self.best:
            before = self.best
            for what in ("request", "step", "variable", "value"):
                self.halve(lambda case, what=what: cuts.coarse_cuts(case, what))  # type: ignore[misc]
            self.rename()
            base = self.best.case
            fine = list(cuts.fine_cuts(base))
            if len(fine) > FINE_LIMIT:
                self.halve(lambda case: list(cuts.fine_cuts(case)))
            elif fine:
                fewest(fine, lambda dropped, base=base: self.attempt(cuts.apply(base, dropped)))  # type: ignore[misc]
                self.try_pairs()

    def halve(self, available: Callable[[Case], list[Cut]]) -> None:
        """Try runs of cuts, from all of them at once down to one at a time."""
        options = available(self.best.case)
        width = len(options)
        while width:
            start = 0
            while start < len(options):
                before = self.best
                self.attempt(cuts.apply(before.case, options[start : start + width]))
                if self.best is before:
                    start += width
                else:
                    options = available(self.best.case)
            width = 0 if width == 1 else (width + 1) // 2

    def rename(self) -> None:
        """Name the values 1, 2, 3, …; failing that, bring each as near to its rank as will do."""
        values = self.best.case.instance.values
        if self.attempt(cuts.renamed(self.best.case, {v: rank for rank, v in enumerate(values, 1)})):
            return
        for rank, v in enumerate(values[:8], 1):
            good, bad = v, rank
            name = rank
            while name != good and (name != bad or name == rank):
                case = self.best.case
                if name not in case.instance.values and self.attempt(cuts.renamed(case, {good: name})):
                    good = name
                else:
                    bad = name
                if abs(good - bad) <= 1:
                    break
                name = (good + bad) // 2

    def try_pairs(self) -> None:
        base, start = self.best.case, self.best
        values = base.instance.values
        if len(values) > 8:
            return
        others = [*cuts.coarse_cuts(base, "variable"), *cuts.number_cuts(base.instance)]
        pairs = [*((Cut("value", v), other) for v in values for other in others), *combinations(others, 2)]
        merged = (cuts.renamed(base, {later: earlier}) for earlier, later in combinations(values, 2))
        for case in (*(cuts.apply(base, pair) for pair in pairs[:200]), *merged):
            self.attempt(case)
            if self.best is not start:
                return

    def try_fresh_cases(self) -> None:
        rng, start = Random(0), self.best.case
        for _ in range(FRESH_TRIES * (not start.before)):
            instance = self.best.case.instance
            if not 2 < len(instance.vars) <= 8:
                return
            draft = families.smaller(
                rng, instance.constraint, instance.kind, rng.randrange(2, len(instance.vars))
            )
            self.attempt(families.case_from(rng, draft, start.dive))

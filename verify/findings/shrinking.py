"""Shrinking: from the first case that shows something to a small one that still does.

Halving drops runs of requests, steps, variables, values and occurrences, and bisection lowers the numbers.
Moves that change two things at once, and a search among fresh tiny cases, get out of local minima.
"""

from collections.abc import Callable
from functools import partial
from itertools import combinations
from random import Random
from typing import Generic, Protocol, TypeVar

from verify.budget import OutOfBudget
from verify.findings import cuts
from verify.findings.cuts import Cut
from verify.generation import families
from verify.generation.case import Case, renamed

FRESH_TRIES = 400


class HasCase(Protocol):
    @property
    def case(self) -> Case: ...


E = TypeVar("E", bound=HasCase)


class Shrinker(Generic[E]):
    """`shows` gives the evidence that a case yields, if any. It may raise `OutOfBudget`.

    Any other error also ends the shrinking, with the best case so far. It is kept in `failure`.
    """

    def __init__(self, first: E, shows: Callable[[Case], E | None], fresh_tries: int = FRESH_TRIES) -> None:
        self.best, self.shows, self.fresh_tries = first, shows, fresh_tries
        self.failure: Exception | None = None
        self.known: dict[Case, bool] = {first.case: True}

    def attempt(self, case: Case) -> bool:
        if case not in self.known:
            found = self.shows(case)
            self.known[case] = found is not None
            if found is not None and cuts.size(found.case) < cuts.size(self.best.case):
                self.best = found
        return self.known[case]

    def run(self) -> E:
        try:
            self.descend()
            reached = self.best
            self.try_fresh_cases()
            if self.best is not reached:
                self.descend()
        except OutOfBudget:
            pass
        except Exception as error:
            self.failure = error
        return self.best

    def descend(self) -> None:
        before = None
        while before is not self.best:
            before = self.best
            for what in ("request", "step", "variable", "value"):
                self.halve(partial(cuts.coarse_cuts, what=what))
            self.rename()
            self.lower_numbers()
            self.halve(lambda case: list(cuts.fine_cuts(case)))
            self.try_pairs()

    def lower_numbers(self) -> None:
        """Bring each end of each size, and of k, down by steps that halve."""
        for row, ends in cuts.numbers(self.best.case.instance):
            for what in ("less", "lower high"):
                amount = 1 << ends.high.bit_length()
                while amount := amount // 2:
                    if row < len(self.best.case.instance.vars):
                        self.attempt(cuts.apply(self.best.case, [Cut(what, row, amount)]))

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
        if self.attempt(renamed(self.best.case, {v: rank for rank, v in enumerate(values, 1)})):
            return
        for rank, v in enumerate(values[:8], 1):
            good, bad = v, rank
            name = rank
            while name != good and (name != bad or name == rank):
                case = self.best.case
                if name not in case.instance.values and self.attempt(renamed(case, {good: name})):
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
        merged = (renamed(base, {later: earlier}) for earlier, later in combinations(values, 2))
        for case in (*(cuts.apply(base, pair) for pair in pairs[:200]), *merged):
            self.attempt(case)
            if self.best is not start:
                return

    def try_fresh_cases(self) -> None:
        rng, start = Random(0), self.best.case
        for _ in range(0 if start.before else self.fresh_tries):
            instance = self.best.case.instance
            if not 2 < len(instance.vars) <= 8:
                return
            draft = families.smaller(
                rng, instance.constraint, instance.kind, rng.randrange(2, len(instance.vars))
            )
            self.attempt(families.case_from(rng, draft, start.dive))

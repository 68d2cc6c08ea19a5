"""The search for a smaller candidate that still shows something. It shrinks cases and formulas alike."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Generic, TypeVar

from propagators.model.predicate import PredicateError
from verify.runtime.budget import OutOfBudget

C = TypeVar("C", bound=Hashable)  # a candidate, such as a case or a formula
S = TypeVar("S")  # what a candidate shows, such as a violation
Cut = TypeVar("Cut")


class Shrinker(Generic[C, S]):
    """`shows` tries a candidate, and gives None if it shows nothing. It may raise `OutOfBudget`.

    `best` is the sighting whose candidate has the least `size`. `failure` is the error that hindered the
    search, if one did.
    """

    def __init__(
        self,
        first: S,
        shows: Callable[[C], S | None],
        candidate_of: Callable[[S], C],
        size: Callable[[C], tuple[int, ...]],
    ) -> None:
        self.best, self.shows, self.candidate_of, self.size = first, shows, candidate_of, size
        self.failure: Exception | None = None
        self._tried: dict[C, bool] = {candidate_of(first): True}

    @property
    def current(self) -> C:
        return self.candidate_of(self.best)

    def run(self, *stages: Callable[["Shrinker[C, S]"], None]) -> S:
        """Run each stage in turn. If the time runs out, or a stage raises, the best so far stands."""
        try:
            for stage in stages:
                stage(self)
        except OutOfBudget:
            pass
        except Exception as error:
            self.failure = error
        return self.best

    def attempt(self, candidate: C | None) -> bool:
        """Whether the candidate shows it. None stands for a change that gave no valid candidate."""
        if candidate is None:
            return False
        if candidate not in self._tried:
            try:
                found = self.shows(candidate)
            except PredicateError as error:  # Other candidates may be within the predicate's reach.
                found, self.failure = None, error
            self._tried[candidate] = found is not None
            if found is not None and self.size(self.candidate_of(found)) < self.size(self.current):
                self.best = found
        return self._tried[candidate]

    def first_of(self, candidates: Iterable[C | None]) -> bool:
        """Try those that are smaller, until one is taken."""
        before, size = self.best, self.size(self.current)
        for candidate in candidates:
            if candidate is not None and self.size(candidate) < size:
                self.attempt(candidate)
                if self.best is not before:
                    return True
        return False

    def halve(
        self, cuts_of: Callable[[C], Sequence[Cut]], apply: Callable[[C, Sequence[Cut]], C | None]
    ) -> None:
        """Try runs of cuts, from all of them at once down to one at a time."""
        cuts = cuts_of(self.current)
        width = len(cuts)
        while width:
            start = 0
            while start < len(cuts):
                before = self.best
                self.attempt(apply(self.current, cuts[start : start + width]))
                if self.best is before:
                    start += width
                else:
                    cuts = cuts_of(self.current)
            width = 0 if width == 1 else (width + 1) // 2

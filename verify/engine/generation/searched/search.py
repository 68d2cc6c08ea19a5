"""Searching a sketch for *seeds*: a few assignments on the predicate's rare side, with the same constants."""

from collections.abc import Sequence
from random import Random

from propagators.model import Multiset, Target
from propagators.model.domains import Value
from propagators.model.meaning import Meaning
from verify.engine.generation.arguments import breaks_a_precondition, filled
from verify.engine.generation.searched.guesses import Guess, Guesser
from verify.engine.generation.searched.sketch import Sketch
from verify.runtime.budget import Deadline

FIRST_GUESSES = 6
CALLS_FOR_THE_FIRST = 700  # calls of the predicate, to find the first seed
CALLS_FOR_ANOTHER = 60


class Search:
    """The rare side is "true", unless the first guesses are all true. `found` says whether it was reached."""

    def __init__(self, rng: Random, sketch: Sketch, deadline: Deadline, effort: float = 1) -> None:
        self.rng, self.sketch, self.deadline = rng, sketch, deadline
        self.guesser = Guesser(rng, sketch)
        self.target = Target(sketch.predicate, sketch.predicate.kinds[0])
        self.meaning = Meaning(self.target, sketch.layout)
        self.variables = [row for row, each in enumerate(sketch.parameters) if each.is_variable]
        self.calls, self.effort = 0, effort
        self.wanted, self.found = True, False

    def seeds(self, count: int) -> list[list[Value]]:
        """If the rare side is not reached, any one assignment. If the precondition is not met, none."""
        valid = (guess for _ in range(30) if self._truth(guess := self.guesser.guess()) is not None)
        if (start := next(valid, None)) is None:
            return []
        guesses = [self.guesser.guess(start) for _ in range(FIRST_GUESSES)]
        if all(self._truth(guess) is not False for guess in guesses):
            self.wanted = self.rng.random() < 0.15
        # Constants that may change would mostly go to values that make the constraint trivial.
        first = self._find(start, CALLS_FOR_THE_FIRST) or self._find(None, CALLS_FOR_THE_FIRST)
        self.found = first is not None
        seeds = [first or start]
        for _ in range(3 * count if first else 0):
            if len(seeds) >= count:
                break
            guess = self.guesser.neighbour(self.rng.choice(seeds))
            if (seed := self._repair(guess, self.variables, CALLS_FOR_ANOTHER)) and seed not in seeds:
                seeds.append(seed)
        return [list(map(_stored, seed)) for seed in seeds]

    def _truth(self, guess: Guess) -> bool | None:
        """None if the guess breaks the precondition, in which case the predicate is not called."""
        self.calls += 1
        if self.target.constraint.has_precondition and breaks_a_precondition(
            self.target, filled(self.sketch.layout, list(map(_stored, guess)))
        ):
            return None
        return self.meaning.of_plain(tuple(guess))

    def _find(self, constants: Guess | None, calls: int) -> Guess | None:
        """Fresh guesses, with every third one repaired."""
        rows = range(len(self.sketch.parameters)) if constants is None else self.variables
        end, attempts = self.calls + calls * self.effort, 0
        while self.calls < end:
            attempts += 1
            guess = self.guesser.guess(constants)
            self.calls += 8  # A guess takes about as long as that many calls.
            if found := self._repair(guess, rows, 100 if attempts % 3 == 0 else 0):
                return found
        return None

    def _repair(self, guess: Guess, rows: Sequence[int], calls: int) -> Guess | None:
        """The guess, or one that differs in one row, if that is on the rare side.

        A row outside an array often depends on the others, as a union or a count does, so those go first.
        """
        self.deadline.check()
        if self._truth(guess) is self.wanted:
            return guess
        end, parameters = self.calls + calls, self.sketch.parameters
        for row in sorted(rows, key=lambda row: self.rng.random() + 0.6 * parameters[row].is_array):
            if self.calls >= end:
                break
            changed = list(guess)
            for value in self.guesser.alternatives(row, guess):
                changed[row] = value
                if self._truth(changed) is self.wanted:
                    return changed
        return None


def _stored(value: object) -> Value:
    """A value as a domain holds it."""
    return int(value) if isinstance(value, int) else Multiset(value)  # type: ignore[arg-type]

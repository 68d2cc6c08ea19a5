"""Questions that one answer settles, for a solver that gives one solution or never closes its list.

Each is a model that has no solution, or just the one that it asks about.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from random import Random
from typing import NamedTuple

from propagators.model import Instance
from propagators.model.domains import hull, is_fixed
from propagators.model.orders import SetOrder
from verify.engine.generation.case import Case
from verify.engine.judging.listing import Solutions, in_order, part_around
from verify.engine.subjects.base import Forbidding
from verify.oracles.frame import Frame, Values
from verify.runtime.budget import Deadline

MOST_ASKED = 12  # solutions of one model, each of which takes a call
MOST_FORBIDDEN = 256  # assignments in one model, which is as many as `part_around` can leave
MOST_IN_A_CONTROL = 1024  # It is asked only after a wrong answer, and a shrunk case has far fewer.


class Question(NamedTuple):
    case: Case
    frame: Frame
    forbidding: Forbidding | None = None

    def control(self) -> "Question | None":
        """The same question with clauses in place of the constraint, unless that takes too many."""
        assert self.forbidding is not None
        forbidden = tuple(
            dict.fromkeys([*self.forbidding.assignments, *self.frame.non_solutions.assignments])
        )
        without = Forbidding(forbidden, drops_the_constraint=True)
        return self._replace(forbidding=without) if len(forbidden) <= MOST_IN_A_CONTROL else None


class Questions:
    """Those that the solutions which were `printed` leave open. They depend on nothing else but the case.

    A solver that follows an `other_order` is asked only what has the same answer in both orders.
    """

    def __init__(
        self, case: Case, frame: Frame, printed: Solutions, other_order: SetOrder | None, deadline: Deadline
    ) -> None:
        self.case, self.frame, self.other_order, self.deadline = case, frame, other_order, deadline
        self.rng = Random(case.search)
        orders = self._solutions(frame)
        self.possible = frozenset.union(*orders)
        self.missing = in_order(frozenset.intersection(*orders) - printed)
        self.wrong = [each for each in frame.non_solutions.assignments if each not in self.possible]

    @property
    def are_samples(self) -> bool:
        return len(self.missing) > MOST_ASKED or len(self.possible) > MOST_FORBIDDEN

    def on_invented(self) -> Iterator[Question]:
        """A non-solution is fixed, and then all the solutions are forbidden."""
        if all(map(is_fixed, self.case.instance.domains)):
            return
        if self.wrong:
            yield self._question(self._between(self.rng.choice(self.wrong)))
        if self.possible:
            yield self._all_but(None, self._small_around(in_order(self.possible)[0]))

    def on_lost(self) -> Iterator[Question]:
        """A solution is fixed, or partly fixed, or left alone by forbidding. The first is asked each way.

        That is the planted one, so a finding's solution is asked about for as long as its case shrinks.
        """
        for turn, solution in enumerate(self._chosen()):
            other = self.rng.choice(self.wrong or self.missing)
            parts = (self._between(solution), self._between(solution, other), self._small_around(solution))
            for part in dict.fromkeys(parts) if turn == 0 else [parts[(turn - 1) % len(parts)]]:
                yield self._all_but(solution, part)

    def _chosen(self) -> Sequence[Values]:
        """Beside the planted solution come the largest, the simplest, and others at random."""
        missing, planted = self.missing, self.case.planted and tuple(self.case.planted.values)
        drawn = self.rng.sample(missing, min(MOST_ASKED, len(missing)))
        first = [planted] if planted is not None and planted in missing else []
        return list(dict.fromkeys([*first, *missing[-1:], *missing[:1], *drawn]))[:MOST_ASKED]

    def _solutions(self, frame: Frame) -> list[Solutions]:
        """Those in each order that the solver may follow."""
        frames = [frame]
        if self.other_order is not None:
            frames.append(Frame(frame.instance.in_order(self.other_order), self.deadline))
        return [frozenset(each.solutions.assignments) for each in frames]

    def _between(self, *assignments: Values) -> Instance:
        """The instance, with all fixed on which the assignments agree."""
        instance = self.case.instance
        columns: Iterable[Sequence[object]] = zip(*assignments, strict=True)
        return instance.with_domains(map(hull, instance.domains, columns))

    def _small_around(self, solution: Values) -> Instance:
        instance = self.case.instance
        return instance if len(self.possible) <= MOST_FORBIDDEN else part_around(self.rng, instance, solution)

    def _question(self, part: Instance) -> Question:
        frame = self.frame if part == self.case.instance else Frame(part, self.deadline)
        return Question(replace(self.case, instance=part, planted=None), frame)

    def _all_but(self, solution: Values | None, part: Instance) -> Question:
        case, frame, _ = self._question(part)
        others = frozenset.union(*self._solutions(frame)) - {solution}
        if len(others) > MOST_FORBIDDEN and solution is not None:
            return self._all_but(solution, part_around(self.rng, part, solution))
        if not others or all(map(is_fixed, part.domains)):
            return Question(case, frame)
        planted = None if solution is None else part.assignment(solution)
        return Question(replace(case, planted=planted), frame, Forbidding(tuple(in_order(others))))

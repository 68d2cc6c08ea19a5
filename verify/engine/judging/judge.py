"""Gathering the truth about an answer: which oracle is asked, for how long, and what stands in for one."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from math import inf

from propagators.model import UNDECIDED, Assignment, Instance, IntDomain, Result, satisfies
from propagators.model.constraint import Level
from propagators.model.meaning import holds
from propagators.reference import has_reference, propagate, strength
from verify.engine.generation.case import Decision, narrow
from verify.engine.judging import reach
from verify.engine.judging.answers import Truth, states_more_than_bounds
from verify.engine.judging.promise import is_exactness_promised, promised, separated, without_holes
from verify.oracles import COUNTING, OWN, TABLE, enumeration, oracle_named, own, takes
from verify.oracles.counting import oracle as counting
from verify.oracles.frame import Frame, covers, suits_a_table
from verify.runtime.budget import Deadline, OutOfBudget

# Seconds for an oracle. An instance that we made up is soon replaced by another, and a given one is not.
PATIENCE, PATIENCE_IF_THOROUGH = 5.0, 60.0
SEARCH_PATIENCE = 0.5  # seconds to look for a lost solution out of reach, which most answers there would need
SAMPLED_VALUES = 16  # of those that a subject has pruned from an integer, where no oracle reaches
REMEMBERED_RESULTS = 5000  # A dive meets the same instances again, but only those of its own case.
REMEMBERED_FRAMES = 12  # A round has about half as many, and each may be loosened once.


@dataclass(frozen=True)
class Judge:
    """A `Dialogue` asks it for the `truth` once for each answer. It remembers what the oracles have said.

    `oracle` is the user's choice, if any. `subject` names a built-in, which may not judge itself. A
    `thorough` judge asks an oracle however large the instance is, for as long as the deadline allows.
    """

    oracle: str | None = None
    subject: str | None = None
    thorough: bool = False
    _known: dict[Instance, Truth] = field(default_factory=dict, compare=False, repr=False, init=False)
    _frames: deque[Frame] = field(
        default_factory=lambda: deque(maxlen=REMEMBERED_FRAMES), compare=False, repr=False, init=False
    )

    def use(self, frame: Frame | None) -> None:
        """Answer from this frame's table, for the instances that it covers."""
        if frame is not None and frame not in self._frames:
            self._frames.appendleft(frame)

    def truth(
        self,
        given: Instance,
        got: Result,
        level: Level,
        deadline: Deadline,
        planted: Assignment | None = None,
        known: Truth | None = None,
    ) -> Truth:
        """`known` is what is known of the instance already, or of one that has the same solutions."""
        truth = known if known is not None and known.can_judge else self.about(given, deadline, planted)
        if got == truth.exact or not got.within(given.bounds):
            return truth
        if truth.exact.decided and not truth.exact.within(got):
            return truth
        if not truth.exact.decided and truth.solution is not None:
            truth = truth._replace(lost=_lost_nearby(given, got, truth.solution))
        has_sizes = states_more_than_bounds(given, got, truth.exact)
        # If it pruned more than a reference that is only sound, a search must say whether it was right to.
        sound = None if truth.reference_is_bc else truth.reference
        outdoes = sound is not None and not sound.within(got)
        if truth.lost is None and (has_sizes or outdoes):
            try:
                truth = truth._replace(lost=self.lost_solution(given, got, deadline))
            except OutOfBudget:
                truth = truth._replace(sizes_are_settled=not has_sizes)
        if truth.exact.decided and truth.lost is None and not got.within(truth.exact):
            truth = truth._replace(promise=self._promise(given, got, truth.exact, level, deadline))
        return truth

    def about(self, instance: Instance, deadline: Deadline, planted: Assignment | None = None) -> Truth:
        """What can be known of an instance, whatever the answer to it."""
        truth = self._decided(instance, deadline)
        if truth.exact.decided and truth.oracle != OWN:
            return truth
        solution = planted if planted is not None and satisfies(instance, planted) else None
        if truth.exact.decided:
            if solution is not None and not truth.exact.admits(solution):
                raise own.refuted(instance, f"lost the solution {solution}")
            return truth
        may_stand_in = self.subject != "reference" and not self.thorough and is_exactness_promised(instance)
        if not (may_stand_in and has_reference(instance.constraint)):
            return Truth(solution=solution)
        return Truth(UNDECIDED, "", solution, propagate(instance), strength(*instance.target) == "bc")

    def exact(self, instance: Instance, deadline: Deadline) -> Result:
        return self._decided(instance, deadline).exact

    def reaches(self, instance: Instance) -> bool:
        """An oracle that reaches any size is of no help when it is the subject."""
        is_the_subject = self.oracle is None and self.subject in (COUNTING, OWN)
        return reach.is_in_reach(instance, "sat" if is_the_subject else self.oracle)

    def second_opinions(self, instance: Instance, first: str, deadline: Deadline) -> dict[str, Result]:
        """The answers of the oracles other than the `first`, where they come cheaply."""
        others = [name for name in reach.cheap_oracles(instance) if name != first]
        answers = {name: self._ask(name, instance, deadline.capped(PATIENCE)) for name in others}
        return {name: answer for name, answer in answers.items() if answer.decided}

    def lost_solution(self, instance: Instance, got: Result, deadline: Deadline) -> Assignment | None:
        """A solution that `got` has lost, by its bounds or sizes. Raises `OutOfBudget` if it cannot tell."""
        name = self._choice(instance)
        counts = name == COUNTING and got.sizes.keys() <= instance.sizes.keys()
        is_far = name in (None, OWN) or (name == COUNTING and not counts and not self.thorough)
        deadline = deadline.capped(SEARCH_PATIENCE) if is_far else self._patience(deadline)
        if name == TABLE:
            found = self._tabulated(instance, deadline).solution_outside(instance, got)
        elif counts and counting.bounds(instance, deadline).within(got):
            solutions = (counting.solution(x, deadline) for x in _with_other_sizes(instance, got))
            found = next((x for x in solutions if x is not None), None)
        elif instance.constraint.has_formula:
            from verify.oracles.sat.oracle import solution_outside

            found = solution_outside(instance, got, deadline)
        elif name is not None and enumeration.has_at_most(enumeration.MAX_ASSIGNMENTS, instance):
            found = next((x for x in enumeration.solutions(instance, deadline) if not got.admits(x)), None)
        else:
            raise OutOfBudget
        return found if found is not None and satisfies(instance, found) and not got.admits(found) else None

    def _frame_of(self, instance: Instance) -> Frame | None:
        return next((frame for frame in self._frames if covers(frame.instance, instance)), None)

    def _tabulated(self, instance: Instance, deadline: Deadline) -> Frame:
        if (frame := self._frame_of(instance)) is None:
            self.use(frame := Frame(instance, deadline))
        return frame

    def _choice(self, instance: Instance) -> str | None:
        if self.oracle is None and self._frame_of(instance):
            return TABLE
        if not (self.thorough or self.reaches(instance)):
            return None
        if self.oracle is not None and takes(self.oracle, instance):
            return self.oracle
        return next((name for name in reach.ranked_oracles(instance) if name != self.subject), None)

    def _patience(self, deadline: Deadline) -> Deadline:
        if self.thorough:
            return deadline.capped(PATIENCE_IF_THOROUGH) if deadline.at == inf else deadline
        return deadline.capped(PATIENCE)

    def _ask(self, name: str, instance: Instance, deadline: Deadline) -> Result:
        try:
            if name == TABLE:
                return self._tabulated(instance, self._patience(deadline)).exact(instance)
            return oracle_named(name).bounds(instance, self._patience(deadline))
        except OutOfBudget:
            return UNDECIDED

    def _decided(self, instance: Instance, deadline: Deadline) -> Truth:
        if (truth := self._known.get(instance)) is None:
            name = self._choice(instance)
            truth = Truth() if name is None else Truth(self._ask(name, instance, deadline), name)
            if len(self._known) > REMEMBERED_RESULTS:
                self._known.clear()
            if truth.exact.decided:
                self._known[instance] = truth
        return truth

    def _promise(
        self, given: Instance, got: Result, right: Result, level: Level, deadline: Deadline
    ) -> Result:
        """What a propagator must prune at this level; or more than that, if `got` has pruned it too."""
        if is_exactness_promised(given):
            return right
        frame = self._frame_of(given) if self.oracle is None else None

        def exact(loosened: Instance) -> Result:
            if frame is not None and self._frame_of(loosened) is None:
                self._tabulate_loosened(frame, loosened, deadline)
            return self.exact(loosened, deadline)

        promise = promised(given, "hybrid", exact) if given.has_repeats_or_sizes else right
        is_kept = promise.decided and got.within(promise)
        return promise if level == "hybrid" or is_kept else promised(given, "bc", exact)

    def _tabulate_loosened(self, frame: Frame, loosened: Instance, deadline: Deadline) -> None:
        """One table of the frame, loosened as one of its cases was, serves its other cases too."""
        apart = separated(frame.instance)
        for wide in filter(None, (apart, without_holes(apart))):
            fits = enumeration.has_at_most(reach.TABLE_REACH, wide) and suits_a_table(wide)
            if fits and covers(wide, loosened):
                with suppress(OutOfBudget):
                    self._tabulated(wide, self._patience(deadline))
                return


def _with_other_sizes(instance: Instance, got: Result) -> Iterator[Instance]:
    """The instance with one variable's size below the range that `got` states, or above it."""
    given = instance.sizes
    for row, (low, high) in got.sizes.items():
        if low > given[row].low:
            yield narrow(instance, (Decision(row, 0, "max size", low - 1),))
        if high < given[row].high:
            yield narrow(instance, (Decision(row, 0, "min size", high + 1),))


def _lost_nearby(given: Instance, got: Result, solution: Assignment) -> Assignment | None:
    """The solution if `got` has lost it; or one that differs in one integer, whose value `got` has pruned."""
    if not got.admits(solution):
        return solution
    values = solution.values
    for row, (old, new) in enumerate(zip(given.domains, got.domains, strict=True)):
        pruned = sorted(old.dom - new.dom) if isinstance(new, IntDomain) else []
        for v in (*pruned[:: len(pruned) // SAMPLED_VALUES + 1], *pruned[-1:]):
            if holds(given, other := given.assignment((*values[:row], v, *values[row + 1 :]))):
                return other
    return None

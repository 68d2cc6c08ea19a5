"""What is right for an instance, and how surely that is known."""

from collections import deque
from contextlib import suppress
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from propagators import propagate, strength
from propagators.model import UNDECIDED, Assignment, Instance, IntDomain, Result, satisfies
from propagators.model.constraint import Level
from verify.engine.generation.case import undecided_occurrences
from verify.engine.judging.promise import promised, separated, without_holes
from verify.oracles import enumeration, oracle_named
from verify.oracles.frame import Frame, covers
from verify.runtime.budget import Deadline, OutOfBudget

REACH = 48  # undecided occurrences, up to which SAT or SMT is always asked
INTEGER_REACH = 200  # values in all the integers' domains, likewise
TABLE_REACH = 2**16  # assignments, up to which a predicate is always tabulated
WIDEST_COLUMN = 2048  # values of one integer, past which a table's cost, which is their square, is too high
WIDE_REACH = 2**18  # assignments, up to which enumeration then takes its place
PATIENCE = 5.0  # seconds for an oracle, on an instance that we made up
LONG_PATIENCE = 60.0  # on a given one, when there is no budget
SEARCH_PATIENCE = 0.5  # seconds to look for a lost solution, beyond the oracles' reach
REMEMBERED = 5000  # results
REMEMBERED_FRAMES = 12
ENUMERATION_IS_FASTEST = 32  # assignments
ENUMERATION_IS_QUICK = 512
TABLE_IS_FASTEST = 2048
ENUMERATION_IS_BEARABLE = 20_000

TABLE = "table"  # the oracle of `verify.oracles.frame`


class Truth(NamedTuple):
    """What is known of an instance. Where no `oracle` gave the `exact` result, the other fields stand in.

    `solution` has been checked against the definition. The `reference`'s answer can raise only a suspicion.
    """

    exact: Result
    oracle: str = ""
    solution: Assignment | None = None
    reference: Result | None = None
    reference_is_bc: bool = False

    @property
    def can_judge(self) -> bool:
        return self.exact.decided or self.solution is not None or self.reference_is_bc


def _has_at_most(limit: int, instance: Instance) -> bool:
    """Whether enumeration would try no more than so many assignments."""
    return enumeration.assignments(instance, limit) <= limit


def suits_a_table(instance: Instance) -> bool:
    return all(len(var.dom) <= WIDEST_COLUMN for var in instance.vars if isinstance(var, IntDomain))


def _is_small_for_a_solver(instance: Instance) -> bool:
    if not instance.constraint.has_formula or undecided_occurrences(instance) > REACH:
        return False
    return sum(len(var.dom) for var in instance.vars if isinstance(var, IntDomain)) <= INTEGER_REACH


@dataclass(frozen=True)
class Judge:
    """Chooses an oracle for each instance, and remembers its answers.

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

    def _frame_of(self, instance: Instance) -> Frame | None:
        return next((frame for frame in self._frames if covers(frame.instance, instance)), None)

    def _tabulated(self, instance: Instance, deadline: Deadline) -> Frame:
        if (frame := self._frame_of(instance)) is None:
            self.use(frame := Frame(instance, deadline))
        return frame

    def reaches(self, instance: Instance) -> bool:
        """Whether the instance is small enough to put to an oracle as a matter of course."""
        if self.oracle != "enum" and _is_small_for_a_solver(instance):
            return True
        if instance.args is None:
            return self.oracle == "enum" and _has_at_most(ENUMERATION_IS_BEARABLE, instance)
        return _has_at_most(TABLE_REACH, instance)

    def _choice(self, instance: Instance) -> str | None:
        if self.oracle is None and self._frame_of(instance):
            return TABLE
        in_reach = self.reaches(instance)
        if not (self.thorough or in_reach):
            return None
        if self.oracle is None and not suits_a_table(instance) and _has_at_most(WIDE_REACH, instance):
            return "enum" if self.subject != "enum" else None
        if not instance.constraint.has_formula:
            if in_reach:
                return self.oracle or TABLE
            can_enumerate = _has_at_most(enumeration.MAX_ASSIGNMENTS, instance)
            return "enum" if can_enumerate and self.subject != "enum" else None
        if self.oracle is not None:
            return self.oracle
        if instance.args is not None and _has_at_most(TABLE_IS_FASTEST, instance):
            return TABLE
        few = max(1, ENUMERATION_IS_FASTEST // max(1, len(instance.vars) // 8) ** 2)  # It tries each pair.
        ranked = ("enum", "sat", "smt") if _has_at_most(few, instance) else ("sat", "smt")
        return next(name for name in ranked if name != self.subject)

    def _patience(self, deadline: Deadline) -> Deadline:
        if self.thorough:
            return deadline.capped(LONG_PATIENCE) if deadline.at == inf else deadline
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
            truth = Truth(UNDECIDED) if name is None else Truth(self._ask(name, instance, deadline), name)
            self.remember(instance, truth)
        return truth

    def exact(self, instance: Instance, deadline: Deadline) -> Result:
        return self._decided(instance, deadline).exact

    def remember(self, instance: Instance, truth: Truth) -> None:
        if len(self._known) > REMEMBERED:
            self._known.clear()
        if truth.exact.decided:
            self._known[instance] = truth

    def truth(self, instance: Instance, planted: Assignment | None, deadline: Deadline) -> Truth:
        if (truth := self._decided(instance, deadline)).exact.decided:
            return truth
        solution = planted if planted is not None and satisfies(instance, planted) else None
        if self.subject == "reference" or self.thorough or instance.args is not None:
            return Truth(UNDECIDED, solution=solution)
        is_bc = strength(instance.constraint, instance.kind) == "bc"
        return Truth(UNDECIDED, "", solution, propagate(instance), is_bc)

    def promised(self, instance: Instance, level: Level, deadline: Deadline) -> Result:
        """What a propagator must prune at this level. See `verify.engine.judging.promise`."""
        frame = self._frame_of(instance)

        def exact(loosened: Instance) -> Result:
            # One table of the frame, loosened in the same way, serves the other cases of that frame too.
            if frame is not None and self.oracle is None and self._frame_of(loosened) is None:
                apart = separated(frame.instance)
                for wide in (apart, without_holes(apart)):
                    fits = wide is not None and _has_at_most(TABLE_REACH, wide) and suits_a_table(wide)
                    if wide is not None and fits and covers(wide, loosened):
                        with suppress(OutOfBudget):
                            self._tabulated(wide, self._patience(deadline))
                        break
            return self.exact(loosened, deadline)

        return promised(instance, level, exact)

    def lost_solution(self, instance: Instance, got: Result, deadline: Deadline) -> Assignment | None:
        """A solution that `got` has lost, by its bounds or sizes. Raises `OutOfBudget` if it cannot tell."""
        name = self._choice(instance)
        deadline = deadline.capped(SEARCH_PATIENCE) if name is None else self._patience(deadline)
        if name == TABLE:
            found = self._tabulated(instance, deadline).solution_outside(instance, got)
        elif instance.constraint.has_formula:
            from verify.oracles.sat.oracle import solution_outside

            found = solution_outside(instance, got, deadline)
        elif name is None:
            raise OutOfBudget
        else:
            found = next((x for x in enumeration.solutions(instance, deadline) if not got.admits(x)), None)
        return found if found is not None and satisfies(instance, found) and not got.admits(found) else None

    def second_opinions(self, instance: Instance, first: str, deadline: Deadline) -> dict[str, Result]:
        """The answers of the oracles other than the `first`, where they come cheaply."""
        is_quick = _has_at_most(ENUMERATION_IS_QUICK, instance)
        names = ["enum"] if is_quick else []
        names += ["sat", "smt"] if _is_small_for_a_solver(instance) else []
        names += [TABLE] if is_quick and instance.args is not None else []
        answers = {x: self._ask(x, instance, deadline.capped(PATIENCE)) for x in names if x != first}
        return {name: answer for name, answer in answers.items() if answer.decided}

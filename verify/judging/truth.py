"""What is right for an instance, and how surely that is known."""

from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from propagators import propagate, strength
from propagators.model import UNDECIDED, Assignment, Instance, Result, satisfies
from verify.budget import Deadline, OutOfBudget
from verify.generation.case import UNION, Decision, K, take, undecided_occurrences
from verify.oracles import enumeration, oracle_named

REACH = 48  # undecided occurrences, up to which an oracle is always asked
PATIENCE = 5.0  # seconds for an oracle, on an instance that we made up
LONG_PATIENCE = 60.0  # on a given one, when there is no budget
SEARCH_PATIENCE = 0.5  # seconds to look for a lost solution, beyond the oracles' reach
REMEMBERED = 5000  # results
ENUMERATION_IS_FASTEST = 32  # assignments
ENUMERATION_IS_QUICK = 512
ENUMERATION_IS_BEARABLE = 20_000


class Truth(NamedTuple):
    """What is known of an instance. Where no oracle gave the `exact` result, the other fields stand in.

    `solution` has been checked against the definition. The `reference`'s answer can raise only a suspicion.
    """

    exact: Result
    solution: Assignment | None = None
    reference: Result | None = None
    reference_is_bc: bool = False

    @property
    def can_judge(self) -> bool:
        return self.exact.decided or self.solution is not None or self.reference_is_bc


@dataclass(frozen=True)
class Judge:
    """`oracle` is the user's choice, if any. `subject` names a built-in, which may not judge itself.

    A `thorough` judge asks an oracle however large the instance is, for as long as the deadline allows.
    """

    oracle: str | None = None
    subject: str | None = None
    thorough: bool = False
    _known: dict[Instance, Result] = field(default_factory=dict, compare=False, repr=False, init=False)

    def reaches(self, instance: Instance) -> bool:
        """Whether the instance is small enough to put to an oracle as a matter of course."""
        if self.oracle == "enum":
            return enumeration.assignments(instance, ENUMERATION_IS_BEARABLE) <= ENUMERATION_IS_BEARABLE
        return undecided_occurrences(instance) <= REACH

    def _choice(self, instance: Instance) -> str | None:
        if not (self.thorough or self.reaches(instance)):
            return None
        if self.oracle is not None:
            return self.oracle
        tries = enumeration.assignments(instance, ENUMERATION_IS_FASTEST)
        ranked = ["enum"] * (tries <= ENUMERATION_IS_FASTEST) + ["sat", "smt"]
        return next(name for name in ranked if name != self.subject)

    def _ask(self, name: str, instance: Instance, deadline: Deadline) -> Result:
        if not self.thorough or deadline.at == inf:
            deadline = deadline.capped(LONG_PATIENCE if self.thorough else PATIENCE)
        try:
            return oracle_named(name).bounds(instance, deadline)
        except OutOfBudget:
            return UNDECIDED

    def exact(self, instance: Instance, deadline: Deadline) -> Result:
        if (name := self._choice(instance)) is None:
            return UNDECIDED
        if (result := self._known.get(instance)) is None:
            result = self._ask(name, instance, deadline)
            self.remember(instance, result)
        return result

    def remember(self, instance: Instance, result: Result) -> None:
        if len(self._known) > REMEMBERED:
            self._known.clear()
        if result.decided:
            self._known[instance] = result

    def truth(self, instance: Instance, planted: Assignment | None, deadline: Deadline) -> Truth:
        if (exact := self.exact(instance, deadline)).decided:
            return Truth(exact)
        solution = planted if planted is not None and satisfies(instance, planted) else None
        if self.subject == "reference" or self.thorough:
            return Truth(exact, solution)
        is_bc = strength(instance.constraint, instance.kind) == "bc"
        return Truth(exact, solution, propagate(instance), is_bc)

    def lost_solution(self, instance: Instance, got: Result, deadline: Deadline) -> Assignment | None:
        """A solution that `got` has lost, if a short search finds one."""
        from verify.oracles.sat.oracle import solution_outside

        try:
            found = solution_outside(instance, got, deadline.capped(SEARCH_PATIENCE))
        except OutOfBudget:
            return None
        return found if found is not None and satisfies(instance, found) and not got.admits(found) else None

    def second_opinions(self, instance: Instance, deadline: Deadline) -> dict[str, Result]:
        """The answers of the oracles that `exact` did not ask, where they come cheaply."""
        first = self._choice(instance)
        if first is None or undecided_occurrences(instance) > REACH:
            return {}
        quick = enumeration.assignments(instance, ENUMERATION_IS_QUICK) <= ENUMERATION_IS_QUICK
        names = [name for name in ["enum"] * quick + ["sat", "smt"] if name != first]
        answers = {name: self._ask(name, instance, deadline.capped(PATIENCE)) for name in names}
        return {name: answer for name, answer in answers.items() if answer.decided}


def narrowed_to_a_loss(instance: Instance, got: Result, right: Result) -> Instance:
    """`instance`, narrowed so that each of its solutions is one that `got` has lost and `right` keeps."""
    if got.failed:
        return instance
    disputes = []
    for i, (mine, true) in enumerate(zip(got.rows, right.rows, strict=True)):
        row = i if i < len(instance.vars) else UNION
        disputes += [Decision(row, v, "ub", true.lb.count(v)) for v in mine.lb - true.lb]
        disputes += [Decision(row, v, "lb", true.ub.count(v)) for v in true.ub - mine.ub]
    if got.k and right.k:
        disputes += [Decision(K, 0, "ub", right.k.low)] * (got.k.low > right.k.low)
        disputes += [Decision(K, 0, "lb", right.k.high)] * (got.k.high < right.k.high)
    return instance.narrowed(take((disputes[0],), instance.bounds))


def checked_solution(instance: Instance, deadline: Deadline) -> Assignment | None:
    """A solution that the plain definition accepts, if one is found in time, by whatever means."""
    try:
        found = oracle_named("sat").solution(instance, deadline.capped(min(PATIENCE, deadline.left / 2)))
    except OutOfBudget:
        found = _follow_reference(instance, deadline)
    return found if found is not None and satisfies(instance, found) else None


def _follow_reference(instance: Instance, deadline: Deadline) -> Assignment | None:
    """Where the reference is bound consistent, fixing any count to its upper bound never dead-ends."""
    while not deadline.passed and not (now := propagate(instance)).failed:
        for row, bounds in enumerate(now.rows):
            if undecided := bounds.undecided:
                v = min(undecided.support)
                decision = Decision(row, v, "lb", bounds.ub.count(v))
                break
        else:
            union = None if now.union is None else now.union.lb
            return Assignment(tuple(var.lb for var in now.vars), union, now.k and now.k.high)
        instance = instance.narrowed(take((decision,), now))
    return None

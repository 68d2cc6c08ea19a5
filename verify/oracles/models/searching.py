"""The search for values of one part's rows: by trying them all if they are few, and else by SAT and SMT."""

import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from itertools import product
from typing import NamedTuple, Protocol

from propagators.model.terms import WideUnknown
from verify.oracles.models.bounding import bounded
from verify.oracles.models.evaluation import Evaluation
from verify.oracles.models.grounding import PartFormula
from verify.oracles.models.network import Row, all_values
from verify.oracles.models.parts import Demands, Part
from verify.runtime.budget import Deadline, OutOfBudget

# The predicates try this many assignments in about the time that it takes to encode them.
_MOST_ENUMERATED = 256
# The solvers take turns, which grow. The less promising one first gets these seconds, or this many times what
# the formula took to build, and the other gets a turn that has grown once.
_LEAST_TURN, _TURN_PER_GROUNDING, _GROWTH = 0.5, 4, 3
# With more values of integers than the first, SMT is more promising. SAT is not tried past the second.
_NARROW, _MOST_FOR_SAT = 20_000, 1_000_000
_MOST_CONFIRMED = 200  # unknowns of a part whose refutation is put to the other solver too
# Calls that conflict are only shown if they are so few, and are only cut down if they are not too many.
_MOST_CONFLICTING, _MOST_TO_CUT = 20, 100
_BRIEF = 1.0  # seconds for confirming a refutation, and for explaining it


class Candidate(NamedTuple):
    """Values that are still to be checked. They may fail, if the search had `gaps`."""

    values: dict[int, Row]
    gaps: Sequence[str] = ()


class Impossible(NamedTuple):
    """The `provers` are none if the predicates showed it. `conflict` may list a few calls that suffice."""

    provers: Sequence[str]
    conflict: Sequence[int]


class _Solver(Protocol):
    def solve(self, kept: Sequence[int], deadline: Deadline) -> list[int] | None: ...

    def core(self) -> list[int]: ...


def search(
    known: Evaluation, part: Part, preferred: Sequence[Row], explains: bool, deadline: Deadline
) -> Candidate | Impossible:
    """It raises `OutOfBudget` if the deadline passes, or if both solvers give up."""
    if (domains := _domains(part)) is not None:
        return _enumerated(known, part, domains, explains, deadline)
    narrower = bounded(known, part, deadline)
    outcome = _solved(known, narrower, preferred, explains and narrower == part, deadline)
    if explains and narrower != part and isinstance(outcome, Impossible):
        # A conflict in the narrower part would leave out the constraints that gave the bounds.
        with suppress(OutOfBudget):
            if isinstance(again := _solved(known, part, (), True, _brief(deadline)), Impossible):
                return outcome._replace(conflict=again.conflict)
    return outcome


def _solved(
    known: Evaluation, part: Part, preferred: Sequence[Row], explains: bool, deadline: Deadline
) -> Candidate | Impossible:
    began, formula = time.monotonic(), PartFormula(known, part, deadline)
    turn = max(_LEAST_TURN, _TURN_PER_GROUNDING * (time.monotonic() - began))
    with ExitStack() as closing:
        return _Solvers(formula, preferred, explains, closing).outcome(turn, deadline)


def _brief(deadline: Deadline) -> Deadline:
    return deadline.capped(min(_BRIEF, deadline.left / 2))


def _domains(part: Part) -> list[Sequence[Row]] | None:
    """The values of each row, if there are few assignments of them."""
    domains, room = [], _MOST_ENUMERATED
    for variable in part.variables.values():
        if (listed := all_values(variable, room)) is None:
            return None
        domains.append(listed)
        room //= len(listed)
    return domains


def _enumerated(
    known: Evaluation, part: Part, domains: Sequence[Sequence[Row]], explains: bool, deadline: Deadline
) -> Candidate | Impossible:
    values, calls, demands = known.values, known.network.calls, Demands({}, part.avoided)

    def solution(kept: Sequence[int]) -> dict[int, Row] | None:
        try:
            for chosen in product(*domains):
                deadline.check()
                for row, value in zip(part.variables, chosen, strict=True):
                    values[row] = value
                if all(calls[number].holds(values) for number in kept) and not demands.is_avoided(values):
                    return dict(zip(part.variables, chosen, strict=True))
            return None
        finally:
            for row in part.variables:
                values[row] = None

    if (found := solution(part.calls)) is not None:
        return Candidate(found)
    return Impossible((), _cut(part.calls, lambda kept: solution(kept) is None) if explains else ())


def _cut(conflict: Sequence[int], conflicts: Callable[[Sequence[int]], bool]) -> Sequence[int]:
    """Leave out each constraint that the conflict does not need. Too many are of no help, and give none."""
    with suppress(OutOfBudget):
        for each in conflict if len(conflict) <= _MOST_TO_CUT else ():
            if conflicts(fewer := [other for other in conflict if other != each]):
                conflict = fewer
    return conflict if len(conflict) <= _MOST_CONFLICTING else ()


class _Solvers:
    """SAT and SMT, each of which is imported and given the formula when its first turn comes."""

    def __init__(
        self, formula: PartFormula, preferred: Sequence[Row], explains: bool, closing: ExitStack
    ) -> None:
        self.formula, self.preferred, self.closing = formula, preferred, closing
        conditions = list(formula.conditions.values())
        # A solver can only say which conditions conflict if it takes them as optional, which is slower.
        self.optional = conditions if explains else []
        self.firm = [*formula.avoidances, *([] if explains else conditions)]
        self.all = range(len(self.optional))
        self._made: dict[str, _Solver] = {}

    def outcome(self, turn: float, deadline: Deadline) -> Candidate | Impossible:
        names = self._names()
        prover, numbers = self._in_turns(dict(zip(names, (turn * _GROWTH, turn), strict=False)), deadline)
        provers = [prover]
        if numbers is None and len(self.formula.unknowns) <= _MOST_CONFIRMED:
            for other in set(names) - {prover}:
                with suppress(OutOfBudget):
                    brief = _brief(deadline)
                    numbers = self._solver(other, brief).solve(self.all, brief)
                    provers.append(other)
        if numbers is not None:
            return Candidate(self.formula.values_of(numbers), self.formula.gaps)
        return Impossible(sorted(provers), self._conflict(self._made[prover], deadline))

    def _names(self) -> list[str]:
        """The solvers that can take the formula, with the more promising first."""
        unknowns = self.formula.unknowns
        if any(isinstance(each, WideUnknown) for each in unknowns):
            return ["SMT"]
        values = sum(len(each.values) - 2 for each in unknowns)
        if values > _MOST_FOR_SAT:
            return ["SMT"]
        return ["SAT", "SMT"] if values <= _NARROW else ["SMT", "SAT"]

    def _in_turns(self, turns: dict[str, float], deadline: Deadline) -> tuple[str, list[int] | None]:
        while turns:
            for name in list(turns):
                turn = deadline
                try:
                    solver = self._solver(name, deadline)
                    turn = deadline.capped(turns[name]) if len(turns) > 1 else deadline
                    return name, solver.solve(self.all, turn)
                except OutOfBudget:
                    deadline.check()
                    turns[name] *= _GROWTH
                    if not turn.passed:  # It gave up by itself.
                        del turns[name]
        raise OutOfBudget

    def _solver(self, name: str, deadline: Deadline) -> _Solver:
        unknowns = self.formula.unknowns
        if name not in self._made and name == "SMT":
            from verify.oracles.smt.search import Search as SmtSearch

            self._made[name] = SmtSearch(unknowns, self.firm, self.optional, deadline)
        elif name not in self._made:
            from verify.oracles.sat.search import Search as SatSearch

            self._made[name] = solver = SatSearch(unknowns, self.firm, self.optional, self.closing, deadline)
            if self.preferred:
                solver.prefer(self.formula.numbers_of(self.preferred))
        return self._made[name]

    def _conflict(self, solver: _Solver, deadline: Deadline) -> list[int]:
        if not self.optional:
            return []
        brief, numbers = _brief(deadline), list(self.formula.conditions)
        return [numbers[each] for each in _cut(solver.core(), lambda kept: solver.solve(kept, brief) is None)]

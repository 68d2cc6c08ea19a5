"""A search by SAT for values that meet many conditions. It can be stopped, and taken up again."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack

from propagators.model.terms import Condition, Unknown
from verify.oracles.sat.clauses import MAX_CLAUSES, TRUE, Clauses
from verify.oracles.sat.of_model import ModelCompiler
from verify.oracles.sat.solver import solver_for
from verify.runtime.budget import Deadline, OutOfBudget


class Search:
    """The `firm` conditions always hold, and each call of `solve` says which of the `optional` ones do."""

    def __init__(
        self,
        unknowns: Sequence[Unknown],
        firm: Sequence[Condition],
        optional: Sequence[Condition],
        closing: ExitStack,
        deadline: Deadline,
    ) -> None:
        self._unknowns, self._cnf = unknowns, Clauses(deadline)
        self._compiler = ModelCompiler(self._cnf, unknowns)
        self._guards = self._cnf.fresh(len(optional))
        self._due = [*((each, TRUE) for each in firm), *zip(optional, self._guards, strict=True)][::-1]
        self._solver = closing.enter_context(solver_for([], deadline))
        self._given = 0  # clauses that the solver has

    def prefer(self, numbers: Mapping[int, int]) -> None:
        """Try these values first. They go by the unknowns' places."""
        literals = []
        for place, wanted in numbers.items():
            values, above = self._compiler.number(self._unknowns[place])
            literals += [x if wanted > value else -x for value, x in zip(values, above, strict=False)]
        self._solver.prefer(literals)

    def solve(self, kept: Sequence[int], deadline: Deadline) -> list[int] | None:
        """A value for each unknown, or None if there is no way."""
        self._cnf.deadline = self._solver.deadline = deadline
        self._encode(deadline)
        true = self._solver.model([self._guards[each] for each in kept])
        if true is None:
            return None
        numbers = map(self._compiler.number, self._unknowns)
        return [values[sum(each in true for each in above)] for values, above in numbers]

    def core(self) -> list[int]:
        """Those of the optional conditions that sufficed to leave no way."""
        return sorted(map(self._guards.index, self._solver.core()))

    def _encode(self, deadline: Deadline) -> None:
        """A condition that is cut short leaves only definitions of new literals behind, which do no harm."""
        clauses = self._cnf.clauses
        while clauses or self._due:
            deadline.check()
            if self._given + len(clauses) > MAX_CLAUSES:
                raise OutOfBudget
            for clause in clauses:
                self._solver.add(clause)
            self._given += len(clauses)
            clauses.clear()
            if self._due:
                self._compiler.require(*self._due[-1])
                self._due.pop()

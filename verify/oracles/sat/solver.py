"""Glucose, run in slices so that a deadline and Ctrl-C are both heard."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from pysat.solvers import Glucose4

from verify.runtime.budget import Deadline

_PROPAGATIONS_A_SLICE = 500_000


class Solver:
    def __init__(self, glucose: Glucose4, deadline: Deadline) -> None:
        self.glucose, self.deadline = glucose, deadline

    def add(self, clause: Sequence[int]) -> None:
        self.glucose.add_clause(clause)

    def prefer(self, literals: Sequence[int]) -> None:
        self.glucose.set_phases(literals)

    def model(self, assumptions: Sequence[int] = ()) -> set[int] | None:
        """The true literals of a model, or None if there is none. It may omit unused variables."""
        while True:
            self.deadline.check()
            self.glucose.prop_budget(_PROPAGATIONS_A_SLICE)
            # With expect_interrupt, PySAT leaves Python's own Ctrl-C handler in place.
            answer = self.glucose.solve_limited(assumptions, expect_interrupt=True)
            if answer is not None:
                return set(self.glucose.get_model()) if answer else None

    def core(self) -> list[int]:
        """Those of the last assumptions that sufficed to leave no model."""
        return list(self.glucose.get_core() or ())

    def proof(self) -> list[str]:
        """The DRAT lines so far."""
        return list(self.glucose.get_proof())


@contextmanager
def solver_for(clauses: Sequence[Sequence[int]], deadline: Deadline, proof: bool = False) -> Iterator[Solver]:
    with Glucose4(with_proof=proof) as glucose:
        for start in range(0, len(clauses), 50_000):
            deadline.check()
            glucose.append_formula(clauses[start : start + 50_000])
        yield Solver(glucose, deadline)

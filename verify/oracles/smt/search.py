"""A search by SMT for values that meet many conditions. One that was stopped starts afresh."""

from collections.abc import Sequence

import z3

from propagators.model.terms import Condition, Unknown
from verify.oracles.smt.script import Declarations
from verify.oracles.smt.solver import context, decide, load
from verify.runtime.budget import Deadline


class Search:
    """The `firm` conditions always hold, and each call of `solve` says which of the `optional` ones do."""

    def __init__(
        self,
        unknowns: Sequence[Unknown],
        firm: Sequence[Condition],
        optional: Sequence[Condition],
        deadline: Deadline,
    ) -> None:
        self._script = Declarations({f"x{place}": unknown for place, unknown in enumerate(unknowns)})
        for condition in firm:
            self._script.lines.append(f"(assert {self._script.declare(condition, deadline)})")
        for place, condition in enumerate(optional):
            name = self._script.declare(condition, deadline)
            self._script.lines += [f"(declare-const g{place} Bool)", f"(assert (=> g{place} {name}))"]
        self._solver: z3.Solver | None = None

    def solve(self, kept: Sequence[int], deadline: Deadline) -> list[int] | None:
        """A value for each unknown, or None if there is no way."""
        solver, self._solver = self._solver, None  # Z3 may still be at work on one that was called off.
        if solver is None:
            solver = z3.SimpleSolver(context())
            load(solver, self._script.lines, deadline)
        has_model = decide(solver, deadline, [z3.Bool(f"g{place}", solver.ctx) for place in kept])
        self._solver = solver
        if not has_model:
            return None
        model, constants = solver.model(), (z3.Int(name, solver.ctx) for name in self._script.unknowns)
        return [model.eval(x, model_completion=True).as_long() for x in constants]

    def core(self) -> list[int]:
        """Those of the optional conditions that sufficed to leave no way."""
        assert self._solver is not None
        return sorted(int(guard.decl().name()[1:]) for guard in self._solver.unsat_core())

"""Exact bound consistency by SMT: widen a box around the solutions until none lies outside it."""

from collections.abc import Iterator

import z3

from propagators.model import Assignment, Instance, IntDomain, Range, Result
from propagators.model.formula import solution_from
from propagators.model.hull import hull_of
from verify.oracles.smt.script import Script, any_of, one_of
from verify.oracles.smt.solver import context, decide, load
from verify.runtime.budget import NEVER, Deadline


def _supports(instance: Instance, deadline: Deadline) -> Iterator[Assignment]:
    """Solutions, of which each has a new value of an integer, or a new end of a count."""
    script, domains, solver = Script(instance, deadline), instance.domains, z3.SimpleSolver(context())
    load(solver, script.lines, deadline)
    constants = {name: z3.Int(name, context()) for name in script.unknowns}
    keys = {name: (unknown.row, unknown.cell) for name, unknown in script.unknowns.items()}
    for name, (row, _) in keys.items():
        if isinstance(domains[row], Range):  # The search must not climb through a wide one number by number.
            numbers = instance.constraint.numbers_to_try(domains[row], domains)
            solver.from_string(f"(assert {one_of(name, numbers)})")
    seen: dict[str, set[int]] = {name: set() for name in constants}
    while decide(solver, deadline):
        model, escapes = solver.model(), []
        point = {name: model.eval(x, model_completion=True).as_long() for name, x in constants.items()}
        yield solution_from(instance, zip(keys.values(), point.values(), strict=True))
        for name, (row, _) in keys.items():
            seen[name].add(point[name])
            has_holes, values = isinstance(domains[row], IntDomain), sorted(seen[name])
            escapes.append(f"(not {one_of(name, values if has_holes else range(values[0], values[-1] + 1))})")
        solver.from_string(f"(assert {any_of(escapes)})")


def solution(instance: Instance, deadline: Deadline = NEVER) -> Assignment | None:
    return next(_supports(instance, deadline), None)


def bounds(instance: Instance, deadline: Deadline = NEVER) -> Result:
    return hull_of(instance, (each.values for each in _supports(instance, deadline)))

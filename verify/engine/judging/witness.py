"""Naming a solution that an answer has lost, so that a finding can be checked by eye."""

from contextlib import suppress

from propagators import propagate
from propagators.model import Assignment, Instance, Result, satisfies
from propagators.model.cells import counts_at, open_cells
from verify.engine.generation.case import Decision, narrow
from verify.engine.judging.judge import PATIENCE
from verify.oracles import default_oracle, oracle_named
from verify.oracles.own import descend
from verify.runtime.budget import Deadline, OutOfBudget


def lost_between(instance: Instance, got: Result, right: Result, deadline: Deadline) -> Assignment | None:
    """A checked solution that `right` keeps and `got` has lost, if one is found in time."""
    narrower = instance if got.failed else narrow(instance, _first_dispute(instance, got, right))
    oracle = oracle_named(default_oracle(instance))
    try:
        found = oracle.solution(narrower, deadline.capped(min(PATIENCE, deadline.left / 2)))
    except OutOfBudget:
        found = None
        with suppress(OutOfBudget):
            found = descend(propagate, narrower, deadline)
    return found if found is not None and satisfies(instance, found) and not got.admits(found) else None


def _first_dispute(instance: Instance, got: Result, right: Result) -> tuple[Decision, ...]:
    """A decision that leaves only solutions which `got` has lost."""
    for row, (given, mine, true) in enumerate(zip(instance.domains, got.domains, right.domains, strict=True)):
        for v in open_cells(given):
            (my_low, my_high), (low, high) = counts_at(mine, v), counts_at(true, v)
            if my_low > low:
                return (Decision(row, v, "ub", low),)
            if my_high < high:
                return (Decision(row, v, "lb", high),)
    return ()

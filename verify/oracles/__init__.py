"""Independent ways to the exact result: enumeration, SAT, SMT, counting, and a constraint's own oracle."""

from importlib import import_module
from typing import Protocol, cast

from propagators.model import UNDECIDED, Assignment, InputError, Instance, Result
from propagators.model.errors import chosen
from verify.oracles import own
from verify.oracles.counting.oracle import takes as counting_takes
from verify.runtime.budget import Deadline, OutOfBudget

__all__ = ["exact"]

OWN = "own"  # the oracle that a constraint brings
COUNTING = "counting"
TABLE = "table"  # the oracle of `frame`, which only the engine chooses

# Imported on first use: loading Z3 takes longer than most commands do.
ORACLES = {
    "enum": "verify.oracles.enumeration",
    "sat": "verify.oracles.sat.oracle",
    "smt": "verify.oracles.smt.oracle",
    COUNTING: "verify.oracles.counting.oracle",
    OWN: "verify.oracles.own",
}


class Oracle(Protocol):
    """Both functions raise `OutOfBudget` when the deadline passes."""

    def bounds(self, instance: Instance, deadline: Deadline) -> Result: ...

    def solution(self, instance: Instance, deadline: Deadline) -> Assignment | None: ...


def oracle_named(name: str) -> Oracle:
    return cast(Oracle, import_module(ORACLES[chosen("oracle", name, ORACLES)]))


def takes(name: str, instance: Instance) -> bool:
    """Whether the oracle has a way to decide the instance, given the time."""
    if name in (OWN, COUNTING):
        return own.takes(instance) if name == OWN else counting_takes(instance)
    return name == "enum" or instance.constraint.has_formula


def default_oracle(instance: Instance) -> str:
    return next(name for name in (OWN, COUNTING, "sat", "enum") if takes(name, instance))


def encodable(instance: Instance) -> Instance:
    """The instance, if SAT and SMT can encode it. Exports and certificates rest on those encodings."""
    if not instance.constraint.has_formula:
        raise InputError(
            f"{instance.constraint} has only a predicate, and no formula for a solver to work with"
        )
    return instance


def exact(instance: Instance, oracle: str | None = None, budget: float | None = None) -> Result:
    """The exact result by "enum", "sat", "smt", "counting" or "own", or `UNDECIDED` after `budget` seconds.

    The default is the first of "own", "counting", "sat" and "enum" that can take the instance.
    """
    solver = oracle_named(default_oracle(instance) if oracle is None else oracle)
    deadline = Deadline.after(budget)
    try:
        with deadline.enforced():
            return solver.bounds(instance, deadline)
    except OutOfBudget:
        return UNDECIDED

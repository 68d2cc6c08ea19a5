"""Independent ways to the exact result: enumeration, SAT, SMT, and an oracle that a constraint brings."""

from importlib import import_module
from typing import Protocol, cast

from propagators.model import UNDECIDED, Assignment, InputError, Instance, Result
from propagators.model.errors import unknown
from verify.oracles import own
from verify.runtime.budget import Deadline, OutOfBudget

__all__ = ["exact"]

# Imported on first use: loading Z3 takes longer than most commands do.
ORACLES = {
    "enum": "verify.oracles.enumeration",
    "sat": "verify.oracles.sat.oracle",
    "smt": "verify.oracles.smt.oracle",
}
OWN = "own"  # the oracle that a constraint brings, which is chosen only by default
TABLE = "table"  # the oracle of `frame`, which only the engine chooses


class Oracle(Protocol):
    """Both functions raise `OutOfBudget` when the deadline passes."""

    def bounds(self, instance: Instance, deadline: Deadline) -> Result: ...

    def solution(self, instance: Instance, deadline: Deadline) -> Assignment | None: ...


def oracle_named(name: str) -> Oracle:
    return own if name == OWN else cast(Oracle, import_module(ORACLES[name]))


def default_oracle(instance: Instance) -> str:
    return OWN if own.takes(instance) else "sat" if instance.constraint.has_formula else "enum"


def encodable(instance: Instance) -> Instance:
    """The instance, if SAT and SMT can encode it. Exports and certificates rest on those encodings."""
    if not instance.constraint.has_formula:
        raise InputError(
            f"{instance.constraint} has only a predicate, and no formula for a solver to work with"
        )
    return instance


def exact(instance: Instance, oracle: str | None = None, budget: float | None = None) -> Result:
    """The exact result by "enum", "sat" or "smt", or `UNDECIDED` after `budget` seconds.

    The default is the constraint's own oracle if it brings one, or else "sat" if it has a formula, or "enum".
    """
    if oracle is not None and oracle not in ORACLES:
        raise unknown("oracle", oracle, ORACLES)
    chosen = oracle_named(default_oracle(instance) if oracle is None else oracle)
    deadline = Deadline.after(budget)
    try:
        with deadline.enforced():
            return chosen.bounds(instance, deadline)
    except OutOfBudget:
        return UNDECIDED

"""Propagators for `disjoint` on sets, as Python callables. Try:

setverify bc audit --propagator examples/my_propagator.py:hasty --constraint disjoint --kind set
"""

from propagators import FAILED, UNSUPPORTED, Bounds, Instance, Result


def disjoint(instance: Instance) -> Result:
    """A value in one lower bound leaves the other upper bounds."""
    if (instance.constraint.name, instance.kind) != ("disjoint", "set"):
        return UNSUPPORTED
    taken: set[int] = set()
    for var in instance.vars:
        if taken & set(var.lb):
            return FAILED
        taken |= set(var.lb)
    return Result.consistent(Bounds(var.lb, set(var.lb) | (set(var.ub) - taken)) for var in instance.vars)


def hasty(instance: Instance) -> Result:
    """Wrong: it gives a value that only one variable can have to that variable."""
    result = disjoint(instance)
    if result.status != "consistent":
        return result
    holders = [v for var in result.vars for v in var.ub]
    return Result.consistent(
        Bounds([v for v in var.ub if (holders.count(v) == 1 and len(result.vars) > 1) or v in var.lb], var.ub)
        for var in result.vars
    )


class Trailed:
    """The same propagator with state. The audit dives into any subject that has `post`, `push` and `pop`."""

    def propagate(self, instance: Instance) -> Result:
        return disjoint(instance)

    def post(self, instance: Instance) -> Result:
        self.trail = [disjoint(instance)]
        return self.trail[-1]

    def push(self, instance: Instance) -> Result:
        self.trail.append(disjoint(instance))
        return self.trail[-1]

    def pop(self) -> Result:
        self.trail.pop()
        return self.trail[-1]

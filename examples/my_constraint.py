"""A constraint of your own, with a right propagator and a wrong one. Try:

setverify bc audit --constraint examples/my_constraint.py:least --propagator examples/my_constraint.py:hasty
"""

from propagators import FAILED, Bounds, Instance, IntVar, Result, SetVar


def least(s: SetVar, x: IntVar) -> bool:
    """x is the least member of s."""
    return len(s) > 0 and min(s) == x


def careful(instance: Instance) -> Result:
    """x must be a possible member, with no certain member below it. No member is below x's least value."""
    s, x = instance.arguments
    values = {v for v in x.dom if v in s.ub and all(v <= member for member in s.lb)}
    if not values:
        return FAILED
    lb = s.lb | values if len(values) == 1 else s.lb
    return instance.pruned(s=Bounds(lb, [v for v in s.ub if v >= min(values)]), x=values)


def hasty(instance: Instance) -> Result:
    """Wrong: it also puts x's least value into s while x has other values left."""
    result = careful(instance)
    if result.failed:
        return result
    s, x = instance.narrowed(result).arguments
    return instance.pruned(s=Bounds(s.lb | {x.low}, s.ub), x=x)

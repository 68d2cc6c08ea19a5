"""The unusual things that an instance can have, which a report counts. Solvers' faults gather around them."""

from propagators.model import Array, Instance, IntDomain, Multiset, Var
from propagators.model.layout import Ref
from propagators.model.predicate import Reified

FAR_APART = 64  # the least distance between two values for which they count as far apart


def features_of(instance: Instance) -> list[str]:
    """The paper's instances cannot have most of these, and are not looked at."""
    if instance.args is None:
        return []
    places, variables = instance.places, instance.vars
    arrays = [argument for argument in instance.args if isinstance(argument, Array)]
    sets = [var for var in variables if isinstance(var, Var)]
    integers = [var for var in variables if isinstance(var, IntDomain)]
    constants = [place for _, place in places if isinstance(place, Multiset)]
    values = sorted({*instance.values, *(v for constant in constants for v in constant.support)}) or [0]
    present = {
        "empty array": not all(arrays),
        "empty set": not all(constants) or not all(var.ub for var in sets),
        "constant for a variable": any(p.is_variable and not isinstance(x, Ref) for p, x in places),
        "repeated variable": instance.has_repeats,
        "hole": any(var.high - var.low >= len(var.dom) for var in integers),
        "size": any(var.card is not None for var in sets),
        "index offset": any(array.first != 1 for array in arrays),
        "negative value": values[0] < 0,
        "far-apart values": values[-1] - values[0] >= FAR_APART,
    }
    if isinstance(instance.constraint, Reified):
        truth = instance.arguments[-1].dom
        present |= {"reified as true": truth == {1}, "reified as false": truth == {0}}
    return [name for name, is_there in present.items() if is_there]

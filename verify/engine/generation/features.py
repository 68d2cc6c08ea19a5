"""The unusual things that an instance can have, which a report counts. Solvers' faults gather around them."""

from propagators.model import Array, Instance, IntDomain, Multiset
from propagators.model.domains import SetDomain
from propagators.model.layout import Ref
from propagators.model.predicate import Reified
from verify.engine.generation.variations import mentioned

FAR_APART = 64  # the least distance between two values for which they count as far apart


def features_of(instance: Instance) -> list[str]:
    places, values = instance.places, mentioned(instance) or [0]
    arrays = [argument for argument in instance.layout if isinstance(argument, Array)]
    sets = [domain for domain in instance.domains if isinstance(domain, SetDomain)]
    integers = [domain for domain in instance.domains if isinstance(domain, IntDomain)]
    constants = [place for _, place in places if isinstance(place, Multiset)]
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

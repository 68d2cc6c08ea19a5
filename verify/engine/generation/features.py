"""The unusual things that an instance can have, which a report counts. Solvers' faults gather around them."""

from itertools import chain

from propagators.model import Array, Instance, IntDomain, Multiset
from propagators.model.domains import SetDomain
from propagators.model.layout import Ref
from propagators.model.predicate import Reified

FAR_APART = 64  # the least distance between two values for which they count as far apart


def features_of(instance: Instance) -> list[str]:
    places = instance.places
    arrays = [argument for argument in instance.layout if isinstance(argument, Array)]
    sets = [domain for domain in instance.domains if isinstance(domain, SetDomain)]
    integers = [domain for domain in instance.domains if isinstance(domain, IntDomain)]
    constants = [place for _, place in places if isinstance(place, Multiset)]
    spans = [(var.low, var.high) for var in integers]
    in_sets = frozenset[int]().union(*[var.ub.support for var in sets], *[x.support for x in constants])
    values = [*in_sets, *chain(*spans)] or [0]
    least = min(values)
    present = {
        "empty array": not all(arrays),
        "empty set": not all(constants) or not all(var.ub for var in sets),
        "constant for a variable": any(p.is_variable and not isinstance(x, Ref) for p, x in places),
        "repeated variable": instance.has_repeats,
        "hole": any(high - low >= len(var.dom) for var, (low, high) in zip(integers, spans, strict=True)),
        "size": any(var.card is not None for var in sets),
        "index offset": any(array.first != 1 for array in arrays),
        "negative value": least < 0,
        "far-apart values": max(values) - least >= FAR_APART,
    }
    if isinstance(instance.constraint, Reified):
        last = instance.layout[-1]
        truth = instance.domains[last.row].dom if isinstance(last, Ref) else {last}
        present |= {"reified as true": truth == {1}, "reified as false": truth == {0}}
    return [name for name, is_there in present.items() if is_there]

"""How much a propagator must prune to be complete at a level.

That may be less than the exact result. No propagator can promise to prune with a size that is only part of
a domain, or to see that two of its arguments are one variable. At the level `bc` it also need not look
inside an integer's bounds.
"""

from collections.abc import Callable

from propagators.model import FAILED, UNDECIDED, Instance, IntDomain, Result, Var
from propagators.model.constraint import Level
from propagators.model.domains import Domain
from propagators.model.layout import Place, Ref, all_places, map_places
from propagators.model.pruning import result_of

WIDEST_INTERVAL = 2**20  # values, past which filling the holes of an integer would take too much memory


def _occurrences(instance: Instance) -> list[Ref]:
    return [place for place in all_places(instance.layout) if isinstance(place, Ref)]


def is_exactness_promised(instance: Instance) -> bool:
    """Whether every level of consistency demands the exact result."""
    return not (instance.has_repeats_or_sizes or any(isinstance(x, IntDomain) for x in instance.domains))


def separated(instance: Instance) -> Instance:
    """The instance with no sizes, and with a variable of its own for each occurrence of a variable."""
    domains: list[Domain] = []

    def own(place: Place) -> Place:
        if not isinstance(place, Ref):
            return place
        var = instance.domains[place.row]
        domains.append(Var(var.lb, var.ub) if isinstance(var, Var) else var.bounds)
        return Ref(len(domains) - 1)

    layout = tuple(map_places(argument, own) for argument in instance.layout)
    return Instance.unchecked(instance.target, domains, layout)


def without_holes(instance: Instance) -> Instance | None:
    """Each integer over its whole interval, as far as its parameter's stated values go.

    None if an interval is too wide to list, or if a precondition forbids the result.
    """
    domains = list(instance.domains)
    for parameter, place in instance.places:
        if isinstance(place, Ref) and isinstance(var := instance.domains[place.row], IntDomain):
            if var.high - var.low > WIDEST_INTERVAL:
                return None
            domains[place.row] = IntDomain(filter(parameter.allows, range(var.low, var.high + 1)))
    wide = instance.with_domains(domains)
    return None if wide.broken_precondition else wide


def promised(instance: Instance, level: Level, exact: Callable[[Instance], Result]) -> Result:
    """The weakest complete result, or `UNDECIDED` if `exact` cannot decide an instance that it needs."""
    apart = separated(instance)
    result = exact(apart) if level == "hybrid" else _bounds_fixpoint(apart, exact)
    if result.status != "consistent":
        return result
    return result_of(instance, zip(_occurrences(instance), result.domains, strict=True))


def _bounds_fixpoint(instance: Instance, exact: Callable[[Instance], Result]) -> Result:
    """An integer's bound may jump over a hole. That narrows its interval, and can take supports away."""
    while True:
        wide = without_holes(instance)
        supported = UNDECIDED if wide is None else exact(wide)
        if supported.status != "consistent":
            return supported
        rows = []
        for old, new in zip(instance.domains, supported.domains, strict=True):
            if isinstance(new, IntDomain):
                if not (kept := old.dom & new.dom):
                    return FAILED
                low, high = min(kept), max(kept)
                new = IntDomain(v for v in old.dom if low <= v <= high)
            rows.append(new)
        narrower = instance.with_domains(rows)
        if narrower == instance:
            return instance.bounds
        instance = narrower

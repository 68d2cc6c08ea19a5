"""Telling two faults of one constraint and property apart.

Shrinking removes all that a fault can do without. So what is left in a shrunk case says on what sort of input
the fault shows, and two cases that are left with different things are taken for different faults.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from propagators.model import Array, Instance, Multiset, Range
from propagators.model.domains import Domain, SetDomain, fixed_to
from propagators.model.layout import Ref, map_places
from propagators.model.orders import SetOrder
from propagators.model.predicate import Reified
from verify.findings import cuts
from verify.generation.case import Case
from verify.generation.rebuilding import rebuilt
from verify.judging.properties import PRUNING, Violation

EMPTY_SET = "an empty set"
# By how much a measure of two shrunk cases may differ for one fault, since shrinking can stop a little short.
LEEWAY = 1
COMMON_MEASURES = 5  # Sightings whose measures are past this count as alike.


def _rows(instance: Instance) -> list[Domain]:
    return [*instance.domains, *(fixed_to(x) for _, x in instance.places if not isinstance(x, Ref))]


def traits_of(case: Case) -> frozenset[str]:
    """The unusual things in a case, all of which shrinking removes if the fault can do without them."""
    instance, values = case.instance, cuts.set_values(case.instance)
    rows = _rows(instance)
    arrays = [each for each in instance.layout if isinstance(each, Array)]
    integers = [v for _, domain in cuts.integers(instance) for v in domain.dom]
    is_reified = isinstance(instance.constraint, Reified)
    present = {
        "an empty array": not all(arrays),
        EMPTY_SET: any(isinstance(row, SetDomain) and not row.ub for row in rows),
        "a constant": any(p.is_variable and not isinstance(x, Ref) for p, x in instance.places),
        "a repeated variable": instance.has_repeats,
        "a size": not instance.constraint.constrains_sizes and bool(cuts.numbers(instance)),
        "an index offset": any(array.first != 1 for array in arrays),
        "a negative value": min([*values, *integers], default=0) < 0,
        "the member 0": 0 in values,
        "certain members": not integers
        and min(values, default=1) > 0
        and max(values, default=0) > len(values),
        "a true Boolean": is_reified and instance.arguments[-1].dom == {1},
        "a false Boolean": is_reified and instance.arguments[-1].dom == {0},
        "an order of search": bool(case.search),
        "earlier requests": bool(case.before),
    }
    return frozenset(name for name, is_there in present.items() if is_there)


def measures_of(case: Case) -> tuple[int, ...]:
    """The longest array, the sets' values, the most copies of one, and the bits of the largest number."""
    instance, values = case.instance, cuts.set_values(case.instance)
    bounds = [row.ub for row in _rows(instance) if isinstance(row, SetDomain)]
    numbers = [*values, *(v for _, x in cuts.integers(instance) for v in (x.low, x.high))]
    numbers += [ends.high for _, ends in cuts.numbers(instance)]
    return (
        max((len(each) for each in instance.layout if isinstance(each, Array)), default=0),
        len(values),
        max((count for ub in bounds for count in ub.counts().values()), default=0),
        max(map(abs, numbers), default=0).bit_length(),
    )


def marks_of(case: Case) -> frozenset[object]:
    """What sets one sighting apart from another, before either is shrunk."""
    return traits_of(case) | set(enumerate(min(each, COMMON_MEASURES) for each in measures_of(case)))


def symptom_of(violation: Violation) -> str:
    """For a crash, the words of its message, without the numbers and the variables' names."""
    is_crash = violation.property == "responsive"
    return " ".join(re.findall(r"\b[^\W\d]{3,}\b", violation.message)) if is_crash else ""


def orders_of(violation: Violation) -> tuple[SetOrder, ...]:
    """The other orders on sets in which a solver's answer is right."""
    return violation.mismatch.orders if violation.mismatch else ()


@dataclass(frozen=True)
class Fingerprint:
    """A fault's `symptom`, the traits that it `needs`, and the `measures` of its shrunk case.

    If the fault is that a solver follows another order on sets, its `orders` alone decide what it covers.
    It `is_elusive` if it comes and goes, or is a hang, so that shrinking each sighting would take too long.
    """

    symptom: str
    needs: frozenset[str]
    measures: tuple[int, ...]
    orders: tuple[SetOrder, ...] = ()
    is_elusive: bool = False

    @staticmethod
    def of(violation: Violation, shows: Callable[[Case], object] | None = None) -> "Fingerprint":
        """Shrinking tends to empty sets, so `shows` is asked whether the fault needs them to be empty."""
        case, needs = violation.case, traits_of(violation.case)
        if EMPTY_SET in needs and shows and any(map(shows, filter(None, _filled(case)))):
            needs -= {EMPTY_SET}
        # A weak propagator misses a pruning in many ways, which are of all sizes.
        measures = () if violation.property in PRUNING else measures_of(case)
        return Fingerprint(symptom_of(violation), needs, measures)

    def may_explain(self, sighting: Violation) -> bool:
        """False if the sighting is surely of another fault."""
        if self.orders:
            return self.explains(sighting)
        return self.symptom == symptom_of(sighting) and self.needs <= traits_of(sighting.case)

    def explains(self, sighting: Violation) -> bool:
        """Whether the sighting is of this fault, as far as can be told with no further shrinking."""
        if self.orders:
            return bool(set(self.orders) & set(orders_of(sighting)))
        return self.may_explain(sighting) if self.is_elusive else self.matches(Fingerprint.of(sighting))

    def matches(self, other: "Fingerprint") -> bool:
        is_near = all(abs(a - b) <= LEEWAY for a, b in zip(self.measures, other.measures, strict=True))
        return (self.symptom, self.needs, self.orders) == (
            other.symptom,
            other.needs,
            other.orders,
        ) and is_near


def _filled(case: Case) -> list[Case | None]:
    """The case with a new value: possible in each empty set, certain in each, or certain in all the sets."""
    instance = case.instance
    new = Multiset([max(cuts.set_values(instance), default=0) + 1])

    def variant(is_certain: bool, in_all: bool) -> Case | None:
        def constant(place: object) -> object:
            return place | new if isinstance(place, Multiset) and (in_all or not place) else place

        def domain(old: Domain) -> Domain:
            if not isinstance(old, SetDomain) or (old.ub and not in_all):
                return old
            card = old.card and Range(old.card.low + is_certain, old.card.high + is_certain)
            return replace(old, lb=old.lb | new if is_certain else old.lb, ub=old.ub | new, card=card)

        layout = tuple(map_places(each, constant) for each in instance.layout)
        return rebuilt(case, list(map(domain, instance.domains)), layout)

    return [variant(False, False), variant(True, False), variant(True, True)]

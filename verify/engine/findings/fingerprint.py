"""Telling two faults of one constraint and property apart.

Shrinking removes all that a fault can do without. So what is left in a shrunk case says on what sort of input
the fault shows, and two cases that are left with different things are taken for different faults.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, product, repeat
from typing import Any

from propagators.model import Array, Instance, IntDomain, Multiset, Range
from propagators.model.domains import Domain, SetDomain, fixed_to
from propagators.model.layout import Ref, map_places
from propagators.model.orders import SetOrder
from propagators.model.predicate import Reified
from propagators.model.signature import Type
from verify.engine.findings import cuts
from verify.engine.generation.case import Case
from verify.engine.generation.rebuilding import rebuilt
from verify.engine.judging.properties import PRUNING, Seen, Violation

EMPTY_SET, EMPTY_ARRAY, CERTAIN_MEMBERS = "an empty set", "an empty array", "certain members"
TRUTHS = ("a false Boolean", "a true Boolean")  # that reifies
SMALL_NUMBER = 3  # Shrinking often leaves an index or a size of up to this.
# By how much a measure of two shrunk cases may differ for one fault, since shrinking can stop a little short.
LEEWAY = 1
COMMON_MEASURES = 5  # Sightings whose measures are past this count as alike.


def traits_of(case: Case) -> frozenset[str]:
    """The unusual things in a case, all of which shrinking removes if the fault can do without them."""
    instance, values = case.instance, cuts.set_values(case.instance)
    rows = cuts.rows_of(instance)
    arrays = [each for each in instance.layout if isinstance(each, Array)]
    integers = [v for _, domain in cuts.integers(instance) for v in domain.dom]
    is_reified = isinstance(instance.constraint, Reified)
    present = {
        EMPTY_ARRAY: not all(arrays),
        EMPTY_SET: any(isinstance(row, SetDomain) and not row.ub for row in rows),
        "a constant": any(p.is_variable and not isinstance(x, Ref) for p, x in instance.places),
        "a repeated variable": instance.has_repeats,
        "a size": bool(instance.domain_sizes),
        "an index offset": any(array.first != 1 for array in arrays),
        "a negative value": min([*values, *integers], default=0) < 0,
        "the member 0": 0 in values,
        CERTAIN_MEMBERS: not integers and min(values, default=1) > 0 and max(values, default=0) > len(values),
        **{name: is_reified and truth in instance.arguments[-1].dom for truth, name in enumerate(TRUTHS)},
        "an order of search": bool(case.search),
        "earlier requests": bool(case.before),
    }
    return frozenset(name for name, is_there in present.items() if is_there)


def measures_of(case: Case) -> tuple[int, ...]:
    """The longest array, the sets' values, the most copies of one, and the bits of the largest number."""
    instance, values = case.instance, cuts.set_values(case.instance)
    bounds = [row.ub for row in cuts.rows_of(instance) if isinstance(row, SetDomain)]
    numbers = [*values, *(v for _, x in cuts.integers(instance) for v in (x.low, x.high))]
    numbers += [ends.high for _, ends in cuts.numbers(instance)]
    return (
        max((len(each) for each in instance.layout if isinstance(each, Array)), default=0),
        len(values),
        max((count for ub in bounds for count in ub.counts().values()), default=0),
        max([SMALL_NUMBER, *map(abs, numbers)]).bit_length(),
    )


def marks_of(case: Case) -> frozenset[object]:
    """What sets one sighting apart from another, before either is shrunk."""
    return traits_of(case) | set(enumerate(min(each, COMMON_MEASURES) for each in measures_of(case)))


def symptom_of(violation: Seen) -> str:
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
    def of(
        violation: Violation, sighting: Case | None = None, shows: Callable[[Case], object] | None = None
    ) -> "Fingerprint":
        """Shrinking tends to empty sets and arrays, which does not mean that the fault needs them empty.

        It does not if the `sighting` that was shrunk had none, or if it still `shows` once they are filled.
        """
        case, needs = violation.case, traits_of(violation.case)
        needs -= {EMPTY_SET, EMPTY_ARRAY} - traits_of(sighting or case)
        for trait, variants in ((EMPTY_SET, _with_sets_filled), (EMPTY_ARRAY, _with_arrays_filled)):
            if trait in needs and shows and any(map(shows, filter(None, variants(case)))):
                needs -= {trait}
        witness, last = violation.lost or violation.invented(), violation.given.layout[-1]
        if needs.issuperset(TRUTHS) and witness is not None and isinstance(last, Ref):
            needs -= {TRUTHS[not witness.values[last.row]]}
        # A weak propagator misses a pruning in many ways, which are of all sizes.
        measures = () if violation.property in PRUNING else measures_of(case)
        return Fingerprint(symptom_of(violation), needs, measures)

    def may_explain(self, sighting: Violation) -> bool:
        """False if the sighting is surely of another fault."""
        if self.orders:
            return self.explains(sighting)
        # Certain members stand out only once the others have gone, so any sighting may have them.
        has = traits_of(sighting.case) | traits_of(Case(sighting.given)) | {CERTAIN_MEMBERS}
        return self.symptom == symptom_of(sighting) and self.needs <= has

    def explains(self, sighting: Violation, shrunk_from: Case | None = None) -> bool:
        """Whether the sighting is of this fault, as far as can be told with no further shrinking."""
        if self.orders:
            return bool(set(self.orders) & set(orders_of(sighting)))
        if self.is_elusive:
            return self.may_explain(sighting)
        return self.matches(Fingerprint.of(sighting, shrunk_from))

    def matches(self, other: "Fingerprint") -> bool:
        is_near = all(abs(a - b) <= LEEWAY for a, b in zip(self.measures, other.measures, strict=True))
        is_alike = self.symptom == other.symptom and self.needs == other.needs and self.orders == other.orders
        return is_alike and is_near


def _with_sets_filled(case: Case) -> Iterator[Case | None]:
    """New values in the empty sets: possible or certain, the same or different. Or one in all the sets."""
    instance, first = case.instance, max(cuts.set_values(case.instance), default=0) + 1

    def variant(
        new: Iterator[int], is_certain: bool = True, in_all: bool = False, more: int = 0
    ) -> Case | None:
        def changed(value: Any, type: Type) -> Any:
            if isinstance(value, Multiset):
                return value | {next(new)} if in_all or not value else value
            return value + more if isinstance(value, int) and type == "int" else value

        def domain(old: Domain, type: Type) -> Domain:
            if isinstance(old, IntDomain):
                return IntDomain([changed(v, type) for v in old.dom], old.name)
            if isinstance(old, Range) or (ub := changed(old.ub, type)) == old.ub:
                return old
            card = old.card and Range(old.card.low + is_certain, old.card.high + is_certain)
            return replace(old, lb=old.lb | (ub - old.ub) if is_certain else old.lb, ub=ub, card=card)

        pairs = zip(instance.target.signature, instance.layout, strict=True)
        layout = tuple(map_places(given, partial(changed, type=each.type)) for each, given in pairs)
        return rebuilt(case, list(map(domain, instance.domains, instance.types)), layout)

    yield from (variant(repeat(first), is_certain=False), variant(count(first)))
    for in_all, more in product((False, True), (0, 1)):
        yield variant(repeat(first), in_all=in_all, more=more)


def _with_arrays_filled(case: Case) -> Iterator[Case | None]:
    """One fixed item in each empty array: an empty set or 0, or else {1} or 1."""
    instance = case.instance
    for number in (0, 1):
        added, layout = list[Domain](), list(instance.layout)
        for i, (parameter, given) in enumerate(zip(instance.target.signature, layout, strict=True)):
            if isinstance(given, Array) and not given:
                value = Multiset([1] * number) if parameter.holds_sets else number
                layout[i] = Array(
                    [Ref(len(added) - len(layout)) if parameter.is_variable else value], given.first
                )
                added += [fixed_to(value)] * parameter.is_variable
        # The new rows come first, and were numbered from below zero to tell them from the old ones.
        moved = {Ref(row - len(layout)): Ref(row) for row in range(len(added))}
        moved |= {Ref(row): Ref(row + len(added)) for row in range(len(instance.domains))}
        filled = tuple(map_places(argument, lambda x: moved.get(x, x)) for argument in layout)  # noqa: B023
        wider = Instance.fitted(instance.target, [*added, *instance.domains], filled)
        yield None if wider is None else Case(wider, dive=case.dive, search=case.search)

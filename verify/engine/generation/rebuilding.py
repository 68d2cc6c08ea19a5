"""A case with other domains, another layout or other values. Its steps and its planted values follow."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from propagators.model import Array, Bounds, Instance, IntDomain, Multiset, Range, Var
from propagators.model.domains import Domain, SetDomain, Value
from propagators.model.layout import Layout, Place, Ref, all_places, map_places
from verify.engine.generation.case import Case, Decision, depth_of


def rebuilt(
    case: Case, domains: Sequence[Domain], layout: Layout, planted: Sequence[Value] | None = None
) -> Case | None:
    """Rows that `layout` does not use are dropped. None if the constraint does not accept the result."""
    old = case.instance
    used = sorted({place.row for place in all_places(layout) if isinstance(place, Ref)})
    new_row = {row: new for new, row in enumerate(used)}

    def moved(place: Place) -> Place:
        return Ref(new_row[place.row]) if isinstance(place, Ref) else place

    kept = [domains[row] for row in used]
    if (instance := Instance.fitted(old.target, kept, tuple(map_places(x, moved) for x in layout))) is None:
        return None
    steps = []
    for step in case.steps:
        left = tuple(each._replace(row=new_row[each.row]) for each in step if each.row in new_row)
        if not step or depth_of(step) is not None:
            steps.append(step)
        elif left:
            steps.append(left)
    if planted is None and case.planted is not None:
        planted = case.planted.values
    values = None
    if planted is not None and len(planted) == len(domains):
        values = old.constraint.completed([_nearest(domains[row], planted[row]) for row in used])
    assignment = None if values is None else instance.assignment(values)
    return replace(case, instance=instance, steps=tuple(steps), planted=assignment)


def with_constants(case: Case, constants: Mapping[Place, Place]) -> Case | None:
    """The case with constants, or other variables, in all the places of some variables or constants."""
    layout = tuple(map_places(argument, lambda x: constants.get(x, x)) for argument in case.instance.layout)
    return rebuilt(case, case.instance.domains, layout)


def _nearest(domain: Domain, value: Value) -> Value:
    if isinstance(domain, SetDomain):
        return value & domain.ub
    return min(max(value, domain.low), domain.high)


def renamed(case: Case, names: Mapping[int, int], numbers: bool = False) -> Case | None:
    """The case with other names for some values. Values that get one name are merged.

    Integers are renamed too if `numbers` is set, which is right where they are members of the sets.
    """
    instance = case.instance
    types = instance.types

    def bag(values: Multiset) -> Multiset:
        counts: dict[int, int] = {}
        for v, count in values.counts().items():
            name = names.get(v, v)
            counts[name] = max(count, counts.get(name, 0))
        return Multiset.from_counts(counts)

    def follows(row: int) -> bool:
        """Whether the row's cells are named after values that are renamed."""
        domain = instance.domains[row]
        return isinstance(domain, SetDomain) or (
            numbers and types[row] == "int" and not isinstance(domain, Range)
        )

    def domain(row: int, old: Domain) -> Domain:
        if isinstance(old, Var):
            return Var(bag(old.lb), bag(old.ub), old.card, old.name)
        if isinstance(old, Bounds):
            return Bounds(bag(old.lb), bag(old.ub))
        if isinstance(old, IntDomain) and follows(row):
            return IntDomain([names.get(v, v) for v in old.dom], old.name)
        return old

    def value(old: Any, is_renamed: bool) -> Any:
        if isinstance(old, Multiset):
            return bag(old)
        return names.get(old, old) if is_renamed and not isinstance(old, Ref) else old

    def decision(old: Decision) -> Decision:
        is_renamed = old.is_on_a_cell and follows(old.row)
        return old._replace(value=names.get(old.value, old.value)) if is_renamed else old

    layout = []
    for parameter, argument in zip(instance.target.signature, instance.layout, strict=True):
        is_renamed = numbers and parameter.type == "int" and (parameter.is_variable or parameter.is_array)
        new = map_places(argument, lambda place, is_renamed=is_renamed: value(place, is_renamed))  # type: ignore[misc]
        if numbers and parameter.reads_indices:
            new = Array(new.items, names.get(new.first, new.first))
        layout.append(new)
    planted = None
    if case.planted is not None and len(case.planted.values) == len(types):
        planted = [value(old, follows(row)) for row, old in enumerate(case.planted.values)]
    steps = tuple(tuple(map(decision, step)) for step in case.steps)
    domains = [domain(row, old) for row, old in enumerate(instance.domains)]
    return rebuilt(replace(case, steps=steps), domains, tuple(layout), planted)

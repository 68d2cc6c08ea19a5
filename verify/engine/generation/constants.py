"""Cases with constants where variables may stand. A solver's front end often treats those apart."""

from random import Random

from propagators.model import Instance, Multiset
from propagators.model.domains import least_value
from propagators.model.layout import Place, Ref, all_places
from verify.engine.generation.case import Case
from verify.engine.generation.framed import fixed_case, framed_case
from verify.engine.generation.rebuilding import with_constants
from verify.oracles.frame import Frame


def constants_alone(rng: Random, frame: Frame, is_solution: bool) -> Case:
    """An instance with no variable at all."""
    case = fixed_case(rng, frame, is_solution)
    values = map(least_value, case.instance.vars)
    return with_constants(case, {Ref(row): value for row, value in enumerate(values)}) or case


def with_a_constant_outside(rng: Random, frame: Frame, turn: int) -> Case:
    """One variable gives way to a constant that is, or holds, a value which no domain has.

    That value is above all others in one turn and below them in the next, as far as the constraint allows.
    """
    case = framed_case(rng, frame, "loose")
    instance = case.instance
    values = _mentioned(instance) or [0]
    outside = (values[-1] + rng.choice((1, 1, 2)), values[0] - rng.choice((1, 1, 2)))
    places = [(p, x) for p, x in instance.places if isinstance(x, Ref) and p.type != "bool"]
    for v in outside[::-1] if turn % 2 else outside:
        for parameter, place in rng.sample(places, len(places)):
            constant: Place = v
            if parameter.holds_sets:
                constant = instance.vars[place.row].lb | {v}
            if parameter.allows(v) and (changed := with_constants(case, {place: constant})):
                return changed
    return case


def _mentioned(instance: Instance) -> list[int]:
    sets = [place for place in all_places(instance.layout) if isinstance(place, Multiset)]
    return sorted({*instance.values, *(v for each in sets for v in each.support)})

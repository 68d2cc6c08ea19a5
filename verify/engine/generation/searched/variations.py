"""Changes to a case that its frame does not have: sizes, empty sets, and constants for variables."""

from random import Random

from propagators.model import Multiset, Range, Var
from propagators.model.domains import is_empty, is_fixed, least_value
from propagators.model.layout import Place, Ref
from verify.engine.generation.case import Case
from verify.engine.generation.rebuilding import rebuilt, with_constants
from verify.oracles.enumeration import assignments

OWN_TABLE_UP_TO = 512  # assignments; a case that leaves its frame needs a table of its own


def varied(rng: Random, case: Case) -> Case:
    if assignments(case.instance, OWN_TABLE_UP_TO) <= OWN_TABLE_UP_TO:
        if rng.random() < 0.06:
            case = _with_an_empty_set(rng, case) or case
        if rng.random() < 0.22:
            case = _with_constants(rng, case) or case
    return (with_sizes(rng, case) if rng.random() < 0.2 else None) or case


def _with_an_empty_set(rng: Random, case: Case) -> Case | None:
    instance, variables = case.instance, list(case.instance.vars)
    sets = [place for parameter, place in instance.places if parameter.holds_sets]
    if not sets:
        return None
    if isinstance(place := rng.choice(sets), Ref):
        variables[place.row] = Var(name=variables[place.row].name)
        return rebuilt(case, variables, instance.layout)
    return with_constants(case, {place: Multiset()})


def _with_constants(rng: Random, case: Case) -> Case | None:
    """Put constants in the places of some variables that are fixed, or else in those of any one."""
    instance = case.instance
    constants: dict[Place, Place] = {
        Ref(row): least_value(var)
        for row, var in enumerate(instance.vars)
        if is_fixed(var) and rng.random() < 0.6
    }
    if not constants and instance.vars and case.planted is not None:
        row = rng.randrange(len(instance.vars))
        constants[Ref(row)] = case.planted.vars[row]
    return with_constants(case, constants)


def with_sizes(rng: Random, case: Case) -> Case | None:
    """Give some sets a size, mostly one that the planted value has. No domain becomes empty."""
    variables = list(case.instance.vars)
    for row, var in enumerate(variables):
        if isinstance(var, Var) and rng.random() < 0.6:
            size = rng.randint(len(var.lb), len(var.ub))
            if case.planted is not None and rng.random() < 0.7:
                size = len(case.planted.vars[row])
            card = Range(max(0, size - rng.choice((0, 0, 1, 2))), size + rng.choice((0, 0, 1, 2)))
            if not is_empty(sized := Var(var.lb, var.ub, card, var.name)):
                variables[row] = sized
    return rebuilt(case, variables, case.instance.layout)

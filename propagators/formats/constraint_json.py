"""A constraint as JSON, for a process of ours that has only the built-in ones.

A request of the line protocol has only the constraint's name. The worker that serves a Python subject gets
its description too.
"""

from collections.abc import Callable
from dataclasses import asdict
from math import inf
from typing import Any

from propagators.formats.general_json import parts_from_json, target_in
from propagators.formats.jsontext import Json
from propagators.formats.paper_json import paper_from_json
from propagators.model import Constraint, Instance, PaperConstraint
from propagators.model.arguments import layout_from
from propagators.model.catalogue import as_constraint, implied, is_catalogued, reified
from propagators.model.extras import Function
from propagators.model.parts import parts_in
from propagators.model.predicate import Predicate, Reified
from propagators.model.signature import Parameter


def constraint_to_json(constraint: Constraint, whereabouts: object = None) -> Json | str:
    """A built-in constraint is just its name. `whereabouts` says where a user's predicate can be found."""
    if is_catalogued(constraint):
        return constraint.name
    if isinstance(constraint, Reified):
        return {"base": constraint_to_json(constraint.base, whereabouts), "suffix": constraint.suffix}
    if (parts := parts_in(constraint)) is not None:
        return {"parts": asdict(parts)}
    # The stated values stay behind: the sender has checked them, and a range may be very long.
    signature = constraint.signature(constraint.kinds[0])
    parameters = [[p.name, p.type, p.is_variable, p.is_array, p.reads_indices] for p in signature]
    return {"name": constraint.name, "parameters": parameters, "function": whereabouts}


def constraint_from_json(description: Json | str, found_at: Callable[[Any], Function]) -> Constraint:
    """`found_at` gives the predicate for the whereabouts that `constraint_to_json` was given."""
    if isinstance(description, str):
        return as_constraint(description)
    if "base" in description:
        form = reified if description["suffix"] == "_reif" else implied
        return form(constraint_from_json(description["base"], found_at))
    if "parts" in description:
        return PaperConstraint(**description["parts"])
    parameters = tuple(Parameter(*each) for each in description["parameters"])
    return Predicate(description["name"], parameters, found_at(description["function"]))


def sent_instance(document: Json, constraint: Constraint) -> Instance:
    """The sender has checked the instance, and the limits on a file's size do not apply to it."""
    if isinstance(constraint, PaperConstraint):
        return paper_from_json(document, inf, constraint)
    target, (variables, args) = target_in(document, constraint), parts_from_json(document, inf)
    return Instance.unchecked(target, variables, layout_from(target, variables, args))

"""Constraints and instances on their way to a Python subject's process.

A request of the line protocol has only the constraint's name. Our own worker gets its description too, as it
need not be a built-in one.
"""

import json
from dataclasses import asdict
from functools import lru_cache
from math import inf
from typing import Any, NoReturn

from propagators.formats import Json
from propagators.formats.general_json import parts_from_json, target_in
from propagators.formats.paper_json import paper_from_json
from propagators.model import Constraint, InputError, Instance, PaperConstraint
from propagators.model.arguments import layout_from
from propagators.model.catalogue import as_constraint, is_catalogued
from propagators.model.predicate import Predicate, Reified, predicate_in
from propagators.model.signature import Parameter
from verify.runtime.predicates import NamedFunction, named_function


@lru_cache(maxsize=256)
def describe(constraint: Constraint) -> str:
    """JSON text, from which `described` makes the constraint again."""
    if is_catalogued(constraint):
        return json.dumps(constraint.name)
    if isinstance(constraint, PaperConstraint):
        return json.dumps({"parts": asdict(constraint)})
    predicate, named = predicate_in(constraint), named_function(constraint)
    assert predicate is not None
    description = {
        "name": predicate.name,
        # The stated values stay behind: the sender has checked them, and a range may be very long.
        "parameters": [
            [p.name, p.type, p.is_variable, p.is_array, p.reads_indices] for p in predicate.parameters
        ],
        "function": named and [named.where, named.name, named.folder],
        "suffix": constraint.suffix if isinstance(constraint, Reified) else None,
    }
    return json.dumps(description)


@lru_cache(maxsize=256)
def described(text: str) -> Constraint:
    """The predicate is loaded only if the subject calls it, as through `satisfies` or an oracle."""
    description = json.loads(text)
    if isinstance(description, str):
        return as_constraint(description)
    if "parts" in description:
        return PaperConstraint(**description["parts"])
    function = NamedFunction(*description["function"]) if description["function"] else _out_of_reach
    predicate = Predicate(
        description["name"], tuple(Parameter(*each) for each in description["parameters"]), function
    )
    return Reified(predicate, description["suffix"]) if description["suffix"] else predicate


def _out_of_reach(*_: Any) -> NoReturn:
    raise InputError("it is no function at the top of a module, so the subject's process cannot call it")


def instance_in(request: Json) -> Instance:
    """The sender has checked the instance, and the limits on a file's size do not apply to it."""
    constraint, document = described(request["constraint"]), request["instance"]
    if isinstance(constraint, PaperConstraint):
        return paper_from_json(document, inf, constraint)
    target, (variables, args) = target_in(document, constraint), parts_from_json(document, inf)
    return Instance.unchecked(target, variables, layout_from(target, variables, args))

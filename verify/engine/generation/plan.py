"""What the generator can do for a target: where its solutions come from, and how large they may be."""

from typing import NamedTuple

from propagators.model import Target
from propagators.model.predicate import predicate_in
from verify.engine.generation.hall_sets import has_hall_sets
from verify.engine.generation.limits import UNLIMITED, Limits, limits_of
from verify.engine.generation.rounds import PLANTED_ROUND, SEARCHED_ROUND, Turn
from verify.runtime.budget import Deadline


class Plan(NamedTuple):
    """The `rounds` come one after another, and then again."""

    target: Target
    rounds: tuple[tuple[Turn, ...], ...]
    limits: Limits
    deadline: Deadline
    has_hall_sets: bool = False


def plan_for(target: Target, deadline: Deadline) -> Plan:
    """A planter adds its round to the searched one, which alone varies the shape of the arguments."""
    planted = (PLANTED_ROUND,) if target.constraint.extras.planter else ()
    # The paper's constraints have one shape, and no user's code that could be slow.
    if (predicate := predicate_in(target.constraint)) is None:
        return Plan(target, planted, UNLIMITED, deadline, has_hall_sets(target))
    return Plan(target, (SEARCHED_ROUND, *planted), limits_of(predicate.on(target.kind), deadline), deadline)

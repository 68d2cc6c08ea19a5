"""The oracle that a constraint brings with `with_oracle`. It gives bounds, from which solutions follow."""

from collections.abc import Callable
from textwrap import shorten

from propagators.formats.result_json import is_well_formed
from propagators.model import Assignment, InputError, Instance, Result, satisfies
from propagators.model.cells import counts_at, open_cells, with_counts
from propagators.model.domains import least_value
from propagators.model.errors import excerpt
from propagators.model.predicate import PredicateError, users_code
from verify.runtime.budget import NEVER, Deadline, OutOfBudget

LONGEST_SHOWN = 600  # characters of an instance or a result, in an error that should fit a screen


def takes(instance: Instance) -> bool:
    return instance.constraint.extras.oracle is not None and not instance.has_repeats_or_sizes


def refuted(instance: Instance, how: str) -> PredicateError:
    shown, how = (shorten(str(text), LONGEST_SHOWN, placeholder=" …") for text in (instance, how))
    return PredicateError(f"the oracle of {instance.constraint} is wrong: on {shown}, it {how}")


def bounds(instance: Instance, deadline: Deadline = NEVER) -> Result:
    if (oracle := instance.constraint.extras.oracle) is None:
        raise InputError(f"{instance.constraint} brings no oracle of its own")
    if not takes(instance):
        raise InputError(f"the oracle of {instance.constraint} is given no repeated variable and no size")
    with deadline.enforced(), users_code(f"the oracle of {instance.constraint}"):
        result = oracle(instance)
    if not (isinstance(result, Result) and is_well_formed(result, instance)):
        raise refuted(instance, f"returned {excerpt(result)}, which is no Result of the instance's shape")
    if not result.decided:
        raise OutOfBudget
    if not result.within(instance.bounds):
        raise refuted(instance, "widened a bound")
    return result.without_sizes()


def solution(instance: Instance, deadline: Deadline = NEVER) -> Assignment | None:
    if bounds(instance, deadline).failed:
        return None
    found = descend(lambda narrower: bounds(narrower, deadline), instance, deadline)
    if found is None or not satisfies(instance, found):
        raise refuted(instance, "kept values that lead to no solution")
    return found


def descend(exact: Callable[[Instance], Result], instance: Instance, deadline: Deadline) -> Assignment | None:
    """Fix one count after another to its upper bound. If `exact` is so, that never comes to a dead end."""
    while (now := exact(instance)).status == "consistent":
        deadline.check()
        domains = list(now.domains)
        cells = ((row, v) for row, domain in enumerate(domains) for v in open_cells(domain))
        if (cell := next(cells, None)) is None:
            return instance.assignment(list(map(least_value, domains)))
        row, v = cell
        _, high = counts_at(domains[row], v)
        domains[row] = with_counts(domains[row], {v: (high, high)})
        instance = instance.with_domains(domains)
    return None

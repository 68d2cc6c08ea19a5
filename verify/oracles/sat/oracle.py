"""Exact bound consistency by SAT: the bounds are the backbone of the encoding."""

from collections.abc import Iterator

from propagators.model import FAILED, Assignment, Instance, Result
from propagators.model.catalogue import is_users_code
from verify.oracles.sat.encoders import encoder_of, encoding_of
from verify.oracles.sat.encoding import Encoding, Twins
from verify.oracles.sat.solver import solver_for
from verify.runtime.budget import NEVER, Deadline


def solution(instance: Instance, deadline: Deadline = NEVER) -> Assignment | None:
    simpler, restore = encoder_of(instance).presolved(instance)
    found = _solution_of(encoding_of(simpler, deadline), deadline)
    return None if found is None else restore(found)


def _solution_of(encoding: Encoding, deadline: Deadline) -> Assignment | None:
    with solver_for(encoding.cnf.clauses, deadline) as solver:
        model = solver.model()
    return None if model is None else encoding.decode(model)


def solution_outside(instance: Instance, result: Result, deadline: Deadline = NEVER) -> Assignment | None:
    """A solution that `result`, which is within the instance, has lost by its bounds or its sizes."""
    if result.failed:
        return solution(instance, deadline)
    found = (_solution_of(encoding, deadline) for encoding in _ways_outside(instance, result, deadline))
    return next(filter(None, found), None)


def _ways_outside(instance: Instance, result: Result, deadline: Deadline) -> Iterator[Encoding]:
    """An encoding of "a bound is broken", and one for each side on which a size can be broken."""
    encoding = encoding_of(instance, deadline)
    encoding.cnf.clauses.append(encoding.outside(result))
    yield encoding
    for row, size in result.sizes.items():
        least, most = len(instance.domains[row].lb), len(instance.domains[row].ub)
        for low, high in ((least, size.low - 1), (size.high + 1, most)):
            if low <= high:
                encoding = encoding_of(instance, deadline)
                counts = [number.above for (own, _), number in encoding.numbers.items() if own == row]
                encoding.cnf.sum_between(counts, low - least, high - least)
                yield encoding


def bounds(instance: Instance, deadline: Deadline = NEVER) -> Result:
    encoding, unreached = encoding_of(instance, deadline), None
    for model, left in _models(encoding, encoding.goals(encoding.interchangeable()), deadline):
        unreached = left
        if is_users_code(instance.constraint):
            encoding.decode(model)  # It raises if the predicate does not take the model for a solution.
    return FAILED if unreached is None else encoding.without({x for twins in unreached for x in twins})


def supports(encoding: Encoding, deadline: Deadline = NEVER) -> list[Assignment]:
    """Solutions that between them reach every bound of the bound-consistent result."""
    return [encoding.decode(model) for model, _ in _models(encoding, encoding.goals(), deadline)]


def _models(
    encoding: Encoding, goals: list[Twins], deadline: Deadline
) -> Iterator[tuple[set[int], list[Twins]]]:
    """Models, each with the goals that none has reached so far, until no other goal can be reached."""
    with solver_for(encoding.cnf.clauses, deadline) as solver:
        while (model := solver.model()) is not None:
            # The model stops at the last variable that a clause mentions. The rest may as well be false.
            model.update(range(-encoding.cnf.variables, -len(model)))
            goals = list(filter(model.isdisjoint, goals))
            yield model, goals
            if not goals:
                return
            wanted = [twins[0] for twins in goals]
            solver.add(wanted)
            solver.prefer(wanted)

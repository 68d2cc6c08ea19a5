"""Exact bound consistency by SAT: the bounds are the backbone of the encoding."""

from collections.abc import Iterator, Sequence

from propagators.model import FAILED, Assignment, Bounds, Instance, Range, Result
from propagators.model.hull import hull_of
from verify.oracles.sat.compiling import Compiled
from verify.oracles.sat.encoding import Encoding, encoding_of
from verify.oracles.sat.presolve import interchangeable, without_fillers
from verify.oracles.sat.solver import solver_for
from verify.runtime.budget import NEVER, Deadline

# Literals of which, by symmetry, either all or none are true in some model.
Twins = Sequence[int]


def solution(instance: Instance, deadline: Deadline = NEVER) -> Assignment | None:
    simpler, restore = without_fillers(instance)
    encoding = encoding_of(simpler, deadline)
    with solver_for(encoding.cnf.clauses, deadline) as solver:
        model = solver.model()
    return None if model is None else restore(encoding.decode(model))


def solution_outside(instance: Instance, result: Result, deadline: Deadline = NEVER) -> Assignment | None:
    """A solution that `result`, which is within the instance, has lost by its bounds or its sizes."""
    if result.failed:
        return solution(instance, deadline)
    for encoding in _ways_outside(instance, result, deadline):
        with solver_for(encoding.cnf.clauses, deadline) as solver:
            if (model := solver.model()) is not None:
                return encoding.decode(model)
    return None


def _ways_outside(instance: Instance, result: Result, deadline: Deadline) -> Iterator[Encoding | Compiled]:
    """An encoding of "a bound is broken", and one for each side on which a size can be broken."""
    encoding = encoding_of(instance, deadline)
    encoding.cnf.clauses.append(encoding.outside(result))
    yield encoding
    # A general instance's clause covers the sizes too.
    for row, size in result.sizes.items() if instance.args is None else ():
        bounds = instance.bounds.rows[row]
        least, most = len(bounds.lb), len(bounds.ub)
        for low, high in ((least, size.low - 1), (size.high + 1, most)):
            if low <= high:
                encoding = Encoding(instance, deadline)
                encoding.cnf.sum_between(list(encoding.extra[row].values()), low - least, high - least)
                yield encoding


def bounds(instance: Instance, deadline: Deadline = NEVER) -> Result:
    if instance.args is not None:
        return hull_of(instance, [each.values for each in supports(Compiled(instance, deadline), deadline)])
    encoding = Encoding(instance, deadline)
    goals = _goals(encoding, interchangeable(instance))
    unreached = None
    for _, left in _models(encoding, goals, deadline):
        unreached = left
    if unreached is None:
        return FAILED
    never = {literal for twins in unreached for literal in twins}
    least = encoding.decode({-literal for literal in never})
    most = encoding.decode({literal for twins in goals for literal in twins} - never)
    rows = list(map(Bounds, least.rows, most.rows))
    union = None if instance.union is None else rows.pop()
    k = None if least.k is None or most.k is None else Range(least.k, most.k)
    return Result("consistent", tuple(rows), union, k)


def supports(encoding: Encoding | Compiled, deadline: Deadline = NEVER) -> list[Assignment]:
    """Solutions that between them reach every bound of the bound-consistent result."""
    if isinstance(encoding, Compiled):
        goals: list[Twins] = [(literal,) for literal in encoding.goals()]
    else:
        goals = _goals(encoding, [[v] for v in encoding.instance.values])
    return [encoding.decode(model) for model, _ in _models(encoding, goals, deadline)]


def _goals(encoding: Encoding, classes: list[list[int]]) -> list[Twins]:
    """Both signs of each occurrence's literal and of k's."""
    class_of = {values[0]: values for values in classes}
    present: list[Twins] = [(literal,) for literal in encoding.k_extra]
    for extra in encoding.extra:
        for leader in extra:
            present += zip(*(extra[v] for v in class_of.get(leader, ())), strict=True)
    return present + [[-literal for literal in twins] for twins in present]


def _models(
    encoding: Encoding | Compiled, goals: list[Twins], deadline: Deadline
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

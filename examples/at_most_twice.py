"""A new constraint in one file, with all that it may bring, a right propagator and a wrong one. Try:

setverify bc audit --constraint examples/at_most_twice.py:at_most_twice \\
    --propagator examples/at_most_twice.py:cramped --expect bc
"""

from collections import Counter
from random import Random

from propagators import (
    FAILED,
    Bounds,
    Instance,
    Result,
    Scope,
    SetVar,
    symmetric,
    with_oracle,
    with_solutions,
)
from propagators.formulas import Condition, SetTerm, all_of, possible, total, with_formula


def formula(sets: list[SetTerm], doubled: SetTerm) -> Condition:
    holders = {v: total(s.has(v) for s in sets) for v in possible(doubled, *sets)}
    return all_of((count <= 2) & ((count == 2) == doubled.has(v)) for v, count in holders.items())


def solution(rng: Random, scope: Scope) -> tuple[list[set[int]], set[int]]:
    """Deal each value to no set, to one, or to two."""
    sets: list[set[int]] = [set() for _ in range(scope.variables)]
    for v in range(scope.values):
        for s in rng.sample(sets, rng.randint(0, min(2, len(sets)))):
            s.add(v)
    return sets, {v for v in range(scope.values) if sum(v in s for s in sets) == 2}


def exact(instance: Instance) -> Result:
    """The values do not bear on each other, so it is enough to ask how many sets may hold each."""
    sets, doubled = instance.arguments
    certain, likely = (Counter(v for s in sets for v in getattr(s, side)) for side in ("lb", "ub"))
    counts = {}
    for v in {*likely, *doubled.ub}:
        allowed = [2] if v in doubled.lb else [0, 1, 2] if v in doubled.ub else [0, 1]
        counts[v] = [n for n in allowed if certain[v] <= n <= likely[v]]
        if not counts[v]:
            return FAILED
    return instance.pruned(
        sets=[
            Bounds(
                s.lb | {v for v in s.ub if counts[v][0] == likely[v]},
                s.lb | {v for v in s.ub if counts[v][-1] > certain[v]},
            )
            for s in sets
        ],
        doubled=Bounds([v for v in counts if counts[v] == [2]], [v for v in counts if 2 in counts[v]]),
    )


@symmetric
@with_oracle(exact)
@with_solutions(solution)
@with_formula(formula)
def at_most_twice(sets: list[SetVar], doubled: SetVar) -> bool:
    """No value is in more than two of the sets, and `doubled` has those that are in two."""
    counts = Counter(v for s in sets for v in s)
    return max(counts.values(), default=0) <= 2 and doubled == {v for v in counts if counts[v] == 2}


def careful(instance: Instance, most_open: float = float("inf")) -> Result:
    """The usual rules, until none of them prunes."""
    while True:
        sets, doubled = instance.arguments
        if sum(len(s.ub) - len(s.lb) for s in sets) > most_open:
            return instance.bounds
        certain, likely = Counter(v for s in sets for v in s.lb), Counter(v for s in sets for v in s.ub)
        if max(certain.values(), default=0) > 2:
            return FAILED
        full = {v for v in certain if certain[v] == (2 if v in doubled.ub else 1)}
        needed = {v for v in doubled.lb if likely[v] == 2}
        result = instance.pruned(
            sets=[Bounds(s.lb | (s.ub & needed), s.lb | (s.ub - full)) for s in sets],
            doubled=Bounds([v for v in certain if certain[v] == 2], [v for v in likely if likely[v] >= 2]),
        )
        if result.failed or result == instance.bounds:
            return result
        instance = instance.narrowed(result)


def cramped(instance: Instance) -> Result:
    """Wrong: it prunes nothing if over 100 memberships are open. No table of solutions could show that."""
    return careful(instance, most_open=100)

"""From solutions to a result."""

from collections.abc import Iterable, Sequence

from propagators.model.domains import Domain, Value, hull
from propagators.model.instance import Instance
from propagators.model.result import FAILED, Result


def hull_of(instance: Instance, found: Iterable[Sequence[Value]]) -> Result:
    """The tightest domains around some solutions, each given as one value for each row."""
    seen: list[set[Value]] = [set() for _ in instance.domains]
    any_found = False
    for values in found:
        any_found = True
        for row, value in enumerate(values):
            seen[row].add(value)
            if len(seen[row]) > 1000 and not isinstance(value, int):  # Two bounds stand for all between.
                seen[row] = set(_ends(instance.domains[row], seen[row]))
    if not any_found:
        return FAILED
    return instance.bounds.with_domains(
        [hull(domain, list(values)) for domain, values in zip(instance.domains, seen, strict=True)]
    )


def _ends(like: Domain, values: set[Value]) -> tuple[Value, Value]:
    around: Value = hull(like, list(values))
    return around.lb, around.ub

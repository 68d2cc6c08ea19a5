"""From solutions to a result."""

from collections.abc import Iterable, Sequence

from propagators.model.domains import Value, hull
from propagators.model.instance import Instance
from propagators.model.result import FAILED, Result

MOST_KEPT = 1000  # sets in one row, after which their two bounds stand for them, to save memory


def hull_of(instance: Instance, found: Iterable[Sequence[Value]]) -> Result:
    """The tightest domains around some solutions, each given as one value for each row."""
    seen: list[set[Value]] = [set() for _ in instance.domains]
    any_found = False
    for values in found:
        any_found = True
        for row, value in enumerate(values):
            seen[row].add(value)
            if len(seen[row]) > MOST_KEPT and not isinstance(value, int):
                around: Value = hull(instance.domains[row], list(seen[row]))
                seen[row] = {around.lb, around.ub}
    if not any_found:
        return FAILED
    return instance.bounds.with_domains(list(map(hull, instance.domains, map(list, seen))))

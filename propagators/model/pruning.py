"""From new domains for a constraint's arguments to a result, which has one domain for each variable."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from propagators.model.bounds import Bounds, Var
from propagators.model.domains import Domain, SetDomain, admits, is_empty, meet
from propagators.model.errors import InputError, expected, located, unknown
from propagators.model.int_domain import IntDomain
from propagators.model.integers import Range, as_range
from propagators.model.layout import Place, Ref, places_of
from propagators.model.result import FAILED, Result
from propagators.model.signature import Parameter

if TYPE_CHECKING:
    from propagators.model.instance import Instance


def result_of(instance: Instance, news: Iterable[tuple[Place, Domain]]) -> Result:
    """Each variable keeps what all the domains at its places allow. The variables' sizes are not read."""
    rows = list(instance.bounds.domains)
    for place, domain in news:
        if isinstance(place, Ref):
            rows[place.row] = meet(rows[place.row], domain)
        elif not admits(domain, place):
            return FAILED
    return FAILED if any(map(is_empty, rows)) else instance.bounds.with_domains(rows)


def pruned(instance: Instance, by_name: Mapping[str, Any]) -> Result:
    """See `Instance.pruned`."""
    arguments = {
        parameter.name: (parameter, places_of(argument))
        for parameter, argument in zip(instance.target.signature, instance.layout, strict=True)
        if parameter.is_variable
    }
    news: list[tuple[Place, Domain]] = []
    for name, given in by_name.items():
        if name not in arguments:
            raise unknown("variable parameter", name, arguments)
        parameter, places = arguments[name]
        with located(name):
            if parameter.is_array and not isinstance(given, Iterable):
                raise expected("a list with a domain for each item", given)
            items = list(given) if parameter.is_array else [given]
            if len(items) != len(places):
                raise InputError(f"{len(items)} domains are given, and the array has {len(places)} items")
            is_range = instance.args is None and not parameter.holds_sets
            news += zip(places, [_domain(parameter, item, is_range) for item in items], strict=True)
    result = result_of(instance, news)
    if result.failed or any(map(is_empty, instance.with_domains(result.domains).domains)):
        return FAILED
    return result


def _domain(parameter: Parameter, given: Any, is_range: bool) -> Domain:
    if parameter.holds_sets:
        if not isinstance(given, SetDomain):
            raise expected("Bounds", given)
        return Bounds(given.lb, given.ub) if isinstance(given, Var) else given.without_size()
    if is_range:
        return given if isinstance(given, Range) else as_range(given, "its range")
    return given if isinstance(given, IntDomain) else IntDomain(given)

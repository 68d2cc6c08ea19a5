"""Bounds for the variables of a part that were declared with wide domains, or with none."""

from collections.abc import Callable
from contextlib import suppress
from math import inf

from propagators.model.intervals import Intervals
from propagators.model.layout import Place, Ref, all_places
from propagators.model.multiset import Multiset
from propagators.model.terms import FALSE, TooWide, WideUnknown
from propagators.model.whole import Variable
from verify.oracles.models.evaluation import Evaluation
from verify.oracles.models.grounding import MOST_VALUES, Terms
from verify.oracles.models.network import Call
from verify.oracles.models.parts import Part, within
from verify.runtime.budget import Deadline

# A domain with no more values costs SAT less than narrowing it would.
_NARROW = 2_000
# The constraints whose last argument holds only what their other sets may hold.
_WITHIN_THE_OTHERS = (
    *("set_eq", "set_superset", "set_union", "set_intersect", "set_diff", "set_symdiff", "array_set_union"),
    *("array_set_intersect", "array_set_partition", "array_set_element", "array_var_set_element"),
)


def bounded(known: Evaluation, part: Part, deadline: Deadline) -> Part:
    """A part with the same solutions. A constraint in which just one variable is wide may narrow that."""
    wide = {row for row, variable in part.variables.items() if _is_wide(variable)}
    network, variables = known.network, dict(part.variables)
    due = list({number for row in wide for number in network.users[row]})
    while due:
        deadline.check()
        call = network.calls[due.pop()]
        if len(own := wide.intersection(call.rows)) != 1:
            continue
        [row] = own
        if variables[row].type == "set":
            variables[row] = _bounded_set(call, row, variables, known)
        else:
            others = [each for each in call.rows if each != row]
            variables[row] = _bounded_integer(
                call, row, variables[row], Terms(known, variables, others, deadline)
            )
        if not _is_wide(variables[row]):
            wide.remove(row)
            due += network.users[row]
    return part._replace(variables=variables)


def _is_wide(variable: Variable) -> bool:
    if variable.values is None:
        return variable.type != "bool"
    return variable.values.size > (MOST_VALUES if variable.type == "set" else _NARROW)


def _bounded_set(call: Call, row: int, variables: dict[int, Variable], known: Evaluation) -> Variable:
    def intervals(place: Place) -> list[tuple[int, int]]:
        if not isinstance(place, Ref):
            return [(v, v) for v in place] if isinstance(place, Multiset) else []
        if isinstance(value := known.values[place.row], frozenset):
            return [(v, v) for v in value]
        other = variables.get(place.row)
        return list(other.values.ends) if other and other.type == "set" and other.values else []

    assert call.posted.target is not None
    name, places, variable = (
        call.posted.target.constraint.name,
        all_places(call.posted.layout),
        variables[row],
    )
    is_first = name in ("set_eq", "set_subset") and places[0] == Ref(row)
    if row in call.repeated or not (is_first or (name in _WITHIN_THE_OTHERS and places[-1] == Ref(row))):
        return variable
    members = Intervals.of(ends for place in places if place != Ref(row) for ends in intervals(place))
    return variable._replace(values=members if variable.values is None else variable.values & members)


def _bounded_integer(call: Call, row: int, variable: Variable, terms: Terms) -> Variable:
    """A formula folds to false on values that its terms' bounds rule out, so bisection finds the ends."""
    target = call.posted.target
    assert target is not None

    def rules_out(low: float, high: float) -> bool:
        terms.rows[row] = WideUnknown(row, [(low, high)])
        with suppress(TooWide):
            return target.constraint.has_formula and terms.stated(target, call.posted.layout) is FALSE
        return False

    low, high = -_greatest(lambda v: rules_out(-inf, -v)), _greatest(lambda v: rules_out(v, inf))
    narrowed = within(variable, low, high)
    return narrowed if narrowed.values and narrowed.values.ends else variable


def _greatest(rules_out_from: Callable[[int], bool]) -> float:
    """A number above which all are ruled out. One that is too far off to be of use is not looked for."""
    low, high = -MOST_VALUES, MOST_VALUES
    if not rules_out_from(high):
        return inf
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if rules_out_from(middle) else (middle, high)
    return high - 1

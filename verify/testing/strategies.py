"""The Hypothesis strategy for instances."""

from dataclasses import replace
from typing import Any

from hypothesis import reject
from hypothesis import strategies as st

from propagators.model import CONSTRAINTS, Array, Instance, IntDomain, Multiset, Range, Target, Var
from propagators.model.catalogue import ConstraintLike, kind_of
from propagators.model.domains import SetDomain, Value, fixed_to, member_count
from propagators.model.layout import Place, Ref, all_places
from propagators.model.scope import Scope
from propagators.model.signature import Parameter
from verify.engine.generation.case import Case
from verify.engine.generation.cases import generate
from verify.engine.generation.rebuilding import with_constants
from verify.engine.generation.room import admitting
from verify.engine.generation.rounds import ROUND
from verify.runtime.predicates import constraint_from

MOST_ASSIGNMENTS = 4096  # Past this, the remaining variables are fixed, so that enumeration stays quick.
ATTEMPTS = 20  # to meet a precondition, before Hypothesis is told to discard the example
AUDITED = 500 * ROUND  # cases to choose from, which is far more than a test draws


def instances(
    constraint: ConstraintLike | None = None,
    kind: str | None = None,
    *,
    max_vars: int = 4,
    max_values: int = 5,
    max_count: int = 3,
    values: st.SearchStrategy[int] | None = None,
) -> st.SearchStrategy[Instance]:
    """Instances of one constraint and kind. None stands for any of the paper's, and for any kind.

    `max_vars` limits the length of an array, and `max_count` the copies of a value in a multiset. `values`
    draws the values themselves.
    """
    constraints = list(CONSTRAINTS.values()) if constraint is None else [constraint_from(constraint)]
    kinds = constraints[0].kinds if kind is None else [kind_of(constraints[0], kind)]
    targets = st.builds(Target, st.sampled_from(constraints), st.sampled_from(kinds))
    return _instances(targets, Scope(max_vars, max_values, max_count), values)


@st.composite
def _instances(
    draw: st.DrawFn, targets: st.SearchStrategy[Target], scope: Scope, values: st.SearchStrategy[int] | None
) -> Instance:
    """Instances drawn place by place, which Hypothesis shrinks well, mixed with an audit's tight cases."""
    target = draw(targets)
    if values is None and draw(st.booleans()):
        audited = generate(0, target, draw(st.integers(0, AUDITED))).case.instance
        if all(has <= limit for has, limit in zip(_scope_of(audited), scope, strict=True)):
            return audited
    element = st.integers(-scope.values, 2 * scope.values) if values is None else values
    attempts = (_Drawing(draw, target, scope, element).instance() for _ in range(ATTEMPTS))
    return next(filter(None, attempts), None) or reject()


def _scope_of(instance: Instance) -> Scope:
    sets = [x.ub for x in instance.domains if isinstance(x, SetDomain)]
    whole = Multiset().union(*sets, *(x for x in all_places(instance.layout) if isinstance(x, Multiset)))
    length = max((len(each) for each in instance.layout if isinstance(each, Array)), default=0)
    return Scope(length, len(whole.support), max(whole.counts().values(), default=0))


class _Drawing:
    """Each row has a domain, and a value `inside` it, which suggests its size and the derived rows."""

    def __init__(
        self, draw: st.DrawFn, target: Target, scope: Scope, element: st.SearchStrategy[int]
    ) -> None:
        self.draw, self.target, self.scope = draw, target, scope
        # Hypothesis favours the least choice, so each size first draws a floor, or most would be empty.
        least = min(draw(st.integers(0, 3)), scope.values)
        self.universe = draw(st.lists(element, min_size=least, max_size=scope.values, unique=True))
        self.length = draw(st.integers(min(draw(st.integers(0, 2)), scope.variables), scope.variables))
        self.domains: list[Any] = []
        self.inside: list[Value] = []
        # An audit gives wide domains to a constraint that brings both, so its propagator can take them.
        self.is_unlimited = target.constraint.has_formula and target.constraint.extras.planter is not None
        self.assignments = 1

    def seldom(self) -> bool:
        return self.draw(st.integers(0, 5)) == 5

    def instance(self) -> Instance | None:
        """None if it breaks the precondition."""
        constraint, layout = self.target.constraint, tuple(map(self.argument, self.target.signature))
        for row in constraint.derived_rows(layout):
            if self.draw(st.booleans()):
                self.domains[row] = admitting(self.domains[row], constraint.completed(self.inside)[row])
        if (plain := Instance.fitted(self.target, self.domains, layout)) is None:
            return None
        domains = list(plain.domains)
        for row in plain.sizes:
            if domains[row].card or self.seldom():
                # A size may miss by one where it is the constraint's, but it may not empty a domain.
                miss = self.draw(st.sampled_from((0, 0, 0, -1, 1))) if domains[row].card else 0
                low = max(0, len(self.inside[row]) + miss)
                card = Range(low, low + self.draw(st.sampled_from((0, 0, 0, 1, 2))))
                domains[row] = replace(domains[row], card=card)
        case = Case(plain.with_rows(domains))
        return (with_constants(case, self.substitutes(plain)) or case).instance

    def substitutes(self, instance: Instance) -> dict[Place, Place]:
        """A constant or an earlier variable for some of the variables."""
        variables = [(p, x) for p, x in instance.places if isinstance(x, Ref)]
        chosen: dict[Place, Place] = {}
        for parameter, place in variables:
            earlier = [x for p, x in variables[: place.row] if p.type == parameter.type and x not in chosen]
            if self.seldom():
                chosen[place] = self.inside[place.row]
            elif earlier and self.seldom():
                chosen[place] = self.draw(st.sampled_from(earlier))
        return chosen

    def argument(self, parameter: Parameter) -> Any:
        if not parameter.is_array:
            return self.place(parameter)
        length = self.draw(st.integers(0, self.scope.variables)) if self.seldom() else self.length
        first = self.draw(st.sampled_from((1, 0, 1, 2, -1))) if parameter.reads_indices else 1
        return Array([self.place(parameter) for _ in range(length)], first)

    def place(self, parameter: Parameter) -> Any:
        domain, value = self.domain(parameter)
        if not parameter.is_variable:
            return value
        count = self.assignments * member_count(domain, MOST_ASSIGNMENTS)
        if count > MOST_ASSIGNMENTS and not self.is_unlimited:
            domain, count = fixed_to(value), self.assignments
        self.assignments = count
        self.domains.append(domain)
        self.inside.append(value)
        return Ref(len(self.domains) - 1)

    def domain(self, parameter: Parameter) -> tuple[Var | IntDomain, Value]:
        usual = self.universe if parameter.holds_sets else [*range(self.length + 3), *self.universe]
        pool = list(filter(parameter.allows, dict.fromkeys(usual)))
        pool = pool or list((parameter.values or ())[: max(self.scope.values, 1)])
        if not parameter.holds_sets:
            numbers = self.draw(st.lists(st.sampled_from(pool), min_size=1, max_size=4))
            return IntDomain(numbers), numbers[0]
        # Three counts for each value: lb's, one in between, and ub's. Open cells are the most telling.
        copies = self.scope.copies if parameter.type == "multiset" else 1
        counts = st.sampled_from(
            [(0, 0, 0), *[(0, 0, copies), (0, 1, copies)] * copies]
            + [(a, b, c) for c in range(1, copies + 1) for b in range(c + 1) for a in range(b + 1)]
        )
        cells = {v: self.draw(counts) for v in pool}
        lb, inside, ub = (Multiset.from_counts({v: cell[i] for v, cell in cells.items()}) for i in range(3))
        return Var(lb, ub), inside

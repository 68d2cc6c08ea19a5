"""The Hypothesis strategy for a constraint that takes `args`."""

from typing import Any

from hypothesis import reject
from hypothesis import strategies as st

from propagators.model import Array, InputError, Instance, IntDomain, Multiset, Target, Var
from propagators.model.domains import least_value, member_count
from propagators.model.predicate import PredicateError
from propagators.model.scope import Scope
from propagators.model.signature import Parameter, fresh_names
from verify.engine.findings.cuts import set_values
from verify.engine.generation.cases import generate
from verify.engine.generation.rounds import ROUND

MOST_ASSIGNMENTS = 4096  # Past this, the remaining variables are fixed, so that enumeration stays quick.


def general_instances(
    target: Target, scope: Scope, values: st.SearchStrategy[int] | None
) -> st.SearchStrategy[Instance]:
    """Instances drawn place by place, which Hypothesis shrinks well, mixed with an audit's tight cases."""
    if values is not None:
        return _drawn(target, scope, values)
    drawn = _drawn(target, scope, st.integers(-scope.values, 2 * scope.values))
    return drawn | st.integers(0, 500 * ROUND).flatmap(lambda number: _audited(target, scope, number, drawn))


def _audited(
    target: Target, scope: Scope, number: int, otherwise: st.SearchStrategy[Instance]
) -> st.SearchStrategy[Instance]:
    instance = generate(0, target, number).case.instance
    lengths = [len(argument) for argument in instance.layout if isinstance(argument, Array)]
    copies = [count for var in instance.vars if isinstance(var, Var) for count in var.ub.counts().values()]
    has = (max(lengths, default=0), len(set_values(instance)), max(copies, default=0))
    return st.just(instance) if all(x <= limit for x, limit in zip(has, scope, strict=True)) else otherwise


@st.composite
def _drawn(draw: st.DrawFn, target: Target, scope: Scope, element: st.SearchStrategy[int]) -> Instance:
    for _ in range(20):
        drawing = _Drawing(draw, scope, element)
        args = [drawing.argument(parameter) for parameter in target.signature]
        try:
            return Instance(target.constraint, [var for _, var in drawing.variables], args=args)
        except PredicateError:
            raise
        except InputError:
            continue  # It breaks the precondition.
    return reject()


class _Drawing:
    def __init__(self, draw: st.DrawFn, scope: Scope, element: st.SearchStrategy[int]) -> None:
        self.draw, self.scope = draw, scope
        self.universe = draw(st.lists(element, max_size=scope.values, unique=True))
        self.length = draw(st.integers(0, scope.variables))
        self.variables: list[tuple[Parameter, Any]] = []
        self.assignments = 1

    def seldom(self) -> bool:
        return self.draw(st.integers(0, 5)) == 5

    def argument(self, parameter: Parameter) -> Any:
        if not parameter.is_array:
            return self.place(parameter)
        length = self.draw(st.integers(0, self.scope.variables)) if self.seldom() else self.length
        first = self.draw(st.sampled_from((1, 0, 1, 2, -1))) if parameter.reads_indices else 1
        return Array([self.place(parameter) for _ in range(length)], first)

    def place(self, parameter: Parameter) -> Any:
        if not parameter.is_variable or self.seldom():
            return least_value(self.domain(parameter, None, fixed=True))
        alike = [var for p, var in self.variables if (p.type, p.values) == (parameter.type, parameter.values)]
        if alike and self.seldom():
            return self.draw(st.sampled_from(alike)).name
        taken = {var.name for _, var in self.variables}
        name = next(name for name in fresh_names(parameter.type) if name not in taken)
        var = self.domain(parameter, name, fixed=False)
        if self.assignments * member_count(var, MOST_ASSIGNMENTS) > MOST_ASSIGNMENTS:
            var = self.domain(parameter, name, fixed=True)
        self.assignments *= member_count(var, MOST_ASSIGNMENTS)
        self.variables.append((parameter, var))
        return name

    def pool(self, parameter: Parameter) -> list[int]:
        usual = self.universe if parameter.holds_sets else [*range(self.length + 3), *self.universe]
        allowed = list(filter(parameter.allows, dict.fromkeys(usual)))
        return allowed or list((parameter.values or ())[: max(self.scope.values, 1)])

    def domain(self, parameter: Parameter, name: str | None, fixed: bool) -> Var | IntDomain:
        draw, pool = self.draw, self.pool(parameter)
        if not parameter.holds_sets:
            return IntDomain(
                draw(st.sets(st.sampled_from(pool), min_size=1, max_size=1 if fixed else 4)), name
            )
        copies = self.scope.copies if parameter.type == "multiset" else 1
        pairs = [
            (low, high) for high in range(copies + 1) for low in range(high + 1) if low == high or not fixed
        ]
        cells = {v: draw(st.sampled_from(pairs)) for v in pool}
        lb, ub = (Multiset.from_counts({v: cell[side] for v, cell in cells.items()}) for side in (0, 1))
        if fixed or not self.seldom():
            return Var(lb, ub, name=name)
        low = draw(st.integers(len(lb), len(ub)))
        return Var(lb, ub, (low, low + draw(st.integers(0, 2))), name)

"""A reduction applied to a formula: the instance, its witness maps, and what its parts stand for."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from propagators.model import CONSTRAINTS, Assignment, Bounds, Instance, Multiset, PaperConstraint, Var
from propagators.model.catalogue import is_catalogued
from propagators.model.errors import InputError, expected
from propagators.model.integers import as_integer
from propagators.model.multiset import union_of
from reductions.catalogue import Reduction, reduction_named
from reductions.construction import Construction, with_k
from reductions.formula import Formula, Model, as_model
from reductions.normal import normalise

MAX_SIZE = 50_000_000  # of the stated polynomial, which is checked before anything is built


@dataclass(frozen=True)
class Built:
    """`instance` has a solution exactly when `formula` has a model. Its size is at most `size_limit`."""

    formula: Formula
    instance: Instance
    size_limit: int
    _construction: Construction = field(repr=False, compare=False)

    @property
    def size(self) -> int:
        return len(self.instance.vars) + sum(len(row.lb) + len(row.ub) for row in self.instance.bounds.rows)

    def solution(self, model: Iterable[int]) -> Assignment:
        """The solution that a model, given as its true variables, maps to."""
        model = as_model(model)
        if not self.formula.holds(model):
            raise InputError("that is not a model of the formula")
        extended, instance = self._construction.cnf.extend(model), self.instance
        xs = tuple(Multiset([*row.lb, *row.choose(extended)]) for row in self._construction.rows)
        return Assignment(xs, None if instance.union is None else union_of(xs), instance.k and instance.k.low)

    def model(self, solution: Assignment | Iterable[Iterable[int]]) -> Model:
        """The model that a solution maps back to."""
        xs = (solution if isinstance(solution, Assignment) else Assignment(solution)).vars
        variables, c = self.instance.vars, self._construction
        if len(xs) != len(variables):
            raise InputError(f"vars: the solution has {len(xs)}, and the instance has {len(variables)}")
        # The relation between pairs is taken on trust: checking it would cost the square of the size.
        for i, (value, var) in enumerate(zip(xs, variables, strict=True)):
            if value not in var:
                raise InputError(f"vars[{i}]: that is not a solution, as {var.name} cannot take this value")
        return c.cnf.restrict({x for x in c.cnf.variables if c.is_true(x, xs)})

    def explain_variables(self) -> dict[str, str]:
        """What each variable, by name, stands for."""
        return {row.name: row.meaning for row in self._construction.rows}

    def explain_values(self) -> dict[int, str]:
        """What each value stands for."""
        return dict(enumerate(self._construction.meanings, 1))


def build(name: str | PaperConstraint, formula: Formula | Iterable[Iterable[int]], k: int = 1) -> Built:
    """The instance of constraint `name` for any CNF. Where the constraint has a k, it may be any k ≥ 1."""
    if not isinstance(name, str | PaperConstraint):
        raise expected("a reduction's name", name)
    reduction = reduction_named(str(name))
    if isinstance(name, PaperConstraint) and not is_catalogued(name):
        raise InputError(f"the reduction builds the catalogue's {name}, and this constraint has other parts")
    return apply(reduction, formula if isinstance(formula, Formula) else Formula(formula), as_integer(k, "k"))


def apply(reduction: Reduction, formula: Formula, k: int = 1) -> Built:
    constraint = CONSTRAINTS[reduction.name]
    if k < 1 or (k > 1 and not constraint.has_k):
        raise InputError(f"k must be at least 1, not {k}" if k < 1 else f"{constraint} has no k to set")
    cnf = normalise(formula, least_variables=3 if reduction.as_printed else 4)
    if (limit := reduction.size_limit(cnf, k)) > MAX_SIZE:
        raise InputError(
            f"too large for {constraint}: with n = {cnf.n:,}, m = {len(cnf.clauses):,} and k = {k:,}, "
            f"{reduction.polynomial} is past the limit of {MAX_SIZE:,}"
        )
    c = with_k(reduction.construct(cnf), k)
    variables = [Var(row.lb, row.lb + row.optional, row.card, row.name) for row in c.rows]
    union = None if c.union is None else Bounds(c.union, c.union)
    if constraint.cover and union is None:
        union = Bounds(ub=union_of(var.ub for var in variables))
    instance = Instance(constraint, variables, kind=c.kind, union=union, k=k if constraint.has_k else None)
    return Built(formula, instance, limit, c)

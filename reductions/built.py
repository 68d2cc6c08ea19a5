"""A reduction applied to a formula: the instance, its witness maps, and what its parts stand for."""

from dataclasses import dataclass, field

from propagators.model import CONSTRAINTS, Assignment, Bounds, InputError, Instance, Multiset, Var
from propagators.model.multiset import union_of
from reductions.catalogue import Reduction, reduction_named
from reductions.construction import Construction
from reductions.derived import with_k
from reductions.formula import Formula, Model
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

    def solution(self, model: Model) -> Assignment:
        """The solution that a model, given as its true variables, maps to."""
        if not self.formula.holds(model):
            raise InputError("that is not a model of the formula")
        extended, instance = self._construction.cnf.extend(model), self.instance
        xs = tuple(Multiset([*row.lb, *row.choose(extended)]) for row in self._construction.rows)
        return Assignment(xs, None if instance.union is None else union_of(xs), instance.k and instance.k.low)

    def model(self, solution: Assignment) -> Model:
        """The model that a solution maps back to."""
        c = self._construction
        return c.cnf.restrict({x for x in c.cnf.variables if c.is_true(x, solution.vars)})

    def explain_variables(self) -> dict[str, str]:
        """What each variable, by name, stands for."""
        return {row.name: row.meaning for row in self._construction.rows}

    def explain_values(self) -> dict[int, str]:
        """What each value stands for."""
        return dict(enumerate(self._construction.meanings, 1))


def build(name: str, formula: Formula, k: int = 1) -> Built:
    """The instance of constraint `name` for any CNF. Where the constraint has a k, it may be any k ≥ 1."""
    return apply(reduction_named(name), formula, k)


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
    union = None
    if constraint.cover:
        union = (
            Bounds(ub=union_of(var.ub for var in variables)) if c.union is None else Bounds(c.union, c.union)
        )
    instance = Instance(constraint, variables, kind=c.kind, union=union, k=k if constraint.has_k else None)
    return Built(formula, instance, limit, c)

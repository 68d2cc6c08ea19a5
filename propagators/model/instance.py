"""An instance: one constraint on variables with given domains."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from propagators.model.arguments import layout_from
from propagators.model.bounds import Bounds, Var, bounds_fault
from propagators.model.catalogue import ConstraintLike, as_constraint, kind_of
from propagators.model.constraint import AnyConstraint, Target
from propagators.model.domains import Domain, Value, fixed_to, is_fixed, mentioned_values, renewed
from propagators.model.errors import InputError, excerpt, expected
from propagators.model.int_domain import IntDomain
from propagators.model.integers import Range, RangeLike, as_range
from propagators.model.layout import Array, Layout, Place, Ref, all_places, map_places, places_of, spelled
from propagators.model.parts import Constraint
from propagators.model.pruning import pruned
from propagators.model.result import Assignment, Result, in_order
from propagators.model.signature import Kind, Parameter, Type


@dataclass(frozen=True, slots=True, init=False)
class Instance:
    """A constraint and its variables. It is checked when built.

    The engine sees any instance as `domains`, with one *row* for each variable, and a `layout` that puts
    rows and constants into the constraint's arguments. The fields spell those as an instance file does.
    The paper's constraints have a fixed layout, with `union` and `k` as the last rows; others have `args`.
    """

    constraint: AnyConstraint
    vars: tuple[Any, ...]  # a `Var` for a set or a multiset, and an `IntDomain` for an integer or a Boolean
    kind: Kind
    union: Bounds | None
    k: Range | None
    args: Layout | None

    def __init__(
        self,
        constraint: ConstraintLike,
        vars: Iterable[Var | IntDomain],
        *,
        kind: str | None = None,
        union: Bounds | None = None,
        k: RangeLike | None = None,
        args: Sequence[Any] | None = None,
    ) -> None:
        k = None if k is None else as_range(k, "k")
        constraint, variables = as_constraint(constraint), in_order(vars, "a Var")
        target = Target(constraint, kind_of(constraint, kind))
        is_general = not isinstance(constraint, Constraint)
        _check_given(constraint, "args", args, is_general)
        layout = None if args is None else layout_from(target, variables, args)
        self._set(constraint, variables, target.kind, union, k, layout)
        if is_general:
            _check_general(self)
        else:
            _check_paper(self)

    def _set(self, *fields: object) -> Instance:
        assign, (constraint, variables, kind, union, k, args) = object.__setattr__, fields
        assign(self, "constraint", constraint)
        assign(self, "vars", variables)
        assign(self, "kind", kind)
        assign(self, "union", union)
        assign(self, "k", k)
        assign(self, "args", args)
        return self

    @classmethod
    def unchecked(cls, target: Target, domains: Sequence[Any], layout: Layout | None = None) -> Instance:
        """An instance from domains and a layout that are known to suit the constraint."""
        constraint, kind = target
        if isinstance(constraint, Constraint):
            variables, union, k = constraint.split(domains)
            return object.__new__(cls)._set(constraint, variables, kind, union, k, None)
        return object.__new__(cls)._set(constraint, tuple(domains), kind, None, None, layout)

    @classmethod
    def each_unchecked(
        cls, target: Target, variables: Iterable[tuple[Var, ...]], unions: Iterable[Any], k: Range | None
    ) -> list[Instance]:
        """Many instances of one of the paper's constraints: one for each choice of variables and union."""
        constraint, kind = target
        pairs = zip(variables, unions, strict=False)
        return [object.__new__(cls)._set(constraint, each, kind, union, k, None) for each, union in pairs]

    # The engine's view.

    @property
    def target(self) -> Target:
        return Target(self.constraint, self.kind)

    @property
    def domains(self) -> tuple[Domain, ...]:
        rows = self.vars if self.union is None else (*self.vars, self.union)
        return rows if self.k is None else (*rows, self.k)

    @property
    def layout(self) -> Layout:
        return _array_then_rest(len(self.vars), len(self.domains)) if self.args is None else self.args

    @property
    def places(self) -> list[tuple[Parameter, Place]]:
        """Each variable and constant in the arguments, in order, after the parameter that it stands for."""
        pairs = zip(self.target.signature, self.layout, strict=True)
        return [(parameter, place) for parameter, argument in pairs for place in places_of(argument)]

    @property
    def types(self) -> list[Type]:
        """The type of each row."""
        by_row = {place.row: parameter.type for parameter, place in self.places if isinstance(place, Ref)}
        return [by_row[row] for row in range(len(by_row))]

    @property
    def has_repeats(self) -> bool:
        """Whether a variable is given twice."""
        return self.args is not None and sum(type(x) is Ref for x in all_places(self.args)) > len(self.vars)

    def with_domains(self, domains: Iterable[Domain]) -> Instance:
        """This instance with narrower domains. It is `narrowed` without the checks."""
        take_size = not self.constraint.constrains_sizes
        rows = [renewed(old, new, take_size) for old, new in zip(self.domains, domains, strict=True)]
        return Instance.unchecked(self.target, rows, self.args)

    def assignment(self, values: Sequence[Value]) -> Assignment:
        """The assignment that gives each row its value."""
        if isinstance(self.constraint, Constraint):
            return Assignment(*self.constraint.split(values))
        return Assignment(values)

    @property
    def parts(self) -> Constraint:
        """The constraint, for code that works only on the paper's four parts."""
        if not isinstance(self.constraint, Constraint):
            raise InputError(f"{self.constraint} is not made of the paper's parts")
        return self.constraint

    # The user's view.

    @property
    def bounds(self) -> Result:
        """The domains as given: the answer of a propagator that prunes nothing."""
        return Result("consistent", tuple([var.bounds for var in self.vars]), self.union, self.k)

    @property
    def arguments(self) -> tuple[Any, ...]:
        """For each parameter, a constant's value or a variable's domain; or a list or an `Array` of those.

        A constant that stands where a variable may appears as a domain that is fixed.
        """
        domains = self.domains

        def argument(parameter: Parameter, given: Any) -> Any:
            def item(place: Place) -> Any:
                if isinstance(place, Ref):
                    return domains[place.row]
                return fixed_to(place) if parameter.is_variable else parameter.plain(place)

            return parameter.packed(map_places(given, item))

        return tuple(map(argument, self.target.signature, self.layout))

    def pruned(self, /, **domains: Any) -> Result:
        """The result of narrowing the parameters that are named, as a solver's kernel would do it.

        Give `Bounds` for a set, a collection of values for an integer, and a list of those for an array.
        The result is `FAILED` if a variable has no value left, or if a constant is cut off.
        """
        return pruned(self, domains)

    @property
    def labels(self) -> list[str]:
        """A name for each row."""
        names = [var.name or f"X{i}" for i, var in enumerate(self.vars, 1)]
        return [*names, *(each.name for each in self.target.signature[1:] if self.args is None)]

    @property
    def values(self) -> list[int]:
        """Every value of some upper bound or integer domain, in rising order."""
        return sorted(set[int]().union(*map(mentioned_values, self.domains)))

    @property
    def is_fixed(self) -> bool:
        """Whether just one assignment is left."""
        return all(map(is_fixed, self.domains))

    def narrowed(self, result: Result) -> Instance:
        """This instance with the domains of a consistent `result`."""
        if not isinstance(result, Result):
            raise expected("a Result", result)
        if result.status != "consistent":
            raise InputError(f"a result that is {result.status} has no bounds")
        if len(result.vars) != len(self.vars):
            raise InputError(
                f"vars: the result has {len(result.vars)}, and the instance has {len(self.vars)}"
            )
        variables: list[Any] = []
        for row, (old, new) in enumerate(zip(self.vars, result.vars, strict=True)):
            if isinstance(old, Var) != isinstance(new, Bounds):
                raise expected("Bounds" if isinstance(old, Var) else "an IntDomain", new, f"vars[{row}]")
            variables.append(renewed(old, new, take_size=not self.constraint.constrains_sizes))
        union = result.union if result.union is None else result.union.without_size()
        return Instance(self.constraint, variables, kind=self.kind, union=union, k=result.k, args=self.args)

    @property
    def call(self) -> str:
        """The constraint with its arguments, as in `set_in(x, {1, 2})`."""
        labels = self.labels

        def text(parameter: Parameter, argument: Any) -> str:
            def name(place: Place) -> str:
                if isinstance(place, Ref):
                    return labels[place.row]
                return str(bool(place)).lower() if parameter.type == "bool" else str(place)

            return spelled(argument, name)

        return f"{self.constraint}({', '.join(map(text, self.target.signature, self.layout))})"

    def __str__(self) -> str:
        rows = [f"{label} = {domain}" for label, domain in zip(self.labels, self.domains, strict=True)]
        return f"{self.target if self.args is None else self.call}: {', '.join(rows) or 'no variables'}"


@lru_cache(maxsize=256)
def _array_then_rest(length: int, rows: int) -> Layout:
    return (Array([Ref(row) for row in range(length)]), *map(Ref, range(length, rows)))


def _check_given(constraint: AnyConstraint, key: str, given: object, wanted: bool) -> None:
    if given is None and wanted:
        raise InputError(f"{key} is missing, and {constraint} needs it")
    if given is not None and not wanted:
        raise InputError(f"{constraint} takes no {key}")


def _check_general(instance: Instance) -> None:
    constraint = instance.constraint
    _check_given(constraint, "union", instance.union, False)
    _check_given(constraint, "k", instance.k, False)
    if constraint.has_precondition and (broken := constraint.broken_precondition(instance.arguments)):
        raise InputError(f"args: they break a precondition of {constraint}: {broken}")


def _check_paper(instance: Instance) -> None:
    constraint, is_set = instance.parts, instance.kind == "set"
    advice = ' (is "kind": "multiset" meant?)'
    for i, var in enumerate(instance.vars):
        if not isinstance(var, Var):
            raise expected("a Var", var, f"vars[{i}]")
        try:
            _check_given(constraint, "card", var.card, constraint.has_card)
            if fault := bounds_fault(var, is_set, advice):
                raise InputError(fault)
        except InputError as error:
            raise InputError(f"vars[{i}]{f' ({excerpt(var.name)})' if var.name else ''}: {error}") from None
    _check_given(constraint, "k", instance.k, constraint.has_k)
    _check_given(constraint, "union", instance.union, constraint.cover)
    if instance.union is not None:
        if not isinstance(instance.union, Bounds):
            raise expected("Bounds", instance.union, "union")
        if instance.union.card is not None:
            raise InputError("union: it takes no card")
        if fault := bounds_fault(instance.union, is_set, advice):
            raise InputError(f"union: {fault}")

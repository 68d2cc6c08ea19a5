"""An instance: one constraint on variables with given domains."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import FrozenInstanceError, dataclass
from typing import Any

from propagators.model.arguments import layout_from, named
from propagators.model.bounds import Bounds, Var
from propagators.model.catalogue import ConstraintLike, as_constraint, kind_of
from propagators.model.constraint import Constraint, Target
from propagators.model.domains import Domain, Value, fixed_to, is_empty, is_fixed, mentioned_values, renewed
from propagators.model.errors import InputError, expected
from propagators.model.int_domain import IntDomain
from propagators.model.integers import Range, RangeLike, as_range
from propagators.model.layout import Layout, Place, Ref, all_places, map_places, places_of, spelled
from propagators.model.orders import SetOrder
from propagators.model.paper_rows import array_then_rest, check_given, rows_from, rows_like
from propagators.model.parts import PaperConstraint
from propagators.model.predicate import PredicateError
from propagators.model.pruning import pruned
from propagators.model.result import Assignment, Result, in_order
from propagators.model.signature import Kind, Parameter, Type


@dataclass(frozen=True, init=False, eq=False)
class _Fields:
    """An instance as its file spells it, which `dataclasses.replace`, `repr` and `match` work with."""

    __slots__ = ()
    constraint: Constraint
    vars: tuple[Any, ...]  # a `Var` for a set or a multiset, and an `IntDomain` for an integer or a Boolean
    kind: Kind
    union: Bounds | None
    k: Range | None
    args: Layout | None


class Instance(_Fields):
    """A constraint and its variables. It is checked when built.

    It holds `domains`, with one *row* for each variable, and a `layout` that puts rows and constants into the
    constraint's arguments. That is all that the engine reads. `vars`, `union`, `k` and `args` are views.
    """

    __slots__ = ("_vars", "constraint", "domains", "kind", "layout")
    domains: tuple[Any, ...]
    layout: Layout
    _vars: tuple[Any, ...]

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
        check_given(constraint, "args", args, not isinstance(constraint, PaperConstraint))
        if isinstance(constraint, PaperConstraint):
            rows = rows_from(constraint, target.kind, variables, union, k)
            self._set(target, rows, array_then_rest(len(variables), len(rows)))
            return
        self._set(target, variables, layout_from(target, variables, args))
        check_given(constraint, "union", union, False)
        check_given(constraint, "k", k, False)
        if broken := self.broken_precondition:
            raise InputError(f"args: they break a precondition of {constraint}: {broken}")

    def _set(self, target: tuple[Constraint, Kind], domains: tuple[Any, ...], layout: Layout) -> Instance:
        assign = object.__setattr__
        assign(self, "constraint", target[0])
        assign(self, "kind", target[1])
        assign(self, "domains", domains)
        assign(self, "layout", layout)
        return self

    # The engine's view.

    @classmethod
    def unchecked(cls, target: Target, domains: Iterable[Domain], layout: Layout) -> Instance:
        """An instance from domains and a layout that are known to suit the constraint."""
        return object.__new__(cls)._set(target, tuple(domains), layout)

    @staticmethod
    def fitted(target: Target, domains: Sequence[Domain], layout: Layout) -> Instance | None:
        """An instance from any domains of the right types, or None if the constraint cannot take them.

        Variables get names if they need them. `paper_rows.rows_like` says what else may change.
        """
        if isinstance(target.constraint, PaperConstraint):
            rows = rows_like(target.constraint, domains, layout)
            return None if rows is None else Instance.unchecked(target, rows, layout)
        variables = named(domains, Instance.unchecked(target, domains, layout).types)
        try:
            return Instance(target.constraint, variables, kind=target.kind, args=layout)
        except InputError as error:
            if isinstance(error, PredicateError):
                raise
            return None

    def with_rows(self, domains: Iterable[Domain]) -> Instance:
        """This instance with other domains, which are known to suit it."""
        return object.__new__(Instance)._set((self.constraint, self.kind), tuple(domains), self.layout)

    def with_domains(self, domains: Iterable[Domain]) -> Instance:
        """This instance with a result's domains. It is `narrowed` without the checks."""
        take_size, pairs = self.takes_args, zip(self.domains, domains, strict=True)
        return self.with_rows([renewed(old, new, take_size) for old, new in pairs])

    def in_order(self, order: SetOrder) -> Instance:
        """This instance under another order on sets."""
        return Instance.unchecked(
            Target(self.constraint.in_order(order), self.kind), self.domains, self.layout
        )

    @property
    def target(self) -> Target:
        return tuple.__new__(Target, (self.constraint, self.kind))  # It skips a call of Python code.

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
        return self.takes_args and sum(type(x) is Ref for x in all_places(self.layout)) > len(self.domains)

    @property
    def sizes(self) -> dict[int, Range]:
        """By row, the size of each set that has one or may be given one."""
        return {
            row: var.card or Range(len(var.lb), len(var.ub))
            for row, var in enumerate(self.domains)
            if isinstance(var, Var) and (var.card or self.takes_args)
        }

    @property
    def domain_sizes(self) -> dict[int, Range]:
        """By row, each `card` that is part of a domain, and that no propagator has to prune with."""
        rows = enumerate(self.domains) if self.takes_args else ()
        return {row: var.card for row, var in rows if isinstance(var, Var) and var.card is not None}

    @property
    def has_repeats_or_sizes(self) -> bool:
        return self.takes_args and (bool(self.domain_sizes) or self.has_repeats)

    @property
    def has_an_empty_domain(self) -> bool:
        """Whether a variable has no value, whatever the constraint. No solver could be given that."""
        return any(is_empty(self.domains[row]) for row in self.domain_sizes)

    @property
    def broken_precondition(self) -> str | None:
        constraint = self.constraint
        return constraint.broken_precondition(self.arguments) if constraint.has_precondition else None

    def assignment(self, values: Sequence[Value]) -> Assignment:
        """The assignment that gives each row its value."""
        return Assignment(*self._split(values))

    # The edge between the two views.

    @property
    def takes_args(self) -> bool:
        """False for the paper's constraints, whose rows `paper_rows` describes."""
        return not isinstance(self.constraint, PaperConstraint)

    @property
    def parts(self) -> PaperConstraint:
        """The constraint, for a filter or an encoder that is written for the paper's four parts."""
        assert isinstance(self.constraint, PaperConstraint)
        return self.constraint

    def _split(self, rows: Sequence[Any]) -> tuple[tuple[Any, ...], Any, Any]:
        constraint = self.constraint
        return (
            constraint.split(rows) if isinstance(constraint, PaperConstraint) else (tuple(rows), None, None)
        )

    # The user's view.

    @property
    def vars(self) -> tuple[Any, ...]:
        """It is kept, since a propagator may read it in its inner loop."""
        try:
            return self._vars
        except AttributeError:
            object.__setattr__(self, "_vars", self._split(self.domains)[0])
            return self._vars

    @property
    def union(self) -> Bounds | None:
        constraint = self.constraint
        return (
            self.domains[len(self.vars)]
            if isinstance(constraint, PaperConstraint) and constraint.cover
            else None
        )

    @property
    def k(self) -> Range | None:
        return last if self.domains and type(last := self.domains[-1]) is Range else None

    @property
    def args(self) -> Layout | None:
        return self.layout if self.takes_args else None

    @property
    def bounds(self) -> Result:
        """The domains as given: the answer of a propagator that prunes nothing."""
        variables, union, k = self._split(self.domains)
        return Result("consistent", tuple([var.bounds for var in variables]), union, k)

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
        return [getattr(row, "name", None) or x for row, x in zip(self.domains, self.symbols, strict=True)]

    @property
    def symbols(self) -> list[str]:
        """What each row is called if it has no name, and in an export."""
        further = [] if self.takes_args else [each.name for each in self.target.signature[1:]]
        return [*(f"X{row + 1}" for row in range(len(self.domains) - len(further))), *further]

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
            variables.append(renewed(old, new, take_size=self.takes_args))
        union = result.union if result.union is None else result.union.without_size()
        return Instance(self.constraint, variables, kind=self.kind, union=union, k=result.k, args=self.args)

    @property
    def call(self) -> str:
        """The constraint with its arguments, as in `set_in(x, {1, 2})`. It is empty if it takes no `args`."""
        if not self.takes_args:
            return ""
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
        return f"{self.call or self.target}: {', '.join(rows) or 'no variables'}"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        return (self.domains, self.layout, self.target) == (other.domains, other.layout, other.target)

    def __hash__(self) -> int:
        return hash((self.constraint.name, self.domains))

    def __setattr__(self, name: str, value: object) -> None:
        raise FrozenInstanceError(f"cannot assign to field {name!r}")

    def __reduce__(self) -> tuple[object, ...]:
        return self.unchecked, (self.target, self.domains, self.layout)

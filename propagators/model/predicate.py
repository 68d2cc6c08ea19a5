"""Constraints that are made from a Python predicate, and their reified forms."""

import contextlib
import inspect
import os
import traceback
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from random import Random
from typing import Any, Literal

from propagators.model.constraint import Constraint
from propagators.model.errors import InputError, Interruption, excerpt
from propagators.model.extras import Extras, Function, Planter, extras_of
from propagators.model.layout import Array, spelled
from propagators.model.multiset import Multiset
from propagators.model.orders import InOrder, SetOrder
from propagators.model.scope import Scope
from propagators.model.signature import KINDS, Kind, Parameter, signature_of
from propagators.model.terms import Condition, TooWide, as_condition

Suffix = Literal["_reif", "_imp"]
_RULE_OUT = ". Return False for such arguments, or rule them out with `requires` or with stated values"
_MODEL = os.path.dirname(__file__)
SUFFIXES: tuple[Suffix, ...] = ("_reif", "_imp")


class PredicateError(InputError):
    """A predicate, its precondition or its formula went wrong. That is never the subject's fault."""


@dataclass(frozen=True, eq=False)
class Predicate(Constraint):
    """A constraint whose meaning is `function`. With `on_both_kinds`, its sets may be multisets too."""

    name: str
    parameters: tuple[Parameter, ...]
    function: Function
    on_both_kinds: bool = False
    spelling: str | None = None

    @staticmethod
    def of(function: Function, name: str | None = None) -> "Predicate":
        """The constraint that a function's name and annotations describe."""
        name = name or getattr(function, "__name__", type(function).__name__)
        return Predicate(name, signature_of(function, name), function)

    @cached_property
    def kinds(self) -> tuple[Kind, ...]:
        if self.on_both_kinds:
            return KINDS
        return ("multiset",) if any(each.type == "multiset" for each in self.parameters) else ("set",)

    @property
    def summary(self) -> str:
        return (inspect.getdoc(inspect.unwrap(self.function)) or "").partition("\n")[0]

    @cached_property
    def _on_multisets(self) -> "Predicate":
        parameters = [replace(each, type="multiset") if each.holds_sets else each for each in self.parameters]
        return Predicate(self.name, tuple(parameters), self.function)

    def on(self, kind: Kind) -> "Predicate":
        """The predicate with the parameters that it has on this kind of variable."""
        return self._on_multisets if self.on_both_kinds and kind == "multiset" else self

    def signature(self, kind: Kind) -> tuple[Parameter, ...]:
        return self.on(kind).parameters

    @property
    def extras(self) -> Extras:
        return extras_of(self.function)

    def condition(self, *arguments: Any) -> Condition:
        if (formula := self.extras.formula) is None:
            return super().condition(*arguments)
        order = {} if self.set_order is None else {"order": self.set_order}
        with users_code(f"the formula of {self}"):
            return as_condition(formula(*arguments, **order))

    @property
    def set_order(self) -> SetOrder | None:
        return self.function.order if isinstance(self.function, InOrder) else None

    def in_order(self, order: SetOrder) -> "Predicate":
        if not isinstance(self.function, InOrder):
            return self
        return replace(self, function=replace(self.function, order=order))

    def posted_as(self, spelling: str | None) -> "Predicate":
        return self if spelling == self.spelling else replace(self, spelling=spelling)

    def holds(self, *arguments: Any) -> bool:
        try:
            answer = self.function(*arguments)
        except (Exception, SystemExit) as error:
            raise _raised(f"the predicate {_call(self.name, arguments)}", error) from None
        if answer is True or answer is False:
            return answer
        return _as_boolean(f"the predicate {_call(self.name, arguments)}", answer)

    def broken_precondition(self, arguments: Sequence[Any]) -> str | None:
        by_name = {each.name: argument for each, argument in zip(self.parameters, arguments, strict=True)}
        for each in self.extras.preconditions:
            try:
                answer = each.condition(**{name: by_name[name] for name in each.names})
            except (Exception, SystemExit) as error:
                raise _raised(f"a precondition of {_call(self.name, arguments)}", error) from None
            if answer is True:
                continue
            if answer is False or not _as_boolean(f"a precondition of {_call(self.name, arguments)}", answer):
                return each.description
        return None

    @property
    def _identity(self) -> tuple[object, ...]:
        return self.name, self.function, self.spelling


@dataclass(frozen=True, eq=False)
class Reified(Constraint):
    """A constraint c with a last Boolean r: r ↔ c for "_reif", and r → c for "_imp"."""

    name: str = field(init=False)
    base: Predicate
    suffix: Suffix

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", self.base.name + self.suffix)

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        name = "r"
        while any(each.name == name for each in self.base.parameters):
            name += "_"
        return (*self.base.parameters, Parameter(name, "bool"))

    @property
    def kinds(self) -> tuple[Kind, ...]:
        return self.base.kinds

    @property
    def summary(self) -> str:
        return f"{self.parameters[-1].name} {'↔' if self.suffix == '_reif' else '→'} {self.base}"

    def signature(self, kind: Kind) -> tuple[Parameter, ...]:
        return (*self.base.signature(kind), self.parameters[-1])

    @property
    def extras(self) -> Extras:
        """An oracle for c says nothing of where c is false, so it is left behind."""
        base = self.base.extras
        return base._replace(oracle=None, planter=base.planter and partial(_with_true, base.planter))

    @property
    def has_precondition(self) -> bool:
        return self.base.has_precondition

    def condition(self, *arguments: Any) -> Condition:
        truth, base = as_condition(arguments[-1]), self.base.condition(*arguments[:-1])
        return truth.implies(base) if self.suffix == "_imp" else truth == base

    @property
    def set_order(self) -> SetOrder | None:
        return self.base.set_order

    def in_order(self, order: SetOrder) -> "Reified":
        return Reified(self.base.in_order(order), self.suffix)

    @property
    def spelling(self) -> str | None:
        return self.base.spelling and self.base.spelling + self.suffix

    def posted_as(self, spelling: str | None) -> "Reified":
        return Reified(self.base.posted_as(spelling and spelling.removesuffix(self.suffix)), self.suffix)

    def holds(self, *arguments: Any) -> bool:
        if self.suffix == "_imp":
            return not arguments[-1] or self.base.holds(*arguments[:-1])
        return bool(arguments[-1]) == self.base.holds(*arguments[:-1])

    def broken_precondition(self, arguments: Sequence[Any]) -> str | None:
        return self.base.broken_precondition(arguments[:-1])

    @property
    def _identity(self) -> tuple[object, ...]:
        return self.base, self.suffix


def _with_true(planter: Planter, rng: Random, scope: Scope) -> Sequence[Any]:
    return (*planter(rng, scope), True)


def predicate_in(constraint: Constraint) -> Predicate | None:
    """The predicate that a constraint is, or that it reifies. The paper's constraints have none."""
    if isinstance(constraint, Reified):
        return constraint.base
    return constraint if isinstance(constraint, Predicate) else None


def _call(name: str, arguments: Sequence[Any]) -> str:
    def shown(value: object) -> str:
        return str(Multiset(value) if isinstance(value, frozenset) else value)

    listed = (spelled(Array(each) if isinstance(each, list) else each, shown) for each in arguments)
    return f"{name}({', '.join(text if len(text) < 300 else f'{text[:300]}…' for text in listed)})"


@contextlib.contextmanager
def users_code(what: str) -> Iterator[None]:
    """An error inside is one of `what`, such as a formula or an oracle that a predicate brings."""
    try:
        yield
    except (Exception, SystemExit) as error:
        raise _raised(what, error, advice="") from None


def _raised(call: str, error: BaseException, advice: str = _RULE_OUT) -> BaseException:
    """The error to raise in place of one that came out of the user's code."""
    if isinstance(error, Interruption | TooWide):
        return error
    frames = [
        each
        for each in traceback.extract_tb(error.__traceback__)
        if not each.filename.startswith((_MODEL, contextlib.__file__))
    ]
    place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
    return PredicateError(f"{call} raised {type(error).__name__}: {str(error)[:300]}{place}{advice}")


def _as_boolean(call: str, answer: object) -> bool:
    if type(answer).__module__ == "numpy" and type(answer).__name__ in ("bool", "bool_"):
        return bool(answer)
    raise PredicateError(f"{call} returned {excerpt(answer)}, which is not a Boolean; return True or False")

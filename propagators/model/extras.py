"""What a constraint may bring beside its meaning, and the decorators by which a predicate brings each."""

import inspect
from collections.abc import Callable, Sequence
from random import Random
from typing import Any, NamedTuple, TypeVar

from propagators.model.errors import InputError, expected, unknown
from propagators.model.scope import Scope

Function = Callable[..., object]
F = TypeVar("F", bound=Function)
Planter = Callable[[Random, Scope], Sequence[Any]]


class Precondition(NamedTuple):
    """`condition` takes the arguments that `names` lists."""

    condition: Function
    names: tuple[str, ...]
    description: str


class Extras(NamedTuple):
    """Each is optional, and the decorator that sets it says what it means."""

    preconditions: tuple[Precondition, ...] = ()
    formula: Function | None = None
    planter: Planter | None = None
    oracle: Callable[[Any], object] | None = None
    is_symmetric: bool = False


NO_EXTRAS = Extras()


def extras_of(function: object) -> Extras:
    return getattr(function, "extras", NO_EXTRAS)


def _bringing(decorator: str, **extras: Any) -> Callable[[F], F]:
    for given in extras.values():
        if not callable(given):
            raise expected("a function", given, decorator)

    def decorate(function: F) -> F:
        vars(function)["extras"] = extras_of(function)._replace(**extras)
        return function

    return decorate


def requires(condition: Function, description: str = "") -> Callable[[F], F]:
    """Decorate a predicate with a precondition. No instance that breaks it is generated or accepted.

    `condition` names some of the predicate's parameters, and gets them as `Instance.arguments` has them:
    a constant as its value, and a variable as its domain. It must stay true when domains narrow.
    """
    if not callable(condition):
        raise expected("a function", condition, "requires")
    names = tuple(inspect.signature(condition).parameters)

    def decorate(function: F) -> F:
        own, extras = inspect.signature(function).parameters, extras_of(function)
        for name in names:
            if name not in own:
                raise InputError(f"a precondition of {function.__name__}: {unknown('parameter', name, own)}")
        stated = Precondition(condition, names, description or f"the one on {' and '.join(names)}")
        vars(function)["extras"] = extras._replace(preconditions=(stated, *extras.preconditions))
        return function

    return decorate


def with_formula(formula: Function) -> Callable[[F], F]:
    """Decorate a predicate with its formula, so that SAT and SMT can judge instances too large to enumerate.

    `formula` has the predicate's parameters. It gets a term for each variable, and returns a condition.
    """
    return _bringing("with_formula", formula=formula)


def with_solutions(planter: Planter) -> Callable[[F], F]:
    """Decorate a predicate with a way to build its solutions, around which large cases are then grown.

    `planter(rng, scope)` returns one value for each parameter, of about the scope's size. The predicate has
    the last word, so values that miss do no harm.
    """
    return _bringing("with_solutions", planter=planter)


def with_oracle(oracle: Callable[[Any], object]) -> Callable[[F], F]:
    """Decorate a predicate with an exact oracle, which judges the instances that are too large for ours.

    `oracle(instance)` returns the exact result, or `UNDECIDED`. It is given no repeated variable and no size.
    """
    return _bringing("with_oracle", oracle=oracle)


def symmetric(function: F) -> F:
    """Decorate a predicate whose answer stays the same when the sets' members are renamed, and when the
    items of any one array are reordered. A sweep then tries one domain of each class.
    """
    vars(function)["extras"] = extras_of(function)._replace(is_symmetric=True)
    return function

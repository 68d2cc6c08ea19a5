"""How far a predicate can be pushed before one call takes long.

A predicate that loops from a set's least member to its greatest cannot take values 2³² apart, and one that
tries every subset cannot take seventy values. So it is timed on inputs that grow, before any frame is built.
"""

import time
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from random import Random
from typing import Any, NamedTuple, TypeVar

from propagators.model import Target
from propagators.model.catalogue import is_catalogued
from propagators.model.errors import Interruption
from propagators.model.extras import Function
from propagators.model.predicate import Predicate
from propagators.model.scope import Scope
from verify.engine.generation.arguments import truth_of
from verify.engine.generation.planted.planting import planted
from verify.engine.generation.searched.search import Search
from verify.engine.generation.searched.sketch import Sketch, draw_sketch
from verify.engine.generation.universes import Quirk
from verify.runtime.budget import Deadline

T = TypeVar("T")

# Every integer up to here is exact as a double, so a subject in any language can read it.
LARGEST_VALUE = 2**53 - 1
# Seconds of this thread's own time, in each of three tries. A planter is called once for a whole case.
SLOW_CALL, SLOW_PLANTER = 0.002, 0.05
SKETCHES = 4  # or planted solutions, of each size
MAGNITUDES = (2**6, 2**10, 2**15, 2**20, 2**24, 2**28, 2**32)
SCOPES = (Scope(5, 6), Scope(7, 8), Scope(9, 11), Scope(11, 14), Scope(12, 18), Scope(12, 24), Scope(12, 70))
# The steps are short where a call that takes exponential time would still end.
PLANTED_SIZES = (5, 7, 9, 11, 14, 17, 20, 24, 28, 34, 48, 70, 130, 300)


class Limits(NamedTuple):
    """A search calls the predicate far more often than a planter needs to, so each has its largest scope.

    `is_timed` says that the predicate is a user's, which may still be slow on input of another shape.
    """

    largest_value: int
    largest_scope: Scope
    largest_planted: Scope
    is_timed: bool = False

    @property
    def largest_number(self) -> int:
        """A predicate that is quick on the greatest magnitude is taken not to depend on it."""
        return LARGEST_VALUE if self.largest_value == MAGNITUDES[-1] else self.largest_value


UNLIMITED = Limits(MAGNITUDES[-1], SCOPES[-1], Scope(*[PLANTED_SIZES[-1]] * 3))


class _TooSlow(Interruption):
    pass


_known: dict[Predicate, Limits] = {}


def limits_of(predicate: Predicate, deadline: Deadline) -> Limits:
    if is_catalogued(predicate):  # The library's predicates are quick on any input.
        return UNLIMITED
    if predicate not in _known:
        timed = partial(_timed, predicate.function, SLOW_CALL)
        planter = predicate.extras.planter and partial(_timed, predicate.extras.planter, SLOW_PLANTER)
        vars(timed)["extras"] = predicate.extras._replace(planter=planter)
        watched = replace(predicate, function=timed)
        _known[predicate] = Limits(
            _largest(MAGNITUDES, lambda x: _search(watched, Scope(2, 3), ["far"], x, deadline)),
            _largest(SCOPES, lambda x: _search(watched, x, (), 0, deadline)),
            _largest_planted(Target(watched, predicate.kinds[0])) if planter else SCOPES[0],
            is_timed=True,
        )
    return _known[predicate]


def _largest(sizes: Sequence[T], attempt: Callable[[T], None]) -> T:
    """The last of the rising sizes on which every call is quick. The first is taken on trust."""
    largest = sizes[0]
    with suppress(_TooSlow):
        for size in sizes[1:]:
            attempt(size)
            largest = size
    return largest


def _largest_planted(target: Target) -> Scope:
    """A predicate does all its work only on a solution, which a search may never have shown it."""
    rng, most = Random(0), 2 if target.kind == "multiset" else 1

    def attempt(variables: int, values: int, copies: int) -> None:
        for _ in range(SKETCHES):
            truth_of(target, planted(rng, target, Scope(variables, values, copies)))

    values = _largest(PLANTED_SIZES, lambda size: attempt(3, size, most))
    variables = _largest(PLANTED_SIZES[:-2], lambda size: attempt(size, min(size + 2, values), most))
    return Scope(variables, values, _largest(PLANTED_SIZES, partial(attempt, 2, 2)) if most > 1 else 1)


def _search(
    predicate: Predicate, scope: Scope, quirks: Collection[Quirk], magnitude: int, deadline: Deadline
) -> None:
    rng = Random(0)
    for _ in range(SKETCHES):
        sketch = draw_sketch(rng, predicate, scope, quirks, max(magnitude, MAGNITUDES[0]))
        Search(rng, _stretched(sketch, magnitude), deadline, effort=0.2).seeds(3)


def _stretched(sketch: Sketch, magnitude: int) -> Sketch:
    """The sketch with the magnitude itself in every pool that allows it."""
    pools = [
        sorted({*pool, magnitude}) if parameter.allows(magnitude) else pool
        for parameter, pool in zip(sketch.parameters, sketch.pools, strict=True)
    ]
    return replace(sketch, pools=pools)


def _timed(function: Function, seconds: float, *arguments: Any) -> Any:
    for _ in range(3):
        copies = [list(each) if isinstance(each, list) else each for each in arguments]
        began = time.thread_time()
        answer = function(*copies)
        if time.thread_time() - began < seconds:
            return answer
    raise _TooSlow

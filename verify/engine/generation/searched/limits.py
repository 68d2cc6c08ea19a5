"""How far a predicate can be pushed before one call takes long.

A predicate that loops from a set's least member to its greatest cannot take values 2³² apart, and one that
tries every subset cannot take seventy values. So it is timed on inputs that grow, before any frame is built.
"""

import time
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from random import Random
from typing import Any, NamedTuple

from propagators.model.catalogue import is_catalogued
from propagators.model.errors import Interruption
from propagators.model.extras import Function
from propagators.model.predicate import Predicate
from propagators.model.scope import Scope
from verify.engine.generation.searched.search import Search
from verify.engine.generation.searched.sketch import Quirk, Sketch, draw_sketch
from verify.runtime.budget import Deadline

SLOW_CALL = 0.002  # seconds of this thread's own time, in each of three tries
SKETCHES = 4
MAGNITUDES = (2**6, 2**10, 2**15, 2**20, 2**24, 2**28, 2**32)
SCOPES = (Scope(5, 6), Scope(7, 8), Scope(9, 11), Scope(11, 14), Scope(12, 18), Scope(12, 24), Scope(12, 70))


class Limits(NamedTuple):
    largest_value: int
    largest_scope: Scope


class _TooSlow(Interruption):
    pass


_known: dict[Predicate, Limits] = {}


def limits_of(predicate: Predicate, deadline: Deadline) -> Limits:
    if is_catalogued(predicate):  # The library's predicates are quick on any input.
        return Limits(MAGNITUDES[-1], SCOPES[-1])
    if predicate not in _known:
        value, scope = MAGNITUDES[0], SCOPES[0]
        for magnitude in MAGNITUDES[1:]:
            if not _is_quick(predicate, Scope(2, 3), ["far"], magnitude, deadline):
                break
            value = magnitude
        for larger in SCOPES[1:]:
            if not _is_quick(predicate, larger, (), 0, deadline):
                break
            scope = larger
        _known[predicate] = Limits(value, scope)
    return _known[predicate]


def _is_quick(
    predicate: Predicate, scope: Scope, quirks: Collection[Quirk], magnitude: int, deadline: Deadline
) -> bool:
    rng, timed = Random(0), partial(_timed, predicate.function)
    vars(timed)["extras"] = predicate.extras
    try:
        for _ in range(SKETCHES):
            sketch = draw_sketch(rng, predicate, scope, quirks, magnitude)
            sketch = replace(_stretched(sketch, magnitude), predicate=replace(predicate, function=timed))
            Search(rng, sketch, deadline, effort=0.2).seeds(3)
    except _TooSlow:
        return False
    return True


def _stretched(sketch: Sketch, magnitude: int) -> Sketch:
    """The sketch with the magnitude itself in every pool that allows it."""
    pools = [
        sorted({*pool, magnitude}) if parameter.allows(magnitude) else pool
        for parameter, pool in zip(sketch.parameters, sketch.pools, strict=True)
    ]
    return replace(sketch, pools=pools)


def _timed(function: Function, *arguments: Any) -> object:
    for _ in range(3):
        copies = [list(each) if isinstance(each, list) else each for each in arguments]
        began = time.thread_time()
        answer = function(*copies)
        if time.thread_time() - began < SLOW_CALL:
            return answer
    raise _TooSlow

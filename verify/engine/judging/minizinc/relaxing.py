"""Flattenings that go round what MiniZinc decides by itself, fails on, or gets wrong.

Each constraint is first put where MiniZinc cannot know that it must hold, so that it narrows no domain and
finds no inconsistency. An item that fails there goes back as it was, and one that still fails is left out.
"""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace

from propagators.formats.minizinc.language.tree import (
    Call,
    Comprehension,
    Constraint,
    Declaration,
    Item,
    Node,
    Type,
)
from propagators.model.orders import SetOrder
from verify.engine.judging.minizinc.flattening import Flattening
from verify.engine.judging.minizinc.source import HOLDS, Source, calls_in
from verify.runtime.budget import Deadline


def _held(condition: Node) -> Node:
    """Each conjunct is held apart, so that one that is found false does not take the others with it."""
    match condition:
        case Call("/\\" | "redundant_constraint" | "symmetry_breaking_constraint" as name, parts):
            return Call(name, tuple(map(_held, parts)))
        case Call("forall", (Comprehension("array", body, generators),)):
            return Call("forall", (Comprehension("array", _held(body), generators),))
    return Call(HOLDS, (condition,))


def _forms(item: Item | None) -> list[Item | None]:
    """The forms to try, in their order. The last is the least that the item can be."""
    if isinstance(item, Constraint):
        return [replace(item, value=_held(item.value)), item, None]
    if isinstance(item, Declaration) and item.type.inst == "var" and item.value is not None:
        is_sized = all(isinstance(x, Type) and isinstance(x.base, Node) for x in item.type.indices)
        return [item, replace(item, value=None)] if is_sized else [item]
    return [item]


def _is_usable(flattening: Flattening) -> bool:
    return flattening.model is not None and flattening.run.inconsistency is None


def relaxed(source: Source, order: SetOrder, deadline: Deadline) -> Flattening | None:
    """Every solution of the model is one of this, as far as MiniZinc is right. It may raise `OutOfBudget`."""
    forms = list(map(_forms, source.items))

    def flattened(first_left_out: int) -> Flattening:
        items = [each[0 if number < first_left_out else -1] for number, each in enumerate(forms)]
        return Flattening(replace(source, items=items), order, deadline)

    while not _is_usable(flattening := flattened(len(forms))):
        message = flattening.run.error or flattening.run.inconsistency
        open = [number for number, each in enumerate(forms) if len(each) > 1]
        if named := [
            number for number in source.numbers_in(message.frames if message else ()) if number in open
        ]:
            del forms[named[0]][0]
        elif open and _is_usable(flattened(0)):
            at = bisect_left(open[:-1], True, key=lambda number: not _is_usable(flattened(number + 1)))
            del forms[open[at]][0]
        else:
            return None
    flattening.loosen(
        any(len(left) == 1 < len(_forms(x)) for left, x in zip(forms, source.items, strict=True))
    )
    return flattening


def each_without_an_item(source: Source, order: SetOrder, deadline: Deadline) -> Iterator[Flattening]:
    """An item with many sorts of operation goes first, since the compiler is most often wrong on those."""
    items = [(number, item) for number, item in enumerate(source.items) if item and len(_forms(item)) > 1]
    for number, item in sorted(items, key=lambda each: -len(calls_in(each[1]))):
        flattening = Flattening(source.with_item(number, _forms(item)[-1]), order, deadline)
        if _is_usable(flattening):
            flattening.loosen(lacks_an_item=True)
            yield flattening

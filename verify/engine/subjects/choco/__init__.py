"""Choco as a subject, through pychoco. It runs in a worker, since a bad call ends the process."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from propagators.model import Constraint
from propagators.model.catalogue import is_catalogued
from propagators.model.parts import parts_in
from propagators.model.predicate import predicate_in
from verify.engine.subjects.choco.library import ROWS
from verify.engine.subjects.choco.paper import conjuncts


def maker_of(constraint: Constraint) -> Callable[..., Iterable[Any]] | None:
    """A function from a model and the arguments to Choco's constraints, if it has any that say this one.

    Choco can reify them all, so a reified form has the maker of its base.
    """
    if (parts := parts_in(constraint)) is not None:
        return partial(conjuncts, parts)
    row = ROWS.get(str(predicate_in(constraint))) if is_catalogued(constraint) else None
    return None if row is None else lambda *arguments: [row(*arguments)]

"""What the ties share.

A *tie* compares something in the Coq development with its counterpart in Python, on a whole small scope.
Without ties, the theorems could be about something other than our code. Evaluation.v has the Coq side.
"""

from collections.abc import Iterable
from typing import NamedTuple

from propagators.model import Bounds, Var

Interval = tuple[int, int]
Digits = list[int]


class Tie(NamedTuple):
    """`difference` names the first case on which Coq and Python differ, if there is one."""

    scope: str
    difference: str = ""


def coq_list(items: Iterable[object]) -> str:
    return f"[{'; '.join(map(str, items))}]"


def bound_digits(row: Bounds | Var, values: Iterable[int]) -> Digits:
    return [bound.count(v) for v in values for bound in (row.lb, row.ub)]

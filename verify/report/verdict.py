"""Verdicts and exit statuses."""

from collections.abc import Iterable
from typing import Literal

Verdict = Literal["pass", "fail", "undecided"]

INTERRUPTED = 130
EXIT_STATUS: dict[Verdict, int] = {"pass": 0, "fail": 1, "undecided": 3}


def overall(verdicts: Iterable[str]) -> Verdict:
    """A pass only if there is something, and all of it passes."""
    seen = set(verdicts)
    return "fail" if "fail" in seen else "pass" if seen == {"pass"} else "undecided"

"""Text for people: remarks on standard error, counts and lists."""

import sys
from collections.abc import Sequence
from contextlib import suppress


def printable(text: str) -> str:
    """`text` with every character that a terminal or XML might act on spelled out, line ends aside."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def say(message: str) -> None:
    """A remark on standard error, which leaves standard output to the result."""
    with suppress(OSError):  # With nowhere to say it, the run still has its result to give.
        print(printable(message), file=sys.stderr)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))

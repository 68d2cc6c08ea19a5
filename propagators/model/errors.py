"""The error that bad input raises, the warning about doubtful input, and helpers that word them."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, TypeVar

Name = TypeVar("Name", bound=str)


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cause."""


class WrongType(InputError, TypeError):
    """An input error about a Python object's type, so that `except TypeError` catches it too."""


class Interruption(Exception):
    """Raised into running code from outside, as by a timer. It is no error of that code."""


class InputWarning(UserWarning):
    """Input that is used, but may not mean what its author thought. The message says how it is read."""


class located:
    """Put `place` before the message of any input error. A generator would cost three times as much."""

    def __init__(self, place: str) -> None:
        self.place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if isinstance(error, InputError):
            raise type(error)(f"{self.place}: {error}") from None


def expected(what: str, given: object, place: str = "") -> WrongType:
    """The error for an argument that is not `what`."""
    return WrongType(f"{place}{': ' if place else ''}expected {what}, not {excerpt(given)}")


def excerpt(thing: object, width: int = 60) -> str:
    """A short quotation of a user's text, with control characters escaped."""
    text = repr(thing[: width + 1] if isinstance(thing, str | bytes) else thing)
    return text if len(text) <= width else text[: width - 1] + "…"


def unknown(what: str, name: str, choices: Iterable[str]) -> InputError:
    """The error for a name that is none of `choices`, with the nearest ones suggested."""
    known = list(choices)
    spellings = {choice.lower().replace("_", "-"): choice for choice in known}
    close = get_close_matches(name[:100].lower().replace("_", "-"), spellings, n=1)
    hint = f"did you mean {spellings[close[0]]!r}?" if close else "choose from " + ", ".join(known)
    return InputError(f"unknown {what} {excerpt(name)}; {hint}")


def chosen(what: str, name: Any, choices: Iterable[Name]) -> Name:
    """The one of `choices` that `name` is. If it is none of them, the error suggests the nearest."""
    known = list(choices)
    if name not in known:
        raise unknown(what, str(name), known)
    return known[known.index(name)]

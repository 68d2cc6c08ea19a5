"""Telling FlatZinc from an instance file, and parsing either of its forms."""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager

from propagators.formats.flatzinc.json_form import parse_json
from propagators.formats.flatzinc.syntax import Model
from propagators.formats.flatzinc.text_form import SPACE, parse_text
from propagators.formats.text import FileName, decode, read_bytes, source_name

_MANY_OBJECTS = 100_000  # A pass of the collector over fewer is too quick to matter.
_OBJECT = re.compile(r"\s*\{")
_MODEL_KEY = re.compile(r'"(?:solve|variables)"\s*:\s*\{')  # No instance file has an object under these.
_FIRST_ITEM = re.compile(
    rf"{SPACE}(?:predicate|function|var|array|set|int|bool|float|string|constraint|solve)[\s:\[]"
)


def is_flatzinc(text: str, name: str) -> bool:
    if name.lower().endswith((".fzn", ".fzn.json")):
        return True
    if _OBJECT.match(text):
        return bool(_MODEL_KEY.search(text))
    return bool(_FIRST_ITEM.match(text)) and not name.lower().endswith((".json", ".jsonl"))


@contextmanager
def uncollected() -> Iterator[None]:
    """A model has no cycles, and the collector's passes over it would take a third of the time."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            if gc.get_count()[0] > _MANY_OBJECTS and not gc.get_freeze_count():
                gc.freeze()  # These two calls move them to the oldest generation, with no pass over them.
                gc.unfreeze()
            gc.enable()


@uncollected()
def parse(text: str, name: str) -> Model:
    return (parse_json if _OBJECT.match(text) else parse_text)(text, name)


def read_model(source: FileName) -> tuple[Model, str]:
    """The model in a file, or on standard input for "-", and its text. It may be in either form."""
    name = source_name(source)
    # Only comments and strings may have other than ASCII, so a wrong encoding does no harm.
    text = decode(read_bytes(source), name, errors="replace")
    return parse(text, name), text

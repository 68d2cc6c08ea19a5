"""Telling FlatZinc from an instance file, and parsing either of its forms."""

import gc
import re

from propagators.formats.flatzinc.json_form import parse_json
from propagators.formats.flatzinc.syntax import Model
from propagators.formats.flatzinc.text_form import SPACE, parse_text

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


def parse(text: str, name: str) -> Model:
    # A model has no cycles, and the collector's passes over it would take a third of the time.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return (parse_json if _OBJECT.match(text) else parse_text)(text, name)
    finally:
        if was_collecting:
            gc.enable()

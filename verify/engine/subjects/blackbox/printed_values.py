"""The values in one printed solution, as FlatZinc's solvers and MiniZinc write them, in text or in JSON."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

WIDEST_RANGE = 100_000  # values in a printed set; a wider one would fill the memory
MOST_MEMBERS = 10_000_000  # values in all the different ranges of one output

QUOTED = r"""'[^'\n]*+'|"(?:[^"\\\n]++|\\.)*+\""""
NAME = r"(?:[A-Za-z_]\w*+|'[^'\n]++')"
_ASSIGNMENT = re.compile(rf"""(?<!\w)({NAME})\s*+=\s*+((?:[^;="']++|{QUOTED})*+);""")
_BRACKETED = QUOTED
for _ in range(8):  # levels of sets, tuples and enum constructors inside one another
    _BRACKETED = rf"""{QUOTED}|[({{](?:[^(){{}}"']++|{_BRACKETED})*+[)}}]"""
_ITEM = re.compile(rf"""((?:[^,|:(){{}}"']++|{_BRACKETED})++)(:?)|[,|]|(.)""")
_ARRAY = re.compile(rf"""(array\dd\s*\((?:[^\['"]++|{QUOTED})*+)?\[(.*)\](?(1)\s*\))""", re.DOTALL)
_PLAIN_ITEMS = re.compile(r"[-\w\s,.]*")
_UNION = re.compile(r"(?<![A-Za-z_'])union(?![A-Za-z_'])|∪")
_INTEGER = re.compile(r"[+-]?\d{1,400}", re.ASCII)
_FLOAT = re.compile(r"[+-]?(?:\d++(?:\.\d+(?:e[+-]?\d+)?|e[+-]?\d+)|inf|infinity)", re.ASCII | re.IGNORECASE)
_MEMBER = re.compile(rf"{NAME}(?:\(.*\))?")


class Nonsense(Exception):
    """It is no value."""


class TooWide(Nonsense):
    """A set that is past our limits."""


class NoSuchMember(Nonsense):
    """It is spelled as a member of an enum, and none that is known has it."""


class LeftOut(Nonsense):
    """A tuple, a record or a string, which MiniZinc may print and which we do not judge."""


def assignments(text: str) -> list[tuple[str, Any]]:
    """Each name with its text; or with its item of JSON, in which an object is a tuple of pairs."""
    if not text.startswith("{"):
        return [(name.strip("'"), value.rstrip()) for name, value in _ASSIGNMENT.findall(text)]
    try:
        return list(json.loads(text, object_pairs_hook=tuple, strict=False))
    except (ValueError, RecursionError):
        raise Nonsense from None


def _items(text: str) -> list[str]:
    """What stands between commas and bars, without the labels of indices."""
    if _PLAIN_ITEMS.fullmatch(text):
        return list(filter(None, map(str.strip, text.split(","))))
    found = _ITEM.findall(text)
    if any(stray for _, _, stray in found):
        raise Nonsense
    return [bare for item, is_label, _ in found if not is_label and (bare := item.strip())]


class ValueReader(dict[str, Any]):
    """From a text to its value, which is read only once. `enums` has the number of each member of an enum."""

    def __init__(self, enums: Mapping[str, int]) -> None:
        super().__init__({"true": True, "false": False, "<>": None})
        self.enums, self.members = enums, 0

    def __missing__(self, text: str) -> Any:
        self[text] = value = self._item(text)
        return value

    def of_text(self, text: str) -> Any:
        if text[-1:] in ("]", ")") and (array := _ARRAY.fullmatch(text)):
            return tuple(map(self.__getitem__, _items(array[2])))
        return self[text]

    def _item(self, text: str) -> Any:
        if _INTEGER.fullmatch(text):
            return int(text)
        if (bare := "".join(text.split())) in self.enums:
            return self.enums[bare]
        if _FLOAT.fullmatch(text):
            return float(text)
        if text.startswith(("(", '"')):
            raise LeftOut
        low, dots, high = (part.strip() for part in text.partition(".."))
        if _FLOAT.fullmatch(low) and _FLOAT.fullmatch(high):  # Gecode prints a float as a narrow interval.
            return float(low)
        if not dots and not text.startswith("{"):
            raise NoSuchMember if _MEMBER.fullmatch(text) else Nonsense
        members = set[int]()
        for part in map(str.strip, _UNION.split(text)):
            is_list = part.startswith("{") and part.endswith("}")
            for item in _items(part[1:-1]) if is_list else [part]:
                ends = [end.strip() for end in item.split("..")]
                if len(ends) > 2 or (len(ends) == 1 and not is_list) or any(end[:1] == "{" for end in ends):
                    raise Nonsense
                members.update(self._range(self[ends[0]], self[ends[-1]]))
        return frozenset(members)

    def _range(self, low: Any, high: Any) -> range:
        if not isinstance(low, int) or not isinstance(high, int):
            raise Nonsense
        self.members += max(high - low, 0)
        if high - low > WIDEST_RANGE or self.members > MOST_MEMBERS:
            raise TooWide
        return range(low, high + 1)

    def of_json(self, given: Any) -> Any:
        if type(given) is list:
            return tuple(map(self.of_json, _flattened(given)))
        if type(given) is str:
            if given not in self.enums:
                raise LeftOut
            return self.enums[given]
        if type(given) is not tuple:
            return given
        if len(given) == 1 and given[0][0] == "set" and type(listed := given[0][1]) is list:
            if (key := repr(given)) not in self:
                pairs = [each if type(each) is list and len(each) == 2 else [each, each] for each in listed]
                self[key] = frozenset().union(*(self._range(*map(self.of_json, pair)) for pair in pairs))
            return self[key]
        return self[_member(given)]


def _flattened(given: list[Any]) -> Iterator[Any]:
    for each in given:
        if type(each) is list:
            yield from _flattened(each)
        else:
            yield each


def _member(given: Any) -> str:
    """A member of an enum in JSON, as the text form spells it."""
    match dict(given) if type(given) is tuple else given:
        case {"e": str(enum), "i": int(number)} if len(given) == 2:
            return f"to_enum({enum},{number})"
        case {"c": str(constructor), "e": argument} if len(given) == 2:
            return f"{_quoted(constructor)}({argument if type(argument) is int else _member(argument)})"
        case {"e": str(name)} if len(given) == 1:
            return _quoted(name)
    raise LeftOut


def _quoted(name: str) -> str:
    return name if re.fullmatch(NAME, name) else f"'{name}'"

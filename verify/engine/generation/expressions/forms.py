"""The notation for the forms of expressions.

A line has a weight, a sort and a text, as in `2 bool  forall($i in @set)(@bool[i])`. In the text:

- `@set` is a hole for an expression of that sort, and `@set?` may also be filled with a constant;
- `@SET`, in capitals, is a name or a constant from the model's `Cast`;
- `$i` is a fresh name, and `@bool[i]` is a hole that must use it;
- what stands before `=>` goes among the model's items.

The sorts `bool`, `int`, `elem` and `set` are always typed as variables, and so are the arrays `bools`,
`elems` and `sets`. Only they may be undefined, since MiniZinc may stop at an undefined constant. An `elem` is
a possible member of the sets, so it may belong to an enum, and an `index` is a variable index of the arrays.
"""

from typing import NamedTuple

# The sort of the constants that may stand for each sort of variable.
CONSTANTS = {"bool": "test", "int": "number", "elem": "member", "set": "fixed", "index": "place"}
# The sort of a name that holes may use, by its letter.
LOCALS = {
    **dict.fromkeys("ij", "member"),
    **dict.fromkeys("tu", "set"),
    "k": "fixed",
    "p": "bool",
    "y": "elem",
    "z": "int",
}


class Form(NamedTuple):
    weight: float
    sort: str
    items: str
    text: str


class Construct(NamedTuple):
    """It is switched on with this `chance`. It may need the sets' `members` to be "integers" or "enums"."""

    chance: float
    forms: tuple[Form, ...]
    members: str = ""


def forms(table: str) -> tuple[Form, ...]:
    """A line that starts with `|` continues the one before it."""
    found = []
    for line in " ".join(part.strip() for part in table.split("\n        |")).strip().splitlines():
        weight, sort, rest = line.split(maxsplit=2)
        items, _, text = rest.rpartition(" => ")
        found.append(Form(float(weight), sort, items, text))
    return tuple(found)

"""The variables and constants of one drawn model. Each is declared when a hole first asks for it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from random import Random
from typing import NamedTuple

from verify.engine.generation.choices import weighted

_ROOM = 256  # assignments, past which a hole takes a variable that is already there
_FRESH = {"SET": 0.7, "ELEM": 0.4, "BOOL": 0.5}  # the chance of a second variable; a third has its square
_NAMED = 0.15  # the share of constant sets that are parameters
_SIZES = {2: 2, 3: 7, 4: 3, 5: 0.7}  # of the universe
_LEAST = {1: 10, 0: 3, -1: 2, -2: 1, -5: 0.5, 3: 1, 62: 0.5}  # The last one crosses a word of 64 bits.
_LENGTHS = {1: 0.3, 2: 7, 3: 3}
_FIRST = {1: 6, 0: 2, -1: 1, 3: 1}  # index
_DOMAINS = {"whole": 10, "run": 4, "holes": 4, "single": 0.7}
_SET_DOMAINS = {**_DOMAINS, "empty": 0.15}  # Old releases have many faults on these, which would hide others.
_CONSTANTS = {"whole": 1, "run": 5, "holes": 4, "single": 4, "empty": 0.8}
_STRAY = 0.1  # the share of constants that may lie outside the universe
_SPELLINGS = {"names": 6, "constructed": 1, "extended": 1, "anonymous": 0.5}  # of an enum
_WORDS: dict[str, dict[str, float]] = {
    "COMPARED": {"=": 4, "!=": 2, "<": 1, "<=": 1, ">": 1, ">=": 1},
    "ORDERED": {"<": 2, "<=": 2, ">": 1, ">=": 1},
    "OPERATOR": {"union": 2, "intersect": 2, "diff": 2, "symdiff": 1},
    "EXTREME": {"min": 1, "max": 1},
    "QUANTIFIER": {"forall": 1, "exists": 1},
    "TRUTH": {"true": 1, "false": 1},
    "NUMBER": {"-1": 0.4, "0": 2, "1": 5, "2": 5, "3": 2, "4": 0.5, "6": 0.3},
    "SPAN": {"0..2": 3, "1..2": 2, "1..3": 2, "0..3": 1, "-1..1": 1, "{0, 2}": 1, "{1, 3, 4}": 0.5},
}


class Shape(NamedTuple):
    """A sort of declaration. Its `base` and its `axes` name an `Axis` of the cast, or a type."""

    letter: str
    base: str
    is_set: bool = False
    axes: tuple[str, ...] = ()


VARIABLES = {
    "SET": Shape("s", "members", True),
    "SPARSE": Shape("far", "sparse", True),
    "ELEM": Shape("x", "members"),
    "INT": Shape("n", "int"),
    "BOOL": Shape("b", "bool"),
    "INDEX": Shape("at", "places"),
    "CHOSEN": Shape("chosen", "places", True),
    "SETS": Shape("sets", "members", True, ("places",)),
    "ELEMS": Shape("xs", "members", False, ("places",)),
    "BOOLS": Shape("bs", "bool", False, ("members",)),
    "DUALS": Shape("duals", "places", True, ("members",)),
    "GRID": Shape("grid", "members", True, ("places", "pair")),
    "FLAGS": Shape("flags", "bool", False, ("places", "members")),
}
_PARAMETERS = {
    "WEIGHTS": Shape("weights", "int", False, ("members",)),
    "TABLE": Shape("given", "members", True, ("places",)),
    "NEIGHBOURS": Shape("near", "members", True, ("members",)),
    "CHART": Shape("chart", "members", True, ("places", "members")),
}


class Axis(NamedTuple):
    """A run of integers, or an enum with the `names` of its members."""

    values: range
    enum: str = ""
    names: Sequence[str] = ()

    def one(self, value: int) -> str:
        return self.names[value - 1] if self.enum else str(value)

    def some(self, values: Iterable[int]) -> str:
        listed = sorted(values)
        if self.enum and len(listed) == len(self.values):
            return self.enum
        if listed[1:] and listed[-1] - listed[0] < len(listed):
            return f"({self.one(listed[0])}..{self.one(listed[-1])})"
        return "{" + ", ".join(map(self.one, listed)) + "}"

    @property
    def whole(self) -> str:
        return self.enum or f"({self.values[0]}..{self.values[-1]})"

    @property
    def widened(self) -> "Axis":
        return self if self.enum else Axis(range(self.values.start - 1, self.values.stop + 1))


class Cast:
    """`items` has the declarations so far, and the free variables have so many `assignments`."""

    def __init__(self, rng: Random, has_enums: bool) -> None:
        self.rng = rng
        self.items: list[str] = []
        self.declared: dict[str, list[str]] = defaultdict(list)  # the names, by the word that asked for them
        self.assignments = 1
        self._counts: Counter[str] = Counter()
        size, length = weighted(rng, _SIZES), weighted(rng, _LENGTHS)
        self.members = self._enum("Item", "ABCDE"[:size]) if has_enums else self._run(_LEAST, size)
        has_days = has_enums and rng.random() < 0.5
        self.places = (
            self._enum("Day", ("Mon", "Tue", "Wed")[:length]) if has_days else self._run(_FIRST, length)
        )
        self._axes = {"members": self.members, "places": self.places, "pair": Axis(range(1, 3))}
        self._axes["sparse"] = Axis(range(self.members.values[0] - 100, self.members.values[0] + 101, 100))

    def fresh(self, stem: str) -> str:
        self._counts[stem] += 1
        return f"{stem}{self._counts[stem]}"

    def word(self, word: str) -> str:
        """What fills a hole in capitals."""
        rng, members = self.rng, self.members
        if word in _WORDS:
            return weighted(rng, _WORDS[word])
        if word in VARIABLES or word in _PARAMETERS:
            return self._name(word)
        loose = members.widened if rng.random() < _STRAY else members
        match word:
            case "TYPE":
                return members.enum or "int"
            case "UNIVERSE":
                return members.whole
            case "PLACES":
                return self.places.whole
            case "PLACE":
                return self.places.one(rng.choice(self.places.values))
            case "MEMBER":
                return loose.one(rng.choice(loose.values))
            case "WITHIN":
                return members.one(rng.choice(members.values))
            case "PAIR":
                return ", ".join(map(members.one, rng.sample(members.values, 2)))
            case "DOMAIN" | "PART":
                return members.some(self._part(members, _DOMAINS))
            case "BEYOND":
                stray = rng.choice((members.values.start - 1, members.values.stop, members.values.stop + 70))
                return members.some([*self._part(members, _CONSTANTS), stray])
            case "GAPPED":
                return members.some(members.widened.values[rng.randrange(2) :: 2])
        assert word == "FIXED", word
        text = loose.some(self._part(loose, _CONSTANTS))
        if rng.random() >= _NAMED:
            return text
        self.items.append(f"set of {self.word('TYPE')}: {(name := self.fresh('c'))} = {text}")
        return name

    def _run(self, starts: Mapping[int, float], size: int) -> Axis:
        return Axis(range(start := weighted(self.rng, starts), start + size))

    def _enum(self, enum: str, given: Sequence[str]) -> Axis:
        size, maker = len(given), f"{enum}No"
        made = [f"{maker}({i})" for i in range(1, size + 1)]
        value, texts = {
            "names": (f"{{{', '.join(given)}}}", given),
            "constructed": (f"{maker}(1..{size})", made),
            "extended": (f"{maker}(1..{size - 1}) ++ {{No{enum}}}", [*made[:-1], f"No{enum}"]),
            "anonymous": (f"anon_enum({size})", [f"to_enum({enum}, {i})" for i in range(1, size + 1)]),
        }[weighted(self.rng, _SPELLINGS) if size > 1 else "names"]
        self.items.append(f"enum {enum} = {value}")
        # MiniZinc 2.6 allows no constructor in a domain, so a parameter stands for each member.
        self.items += [
            f"{enum}: {name} = {text}" for name, text in zip(given, texts, strict=True) if name != text
        ]
        return Axis(range(1, size + 1), enum, given)

    def _part(self, axis: Axis, shapes: dict[str, float]) -> Sequence[int]:
        rng, values = self.rng, axis.values
        match weighted(rng, shapes):
            case "run" if len(values) > 2:
                start = rng.randrange(len(values) - 1)
                return values[start : rng.randint(start + 2, len(values))]
            case "holes" if len(values) > 2:
                hole = rng.choice(values[1:-1])
                return [value for value in values if value != hole]
            case "single":
                return [rng.choice(values)]
            case "empty":
                return []
        return values

    def _name(self, word: str) -> str:
        names = self.declared[word]
        if names and (self.assignments >= _ROOM or self.rng.random() >= _FRESH.get(word, 0) ** len(names)):
            return self.rng.choice(names)
        shape = VARIABLES.get(word) or _PARAMETERS[word]
        axes, cells = [self._axes[each] for each in shape.axes], 1
        for axis in axes:
            cells *= len(axis.values)
        wholes = ", ".join(axis.whole for axis in axes)
        head, name = f"array[{wholes}] of " if axes else "", self.fresh(shape.letter)
        if word in VARIABLES:
            domain, size = self._domain(shape)
            self.assignments *= (2**size if shape.is_set else size) ** cells
            self.items.append(f"{head}var {'set of ' * shape.is_set}{domain}: {name}")
        else:
            members = self.members
            listed = ", ".join(
                members.some(self._part(members, _CONSTANTS))
                if shape.is_set
                else str(self.rng.randint(-2, 4))
                for _ in range(cells)
            )
            base = f"set of {members.whole}" if shape.is_set else "int"
            self.items.append(f"{head}{base}: {name} = array{len(axes)}d({wholes}, [{listed}])")
        names.append(name)
        return name

    def _domain(self, shape: Shape) -> tuple[str, int]:
        """Its text and its size. An index may lie outside the arrays."""
        if shape.base == "bool":
            return "bool", 2
        axis = self._axes.get(shape.base) or Axis(range(4))
        if shape == VARIABLES["INDEX"] and self.rng.random() < 0.5:
            axis = axis.widened
        values = self._part(axis, _SET_DOMAINS if shape.is_set else _DOMAINS)
        return axis.some(values), len(values)

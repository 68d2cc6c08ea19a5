"""What a program says: its variables, its conjuncts and its objective, and the items that we cannot tell."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.evaluation.calling import OPTIONAL
from propagators.formats.minizinc.language.evaluation.naming import NameCompiler
from propagators.formats.minizinc.language.evaluation.values import (
    Cells,
    Code,
    Frame,
    Missing,
    NotUnderstood,
    Undefined,
)
from propagators.formats.minizinc.language.loading import is_in_library
from propagators.formats.minizinc.language.printing import shown
from propagators.formats.minizinc.language.tokens import name_of, split
from propagators.model.orders import SetOrder
from propagators.model.whole import Goal

OBJECTIVE = "_objective"  # MiniZinc's own name for it
MAX_CONJUNCTS = 500_000  # Past this, a conjunction is kept whole.
_MAX_DEPTH = 1_000  # A predicate may recurse for ever.
_MOST_VALUES = 24  # that are shown for a false conjunct
_SOLVERS_FILES = ("gecode.mzn", "chuffed.mzn")  # They only declare annotations and predicates.
_TOO_DEEP = "it recurses too deeply"
_ARRAYS = ("array", "matrix", "cube")
_INTEGER = tree.Type("int", "var")


class Conjunct(NamedTuple):
    """It must be true. Or it `defines` the variable in that slot, which must then equal its value.

    `item` is the number of its constraint among the program's, from 0.
    """

    code: Code
    frame: Frame
    place: tree.Place
    item: int | None = None
    defines: int | None = None
    depth: int = 0

    def within(self, code: Code, frame: Frame) -> "Conjunct":
        node = code.node
        place = node.place if isinstance(node, tree.Call) and node.place.line else self.place
        return Conjunct(code, frame, place, self.item, None, self.depth + 1)


class Meaning(NameCompiler):
    """`gaps` has a clause for each item that bears on solutions and is not understood.

    The `conjuncts` leave those out, so each of the program's solutions satisfies them.
    """

    def __init__(
        self, program: tree.Program, order: SetOrder, poll: Callable[[], None] = lambda: None
    ) -> None:
        super().__init__(program, order)
        self.poll = poll
        self.goal: Goal = "satisfy"
        self.gaps: list[str] = []
        self.conjuncts: list[Conjunct] = []
        for item in program:
            self._note(item)
        filled = [each for declaration in list(self.declared.values()) for each in self._filled(declaration)]
        for declaration in self.declared.values():
            with self._trying(declaration.place, self._may_vary(declaration.type)):
                self.named(declaration.name)
        for variable in list(self.variables.values()):
            declaration = variable.declaration
            with self._trying(declaration.place):
                if declaration.value:
                    code = self.defined(declaration.type, declaration.value, {})
                    self.conjuncts.append(Conjunct(code, {}, declaration.place, defines=variable.slots.start))
        constraints = enumerate(item for item in program if isinstance(item, tree.Constraint))
        for number, constraint in (*((None, each) for each in filled), *constraints):
            with self._trying(constraint.place):
                code = self.condition(constraint.value, {})
                self.conjuncts.append(Conjunct(code, {}, constraint.place, number).within(code, {}))

    def _note(self, item: tree.Item) -> None:
        match item:
            case tree.Function(name=name):
                self.functions.setdefault(name, []).append(item)
                if name.startswith("fzn_"):
                    self._lack(item.place, "it redefines a part of MiniZinc's library")
            case tree.Include(file):
                self.includes.add(file)
                if not (is_in_library(file) or file in _SOLVERS_FILES or file[:-4] in self.globals):
                    self._lack(item.place, f"we did not find {file}")
            case tree.Assignment(name) if name not in self.declared:
                self._lack(item.place, f"we did not find the declaration of {name}")
                if name.startswith("mzn_ignore_"):
                    self.unread.update(OPTIONAL)
            case tree.Solve(goal, objective):
                self.goal = goal
                if objective:
                    self.declared[OBJECTIVE] = tree.Declaration(
                        _INTEGER, OBJECTIVE, objective, (), item.place
                    )
            case tree.Raw(text, reason) if not re.match(r"output\b", text):
                self._lack(item.place, reason)
                tokens = [token for part in split(text) for token in part]
                kinds = {token.kind for token in tokens}
                self.goal = (
                    "minimize" if "minimize" in kinds else "maximize" if "maximize" in kinds else self.goal
                )
                for before, token, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
                    if before.kind in (":", "predicate", "test") and (token.kind, after.kind) == (
                        "<name>",
                        "(",
                    ):
                        self.unread.add(name_of(token.text))

    def _filled(self, declaration: tree.Declaration) -> list[tree.Constraint]:
        """An array whose literal has a `_` loses its definition, for an equation on each other item."""
        value, blank, place = declaration.value, tree.Name("_"), declaration.place
        if isinstance(value, tree.Call) and value.arguments and re.fullmatch(r"array\dd", value.name):
            value = value.arguments[-1]
        cells = [value]
        while cells and all(isinstance(c, tree.Collection) and c.kind in _ARRAYS for c in cells):
            cells = [cell for row in cells for cell in row.items]  # type: ignore[union-attr]
        if blank not in cells or not declaration.type.indices:
            return []
        self.declared[declaration.name] = replace(declaration, value=None)
        flat = tree.Call("array1d", (tree.Name(declaration.name),))
        pairs = ((tree.Index(flat, (tree.Const(i),)), c) for i, c in enumerate(cells, 1) if c and c != blank)
        return [tree.Constraint(tree.Call("=", pair), None, place) for pair in pairs]

    def _may_vary(self, type: tree.Type) -> bool:
        """A parameter matters only where it is used, but a record or a synonym may hide a variable."""
        parts = list(tree.walk(type))
        names = (self.declared.get(part.name) for part in parts if isinstance(part, tree.Name))
        has_synonym = any(each and each.type.base == "type" for each in names)
        return has_synonym or any(isinstance(part, tree.Type) and part.inst for part in parts)

    def _lack(self, place: tree.Place, reason: str) -> None:
        self.gaps.append(gap(place, reason))

    @contextmanager
    def _trying(self, place: tree.Place, bears: bool = True) -> Iterator[None]:
        self.steps = 0
        try:
            yield
        except (NotUnderstood, RecursionError) as error:
            if bears:
                self._lack(place, reason_of(error))

    def unrolled(self) -> list[Conjunct]:
        """The conjuncts, taken apart as far as that needs no variable."""
        self.store.clear()
        found: list[Conjunct] = []
        waiting = self.conjuncts[::-1]
        while waiting:
            conjunct = waiting.pop()
            self.begin()
            try:
                parts = self._parts(conjunct, MAX_CONJUNCTS - len(found) - len(waiting))
            except (Missing, Undefined, NotUnderstood, RecursionError):
                parts = None
            if parts is None:
                found.append(conjunct)
            else:
                waiting += reversed(parts)
        return found

    def _parts(self, conjunct: Conjunct, most: int) -> list[Conjunct] | None:
        if conjunct.code.parts is None or conjunct.defines is not None or conjunct.depth > _MAX_DEPTH:
            return None
        parts = [
            conjunct.within(*part) for part in islice(conjunct.code.parts(conjunct.frame), max(most, 0) + 1)
        ]
        return parts if len(parts) <= most else None

    def explained(self, conjunct: Conjunct) -> tuple[tree.Place, str, str]:
        """The place and the text of its innermost false part, and the values that this read."""
        self.begin()
        with suppress(Missing, Undefined, NotUnderstood, RecursionError):
            while conjunct.code.parts and conjunct.defines is None:
                parts = conjunct.code.parts(conjunct.frame)
                if not (false := next((part for part in parts if not part[0].run(part[1])), None)):
                    break
                conjunct = conjunct.within(*false)
        code, frame, reads = conjunct.code, conjunct.frame, self.store.reads
        reads[:] = [] if conjunct.defines is None else [conjunct.defines]
        with suppress(Missing, Undefined, NotUnderstood, RecursionError):
            code.run(frame)
        node = code.node if conjunct.defines is None else self.owners[conjunct.defines].declaration
        assert node
        slots = [slot for slot in dict.fromkeys(reads) if slot in self.store]
        mentioned = {each.name for each in tree.walk(node) if isinstance(each, tree.Name)}
        values = [
            f"{name} = {self.shown(frame[key], kind)}"
            for name, (key, kind) in (code.scope or {}).items()
            if name in mentioned and not (kind.dims and isinstance(frame[key].cells, Cells))
        ]
        values += [self.stated(slot, self.store[slot]) for slot in slots[: _MOST_VALUES + 1]]
        return (
            conjunct.place,
            shown(node),
            ", ".join(values[:_MOST_VALUES] + ["…"] * (len(values) > _MOST_VALUES)),
        )

    def stated(self, slot: int, value: object) -> str:
        variable = self.owners[slot]
        return f"{self.name_of(slot)} = {self.shown(value, variable.kind)}"


def gap(place: tree.Place, reason: str) -> str:
    return f"{f'the item at {place}' if place.line else 'an item'} is not understood, since {reason}"


def reason_of(error: BaseException) -> str:
    return _TOO_DEEP if isinstance(error, RecursionError) else str(error)

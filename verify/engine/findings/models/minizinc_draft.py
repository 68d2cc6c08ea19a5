"""The smallest MiniZinc model so far, with what its cuts need to know, and which of them are allowed."""

from collections import Counter
from functools import cached_property

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.constants import Constants, items_of
from propagators.formats.minizinc.language.tree import Declaration, Node, Program, children
from propagators.formats.minizinc.language.validity import Typed
from propagators.formats.minizinc.model import MiniZincModel, is_literal, is_pin
from verify.engine.findings.models import minizinc_pins as pins
from verify.engine.findings.models.minizinc_hazards import hazards_in
from verify.engine.judging.models.judgement import ModelViolation


def is_constant(node: Node) -> bool:
    """Whether it is a number or a set of numbers, as a literal."""
    if isinstance(node, tree.Const):
        return type(node.value) is int
    return is_literal(node) and items_of(node) is None


class Draft:
    def __init__(self, seen: ModelViolation) -> None:
        model = seen.case.model
        assert isinstance(model, MiniZincModel)
        self.seen, self.model, self.typed = seen, model, Typed(model.program)

    @cached_property
    def solution(self) -> pins.Solution:
        return pins.by_cell(self.typed.program, self.typed.constants, self.seen.values)

    @cached_property
    def solved(self) -> Constants:
        return Constants(self.typed.program, self.seen.values)

    @cached_property
    def nodes(self) -> list[Node]:
        """Each comes before its children. Declarations come last, so that pruning them moves no other."""
        found: list[Node] = []
        waiting: list[Node] = [each for each in reversed(self.typed.program) if not is_pin(each)]
        waiting.sort(key=lambda each: not isinstance(each, Declaration | tree.Function | tree.Include))
        while waiting:
            found.append(node := waiting.pop())
            waiting += [] if is_constant(node) else reversed(children(node))
        return found

    def is_root(self, node: Node) -> bool:
        return any(isinstance(each, tree.Constraint) and each.value is node for each in self.typed.program)

    def replaced(self, old: Node, new: Node, variable: Declaration | None = None) -> Program:
        """A new `variable` is declared after the last one."""

        def inside(node: Node) -> Node:
            parts = children(node)
            return new if node is old else node.with_children(list(map(inside, parts))) if parts else node

        items = list(map(inside, self.typed.program))
        last = max(
            (at for at, each in enumerate(items) if isinstance(each, Declaration | tree.Include)), default=-1
        )
        items[last + 1 : last + 1] = [variable] if variable else []
        return tuple(items)  # type: ignore[arg-type]

    def admits(self, program: Program, is_safe: bool = False, is_exact: bool = False) -> bool:
        """A cut `is_safe` if it keeps any program valid, and `is_exact` if it keeps the meaning too.

        Where a model must compile to show anything, MiniZinc itself turns an invalid one away.
        """
        if is_safe:
            return True
        typed = Typed(program)
        if self.model.is_known_valid or self.seen.property == "responsive":
            is_valid = _doubtful(typed) <= self._doubtful
        else:
            is_valid = len(typed.type_flaws) <= len(self.typed.type_flaws) and _errors(typed) <= _errors(
                self.typed
            )
        return is_valid and (is_exact or hazards_in(typed) <= self._hazards)

    @cached_property
    def _doubtful(self) -> set[frozenset[Node]]:
        return _doubtful(self.typed)

    @cached_property
    def _hazards(self) -> Counter[str]:
        return hazards_in(self.typed)


def _errors(typed: Typed) -> int:
    return sum(each.is_certain for each in typed.flaws)


def _doubtful(typed: Typed) -> set[frozenset[Node]]:
    """Each item that we cannot call valid, with all that its validity rests on."""
    found = set()
    for number in {each.item for each in typed.flaws}:
        numbers = {number}
        while more := set().union(*(typed.needs[each] for each in numbers)) - numbers:
            numbers |= more
        is_plain = isinstance(typed.program[number], tree.Include)
        files = [] if is_plain else [each for each in typed.program if isinstance(each, tree.Include)]
        rest = (
            typed.program
            if isinstance(typed.program[number], tree.Raw)
            else [typed.program[each] for each in numbers]
        )
        found.add(frozenset([*files, *rest]))
    return found

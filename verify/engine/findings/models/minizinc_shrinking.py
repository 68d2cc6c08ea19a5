"""The order in which a MiniZinc model is cut.

First the variables are pinned to the solution at issue, which keeps the solver to it and makes each call quick.
Then whole items go, the rest is spelt out, and its expressions are cut from the top down. The pins go as soon as
the solver can do without them. Numbers and domains come last, since they gain least.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.constants import Constants
from propagators.formats.minizinc.language.tree import Const, Declaration, Node, Program
from propagators.formats.minizinc.model import MiniZincModel, is_pin
from propagators.formats.written import Written
from verify.engine.findings.models import minizinc_items as items
from verify.engine.findings.models import minizinc_literals as literals
from verify.engine.findings.models import minizinc_pins as pins
from verify.engine.findings.models import minizinc_spelling as spelling
from verify.engine.findings.models.minizinc_draft import Draft
from verify.engine.findings.models.minizinc_expressions import Swap, Swaps, parts_of, without_parts
from verify.engine.findings.shrinker import Shrinker
from verify.engine.judging.models.judgement import ModelViolation

FEW = 20  # constraints; in a model that needs more, cuts of single expressions are not worth their time
FEW_ASSIGNMENTS = 256  # A solver can list so many solutions with no pins.


class MiniZincShrinking:
    def __init__(self, shrinker: Shrinker[Written, ModelViolation]) -> None:
        self.shrinker = shrinker
        self.is_pinned = False  # While it is, each candidate gets its pins anew.
        self.spared: set[str] = set()  # declarations that nothing uses, and that the fault may need
        self.refused: set[Hashable] = (
            set()
        )  # Cuts that failed are not tried again when something else has changed.
        self._draft: Draft | None = None

    @property
    def draft(self) -> Draft:
        if self._draft is None or self._draft.seen is not self.shrinker.best:
            self._draft = Draft(self.shrinker.best)
        return self._draft

    @property
    def program(self) -> Program:
        return self.draft.typed.program

    @property
    def constants(self) -> Constants:
        return self.draft.typed.constants

    def candidate(
        self, program: Program, solution: pins.Solution | None = None, **sort: bool
    ) -> MiniZincModel | None:
        program = items.pruned(pins.unpinned(program) if self.is_pinned else program, self.spared)
        if not self.draft.admits(program, **sort):
            return None
        if self.is_pinned:
            program = pins.pinned(program, Constants(program), {**self.draft.solution, **(solution or {})})
        return self.draft.model.changed(program)

    def attempt(self, program: Program, solution: pins.Solution | None = None, **sort: bool) -> bool:
        return program != self.program and self.shrinker.first_of([self.candidate(program, solution, **sort)])

    def once(self, cut: Hashable, attempt: Callable[[], bool]) -> bool:
        if cut not in self.refused and attempt():
            return True
        self.refused.add(cut)
        return False

    def halve(
        self, cuts_of: Callable[[Program], Sequence[Any]], apply: Callable[[Any], MiniZincModel | None]
    ) -> None:
        def smaller(_: Written, some: Sequence[Any]) -> Written | None:
            model = apply(some)
            return model if model and model.size < self.draft.model.size else None

        self.shrinker.halve(lambda _: cuts_of(self.program), smaller)

    def run(self) -> None:
        self.spared = set(items.unused(self.program))
        self.strip()
        self.pin()
        self.drop()
        if self.shrinker.best.case.output is not None:
            return  # A saved answer says nothing of a model whose constraints have changed.
        while True:
            before = self.shrinker.best
            self.spell()
            if self.draft.model.size[0] <= FEW:
                self.cut_expressions(Swaps.likely)
                if self.shrinker.best is before:
                    self.cut_expressions(Swaps.others)
            if self.shrinker.best is before and not self.unpin(at_last=True) and not self.cut_literals():
                return
            self.drop()

    def strip(self) -> None:
        """What seldom matters goes in one step, or else piece by piece."""
        cuts = [items.without_output, items.without_annotations]
        cuts += [items.without_objective] * (self.shrinker.best.property != "optimal")
        spared, self.spared = self.spared, set()
        program = self.program
        for cut in cuts:
            program = cut(program)
        if not self.shrinker.first_of([self.candidate(program, is_safe=True)]):
            self.spared = spared
            self.shrinker.first_of([self.candidate(self.program, is_safe=True)])
            for cut in cuts:
                self.attempt(cut(self.program), is_safe=True)
        self.spell_once("globals", items.with_own_files)
        self.spell_once("enums", lambda program: spelling.without_enums(program, self.constants))

    @property
    def needs_pins(self) -> bool:
        is_small = pins.assignments_in(self.program, self.constants) <= FEW_ASSIGNMENTS
        return not (is_small and self.shrinker.best.case.asks_all)

    def pin(self) -> None:
        """Pins are kept only if the fault shows with them, and with them alone it shows nothing new."""
        if self.draft.solution and self.needs_pins and self.shrinker.best.case.output is None:
            self.is_pinned = True
            self.is_pinned = self.shrinker.attempt(self.candidate(self.program, is_safe=True))

    def unpin(self, at_last: bool = False) -> bool:
        """At last the pins become items like any other, and those that the fault needs stay."""
        was_pinned = self.is_pinned
        if was_pinned and (at_last or not self.needs_pins):
            self.is_pinned = False
            is_free = not any(map(is_pin, self.program)) or self.attempt(
                pins.unpinned(self.program), is_safe=True
            )
            self.is_pinned = not (is_free or at_last)
        if was_pinned and not self.is_pinned:
            self.refused.clear()
        return was_pinned and not self.is_pinned

    def drop(self) -> None:
        def without(gone: Sequence[int]) -> MiniZincModel | None:
            return self.candidate(items.without(self.program, set(gone), self.spared), is_safe=True)

        def droppable(program: Program) -> list[int]:
            """With nothing but pins left, the fault would be another."""
            found = items.constraints(program)
            return found if found[1:] or not self.is_pinned else []

        places = {each.place for each in self.shrinker.best.breaches} if self.is_pinned else set()
        innocent = [at for at in items.constraints(self.program) if str(self.program[at].place) not in places]
        if 0 < len(innocent) < len(items.constraints(self.program)):
            self.shrinker.first_of([without(innocent)])
        self.halve(droppable, without)
        if not self.is_pinned:
            self.halve(lambda program: [at for at, item in enumerate(program) if is_pin(item)], without)
        self.halve(lambda program: items.unused(program), self.without_spared)
        self.spared &= set(items.unused(self.program))
        self.spell_once("objective", items.without_objective)
        self.spell_once("globals", items.with_own_files)
        self.unpin()

    def without_spared(self, names: Sequence[str]) -> MiniZincModel | None:
        return self.draft.model.changed(items.pruned(self.program, self.spared.difference(names)))

    def spell_once(self, name: str, cut: Callable[[Program], Program]) -> None:
        self.once((name, self.draft.model.size[0]), lambda: self.attempt(cut(self.program), is_exact=True))

    def spell(self) -> None:
        self.spell_once("enums", lambda program: spelling.without_enums(program, self.constants))
        self.halve(
            spelling.functions, lambda names: self.exact(spelling.functions_inlined(self.program, names))
        )
        for name in [
            x.name for x in self.program if isinstance(x, Declaration) and items.is_variable(x) and x.value
        ]:
            for item in (x for x in self.program if isinstance(x, Declaration) and x.name == name):
                inlined = spelling.definition_inlined(self.program, item, self.constants)
                cuts = inlined, spelling.definition_posted(self.program, item)
                self.once(item, partial(any, (self.attempt(each, is_exact=True) for each in cuts)))
        for folds in (True, False):
            self.halve(spelling.parameters, partial(self.with_parameters_inlined, folds))
        if (
            not any(isinstance(node, tree.Comprehension) for node in self.draft.nodes)
            or "loops" in self.refused
        ):
            self.halve(spelling.arrays, self.with_arrays_split)
        self.refused.add("loops")

    def exact(self, program: Program, solution: pins.Solution | None = None) -> MiniZincModel | None:
        return self.candidate(program, solution, is_exact=True)

    def with_parameters_inlined(self, folds: bool, names: Sequence[str]) -> MiniZincModel | None:
        return self.exact(spelling.parameters_inlined(self.program, names, self.constants, folds))

    def with_arrays_split(self, names: Sequence[str]) -> MiniZincModel | None:
        program, cells = spelling.arrays_split(self.program, names, self.constants)
        return self.exact(
            program, {(name, ()): self.draft.solution.get(cell) for name, cell in cells.items()}
        )

    def cut_expressions(self, swaps_of: Callable[[Swaps], Iterable[Swap]]) -> None:
        """A node keeps its number when it changes, so it is cut until it gives no more, and then its children are."""
        at = 0
        while at < len(self.draft.nodes):
            draft, node = self.draft, self.draft.nodes[at]
            swaps = swaps_of(Swaps(draft.typed, draft.solved, node, draft.is_root(node)))
            if parts_of(node)[isinstance(node, tree.Call | tree.Collection) :]:
                self.once(("parts", node), partial(self.cut_parts, at))
            if self.draft is draft and not any(
                self.once((node, each.new), partial(self.swap, node, each)) for each in swaps
            ):
                at += 1

    def cut_parts(self, at: int) -> bool:
        def parts(_: Program) -> range:
            return parts_of(self.draft.nodes[at]) if at < len(self.draft.nodes) else range(0)

        def without(gone: Sequence[int]) -> MiniZincModel | None:
            new = without_parts(node := self.draft.nodes[at], gone, self.constants)
            return new and self.candidate(self.draft.replaced(node, new))

        self.halve(parts, without)
        return False

    def swap(self, node: Node, swap: Swap) -> bool:
        program = self.draft.replaced(node, swap.new, swap.variable)
        solution = {(swap.variable.name, ()): swap.value} if swap.variable else {}
        return self.attempt(program, solution, is_exact=swap.is_exact)

    def cut_literals(self) -> bool:
        before = self.shrinker.best
        while any(self.once(cut, partial(self.attempt, program())) for cut, program in self.literal_cuts()):
            pass
        return self.shrinker.best is not before

    def literal_cuts(self) -> Iterator[tuple[Hashable, Callable[[], Program]]]:
        """Equal sets are cut together first, since they often come from one parameter."""
        draft, program, constants = self.draft, self.program, self.constants
        counts = Counter(node for node in draft.nodes if literals.is_constant(node))
        for old in (each for each, count in counts.items() if count > 1 and not isinstance(each, Const)):
            for new in literals.simpler(old, constants, draft.needed()):
                yield (old, new), partial(literals.everywhere, program, old, new, constants)
        for item in pins.free_variables(program):
            needed, base = draft.needed(item.name), item.type.base
            for new in (
                literals.windows(needed)
                if base == "int"
                else literals.simpler(base, constants, needed)
                if isinstance(base, Node)
                else ()
            ):
                yield (item, new), partial(draft.replaced, item.type, replace(item.type, base=new))
        for item in pins.free_variables(program):
            for value in draft.values_for(item):
                yield (item, value), partial(spelling.with_values, program, {item.name: value}, None)
        for at, old in enumerate(draft.nodes):
            for new in (
                literals.simpler(old, constants)
                if literals.is_constant(old) and not draft.is_domain(old)
                else ()
            ):
                yield (at, old, new), partial(draft.replaced, old, new)
        numbers = (node for item in program for node in tree.walk(item) if isinstance(node, Const))
        for old in filter(literals.is_constant, dict.fromkeys(numbers)):
            for new in literals.simpler(old, constants):
                yield (old, new), partial(literals.everywhere, program, old, new, constants)

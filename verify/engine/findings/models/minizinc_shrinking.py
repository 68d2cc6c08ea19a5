"""The order in which a MiniZinc model is cut.

First the variables are pinned to the solution at issue, which keeps the solver to it and makes each call
quick. Then whole items go, the rest is spelt out, and its expressions are cut from the top down. The pins go
as soon as the solver can do without them. Numbers and domains come last, since they gain least.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from typing import Any

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.constants import Constants
from propagators.formats.minizinc.language.tree import Declaration, Node, Program
from propagators.formats.minizinc.model import MiniZincModel, is_literal, is_pin
from propagators.formats.written import Written
from verify.engine.findings.models import minizinc_items as items
from verify.engine.findings.models import minizinc_pins as pins
from verify.engine.findings.models import minizinc_spelling as spelling
from verify.engine.findings.models.minizinc_draft import Draft
from verify.engine.findings.models.minizinc_expressions import Swap, Swaps, parts_of, without_parts
from verify.engine.findings.models.minizinc_literals import literal_cuts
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
        self.pin()
        self.strip()
        self.drop()
        if self.shrinker.best.case.output is not None:
            return  # A saved answer says nothing of a model whose constraints have changed.
        if any(isinstance(node, tree.Comprehension) for node in self.draft.nodes):
            self.spell(keeps_arrays=True)  # Once the loops are unrolled, most items of arrays go unused.
            self.cut_expressions(Swaps.likely)
        while True:
            before = self.shrinker.best
            self.spell(keeps_arrays=False)
            self.cut_expressions(Swaps.likely)
            if self.shrinker.best is before:
                self.cut_expressions(Swaps.others)
            if self.shrinker.best is before and not self.unpin(at_last=True) and not self.cut_literals():
                break
            self.drop()
        self.split()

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
        """Pins let the compiler simplify, so the fault may not show with them."""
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

        places = {each.place for each in self.shrinker.best.breaches} if self.is_pinned else set()
        innocent = [at for at in items.constraints(self.program) if str(self.program[at].place) not in places]
        if 0 < len(innocent) < len(items.constraints(self.program)):
            self.shrinker.first_of([without(innocent)])
        self.halve(items.constraints, without)
        if not self.is_pinned:
            self.halve(lambda program: [at for at, item in enumerate(program) if is_pin(item)], without)
        self.halve(items.unused, self.without_spared)
        self.spared &= set(items.unused(self.program))
        self.spell_once("objective", items.without_objective)
        self.spell_once("globals", items.with_own_files)
        self.unpin()

    def without_spared(self, names: Sequence[str]) -> MiniZincModel | None:
        return self.draft.model.changed(items.pruned(self.program, self.spared.difference(names)))

    def spell_once(self, name: str, cut: Callable[[Program], Program]) -> None:
        self.once((name, self.draft.model.size[0]), lambda: self.attempt(cut(self.program), is_exact=True))

    def spell(self, keeps_arrays: bool) -> None:
        self.spell_once("enums", lambda program: spelling.without_enums(program, self.constants))
        self.halve(
            spelling.functions, lambda names: self.exact(spelling.functions_inlined(self.program, names))
        )
        while any(
            self.once(each, partial(self.undefine, each)) for each in spelling.definitions(self.program)
        ):
            pass
        for folds in (True, False):
            self.halve(spelling.parameters, partial(self.with_parameters_inlined, folds))
        if not keeps_arrays:
            self.halve(spelling.arrays, self.with_arrays_split)

    def undefine(self, item: Declaration) -> bool:
        inlined = spelling.definition_inlined(self.program, item, self.constants)
        return any(
            self.attempt(x, is_exact=True) for x in (inlined, spelling.definition_posted(self.program, item))
        )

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
        """A node keeps its number when it changes, so it is cut until it gives no more."""
        at = 0
        while at < len(self.draft.nodes) and self.draft.model.size[0] <= FEW:
            draft, node = self.draft, self.draft.nodes[at]
            site = (at, _outline(node), len(parts_of(node)))
            self.once(site, partial(self.cut_parts, at))
            swaps = enumerate(swaps_of(Swaps(draft.typed, draft.solved, node, draft.is_root(node))))
            tries = (self.once((site, swaps_of, i), partial(self.swap, node, each)) for i, each in swaps)
            if self.draft is draft and not any(tries):
                at += 1

    def cut_parts(self, at: int) -> bool:
        def parts(_: Program) -> range:
            return parts_of(self.draft.nodes[at]) if at < len(self.draft.nodes) else range(0)

        def without(gone: Sequence[int]) -> MiniZincModel | None:
            new = without_parts(node := self.draft.nodes[at], gone, self.constants)
            return self.candidate(self.draft.replaced(node, new)) if new else None

        self.halve(parts, without)
        return False

    def swap(self, node: Node, swap: Swap) -> bool:
        program = self.draft.replaced(node, swap.new, swap.variable)
        solution: pins.Solution = {(swap.variable.name, ()): swap.value} if swap.variable else {}
        return self.attempt(program, solution, is_exact=swap.is_exact)

    def cut_literals(self) -> bool:
        def attempt(program: Callable[[], Program]) -> bool:
            return self.attempt(program())

        before = self.shrinker.best
        while any(self.once(key, partial(attempt, cut)) for key, cut in literal_cuts(self.draft)):
            pass
        return self.shrinker.best is not before

    def split(self) -> None:
        """A reproducer has one constraint a line. This comes last, since by its size it is no cut."""
        program = spelling.conjunctions_split(self.program)
        if program != self.program and self.draft.admits(program, is_exact=True):
            self.shrinker.best = self.shrinker.shows(self.draft.model.changed(program)) or self.shrinker.best


def _outline(node: Node) -> tuple[object, ...]:
    """What is left of an expression without its names and its constants."""
    parts = (each for each in tree.walk(node) if not is_literal(each))
    return tuple(each.name if isinstance(each, tree.Call) else type(each) for each in parts)

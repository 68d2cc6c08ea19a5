"""Cases for a solver that lists all solutions. One call then judges a whole frame, so each case is one.

A call is costly, so the unusual features come in turn and not by chance, and a frame is chosen from a few
for having many solutions and many non-solutions.
"""

from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import cast, get_args

from propagators.model import Array, Constraint, Instance, Multiset, Target, Var
from propagators.model.layout import Place, Ref
from verify.budget import Deadline
from verify.generation.case import Case
from verify.generation.planted.source import Planted
from verify.generation.rebuilding import rebuilt, renamed, with_constants
from verify.generation.searched.limits import SCOPES, Limits
from verify.generation.searched.sketch import Quirk
from verify.generation.searched.source import SMALL, widened
from verify.generation.searched.variations import with_sizes
from verify.generation.source import FrameSlot, Turn
from verify.oracles.frame import Frame

CANDIDATES = 3
_LIMITS = Limits(largest_value=1024, largest_scope=SCOPES[0])
_TINY = FrameSlot("model", (32, 64, 128, 256))
# A number says which argument gets the constant.
_FAMILIES = (
    *("plain", "offset", "empty constant 1", "repeats", "empty constant 2"),
    *("negative", "constant 1", "constant 2", "empty array", "offset"),
    *("empty constant 3", "constant 3", "larger", "sizes", "lengths"),
    *("empty variable", "repeats", "constants", "offset", "far"),
)


class Models:
    """Without `offsets`, every array starts at index 1, as FlatZinc's do."""

    turns = tuple(map(Turn, _FAMILIES))

    def __init__(self, offsets: bool) -> None:
        self.offsets = offsets

    def frame(
        self, rng: Random, target: Target, slot: FrameSlot, number: int, deadline: Deadline
    ) -> Instance:
        return self.case(rng, target, "plain", deadline).instance

    def case(self, rng: Random, target: Target, family: str, deadline: Deadline) -> Case:
        def worth(case: Case) -> int:
            frame = Frame(case.instance, deadline)
            return min(len(frame.solutions.assignments), len(frame.non_solutions.assignments))

        candidates = [self._candidate(rng, target, family, deadline) for _ in range(CANDIDATES)]
        return replace(max(candidates, key=worth), search=rng.choice((0, rng.randint(1, 999))))

    def _candidate(self, rng: Random, target: Target, family: str, deadline: Deadline) -> Case:
        if isinstance(target.constraint, Constraint):
            case = Case(Planted().frame(rng, target, _TINY, 0, deadline))
            first = -2 if family == "negative" else 1
            return renamed(case, {v: rank for rank, v in enumerate(case.instance.values, first)}) or case
        quirks = {cast(Quirk, family)} & set(get_args(Quirk))
        quirks |= {quirk for quirk in ("negative", "offset", "gaps", "lengths") if rng.random() < 0.12}
        slot = SMALL if family == "larger" else _TINY
        widening = widened(rng, target, slot, quirks, _LIMITS, deadline, offsets=self.offsets)
        case = Case(widening.instance, planted=widening.instance.assignment(widening.seed))
        return _changed(rng, case, family) or case

    def varied(self, rng: Random, case: Case) -> Case:
        return case

    def smaller(self, rng: Random, like: Case, deadline: Deadline) -> Iterator[Case]:
        return iter(())


def _changed(rng: Random, case: Case, family: str) -> Case | None:
    instance, what, _, number = case.instance, *family.rpartition(" ")
    assert case.planted is not None
    seed = case.planted.vars
    # For each argument that has variables, one of them.
    places = [rng.choice(list(x)) if isinstance(x, Array) and x else x for x in instance.layout]
    variables = [place for place in places if isinstance(place, Ref)]
    sets = [place for place in variables if isinstance(seed[place.row], Multiset)]
    constants: dict[Place, Place] = {}
    if family == "sizes":
        return with_sizes(rng, case)
    if family == "empty variable" and sets:
        emptied, row = list(instance.vars), rng.choice(sets).row
        emptied[row] = Var(name=emptied[row].name)
        return rebuilt(case, emptied, instance.layout)
    if family == "constants":
        constants = {Ref(row): value for row, value in enumerate(seed) if rng.random() < 0.7}
    elif what == "empty constant" and sets:
        constants = {sets[(int(number) - 1) % len(sets)]: Multiset()}
    elif what == "constant" and variables:
        chosen = variables[(int(number) - 1) % len(variables)]
        constants = {chosen: seed[chosen.row]}
    return with_constants(case, constants)

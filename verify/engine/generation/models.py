"""Cases for a solver that lists all solutions. One call then judges a whole frame, so each case is one.

A call is costly, so the unusual features come in turn and not by chance, and a frame is chosen from a few
for having many solutions and many non-solutions.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from random import Random
from typing import cast, get_args

from propagators.model import Array, Instance, IntDomain, Multiset, PaperConstraint, Target, Var
from propagators.model.layout import Place, Ref, map_places
from verify.engine.generation.case import Case
from verify.engine.generation.constants import constants_alone, with_a_constant_outside
from verify.engine.generation.framed import fixed_case, framed_case
from verify.engine.generation.planted.source import Planted
from verify.engine.generation.rebuilding import rebuilt, renamed, with_constants
from verify.engine.generation.rounds import FrameSlot, Turn
from verify.engine.generation.searched.limits import SCOPES, Limits
from verify.engine.generation.searched.sketch import Quirk
from verify.engine.generation.searched.source import SMALL, widened
from verify.engine.generation.searched.variations import with_sizes
from verify.engine.generation.stretched import Stretching
from verify.oracles.enumeration import assignments
from verify.oracles.frame import Frame
from verify.runtime.budget import Deadline

CANDIDATES = 3
MOST_MERGED = 2048  # assignments
_LIMITS = Limits(largest_value=1024, largest_scope=SCOPES[0])
_TINY = FrameSlot("model", (32, 64, 128, 256))
# A number says which argument gets the constant, or which two places get the same variable.
# The first few have evidence of every sort, so that a short run can pass.
_FAMILIES = (
    *("plain", "second from 0", "no solution", "empty constant 1", "empty constant 2"),
    *("repeat 1", "negative", "constants that break it", "first from 0", "outside 1"),
    *("empty array", "millions", "long", "constants that satisfy it", "wide integer"),
    *("constant 1", "no solution", "both from 0", "sizes", "sums"),
    *("empty constant 3", "constant 2", "larger", "outside 2", "repeat 2"),
    *("empty variable", "offset", "constants", "far", "constant 3"),
)
_STRETCHED = ("millions", "long", "wide integer", "sums")
LENGTH_TURNS = 4  # Later turns have over a hundred items, on which a right solver may run out of time.
FRAMES_TRIED = 8  # for one that has what a family needs, such as a non-solution
_BY_CHANCE: tuple[Quirk, ...] = ("negative", "offset", "gaps", "lengths", "repeats")
_FIRST_INDICES = {"first from 0": (0, 1), "second from 0": (1, 0), "both from 0": (0, 0)}
# Where no index can vary, the turns for indices go to other families.
_INSTEAD = {"first from 0": "repeat 3", "second from 0": "lengths", "both from 0": "negative"}


class Models:
    """Without `offsets`, every array starts at index 1, as FlatZinc's do."""

    turns = tuple(map(Turn, _FAMILIES))

    def __init__(self, offsets: bool) -> None:
        self.offsets = offsets

    def frame(
        self, rng: Random, target: Target, slot: FrameSlot, number: int, deadline: Deadline
    ) -> Instance:
        return self.case(rng, target, "plain", number, deadline).instance

    def case(self, rng: Random, target: Target, family: str, number: int, deadline: Deadline) -> Case:
        if family.startswith(("no solution", "constants that", "outside")) or family in _STRETCHED:
            frames = (self._richest(rng, target, "plain", deadline)[1] for _ in range(FRAMES_TRIED))
            made = (_from_frame(rng, frame, family, number // len(self.turns), deadline) for frame in frames)
            if (case := next(filter(None, made), None)) is not None:
                return Case(case.instance, planted=case.planted, search=_search(rng))
        return replace(self._richest(rng, target, family, deadline)[0], search=_search(rng))

    def _richest(self, rng: Random, target: Target, family: str, deadline: Deadline) -> tuple[Case, Frame]:
        candidates = [self._candidate(rng, target, family, deadline) for _ in range(CANDIDATES)]
        return max(((x, Frame(x.instance, deadline)) for x in candidates), key=lambda each: each[1].richness)

    def _candidate(self, rng: Random, target: Target, family: str, deadline: Deadline) -> Case:
        if isinstance(target.constraint, PaperConstraint):
            case = Case(Planted().frame(rng, target, _TINY, 0, deadline))
            first = -2 if family == "negative" else 1
            return renamed(case, {v: rank for rank, v in enumerate(case.instance.values, first)}) or case
        indexed = sum(each.reads_indices for each in target.signature) if self.offsets else 0
        if not indexed:
            family = _INSTEAD.get(family, family)
        firsts = _FIRST_INDICES.get(family, ()) if self.offsets else (1,)
        if indexed == 1 and firsts:  # One array can start at 0 in only one way.
            firsts = {"first from 0": (2,), "both from 0": (-1,)}.get(family, (0,))
        quirks = {cast(Quirk, family)} & set(get_args(Quirk))
        quirks |= {quirk for quirk in _BY_CHANCE if rng.random() < 0.12}
        slot = SMALL if family == "larger" else _TINY
        widening = widened(rng, target, slot, quirks, _LIMITS, deadline, firsts)
        case = Case(widening.instance, planted=widening.instance.assignment(widening.seed))
        return _changed(rng, case, family) or case

    def varied(self, rng: Random, case: Case) -> Case:
        return case

    def smaller(self, rng: Random, like: Case, deadline: Deadline) -> Iterator[Case]:
        return iter(())


def _search(rng: Random) -> int:
    return rng.choice((0, rng.randint(1, 999)))


def _from_frame(rng: Random, frame: Frame, family: str, turn: int, deadline: Deadline) -> Case | None:
    """A case from one of the families that propagators get too. None if this frame has none."""
    if family in _STRETCHED:
        stretching = Stretching(rng, frame, deadline)
        if (family if family != "millions" else "sums") not in stretching.families():
            return framed_case(rng, frame, "loose")
        large = stretching.of_family(family, turn % LENGTH_TURNS if family == "long" else turn)
        if large is None:
            return None
        return Case(large.instance, planted=large.instance.assignment(large.goals[0]))
    # The paper's instances hold no constants, so fixed variables stand in for them.
    takes_constants, is_solution = frame.instance.args is not None, family == "constants that satisfy it"
    if family.startswith("outside") and takes_constants:
        return with_a_constant_outside(rng, frame, int(family[-1]))
    if family.startswith("constants"):
        case = (constants_alone if takes_constants else fixed_case)(rng, frame, is_solution)
    else:
        case = framed_case(rng, frame, "clash")
    return case if bool(Frame(case.instance, deadline).solutions.assignments) == is_solution else None


def _with_a_repeat(case: Case, variables: Sequence[Ref], number: int) -> Case | None:
    """One variable takes the places of another too, and the values of both. Two arguments come first."""
    instance, types = case.instance, case.instance.types
    rows = dict.fromkeys([*(place.row for place in variables), *range(len(types))])
    pairs = sorted(combinations(enumerate(rows), 2), key=lambda pair: pair[1][0])
    if not (alike := [(a, b) for (_, a), (_, b) in pairs if types[a] == types[b]]):
        return None
    (kept, gone), domains = alike[(number - 1) % len(alike)], list(instance.vars)
    first, second = domains[kept], domains[gone]
    if isinstance(first, IntDomain):
        domains[kept] = IntDomain(first.dom | second.dom, first.name)
    else:
        domains[kept] = Var(first.lb & second.lb, first.ub | second.ub, name=first.name)
    layout = [
        map_places(x, lambda place: Ref(kept) if place == Ref(gone) else place) for x in instance.layout
    ]
    # The frame's lower bounds suit two different variables, so they go if there is room.
    opened = [replace(var, lb=Multiset()) if isinstance(var, Var) else var for var in domains]
    merged = (rebuilt(Case(instance), each, tuple(layout)) for each in (opened, domains))
    return next((each for each in merged if each and assignments(each.instance) <= MOST_MERGED), None)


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
    if what == "repeat":
        return _with_a_repeat(case, variables, int(number))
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

"""Cases for a solver that lists all solutions. One call then judges a whole frame, so each case is one.

A call is costly, so the unusual features come in turn and not by chance, and a frame is chosen from a few
for having many solutions and many non-solutions.
"""

from random import Random
from typing import cast, get_args

from propagators.model import Array, Multiset
from propagators.model.layout import Place, Ref
from verify.engine.generation.case import Case
from verify.engine.generation.framed import fixed_case, framed_case
from verify.engine.generation.frames import widest
from verify.engine.generation.plan import Plan
from verify.engine.generation.rebuilding import with_constants
from verify.engine.generation.rounds import PLANTED_ROUND, SMALL, TINY
from verify.engine.generation.stretched import Stretching
from verify.engine.generation.universes import Quirk
from verify.engine.generation.variations import (
    with_a_constant_outside,
    with_a_repeat,
    with_an_empty_set,
    with_constants_alone,
    with_sizes,
)
from verify.oracles.frame import Frame

CANDIDATES = 3  # frames, which cost little beside a call of the solver
MOST_MERGED = 2048  # assignments of a model with a repeat, all of which the solver may have to print
LARGEST_VALUE = 1024  # outside the stretched models, since a solver may keep a set as one bit for each value
QUIRKS_BY_CHANCE = 0.12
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
# A pack cannot show these as they are: they fail at the root, have no variable, or may be past a limit.
ALONE = (
    *("no solution", "constants that break it", "constants that satisfy it", "outside 1", "empty array"),
    *("far", *_STRETCHED),
)
LENGTH_TURNS = 4  # Later turns have over a hundred items, on which a right solver may run out of time.
FRAMES_TRIED = 8  # for one that has what a family needs, such as a non-solution
_BY_CHANCE: tuple[Quirk, ...] = ("negative", "offset", "gaps", "lengths", "repeats")
_FIRST_INDICES = {"first from 0": (0, 1), "second from 0": (1, 0), "both from 0": (0, 0)}
# Where no index can vary, the turns for indices go to other families.
_INSTEAD = {"first from 0": "repeat 3", "second from 0": "lengths", "both from 0": "negative"}


class Models:
    """Without `offsets`, every array starts at index 1, as FlatZinc's do."""

    turns = _FAMILIES

    def __init__(self, offsets: bool) -> None:
        self.offsets = offsets

    def model(self, rng: Random, plan: Plan, number: int) -> tuple[str, Case]:
        """The family and the case with this number. `generate` calls it."""
        lap, place = divmod(number, len(self.turns))
        family, case = self.turns[place], None
        if family.startswith(("no solution", "constants that", "outside")) or family in _STRETCHED:
            frames = (self._richest(rng, plan, "plain")[1] for _ in range(FRAMES_TRIED))
            case = next(filter(None, (from_frame(rng, plan, frame, family, lap) for frame in frames)), None)
        case = case or self._richest(rng, plan, family)[0]
        return family, Case(case.instance, planted=case.planted, search=search_order(rng))

    def needs_a_call(self, number: int) -> bool:
        """Whether this case is run alone where others are packed. So is one more of each lap, in turn."""
        lap, place = divmod(number, len(self.turns))
        family = self.turns[place]
        return (family in ALONE and place == self.turns.index(family)) or place == ~lap % len(self.turns)

    def _richest(self, rng: Random, plan: Plan, family: str) -> tuple[Case, Frame]:
        cases = [self.candidate(rng, plan, family) for _ in range(CANDIDATES)]
        return max(((x, Frame(x.instance, plan.deadline)) for x in cases), key=lambda each: each[1].richness)

    def candidate(self, rng: Random, plan: Plan, family: str) -> Case:
        largest = min(plan.limits.largest_value, LARGEST_VALUE)
        plan = plan._replace(limits=plan.limits._replace(largest_value=largest))
        indexed = sum(each.reads_indices for each in plan.target.signature) if self.offsets else 0
        if not indexed:
            family = _INSTEAD.get(family, family)
        firsts = _FIRST_INDICES.get(family, ()) if self.offsets else (1,)
        if indexed == 1 and firsts:  # One array can start at 0 in only one way.
            firsts = {"first from 0": (2,), "both from 0": (-1,)}.get(family, (0,))
        quirks = {cast(Quirk, family)} & set(get_args(Quirk))
        quirks |= {quirk for quirk in _BY_CHANCE if rng.random() < QUIRKS_BY_CHANCE}
        slot = (SMALL if family == "larger" else TINY[0])._replace(is_planted=plan.rounds[0] is PLANTED_ROUND)
        case = widest(rng, plan, slot, quirks, firsts)
        return changed(rng, case, family) or case


def search_order(rng: Random) -> int:
    return rng.choice((0, rng.randint(1, 999)))


def from_frame(rng: Random, plan: Plan, frame: Frame, family: str, turn: int) -> Case | None:
    """A case from one of the families that propagators get too. None if this frame has none."""
    if family in _STRETCHED:
        stretching = Stretching(rng, frame, plan)
        if (family if family != "millions" else "sums") not in stretching.families():
            return framed_case(rng, frame, "loose")
        large = stretching.of_family(family, turn % LENGTH_TURNS if family == "long" else turn)
        if large is None:
            return None
        return Case(large.instance, planted=large.instance.assignment(large.goals[0]))
    if family.startswith("outside"):
        return with_a_constant_outside(rng, case := framed_case(rng, frame, "loose"), int(family[-1])) or case
    is_solution = family == "constants that satisfy it"
    if family.startswith("constants"):
        # Fixed variables stand in where the constraint takes no constants.
        case = with_constants_alone(case := fixed_case(rng, frame, is_solution)) or case
    else:
        case = framed_case(rng, frame, "clash")
    return case if bool(Frame(case.instance, plan.deadline).solutions.assignments) == is_solution else None


def changed(rng: Random, case: Case, family: str) -> Case | None:
    instance, what, _, number = case.instance, *family.rpartition(" ")
    assert case.planted is not None
    seed = case.planted.values
    # For each argument that has variables, one of them.
    places = [rng.choice(list(x)) if isinstance(x, Array) and x else x for x in instance.layout]
    variables = [place for place in places if isinstance(place, Ref)]
    sets = [place for place in variables if isinstance(seed[place.row], Multiset)]
    constants: dict[Place, Place] = {}
    if family == "sizes":
        return with_sizes(rng, case)
    if family == "empty variable":
        return with_an_empty_set(rng, case, sets)
    if what == "repeat":
        rows = dict.fromkeys([*(place.row for place in variables), *range(len(seed))])
        return with_a_repeat(case, list(rows), int(number) - 1, MOST_MERGED)
    if family == "constants":
        constants = {Ref(row): value for row, value in enumerate(seed) if rng.random() < 0.7}
    elif what == "empty constant" and sets:
        constants = {sets[(int(number) - 1) % len(sets)]: Multiset()}
    elif what == "constant" and variables:
        chosen = variables[(int(number) - 1) % len(variables)]
        constants = {chosen: seed[chosen.row]}
    return with_constants(case, constants)

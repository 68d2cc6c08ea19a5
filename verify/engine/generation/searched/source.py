"""The source of cases for a constraint that is given by a predicate."""

from collections.abc import Iterator, Sequence
from random import Random
from typing import get_args

from propagators.model import InputError, Instance, Target
from propagators.model.predicate import Predicate, predicate_in
from propagators.model.scope import Scope
from verify.engine.generation.case import Case, narrow
from verify.engine.generation.framed import framed_case
from verify.engine.generation.rounds import AT_TIMES_DEEP, STRETCHED, STRETCHED_DIVE, FrameSlot, Turn
from verify.engine.generation.searched.limits import Limits, limits_of
from verify.engine.generation.searched.literals import literals_of
from verify.engine.generation.searched.search import Search
from verify.engine.generation.searched.sketch import Quirk, draw_sketch, with_a_repeat
from verify.engine.generation.searched.variations import varied
from verify.engine.generation.searched.widening import Widening
from verify.engine.generation.steps import case_around, towards
from verify.oracles.frame import Frame
from verify.runtime.budget import Deadline

SKETCHES = 4  # that are searched for the rare side, before a frame does without it
PRECONDITION_SKETCHES = 400
FRESH_FRAMES, FRESH_CASES = 40, 8

_TINY = [FrameSlot(f"tiny {letter}", (32, 64, 128, 256)) for letter in "abc"]
SMALL = FrameSlot("small", (512, 1024))
_DEEP = FrameSlot("deep", (2048, 4096, 8192, 16384))  # Four to six variables, with room for a long reason.
_LARGE = FrameSlot("large", (64, 256))  # Many variables or values, of which few are open.
_WIDE = FrameSlot("wide", (2**20, 2**28, 2**36))  # No frame at all, since it is not enumerated.
_FAMILIES = {
    _TINY[0]: ("loose", "constants|fixed", "tight"),
    _TINY[1]: ("tight", "fixed", "dive"),
    _TINY[2]: ("loose|outside|loose", "clash"),
    SMALL: ("tight", "clash", "dive", "settled", STRETCHED, STRETCHED_DIVE, AT_TIMES_DEEP),
    _LARGE: ("tight|fixed",),
    _DEEP: ("tight", "exchange", "dive", "exchange|clash"),
}
# The tiny frames take these in turn, so that a short audit has them all.
_QUIRKS: tuple[Quirk, ...] = (
    *("repeats", "empty array", "negative", "offset", "far", "literals"),
    *("gaps", "repeats", "lengths", "far", "negative"),
)


_TURNS = tuple(Turn(family, slot) for slot, families in _FAMILIES.items() for family in families)
_TURNS_WITH_A_FORMULA = tuple(Turn(_WIDE.name) if turn.frame == _LARGE else turn for turn in _TURNS)


class Searched:
    def __init__(self, has_formula: bool) -> None:
        self.turns = _TURNS_WITH_A_FORMULA if has_formula else _TURNS

    def case(self, rng: Random, target: Target, family: str, number: int, deadline: Deadline) -> Case:
        """Domains too wide to enumerate, or at times just their seed. SAT judges them, by the formula."""
        predicate = _predicate(target)
        quirks = _quirks(rng, predicate, _WIDE, 0) - {"far"}
        widening = widened(rng, target, _WIDE, quirks, limits_of(predicate, deadline), deadline)
        instance, seed = widening.instance, widening.seed
        share = rng.choice((0, 0.2, 0.5, 1))
        decisions = tuple(each for each in towards(instance, seed) if rng.random() < share)
        return varied(rng, case_around(rng, narrow(instance, decisions), instance.assignment(seed)))

    def frame(
        self, rng: Random, target: Target, slot: FrameSlot, number: int, deadline: Deadline
    ) -> Instance:
        predicate = _predicate(target)
        limits = limits_of(predicate, deadline)
        quirks = _quirks(rng, predicate, slot, number)
        return widened(rng, target, slot, quirks, limits, deadline).instance

    def varied(self, rng: Random, case: Case) -> Case:
        return varied(rng, case)

    def smaller(self, rng: Random, like: Case, deadline: Deadline) -> Iterator[Case]:
        target = like.instance.target
        predicate = _predicate(target)
        for number in range(FRESH_FRAMES):
            quirks = _quirks(rng, predicate, _TINY[0], number) if number % 2 else set()
            wide = widened(rng, target, _TINY[0], quirks, limits_of(predicate, deadline), deadline)
            frame = Frame(wide.instance, deadline)
            for _ in range(FRESH_CASES):
                family = "dive" if like.dive else rng.choice(("tight", "clash", "fixed", "loose"))
                yield self.varied(rng, framed_case(rng, frame, family))


def _predicate(target: Target) -> Predicate:
    predicate = predicate_in(target.constraint)
    assert predicate is not None
    return predicate.on(target.kind)


def _quirks(rng: Random, predicate: Predicate, slot: FrameSlot, number: int) -> set[Quirk]:
    chance = 0.04 if slot == _DEEP else 0.1
    quirks: set[Quirk] = {
        quirk for quirk in get_args(Quirk) if quirk != "empty array" and rng.random() < chance
    }
    if slot in _TINY and rng.random() < (1 if number < len(_QUIRKS) else 0.8):
        quirks.add(_QUIRKS[(number * len(_TINY) + _TINY.index(slot)) % len(_QUIRKS)])
    if literals_of(predicate) and rng.random() < 0.2:
        quirks.add("literals")
    return quirks


def _scope(rng: Random, target: Target, slot: FrameSlot, limits: Limits) -> Scope:
    has_array = any(each.is_array and each.is_variable for each in target.signature)
    if slot in (_LARGE, _WIDE):
        variables = rng.choice((2, 3, 4, 6, 7, 8, 9, 10, 12))
        values = rng.choice((variables, variables + 2, 7, 8, 9, 10, 12, 18, 34, 66, 70))
        variables, values = map(min, (variables, values), limits.largest_scope)
    elif slot == _DEEP:
        variables = rng.choice((3, 4, 4, 5, 5, 5, 6))
        values = rng.choice((3, variables, variables, variables, variables + 1, variables + 2))
        values = values if has_array else rng.randint(4, 8)
    elif slot == SMALL:
        variables = rng.choice((2, 3, 3, 4, 4, 5))
        values = max(2, variables + rng.choice((-1, 0, 0, 1, 2))) if has_array else rng.randint(3, 6)
    else:
        variables = rng.choice((1, 2, 2, 2, 3, 3))
        values = rng.choice((variables, variables, 0, 1, 2, 2, 3, 3, 4))
    return Scope(variables, values, rng.choice((2, 2, 3, 4)) if target.kind == "multiset" else 1)


def widened(
    rng: Random,
    target: Target,
    slot: FrameSlot,
    quirks: set[Quirk],
    limits: Limits,
    deadline: Deadline,
    firsts: Sequence[int] = (),
) -> Widening:
    """Domains around some seeds. `firsts` are the first indices of the arrays, which are otherwise drawn."""
    predicate, searched = _predicate(target), 0
    for attempt in range(PRECONDITION_SKETCHES):
        scope = _scope(rng, target, slot, limits)
        if attempt - searched >= 8:  # The precondition rules out this sort of frame, so try any other.
            scope = _scope(rng, target, rng.choice(list(_FAMILIES)), limits)
            quirks = {quirk for quirk in get_args(Quirk) if rng.random() < 0.25}
        # A search would steer round a repeat that breaks the constraint, so half of them come after it.
        repeats_later = "repeats" in quirks and rng.random() < 0.5
        sketch = draw_sketch(
            rng, predicate, scope, quirks - {"repeats"} if repeats_later else quirks, limits.largest_value
        )
        sketch = sketch.starting_at(firsts) if firsts else sketch
        search = Search(rng, sketch, deadline)
        if not (seeds := search.seeds(rng.choice((1, 2, 3, 4, 6)) + (slot == _DEEP))):
            continue
        searched += 1
        if search.found or searched >= SKETCHES or rng.random() < 0.25:
            if repeats_later:
                sketch, seeds = with_a_repeat(rng, sketch, seeds)
            widening = Widening(rng, target, sketch, seeds[0], rng.choice(slot.assignments))
            for seed in seeds[1:]:
                widening.admit(seed)
            widening.open_cells()
            if not predicate.has_precondition or not target.constraint.broken_precondition(
                widening.instance.arguments
            ):
                return widening
        elif literals_of(predicate):  # The rare side may need the very numbers that the code mentions.
            quirks = quirks | {"literals"}
    raise InputError(
        f"hardly any arguments of {predicate} meet its precondition; state the values that its constants may "
        "take, as in Annotated[int, range(1, 4)], or audit it on instance files"
    )

"""The widest instance of a frame: domains around some solutions, from a planter or from a search."""

from collections.abc import Sequence
from random import Random
from typing import get_args

from propagators.model import InputError, Target
from propagators.model.scope import Scope
from verify.engine.generation.case import Case
from verify.engine.generation.plan import Plan
from verify.engine.generation.planted.draft import Start
from verify.engine.generation.planted.families import drafted, wide_open
from verify.engine.generation.room import narrowed_to
from verify.engine.generation.rounds import DEEP, LARGE, SMALL, TINY, WIDE, FrameSlot
from verify.engine.generation.searched.literals import literals_of
from verify.engine.generation.searched.search import Search
from verify.engine.generation.searched.sketch import draw_sketch, unreified
from verify.engine.generation.searched.widening import widened
from verify.engine.generation.universes import Quirk

SKETCHES = 4  # that are searched for the rare side, before a frame does without it
GIVING_UP = 0.25  # after each of those, since a frame with one answer throughout is worth a test too
PRECONDITION_SKETCHES = 400  # that may break the precondition, before the audit stops
LIKE_THE_SLOT = 8  # of those, after which a frame of any sort will do
# The chance of each quirk. A deep frame is for long reasons, which most quirks cut short.
QUIRKS_BY_CHANCE, QUIRKS_WHEN_DEEP, LITERALS = 0.1, 0.04, 0.2
# The tiny frames take these in turn, so that a short audit has them all.
_QUIRKS: tuple[Quirk, ...] = (
    *("repeats", "empty array", "negative", "offset", "far", "literals"),
    *("gaps", "repeats", "lengths", "far", "negative"),
)


def quirks_for(rng: Random, target: Target, slot: FrameSlot, lap: int) -> set[Quirk]:
    chance = QUIRKS_WHEN_DEEP if slot == DEEP else QUIRKS_BY_CHANCE
    quirks: set[Quirk] = {x for x in get_args(Quirk) if x != "empty array" and rng.random() < chance}
    if slot in TINY and rng.random() < (1 if lap < len(_QUIRKS) else 0.8):
        quirks.add(_QUIRKS[(lap * len(TINY) + TINY.index(slot)) % len(_QUIRKS)])
    if not slot.is_planted and literals_of(unreified(target)) and rng.random() < LITERALS:
        quirks.add("literals")
    return quirks


def widest(rng: Random, plan: Plan, slot: FrameSlot, quirks: set[Quirk], firsts: Sequence[int] = ()) -> Case:
    """`firsts` are the first indices of the arrays, which are otherwise drawn.

    Each way to a solution stands in for the other where that one fails.
    """
    if slot.is_planted and (case := _planted(rng, plan, slot, quirks)):
        return case
    predicate, searched, largest = unreified(plan.target), 0, plan.limits.largest_value
    for attempt in range(PRECONDITION_SKETCHES):
        scope = _scope(rng, plan, slot)
        if attempt - searched >= LIKE_THE_SLOT:
            scope = _scope(rng, plan, rng.choice((*TINY, SMALL, LARGE, DEEP)))
            quirks = {quirk for quirk in get_args(Quirk) if rng.random() < 0.25}
        # A search would steer round a repeat that breaks the constraint, so half of them come after it.
        repeats_later = "repeats" in quirks and rng.random() < 0.5
        sketch = draw_sketch(
            rng, predicate, scope, quirks - {"repeats"} if repeats_later else quirks, largest
        )
        sketch = sketch.starting_at(firsts) if firsts else sketch
        search = Search(rng, sketch, plan.deadline)
        seeds = search.seeds(rng.choice((1, 2, 3, 4, 6)) + (slot == DEEP))
        searched += bool(seeds)
        is_hopeless = not search.found and (searched >= SKETCHES or attempt - searched >= LIKE_THE_SLOT)
        if is_hopeless and not firsts and (case := _planted(rng, plan, slot, quirks)):
            return case
        if seeds and (search.found or searched >= SKETCHES or rng.random() < GIVING_UP):
            case = widened(rng, plan.target, sketch, seeds, rng.choice(slot.assignments), repeats_later)
            if not case.instance.broken_precondition:
                return case
        elif seeds and literals_of(predicate):  # The rare side may need the very numbers in the code.
            quirks = quirks | {"literals"}
    raise InputError(
        f"hardly any arguments of {predicate} meet its precondition; state the values that its constants may "
        "take, as in Annotated[int, range(1, 4)], or audit it on instance files"
    )


def _planted(rng: Random, plan: Plan, slot: FrameSlot, quirks: set[Quirk]) -> Case | None:
    if plan.target.constraint.extras.planter is None:
        return None
    case = drafted(wide_open, Start(rng, plan.target, plan.limits, quirks=quirks))
    return case and narrowed_to(rng, case, rng.choice(slot.assignments))


def _scope(rng: Random, plan: Plan, slot: FrameSlot) -> Scope:
    has_array = any(each.is_array and each.is_variable for each in plan.target.signature)
    if slot in (LARGE, WIDE):
        variables = rng.choice((2, 3, 4, 6, 7, 8, 9, 10, 12))
        values = rng.choice((variables, variables + 2, 7, 8, 9, 10, 12, 18, 34, 66, 70))
        variables, values = map(min, (variables, values), plan.limits.largest_scope)
    elif slot == DEEP:
        variables = rng.choice((3, 4, 4, 5, 5, 5, 6))
        values = rng.choice((3, variables, variables, variables, variables + 1, variables + 2))
        values = values if has_array else rng.randint(4, 8)
    elif slot == SMALL:
        variables = rng.choice((2, 3, 3, 4, 4, 5))
        values = max(2, variables + rng.choice((-1, 0, 0, 1, 2))) if has_array else rng.randint(3, 6)
    else:
        variables = rng.choice((1, 2, 2, 2, 3, 3))
        values = rng.choice((variables, variables, 0, 1, 2, 2, 3, 3, 4))
    return Scope(variables, values, rng.choice((2, 2, 3, 4)) if plan.target.kind == "multiset" else 1)

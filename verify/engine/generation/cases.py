"""Case number i of an audit, which depends only on the seed and the target."""

from collections.abc import Iterator
from functools import partial
from random import Random
from typing import NamedTuple

from propagators.model import Array, Instance, Target
from verify.engine.generation.case import Case, narrow
from verify.engine.generation.deep import deep_dive
from verify.engine.generation.framed import fixed_case, framed_case
from verify.engine.generation.frames import quirks_for, widest
from verify.engine.generation.hall_sets import hall_case, hall_turn
from verify.engine.generation.models import Models
from verify.engine.generation.plan import Plan, plan_for
from verify.engine.generation.planted import families
from verify.engine.generation.planted.draft import Start
from verify.engine.generation.room import narrowed_to
from verify.engine.generation.rounds import (
    GIVES_WAY,
    HALL_SETS,
    LARGE,
    PLANTED_ROUND,
    ROUND,
    SEARCHED_ROUND,
    SMALL,
    STRETCHED,
    STRETCHED_DIVE,
    TINY,
    WIDE,
    FrameSlot,
)
from verify.engine.generation.steps import case_around, towards
from verify.engine.generation.stretched import stretched
from verify.engine.generation.variations import (
    varied,
    with_a_constant_outside,
    with_a_repeat,
    with_constants_alone,
    with_extreme_numbers,
)
from verify.oracles.enumeration import has_at_most
from verify.oracles.frame import Frame, suits_a_table
from verify.runtime.budget import NEVER, Deadline

REMEMBERED_FRAMES = 24
# Assignments of a planted case on five rows: up to which its own table costs less than the SAT calls that it
# saves, and the most that it may have if nothing but a table can judge it.
OWN_FRAME_UP_TO, TABULATED_UP_TO = 256, 2048
EXTREMES, REPEATS = 0.13, 0.08  # of the planted cases; a repeat mostly costs the planted solution
FRESH_DRAFTS, FRESH_FRAMES, FRESH_CASES = 400, 40, 8  # for the shrinker, which has a few seconds for them
FRESH_LENGTHS = range(3, 9)  # A fault that needs a longer array is one of length.

_frames: dict[tuple[int, Target, FrameSlot, int], Frame] = {}


class Generated(NamedTuple):
    """`frame` is one that the case lies in, if any. Its table judges the case, and gives quick cases."""

    family: str
    case: Case
    frame: Frame | None = None


def generate(
    seed: int, target: Target, number: int, deadline: Deadline = NEVER, source: Models | None = None
) -> Generated:
    """A case for a propagator; or, from a `source` of models, one for a solver."""
    rng, plan = Random(f"{seed} {target.constraint} {target.kind} {number}"), plan_for(target, deadline)
    if source is not None:
        return Generated(*source.model(rng, plan, number))
    round, place = divmod(number, ROUND)
    lap, which = divmod(round, len(plan.rounds))
    names, slot = plan.rounds[which][place]
    visit, choice = divmod(lap, len(alternatives := names.split("|")))
    family = alternatives[choice]
    if plan.has_hall_sets and (turn := hall_turn(lap)) is not None:
        if family == GIVES_WAY:
            return Generated(HALL_SETS, hall_case(rng, target, turn))
        if family == "embedded" and lap % 2:
            family = GIVES_WAY  # These two share one turn, so that a short audit still has both.
    if slot is None:
        if made := _planted(rng, plan, family, 2 * lap + 2 * place // ROUND):
            return made
        family, slot = "dive" if family == "dive" else "loose", SMALL
    if slot == LARGE and target.constraint.has_formula:
        return Generated(WIDE.name, _wide(rng, plan))
    frame = _frame(seed, plan, slot, lap)
    if family in (STRETCHED, STRETCHED_DIVE):
        is_dive, large = family == STRETCHED_DIVE, stretched(seed, frame, round, plan)
        if large is not None and (large.has_a_solution or not is_dive):
            return Generated(
                large.family, large.case(rng, is_dive), None if large.stays_fixed else large.frame
            )
        family = "settled"  # Solutions are rare where none would grow.
    if family == "deep":
        return Generated(family, deep_dive(rng, frame, with_room=visit % 2 == 0), frame)
    if family == "constants":
        case = fixed_case(rng, frame, is_solution=visit % 2 == 1)
        return Generated(family, with_constants_alone(case) or case)
    if family == "outside":
        case = framed_case(rng, frame, "loose")
        return Generated(family, with_a_constant_outside(rng, case, visit) or case)
    return Generated(family, varied(rng, framed_case(rng, frame, family)), frame)


def _frame(seed: int, plan: Plan, slot: FrameSlot, lap: int) -> Frame:
    key = (seed, target := plan.target, slot, lap)
    if (frame := _frames.get(key)) is None:
        rng = Random(f"{seed} {target.constraint} {target.kind} {slot.name} {lap}")
        wide = widest(rng, plan, slot, quirks_for(rng, target, slot, lap)).instance
        for oldest in list(_frames)[:-REMEMBERED_FRAMES]:
            _frames.pop(oldest, None)
        frame = _frames[key] = Frame(wide, plan.deadline)
    return frame


def _wide(rng: Random, plan: Plan) -> Case:
    """Domains too wide to enumerate, or at times just their seed. SAT judges them, by the formula."""
    case = widest(rng, plan, WIDE, quirks_for(rng, plan.target, WIDE, 0) - {"far"})
    assert case.planted is not None
    share = rng.choice((0, 0.2, 0.5, 1))
    decisions = tuple(each for each in towards(case.instance, case.planted.values) if rng.random() < share)
    return varied(rng, case_around(rng, narrow(case.instance, decisions), case.planted))


def _planted(rng: Random, plan: Plan, family: str, turn: int) -> Generated | None:
    case = families.drafted(families.FAMILIES[family], Start(rng, plan.target, plan.limits, turn))
    if case is None:
        return None
    if rng.random() < REPEATS:
        rows = rng.sample(range(len(case.instance.domains)), min(len(case.instance.domains), 3))
        case = with_a_repeat(case, rows, 0, OWN_FRAME_UP_TO) or case
    case = _judgeable(rng, case, family == "dive")
    if rng.random() < EXTREMES:
        case = with_extreme_numbers(rng, case)
    frame = Frame(case.instance, plan.deadline) if _is_quick_to_list(case.instance) else None
    return Generated(family, varied(rng, case), frame)


def _judgeable(rng: Random, case: Case, is_dive: bool) -> Case:
    """The case with its steps. If only a table can judge it, it is narrowed until it has one."""
    extras = case.instance.constraint.extras
    if extras.formula is None and extras.oracle is None:
        case = narrowed_to(rng, case, _scaled(TABULATED_UP_TO, case.instance))
    return case_around(rng, case.instance, case.planted, is_dive)


def _scaled(assignments: int, instance: Instance) -> int:
    """As many assignments of this instance as take the time of so many on five small rows."""
    return assignments * 5 // max(5, len(instance.domains), len(instance.values) // 8)


def _is_quick_to_list(instance: Instance) -> bool:
    """A domain with a size is left out, since the frame's narrower instances could have no value there."""
    if not suits_a_table(instance) or instance.domain_sizes or len(instance.domains) > 12:
        return False
    return has_at_most(_scaled(OWN_FRAME_UP_TO, instance), instance)


def smaller_cases(rng: Random, like: Case, deadline: Deadline) -> Iterator[Case]:
    """Fresh cases that are likely to be smaller than `like`. The shrinker calls it when no cut helps."""
    plan = plan_for(target := like.instance.target, deadline)
    length = max((len(each) for each in like.instance.layout if isinstance(each, Array)), default=0)
    for _ in range(FRESH_DRAFTS if PLANTED_ROUND in plan.rounds and length in FRESH_LENGTHS else 0):
        shorter = partial(families.smaller, n=rng.randrange(2, length))
        if case := families.drafted(shorter, Start(rng, target, plan.limits)):
            yield _judgeable(rng, case, like.dive)
    for number in range(FRESH_FRAMES if SEARCHED_ROUND in plan.rounds else 0):
        quirks = quirks_for(rng, target, TINY[0], number) if number % 2 else set()
        frame = Frame(widest(rng, plan, TINY[0], quirks).instance, deadline)
        for _ in range(FRESH_CASES):
            family = "dive" if like.dive else rng.choice(("tight", "clash", "fixed", "loose"))
            yield varied(rng, framed_case(rng, frame, family))

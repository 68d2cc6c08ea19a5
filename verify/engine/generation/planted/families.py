"""The families of cases around a planted solution, each of which shapes a draft in its own way."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

from propagators.model.scope import Scope
from verify.engine.generation.case import Case
from verify.engine.generation.choices import weighted
from verify.engine.generation.planted.draft import Draft, Miss, Start
from verify.engine.generation.planted.near_miss import near_miss

T = TypeVar("T")
Family = Callable[[Start], Draft]

DRAFTS = 12  # that may miss, before a searched frame stands in
# What a large case has many of: just enough to fill a machine word or two, or somewhat more.
_MANY = (
    *(("values", 130), ("variables", 33), ("copies", 300), ("values", 128), ("values", 66), ("values", 64)),
    *(("values", 270), ("variables", 17), ("copies", 20), ("values", 32), ("values", 256), ("values", 34)),
    *(("variables", 66), ("values", 65), ("copies", 70), ("values", 129), ("variables", 32), ("values", 100)),
    *(("values", 20), ("copies", 10), ("variables", 64), ("values", 80)),
)
# Equal domains have the most weight, since chance never brings them.
_BOUNDARIES = {"equal domains": 2, "an empty bound": 1, "zeros": 1, "nothing more": 1}
# An oracle decides a large case only if it is nearly fixed. The looser ones test soundness.
_LARGE_SHAPES = {"nearly fixed": 35, "loosened": 30, "confined": 25, "near miss": 10}
# Small dives are judged exactly at every step. Solvers often have a separate propagator for one value.
_DIVES = {"small": 32, "long": 30, "confined": 13, "near miss": 12, "one value": 8, "many values": 5}


def drafted(family: Family, start: Start) -> Case | None:
    """None if the planter's arguments, or the domains around them, keep breaking the constraint's terms."""
    for _ in range(DRAFTS):
        with suppress(Miss):
            return family(start).finish()
    return None


def _small(start: Start) -> Draft:
    n = start.rng.choice((2, 2, 3, 3, 3, 4, 4, 5))
    return Draft(start, n, start.rng.randint(max(n - 1, 2), min(n + 3, 6)))


def _in_turn(start: Start, choices: Sequence[T]) -> T:
    return choices[start.turn % len(choices)]


def _loosened(draft: Draft, spoil: float) -> Draft:
    """Random bounds. `spoil` is the chance of each further change that may cut the planted solution off."""
    rng = draft.rng
    for rows in (draft.items, draft.others):
        draft.loosen(rng.choice((0.3, 0.6, 0.9, 1)), rng.choice((0.1, 0.3, 0.5, 0.8)), rows)
    draft.loosen_numbers()
    while rng.random() < spoil:
        draft.spoil()
    return draft


def _roughened(draft: Draft, ranges: float, spoil: float) -> Draft:
    """The last touches, each with its chance."""
    if draft.rng.random() < ranges:
        draft.loosen_numbers()
    if draft.rng.random() < spoil:
        draft.spoil()
    return draft


def _confined(draft: Draft, spoil: float) -> Draft:
    """Groups of variables that can use only the values that they need between them."""
    rng, n = draft.rng, len(draft.items)
    waiting, done = rng.sample(draft.items, n), list[int]()
    add, is_nested = rng.choice((0.5, 0.8, 1)), rng.random() < 0.7
    while waiting:
        size = rng.randint(min(2, len(waiting)), max(2, n - 1))
        group, waiting = waiting[:size], waiting[size:]
        done = done + group if is_nested else group
        pool = sorted(set(draft.held_by(done)).intersection(draft.pool(group[0]))) if waiting else None
        draft.loosen(rng.choice((1, 1, 1, 0.7)), add, group, pool)
    draft.loosen(rng.choice((0, 0.5, 1)), rng.choice((0, 0.5, 1)), draft.others)
    return _roughened(draft, ranges=0.4, spoil=spoil)


def _nearly_fixed(draft: Draft, cells: int) -> Draft:
    """A few undecided occurrences, crowded on a few rows and values so that they bear on each other."""
    rng, rows = draft.rng, draft.items + draft.others
    rows = [*rng.sample(rows, min(len(rows), rng.randint(2, 8))), *rows[-1:], *draft.items[-1:]]
    held = draft.held_by(rows)
    values = [*draft.values[-1:], *rng.sample(draft.values, bool(draft.values))]
    values += rng.sample(held, min(len(held), rng.randint(2, 8)))
    for _ in range(cells if rows and values else 0):
        draft.loosen_cell(rng.choice(rows), rng.choice(values))
    return _roughened(draft, ranges=1, spoil=0.4)


def clash(start: Start) -> Draft:
    """A near miss with a little room around it: it fails, or there is just one way out."""
    rng, draft = start.rng, _small(start)
    near_miss(draft)
    slight, wide = rng.choice((0, 0.1, 0.3)), rng.choice((0.2, 0.6, 1))
    drop, add = rng.sample((slight, wide), 2)
    draft.loosen(drop, add, draft.items + draft.others)
    return draft


def tiny(start: Start) -> Draft:
    return _loosened(Draft(start, start.rng.choice((1, 2, 2, 2, 3, 3)), start.rng.randint(1, 3)), spoil=0.5)


def loose(start: Start) -> Draft:
    return _loosened(_small(start), spoil=0.55)


def crowded(start: Start) -> Draft:
    """Few values, for which wide-open variables compete with nearly fixed ones. A lone set needs many."""
    rng = start.rng
    draft = Draft(start, n := rng.choice((2, 3, 3, 4, 4)), max(2, n + rng.randint(-1, 3)))
    for row in draft.items:
        draft.loosen(*rng.choice(((1, 0.4), (1, 0.6), (1, 0.9), (0, rng.choice((0, 0.6))))), [row])
    draft.loosen(rng.choice((0, 0, 0.3)), 1, draft.others)
    return _roughened(draft, ranges=0.3, spoil=0.3)


def hall(start: Start) -> Draft:
    n = start.rng.choice((3, 3, 4, 4, 5, 6))
    return _confined(Draft(start, n, n + start.rng.choice((0, 0, 1, 1, 2))), spoil=0.3)


def fixed(start: Start) -> Draft:
    """One assignment: a solution, or one that just misses."""
    n = _in_turn(start, (2, 3, 5, 4, 1, 6, 3, 9, 2))
    draft = Draft(start, n, start.rng.randint(max(n - 1, 1), n + 3))
    # An accepted non-solution is the commoner fault.
    if change := weighted(start.rng, {near_miss: 55, Draft.spoil: 15, None: 30}):
        change(draft)
    return draft


def boundary(start: Start) -> Draft:
    """No variables, one, no values, an empty bound, size zero, or the same domain several times."""
    rng, n = start.rng, _in_turn(start, (0, 3, 1, 4, 2, 3, 1, 2))
    draft = _loosened(Draft(start, n, rng.choice((0, 1, 2, 2, 3, 3, 4))), spoil=0.3)
    items, lb, ub, ends = draft.items, draft.lb, draft.ub, draft.ends
    match weighted(rng, _BOUNDARIES) if items else None:
        case "an empty bound":
            row = rng.choice(items + draft.others)
            lb[row].clear()
            ub[row].clear()
            ends[row][0] = min(ends[row][0], 0) if row in draft.sized else ends[row][0]
        case "zeros":
            for row in (rng.choice(items), *draft.numbers):
                lb[row].clear()
                ends[row] = [0, 0]
        case "equal domains":
            source = rng.choice(items)
            for row in rng.sample(items, rng.randint(1, len(items))):
                if draft.parameters[row].type == draft.parameters[source].type:
                    lb[row], ub[row], ends[row] = lb[source].copy(), ub[source].copy(), list(ends[source])
    if rng.random() < (0.25 if n > 1 else 0.5):  # Each row is fixed at one of its bounds.
        draft.lb = draft.ub = [rng.choice(bounds) for bounds in zip(lb, ub, strict=True)]
        for row in draft.numbers:
            ends[row] = [rng.choice(ends[row])] * 2
    return draft


def medium(start: Start) -> Draft:
    rng = start.rng
    draft = Draft(start, n := rng.randint(4, 10), rng.randint(n, n + 10))
    return _nearly_fixed(draft, rng.randint(5, 40)) if rng.random() < 0.6 else _confined(draft, spoil=0.1)


def large(start: Start) -> Draft:
    """As many values, variables or copies as fill a machine word, or more."""
    rng, has_copies = start.rng, start.target.kind == "multiset"
    what, count = _in_turn(start, [each for each in _MANY if each[0] != "copies" or has_copies])
    if what == "copies":
        return _nearly_fixed(Draft(start, rng.randint(2, 3), rng.randint(2, 4), count), rng.randint(0, 12))
    if what == "variables":
        draft = Draft(start, count, count + rng.randint(0, 8))
    else:
        draft = Draft(start, rng.choice((2, 2, 3, 3, 4, 6, 8 if count < 100 else 3)), count)
    match weighted(rng, _LARGE_SHAPES):
        case "near miss":
            near_miss(draft)
            return draft
        case "nearly fixed":
            _nearly_fixed(draft, rng.randint(0, 24))
        case "confined":
            _confined(draft, spoil=0.15)
        case "loosened":
            _loosened(draft, spoil=0.1)
    draft.mention_every_value()
    return draft


def embedded(start: Start) -> Draft:
    """A small tight case, lost among many values or variables that are fixed and out of its way."""
    rng = start.rng
    variables = rng.choice((0, 0, 1, 1, 1, 1, 1, 2, 32, 64))
    padding = Scope(variables, max(variables, rng.choice((30, 62, 64, 64, 70, 126, 130, 256))))
    return rng.choice((hall, hall, loose, clash))(start._replace(padding=padding))


def dive(start: Start) -> Draft:
    """Room to narrow, and mostly a solution to start from."""
    rng = start.rng
    match weighted(rng, _DIVES):
        case "many values":
            draft = _nearly_fixed(Draft(start, 3, rng.choice((12, 70))), 16)
        case "near miss":
            draft = clash(start)
        case "one value":
            draft = Draft(start, rng.randint(2, 4), 1)
            draft.loosen(1, 1, draft.items + draft.others)
        case "long":
            draft = _loosened(Draft(start, n := rng.randint(4, 6), n + 3), spoil=0)
        case "confined":
            draft = _confined(_small(start), spoil=0)
        case _:
            draft = _loosened(_small(start), spoil=0.05)
    for rows in (draft.numbers, draft.sized):
        draft.give_room(rows if rng.random() < 0.5 else ())
    return draft


def smaller(start: Start, n: int) -> Draft:
    """Just n variables, for the shrinker."""
    draft = Draft(start, n, n + start.rng.randint(0, 2))
    return _confined(draft, spoil=0.2) if start.rng.random() < 0.5 else _loosened(draft, spoil=0.3)


def wide_open(start: Start) -> Draft:
    """Few values and loose bounds, from which a frame is cut."""
    rng = start.rng
    draft = Draft(start, n := rng.choice((2, 3, 3, 4, 4, 5)), n + rng.choice((0, 0, 1, 1, 2)))
    draft.loosen(1, rng.choice((0.6, 0.8, 1)), draft.items + draft.others)
    draft.give_room([row for row in draft.numbers if rng.random() < 0.5])
    return _roughened(draft, ranges=0.3, spoil=0)


FAMILIES: dict[str, Family] = {
    family.__name__: family
    for family in (tiny, loose, clash, hall, dive, crowded, embedded, medium, boundary, fixed, large)
}

"""The families of cases for the paper's constraints, each of which shapes a draft in its own way."""

from collections.abc import Callable, Sequence
from random import Random
from typing import TypeVar

from propagators.model import Kind, Multiset, PaperConstraint
from propagators.model.parts_planting import plant
from propagators.model.scope import Scope
from verify.engine.generation.planted.draft import Draft
from verify.engine.generation.planted.near_miss import near_miss

T = TypeVar("T")

# What a large case has many of: just enough to fill a machine word or two, or somewhat more.
_MANY = (
    *(("values", 130), ("variables", 33), ("copies", 300), ("values", 128), ("values", 66), ("values", 64)),
    *(("values", 270), ("variables", 17), ("copies", 20), ("values", 32), ("values", 256), ("values", 34)),
    *(("variables", 66), ("values", 65), ("copies", 70), ("values", 129), ("variables", 32), ("values", 100)),
    *(("values", 20), ("copies", 10), ("variables", 64), ("values", 80)),
)


def _draft(rng: Random, constraint: PaperConstraint, kind: Kind, n: int, d: int) -> Draft:
    copies = 1 if kind == "set" else rng.choice((2, 2, 2, 2, 3, 3, 4, 6 if n * d <= 9 else 2))
    return Draft(rng, constraint, kind, Scope(n, d, copies))


def _small(rng: Random, constraint: PaperConstraint, kind: Kind) -> Draft:
    n = rng.choice((2, 2, 3, 3, 3, 4, 4, 5))
    return _draft(rng, constraint, kind, n, rng.randint(max(n - 1, 2), min(n + 3, 6)))


def _in_turn(turn: int, choices: Sequence[T]) -> T:
    return choices[turn % len(choices)]


def _loosened(draft: Draft, spoil: float) -> Draft:
    rng, n = draft.rng, draft.scope.variables
    for rows in (range(n), range(n, len(draft.lb))):
        draft.loosen(rng.choice((0.3, 0.6, 0.9, 1)), rng.choice((0.1, 0.3, 0.5, 0.8)), rows)
    draft.loosen_numbers()
    while rng.random() < spoil:
        draft.spoil()
    return draft


def tiny(rng: Random, constraint: PaperConstraint, kind: Kind) -> Draft:
    return _loosened(_draft(rng, constraint, kind, rng.choice((1, 2, 2, 2, 3, 3)), rng.randint(1, 3)), 0.5)


def loose(rng: Random, constraint: PaperConstraint, kind: Kind) -> Draft:
    return _loosened(_small(rng, constraint, kind), 0.55)


def crowded(rng: Random, constraint: PaperConstraint, kind: Kind) -> Draft:
    """Few values, for which wide-open variables compete with nearly fixed ones; the union needs many."""
    n = rng.choice((2, 3, 3, 4, 4))
    d = rng.randint(2, 4) if constraint.pair == "different" else n + rng.randint(0, 3)
    draft = _draft(rng, constraint, kind, n, d)
    for i in range(n):
        draft.loosen(
            *rng.choice(((1, 0.4), (1, 0.6), (1, 0.9), (0, 0 if constraint.order == "none" else 0.6))), [i]
        )
    draft.loosen(rng.choice((0, 0, 0.3)), 1, range(n, len(draft.lb)))
    if rng.random() < 0.3:
        draft.loosen_numbers()
    if rng.random() < 0.3:
        draft.spoil()
    return draft


def hall(rng: Random, constraint: PaperConstraint, kind: Kind) -> Draft:
    """Groups of variables that can use only the values that they need between them."""
    n = rng.choice((3, 3, 4, 4, 5, 6))
    return _confined(_draft(rng, constraint, kind, n, n + rng.choice((0, 0, 1, 1, 2))), 0.3)


def _confined(draft: Draft, spoil: float) -> Draft:
    rng, n = draft.rng, draft.scope.variables
    waiting, pool = rng.sample(range(n), n), set[int]()
    add, nested = rng.choice((0.5, 0.8, 1)), rng.random() < 0.7
    while waiting:
        size = rng.randint(min(2, len(waiting)), max(2, n - 1))
        group, waiting = waiting[:size], waiting[size:]
        pool = set().union(*(draft.planted.vars[i].support for i in group), pool if nested else ())
        draft.loosen(rng.choice((1, 1, 1, 0.7)), add, group, sorted(pool) if waiting else None)
    draft.loosen(rng.choice((0, 0.5, 1)), rng.choice((0, 0.5, 1)), range(n, len(draft.lb)))
    if rng.random() < 0.4:
        draft.loosen_numbers()
    if rng.random() < spoil:
        draft.spoil()
    return draft


def settled(rng: Random, constraint: PaperConstraint, kind: Kind) -> Draft:
    """The hull of a few solutions, which is bound consistent; at times with one cell to prune."""
    draft = _small(rng, constraint, kind)
    for _ in range(rng.choice((1, 1, 2, 3))):
        if constraint.order == "none":
            image = rng.sample(range(draft.scope.values), draft.scope.values)
            xs = [Multiset([image[v] for v in x]) for x in draft.planted.vars]
        else:
            xs = plant(rng, constraint.pair, constraint.order, draft.scope, draft.aim)
        draft.admit(draft.completed(xs))
    if rng.random() < 0.3:
        draft.loosen_cell(rng.randrange(len(draft.lb)), rng.randrange(draft.scope.values))
    return draft


def fixed(rng: Random, constraint: PaperConstraint, kind: Kind, turn: int) -> Draft:
    """One assignment: a solution, or one that just misses."""
    n = _in_turn(turn, (2, 3, 5, 4, 1, 6, 3, 9, 2))
    draft = _draft(rng, constraint, kind, n, rng.randint(max(n - 1, 1), n + 3))
    if rng.random() < 0.7:
        near_miss(draft)
    return draft


def clash(rng: Random, constraint: PaperConstraint, kind: Kind) -> Draft:
    """A near miss with a little room around it: it fails, or there is just one way out."""
    draft = _small(rng, constraint, kind)
    near_miss(draft)
    slight, wide = rng.choice((0, 0.1, 0.3)), rng.choice((0.2, 0.6))
    if rng.random() < 0.25:  # One bound stays on the near miss, so the sizes alone may fix the variables.
        draft.loosen(*rng.choice(((wide, 0), (1, 0), (0, wide))))
    elif constraint.pair == ">=":
        draft.loosen(wide, slight)
    else:
        draft.loosen(slight, wide if constraint.pair in ("<=", "empty") else slight)
    return draft


def smaller(rng: Random, constraint: PaperConstraint, kind: Kind, n: int) -> Draft:
    """Just n variables, for the shrinker."""
    draft = _draft(rng, constraint, kind, n, n + rng.randint(0, 2))
    return _confined(draft, 0.2) if rng.random() < 0.5 else _loosened(draft, 0.3)


def wide_open(rng: Random, constraint: PaperConstraint, kind: Kind) -> Draft:
    """Few values and loose bounds, from which a frame is cut."""
    n = rng.choice((2, 3, 3, 4, 4, 5))
    draft = _draft(rng, constraint, kind, n, n + rng.choice((0, 0, 1, 1, 2)))
    draft.loosen(1, rng.choice((0.6, 0.8, 1)))
    if rng.random() < 0.3:
        draft.loosen_numbers()
    if rng.random() < 0.5:
        draft.loosen_k()
    return draft


def boundary(rng: Random, constraint: PaperConstraint, kind: Kind, turn: int) -> Draft:
    """No variables, one, no values, an empty bound, size zero, or the same variable several times."""
    n = _in_turn(turn, (0, 3, 1, 4, 2, 3, 1, 2))
    draft = _loosened(_draft(rng, constraint, kind, n, rng.choice((0, 1, 2, 2, 3, 3, 4))), 0.3)
    how = rng.random()
    if n and how < 0.2:
        row = rng.randrange(len(draft.lb))
        draft.lb[row].clear()
        draft.ub[row].clear()
        draft.cards[row % n][0] = 0
    elif n and how < 0.4:
        i = rng.randrange(n)
        draft.cards[i] = draft.k = [0, 0]
        draft.lb[i].clear()
    elif n and how < 0.8:
        source = rng.randrange(n)
        for target in rng.sample(range(n), rng.randint(1, n)):
            draft.repeat_variable(source, target)
    if rng.random() < (0.25 if n > 1 else 0.5):
        draft.fix_at_a_bound()
    return draft


def _nearly_fixed(draft: Draft, cells: int) -> Draft:
    """A few undecided occurrences, crowded on a few rows and values so that they bear on each other."""
    rng, d = draft.rng, draft.scope.values
    rows = rng.sample(range(len(draft.lb)), min(len(draft.lb), rng.randint(2, 8)))
    rows += [len(draft.lb) - 1, draft.scope.variables - 1]
    held = [v for row in rows for v in sorted(draft.planted.rows[row].support)]
    values = [d - 1, rng.randrange(d), *rng.sample(held, min(len(held), rng.randint(2, 8)))]
    for _ in range(cells):
        draft.loosen_cell(rng.choice(rows), rng.choice(values))
    draft.loosen_numbers()
    if rng.random() < 0.4:
        draft.spoil()
    return draft


def medium(rng: Random, constraint: PaperConstraint, kind: Kind) -> Draft:
    n = rng.randint(4, 10)
    draft = _draft(rng, constraint, kind, n, rng.randint(n, n + 10))
    return _nearly_fixed(draft, rng.randint(5, 40)) if rng.random() < 0.6 else _confined(draft, 0.1)


def large(rng: Random, constraint: PaperConstraint, kind: Kind, turn: int) -> Draft:
    """As many values, variables or copies as fill a machine word, or more."""
    what, count = _in_turn(turn, [each for each in _MANY if each[0] != "copies" or kind == "multiset"])
    if what == "copies":
        scope = Scope(rng.randint(2, 3), rng.randint(2, 4), count)
        return _nearly_fixed(Draft(rng, constraint, kind, scope), rng.randint(0, 12))
    if what == "variables":
        draft = _draft(rng, constraint, kind, count, count + rng.randint(0, 8))
    else:
        draft = _draft(rng, constraint, kind, rng.choice((2, 2, 3, 3, 4, 6, 8 if count < 100 else 3)), count)
    how = rng.random()
    if how < 0.1:
        near_miss(draft)
        return draft
    if how < 0.45:
        _nearly_fixed(draft, rng.randint(0, 24))
    elif how < 0.7:
        _confined(draft, 0.15)
    else:
        _loosened(draft, 0.1)
    draft.mention_every_value()
    return draft


def embedded(rng: Random, constraint: PaperConstraint, kind: Kind) -> Draft:
    """A small tight case, lost among many values or variables that are fixed and out of its way."""
    draft = rng.choice((hall, hall, loose, clash))(rng, constraint, kind)
    own_variables = constraint.pair in ("empty", "<=", "different") and rng.random() < 0.8
    variables = rng.choice((1, 1, 1, 1, 2, 32, 64)) if own_variables else 0
    draft.pad(max(variables, rng.choice((30, 62, 64, 64, 70, 126, 130, 256))), variables)
    return draft


def dive(rng: Random, constraint: PaperConstraint, kind: Kind) -> Draft:
    """Room to narrow, and mostly a solution to start from."""
    how = rng.random()
    if how < 0.05:
        return _nearly_fixed(_draft(rng, constraint, kind, 3, rng.choice((12, 70))), 16)
    if how > 0.88:
        return clash(rng, constraint, kind)
    if how > 0.8:  # Solvers often have a separate propagator for the case of a single value.
        draft = _draft(rng, constraint, kind, rng.randint(2, 4), 1)
        draft.loosen(1, 1)
        return draft
    if how < 0.35:
        n = rng.randint(4, 6)
        return _loosened(_draft(rng, constraint, kind, n, n + 3), 0)
    draft = _small(rng, constraint, kind)
    if rng.random() < 0.4:
        draft.loosen_k()
    return _confined(draft, 0) if rng.random() < 0.3 else _loosened(draft, 0.05)


FAMILIES: dict[str, Callable[[Random, PaperConstraint, Kind], Draft]] = {
    family.__name__: family for family in (tiny, loose, hall, dive, settled, clash, crowded, embedded, medium)
}
# These take their sizes in turn, since chance would leave some size out of a short audit.
FAMILIES_IN_TURN = {family.__name__: family for family in (boundary, fixed, large)}

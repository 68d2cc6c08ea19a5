"""The compiled search: propagation and branching on bitsets of 64-bit words.

Set s is group s % groups of week s // groups. Only the sets and the weeks that a change touches are
woken. It is all in one file because Numba's cache notices changes only in a function's own file.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numba import int64, njit
from numba.extending import intrinsic
from numpy.typing import NDArray

from verify.golfers.compiling import compiled_and_cached

Words = NDArray[np.int64]
F = TypeVar("F", bound=Callable[..., Any])

RUNNING, SOLVED, EXHAUSTED = range(3)
STATIC_GOLFER, STATIC_WEEK, MIN_DOMAIN, GROUP, WEEK = range(5)
NO_BRANCHING = -1  # in place of a heuristic: the search ends once the root is propagated
LB, UB, _MUST_PLAY = range(3)
_GREW, _SHRANK = 1, 2
NODES, FAILS, _DEPTH, _TRAIL, _QUEUE = range(5)
_PLANES = 24  # bits in a count of groups
_OPEN, _SETTLED, _AHEAD, _BOTH = range(4)


class State(NamedTuple):
    groups: int
    is_global: bool
    sizes: Words
    bounds: Words  # [LB or UB, set, word]; and at [_MUST_PLAY, a week's first set], who cannot rest
    held: Words  # [set, word]: each week's last matching, which stays a good start after backtracking
    counters: Words
    trail: Words  # rows of (side, set, word, old value)
    choices: Words  # rows of (set, golfer, length of the trail)
    queue: Words
    events: Words  # for each set, what has happened since it was last visited
    stale: Words  # for each week, whether its matching must be looked at again
    scratch: Words  # [3, word]
    marks: Words  # [2, group]
    planes: Words


def new_state(weeks: int, sizes: list[int], golfers: int, is_global: bool) -> State:
    """All the sets start awake, and with empty bounds."""
    groups, sets, words = len(sizes), weeks * len(sizes), (golfers + 63) // 64

    def zeros(*shape: int) -> Words:
        return np.zeros(shape, np.int64)

    counters = zeros(5)
    counters[_QUEUE] = sets
    # Every entry of the trail, and every choice, decides at least one membership or one rest.
    history = zeros((sets + weeks) * golfers + 1, 4), zeros(sets * golfers + 1, 3)
    awake = np.arange(sets, dtype=np.int64), zeros(sets) + _GREW, zeros(weeks) + 1
    work = zeros(3, words), zeros(2, groups), zeros(_PLANES)
    sized = np.array(sizes * weeks, np.int64)
    return State(
        groups, is_global, sized, zeros(3, sets, words), zeros(sets, words), counters, *history, *awake, *work
    )


# The kernel allocates nothing, so it needs no reference counts on the arrays that it passes around. Numba has
# no other way than `_nrt` to say so.
_OPTIONS = {"error_model": "numpy", "_nrt": False}
_compiled: Callable[[F], F] = njit(**_OPTIONS)


def _entry_point(function: F) -> F:
    return compiled_and_cached(function, (new_state(1, [1], 1, True), 0, 0, 0), **_OPTIONS)


def _popcount(context: Any, word: Any) -> Any:
    return int64(int64), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


_ones: Callable[[Any], int] = intrinsic(_popcount)


@_compiled
def _lowest(word: int) -> int:
    return _ones((word & -word) - 1)


@_compiled
def _write(state: State, side: int, s: int, w: int, new: int) -> None:
    """Change one word, on the trail."""
    counters = state.counters
    top = counters[_TRAIL]
    state.trail[top, 0], state.trail[top, 1], state.trail[top, 2] = side, s, w
    state.trail[top, 3] = state.bounds[side, s, w]
    counters[_TRAIL] = top + 1
    state.bounds[side, s, w] = new


@_compiled
def _set(state: State, side: int, s: int, w: int, new: int) -> None:
    """Change one word of a bound, and wake the set."""
    _write(state, side, s, w, new)
    counters = state.counters
    if not state.events[s]:
        state.queue[counters[_QUEUE]] = s
        counters[_QUEUE] += 1
    state.events[s] |= _GREW if side == LB else _SHRANK


@_compiled
def _visit(state: State, s: int) -> bool:
    """The decomposition's rules for one set. False on failure."""
    b, words = state.bounds, state.bounds.shape[2]
    least = most = 0
    for w in range(words):
        least += _ones(b[LB, s, w])
        most += _ones(b[UB, s, w])
    if not least <= state.sizes[s] <= most:
        return False
    if least < most and (least == state.sizes[s] or most == state.sizes[s]):
        side = UB if least == state.sizes[s] else LB
        for w in range(words):
            if b[LB, s, w] != b[UB, s, w]:
                _set(state, side, s, w, b[1 - side, s, w])
    grew = state.events[s] & _GREW
    state.events[s] = 0
    state.stale[s // state.groups] = 1
    if not grew:
        return True

    first = s - s % state.groups
    for t in range(b.shape[1]):
        shared = 0
        for w in range(words):
            shared += _ones(b[LB, s, w] & b[LB, t, w])
        allowed = 0 if first <= t < first + state.groups else 1
        if shared < allowed or t == s:
            continue
        if shared > allowed:
            return False
        for w in range(words):
            only_mine, only_theirs = b[LB, s, w] & ~b[LB, t, w], b[LB, t, w] & ~b[LB, s, w]
            if b[UB, t, w] & only_mine:
                _set(state, UB, t, w, b[UB, t, w] & ~only_mine)
            if b[UB, s, w] & only_theirs:
                _set(state, UB, s, w, b[UB, s, w] & ~only_theirs)
    return True


@_compiled
def _wanted(state: State, s: int, golfers: Words) -> int:
    """The first of `golfers` in the upper bound of set s, or −1."""
    for w in range(len(golfers)):
        found = state.bounds[UB, s, w] & golfers[w]
        if found:
            return 64 * w + _lowest(found)
    return -1


@_compiled
def _augment(state: State, first: int, start: int) -> bool:
    """Give group `start` one more golfer, along a path that ends at a free one."""
    held, free, taker, queue = state.held, state.scratch[0], state.marks[0], state.marks[1]
    taker[:] = -1
    taker[start], queue[0], head, tail = start, start, 0, 1
    while head < tail:
        g = queue[head]
        head += 1
        golfer = _wanted(state, first + g, free)
        if golfer >= 0:
            free[golfer >> 6] ^= 1 << (golfer & 63)
            held[first + g, golfer >> 6] ^= 1 << (golfer & 63)
            while g != start:
                golfer = _wanted(state, first + taker[g], held[first + g])
                held[first + g, golfer >> 6] ^= 1 << (golfer & 63)
                g = taker[g]
                held[first + g, golfer >> 6] ^= 1 << (golfer & 63)
            return True
        for other in range(state.groups):
            if taker[other] < 0 and _wanted(state, first + g, held[first + other]) >= 0:
                taker[other], queue[tail] = g, other
                tail += 1
    return False


@_compiled
def _match(state: State, first: int) -> bool:
    """Mend the week's matching, and leave its free golfers in scratch[0]. False if there is none."""
    b, held, free, words = state.bounds, state.held, state.scratch[0], state.bounds.shape[2]
    free[:] = -1
    for s in range(first, first + state.groups):
        extra = -state.sizes[s]
        for w in range(words):
            held[s, w] = (held[s, w] & b[UB, s, w]) | b[LB, s, w]
            extra += _ones(held[s, w])
        for w in range(words):
            while extra > 0 and held[s, w] != b[LB, s, w]:
                loose = held[s, w] & ~b[LB, s, w]
                held[s, w] ^= loose & -loose
                extra -= 1
            free[w] &= ~held[s, w]
    for g in range(state.groups):
        missing = state.sizes[first + g]
        for w in range(words):
            missing -= _ones(held[first + g, w])
        for _ in range(missing):
            if not _augment(state, first, g):
                return False
    return True


@_compiled
def _gather(state: State, first: int, golfers: Words, before: int, after: int) -> None:
    """Re-mark the groups that can reach one of `golfers`, by taking from each other; add theirs to those."""
    mark, growing = state.marks[0], True
    while growing:
        growing = False
        for g in range(state.groups):
            if mark[g] == before and _wanted(state, first + g, golfers) >= 0:
                mark[g], growing = after, True
                for w in range(len(golfers)):
                    golfers[w] |= state.held[first + g, w]


@_compiled
def _isolate(state: State, first: int, root: int) -> None:
    """Settle the strongly connected component of `root`: its groups use just the golfers that they hold."""
    b, mark, queue, inside = state.bounds, state.marks[0], state.marks[1], state.scratch[0]
    mark[root], queue[0], head, tail = _AHEAD, root, 0, 1
    while head < tail:
        for g in range(state.groups):
            if mark[g] == _OPEN and _wanted(state, first + queue[head], state.held[first + g]) >= 0:
                mark[g], queue[tail] = _AHEAD, g
                tail += 1
        head += 1
    for w in range(len(inside)):
        inside[w] = state.held[first + root, w]
    _gather(state, first, inside, _AHEAD, _BOTH)
    mark[root] = _BOTH
    for w in range(len(inside)):
        if inside[w] & ~b[_MUST_PLAY, first, w]:
            _write(state, _MUST_PLAY, first, w, b[_MUST_PLAY, first, w] | inside[w])
        once = twice = 0
        for g in range(state.groups):
            if mark[g] == _BOTH:
                twice |= once & b[UB, first + g, w]
                once |= b[UB, first + g, w]
        for s in range(first, first + state.groups):
            possible = b[UB, s, w] & (inside[w] if mark[s - first] == _BOTH else ~inside[w])
            if possible != b[UB, s, w]:
                _set(state, UB, s, w, possible)
            certain = possible & inside[w] & ~twice & ~b[LB, s, w]
            if certain:
                _set(state, LB, s, w, b[LB, s, w] | certain)
    for g in range(state.groups):
        if mark[g] != _SETTLED:
            mark[g] = _SETTLED if mark[g] == _BOTH else _OPEN


@_compiled
def _filter_week(state: State, week: int) -> bool:
    """Bound consistency on the week's fc-disjoint, given that the decomposition is at its fixpoint.

    When nobody rests, no golfer is free, and that is fc-partition.
    """
    first, mark = week * state.groups, state.marks[0]
    if not _match(state, first):
        return False
    for g in range(state.groups):
        mark[g] = _SETTLED
        for w in range(state.bounds.shape[2]):
            if state.bounds[LB, first + g, w] != state.bounds[UB, first + g, w]:
                mark[g] = _OPEN
    # Groups that can reach a free golfer lose only what the others, the Hall sets, keep for themselves.
    _gather(state, first, state.scratch[0], _OPEN, _SETTLED)
    for g in range(state.groups):
        if mark[g] == _OPEN:
            _isolate(state, first, g)
    return True


@_compiled
def _propagate(state: State) -> bool:
    """To the fixpoint, the cheap rules first. False on failure."""
    counters, consistent = state.counters, True
    while consistent:
        if counters[_QUEUE]:
            counters[_QUEUE] -= 1
            consistent = _visit(state, state.queue[counters[_QUEUE]])
            continue
        week = 0
        while week < len(state.stale) and not state.stale[week]:
            week += 1
        if week == len(state.stale) or not state.is_global:
            return True
        state.stale[week] = 0
        consistent = _filter_week(state, week)
    counters[_QUEUE] = 0
    state.events[:] = 0
    state.stale[:] = 0
    return False


@_compiled
def _fewest(state: State, week: int, w: int) -> tuple[int, int]:
    """Of one word's golfers who are open in a week: the least number of options left, and who has it.

    The options are the dual variable's domain: the groups, and resting unless the matching rules it out.
    """
    b, planes, first, height, who = state.bounds, state.planes, week * state.groups, 0, 0
    for s in range(first, first + state.groups + 1):
        if s < first + state.groups:
            carry = b[UB, s, w] & ~b[LB, s, w]
            who |= carry
        else:
            carry = who & ~b[_MUST_PLAY, first, w]
        plane = 0
        while carry:  # Add one to each golfer's count, whose bits lie across the planes.
            if plane == height:
                planes[plane], height = 0, height + 1
            planes[plane], carry = planes[plane] ^ carry, planes[plane] & carry
            plane += 1
    count = 0
    for plane in range(height - 1, -1, -1):
        if who & ~planes[plane]:
            who &= ~planes[plane]
        else:
            count += 1 << plane
    return count, who


@_compiled
def _choose(state: State, heuristic: int) -> tuple[int, int]:
    """The set and the golfer to branch on, or (−1, −1) if all is fixed."""
    b, groups, weeks, words = state.bounds, state.groups, len(state.stale), state.bounds.shape[2]
    if heuristic >= GROUP:
        for place in range(weeks * groups):
            s = place if heuristic == WEEK else place % weeks * groups + place // weeks
            for w in range(words):
                undecided = b[UB, s, w] & ~b[LB, s, w]
                if undecided:
                    return s, 64 * w + _lowest(undecided)
        return -1, -1
    best_rank, best_golfer, best_week = groups + weeks + 1, -1, -1
    for week in range(weeks):
        for w in range(words):
            if heuristic == MIN_DOMAIN:
                rank, who = _fewest(state, week, w)
            else:
                rank, who = (week if heuristic == STATIC_WEEK else 0), 0
                for s in range(week * groups, (week + 1) * groups):
                    who |= b[UB, s, w] & ~b[LB, s, w]
            golfer = 64 * w + _lowest(who)
            if who and (rank < best_rank or (rank == best_rank and golfer < best_golfer)):
                best_rank, best_golfer, best_week = rank, golfer, week
    if best_golfer < 0:
        return -1, -1
    s = best_week * groups
    while not b[UB, s, best_golfer >> 6] & (1 << (best_golfer & 63)):
        s += 1
    return s, best_golfer


@_entry_point
def search(state: State, heuristic: int, node_limit: int, fail_limit: int) -> int:
    """Go on, depth first, until there is an answer or a counter reaches its limit."""
    b, counters, trail, choices = state.bounds, state.counters, state.trail, state.choices
    while counters[NODES] < node_limit and counters[FAILS] < fail_limit:
        counters[NODES] += 1
        if _propagate(state):
            s, golfer = (-1, -1) if heuristic == NO_BRANCHING else _choose(state, heuristic)
            if s < 0:
                return SOLVED
            depth = counters[_DEPTH]
            choices[depth, 0], choices[depth, 1], choices[depth, 2] = s, golfer, counters[_TRAIL]
            counters[_DEPTH] += 1
            _set(state, LB, s, golfer >> 6, b[LB, s, golfer >> 6] | (1 << (golfer & 63)))
            continue
        counters[FAILS] += 1
        if counters[_DEPTH] == 0:
            return EXHAUSTED
        counters[_DEPTH] -= 1
        depth = counters[_DEPTH]
        s, golfer = choices[depth, 0], choices[depth, 1]
        for top in range(counters[_TRAIL] - 1, choices[depth, 2] - 1, -1):
            b[trail[top, 0], trail[top, 1], trail[top, 2]] = trail[top, 3]
        counters[_TRAIL] = choices[depth, 2]
        _set(state, UB, s, golfer >> 6, b[UB, s, golfer >> 6] & ~(1 << (golfer & 63)))
    return RUNNING

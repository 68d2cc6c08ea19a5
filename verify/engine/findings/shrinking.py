"""Shrinking a case: the moves, and the order in which they are tried.

Halving drops runs of requests, steps, items, values and occurrences, and bisection lowers the numbers.
Moves that change two things at once, and a search among fresh tiny cases, get out of local minima.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations, islice, pairwise
from random import Random
from typing import Any, Protocol, TypeVar

from propagators.model import Array, Instance, IntDomain, Var
from propagators.model.layout import Ref, places_of
from verify.engine.findings import cuts
from verify.engine.findings.cuts import Cut
from verify.engine.findings.shrinker import Shrinker
from verify.engine.generation.case import Case, depth_of
from verify.engine.generation.cases import smaller_cases
from verify.engine.generation.rebuilding import rebuilt, renamed
from verify.runtime.budget import Deadline

FEW_VALUES = 8  # up to which values are renamed one by one, and pairs of cuts are tried
MOST_PAIRS = 300  # of cuts that are tried together; each is a call of the subject, and they grow as a square
WRAPS_AT = (2**32, 2**16, 2**8, 64, 32)  # Values that differ by one of these may be taken for equal.


class HasCase(Protocol):
    @property
    def case(self) -> Case: ...


S = TypeVar("S", bound=HasCase)
_Shrinker = Shrinker[Case, Any]


def shrink_case(
    first: S, shows: Callable[[Case], S | None], deadline: Deadline, fresh_cases: bool = True
) -> Shrinker[Case, S]:
    """The shrinker when it has done. `shows` gives what a case yields, if anything."""
    began_empty = first.case.instance.has_an_empty_domain

    def fairly(case: Case) -> S | None:
        """No solver can be given an empty domain, so shrinking must not bring one in."""
        return None if case.instance.has_an_empty_domain and not began_empty else shows(case)

    shrinker: Shrinker[Case, S] = Shrinker(first, fairly, lambda found: found.case, cuts.size)
    shrinker.run(_descend, *([partial(_try_fresh_cases, deadline=deadline)] if fresh_cases else []))
    return shrinker


def _descend(shrinker: _Shrinker) -> None:
    before = None
    while before is not shrinker.best:
        before = shrinker.best
        for what in ("request", "step", "item"):
            shrinker.halve(partial(cuts.coarse_cuts, what=what), cuts.apply)
        _thin_out(shrinker, partial(cuts.coarse_cuts, what="value"))
        while shrinker.first_of(_handed_over(shrinker.current)):
            pass
        _lower(shrinker, _trims(shrinker.current.instance))
        shrinker.halve(cuts.plainer_cuts, cuts.apply)
        _lower_copies(shrinker)
        _rename(shrinker)
        _lower_numbers(shrinker)
        _thin_out(shrinker, cuts.fine_cuts)
        shrinker.first_of(_double_moves(shrinker.current))


def _thin_out(shrinker: _Shrinker, cuts_of: Callable[[Case], list[Cut]]) -> None:
    """A fault that needs a thousand values cannot wait for a try of each. Of those alike, any will do."""
    case = shrinker.current
    if len(cuts.set_values(case.instance)) <= cuts.ONE_BY_ONE_UP_TO:
        shrinker.halve(cuts_of, cuts.apply)
        return

    for group in cuts.on_like_values(case, cuts_of(case)):
        for amount in (len(group), *_halvings(len(group))):
            if amount <= len(group) and shrinker.first_of([cuts.apply(shrinker.current, group[:amount])]):
                del group[:amount]


def _handed_over(case: Case) -> Iterator[Case | None]:
    """A fault may need many values but few variables. So an item goes, and a neighbour gets its values."""
    instance = case.instance
    if len(cuts.set_values(instance)) <= FEW_VALUES:
        return
    for index, array in enumerate(instance.layout):
        items = list(array)[-FEW_VALUES:] if isinstance(array, Array) else []
        for place, (heir, gone) in enumerate(pairwise(items), len(places_of(array)) - len(items) + 1):
            domains: list[Any] = list(instance.domains)
            if isinstance(heir, Ref) and isinstance(gone, Ref) and isinstance(domains[gone.row], Var):
                domains[heir.row] = replace(domains[heir.row], ub=domains[heir.row].ub | domains[gone.row].ub)
                if wider := rebuilt(case, domains, instance.layout):
                    yield cuts.apply(wider, [Cut("item", place, index)])


def _lower_numbers(shrinker: _Shrinker) -> None:
    """Bring each size, range and integer towards zero, by steps that halve."""
    instance = shrinker.current.instance
    moves = [Cut("depth", depth, depth) for depth in set(filter(None, map(depth_of, shrinker.current.steps)))]
    moves += [Cut(what, row, x.high) for row, x in cuts.numbers(instance) for what in ("less", "lower high")]
    moves += [Cut("less", row, max(-each.low, each.high)) for row, each in cuts.integers(instance)]
    _lower(shrinker, moves)


def _lower(shrinker: _Shrinker, moves: list[Cut]) -> None:
    for what, row, distance in moves:
        for amount in _halvings(distance):
            shrinker.first_of([cuts.apply(shrinker.current, [Cut(what, row, amount)])])


def _halvings(distance: int) -> list[int]:
    """The powers of two up to the distance, with its sign, from the greatest."""
    return [(1 if distance > 0 else -1) << bit for bit in reversed(range(distance.bit_length()))]


def _trims(instance: Instance) -> list[Cut]:
    """Each wide integer may lose its values from either end."""
    wide = [(row, len(x.dom)) for row, x in cuts.integers(instance) if len(x.dom) > cuts.MANY_VALUES]
    return [Cut("trim", row, sign * count) for row, count in wide for sign in (1, -1)]


def _lower_copies(shrinker: _Shrinker) -> None:
    """Take copies of a value from all the multisets that have many, and perhaps from a count of them."""
    for v in cuts.set_values(shrinker.current.instance):
        most = max((count for _, count in cuts.copies(shrinker.current.instance, v)), default=0)
        for amount in _halvings(most) if most > FEW_VALUES else ():
            case = shrinker.current
            rows = [row for row, count in cuts.copies(case.instance, v) if count > amount]
            fewer = [Cut(side, row, v) for row in rows for side in ("lb", "ub")] * amount
            sizes = [Cut("less", row, amount) for row, x in cuts.numbers(case.instance) if x.low >= amount]
            counts = [Cut("less", row, amount) for row, x in cuts.integers(case.instance) if x.low >= amount]
            shrinker.first_of(cuts.apply(case, fewer + more) for more in (sizes + counts, sizes, []))


def _has_integers(case: Case) -> bool:
    """Whether there is one that may be a member or an index. A size and a range are neither."""
    has_parameter = any(each.type == "int" for each in case.instance.target.signature)
    return has_parameter and bool(cuts.integers(case.instance))


def _renamings(case: Case, names: dict[int, int]) -> Iterator[Case | None]:
    """Whether an integer is a member of the sets, or only a size, is unknown. So both readings are tried."""
    if _has_integers(case):
        yield renamed(case, names, numbers=True)
    yield renamed(case, names)


def _all_values(case: Case) -> list[int]:
    domains = [domain for _, domain in cuts.integers(case.instance)]
    return sorted({*cuts.set_values(case.instance), *(v for domain in domains for v in domain.dom)})


def _rename(shrinker: _Shrinker) -> None:
    """Name the values 1, 2, 3, …; failing that, shift them all, or bring each nearer to its rank."""

    def attempt(names: dict[int, int]) -> bool:
        return any(map(shrinker.attempt, _renamings(shrinker.current, names)))

    if _has_integers(shrinker.current):
        attempt({v: rank for rank, v in enumerate(_all_values(shrinker.current), 1)})
    values = cuts.set_values(shrinker.current.instance)
    if len(values) > cuts.ONE_BY_ONE_UP_TO:  # So many can be read only as runs.
        gathered = sorted(values, key=cuts.holders_of(shrinker.current.instance).__getitem__)
        if attempt({v: rank for rank, v in enumerate(gathered, 1)}):
            return
    if attempt({v: rank for rank, v in enumerate(values, 1)}):
        return
    if values:
        attempt({v: v - values[0] + 1 for v in _all_values(shrinker.current)})
    for modulus in WRAPS_AT:
        _rename_modulo(shrinker, modulus)
    values = cuts.set_values(shrinker.current.instance)
    if values and values[0] < 0:  # The fault may need a value together with its negation.
        ranks = {size: rank for rank, size in enumerate(sorted({abs(v) for v in values if v}), 1)}
        attempt({v: ranks[abs(v)] * (1 if v > 0 else -1) for v in values if v})
    for rank, v in enumerate(cuts.set_values(shrinker.current.instance)[:FEW_VALUES], 1):
        good, bad = v, rank
        name = rank
        while name != good and (name != bad or name == rank):
            if name not in cuts.set_values(shrinker.current.instance) and attempt({good: name}):
                good = name
            else:
                bad = name
            if abs(good - bad) <= 1:
                break
            name = (good + bad) // 2


def _rename_modulo(shrinker: _Shrinker, modulus: int) -> None:
    """The least names that keep apart, or together, the values that a narrow integer would."""
    classes: dict[int, list[int]] = {}
    for v in cuts.set_values(shrinker.current.instance):
        classes.setdefault(v % modulus, []).append(v)
    if any(len(each) > 1 for each in classes.values()):
        ranked = enumerate(classes.values(), 1)
        names = {v: rank + turn * modulus for rank, each in ranked for turn, v in enumerate(each)}
        shrinker.first_of(_renamings(shrinker.current, names))


def _double_moves(case: Case) -> Iterator[Case | None]:
    instance, values = case.instance, cuts.set_values(case.instance)
    if len(values) > FEW_VALUES or _trims(instance):
        return
    others = [*cuts.coarse_cuts(case, "item"), *cuts.number_cuts(instance)]
    pairs = [*((Cut("value", v), other) for v in values for other in others), *combinations(others, 2)]
    # An integer may be a sum of members, and a member may have to leave two bounds at once.
    integers = [row for row, _ in cuts.integers(instance)]
    pairs += [(Cut("value", v), Cut("less", row, abs(v))) for v in values for row in integers]
    pairs += islice(combinations(cuts.fine_cuts(case), 2), MOST_PAIRS)
    yield from (cuts.apply(case, pair) for pair in pairs[:MOST_PAIRS])
    for earlier, later in combinations(values, 2):
        yield from _renamings(case, {later: earlier})
    yield from _index_moves(case)


def _index_moves(case: Case) -> Iterator[Case | None]:
    """Where integers or members are indices, they must follow when an array is moved or loses an item."""
    values = _all_values(case)
    for index, array in enumerate(case.instance.layout):
        if not isinstance(array, Array):
            continue
        moves = [
            (Cut("first", index, first - 1), {v: v - array.first + first for v in values})
            for first in (1, 0, 2)
            if abs(first - 1) < abs(array.first - 1)
        ]
        for place, gone in enumerate(array.indices[: 2 * FEW_VALUES]):
            moves.append((Cut("item", place, cuts.ALL_ARRAYS), {v: v - 1 for v in values if v > gone}))
        for cut, names in moves:
            if (smaller := cuts.apply(case, [cut])) is not None:
                yield from _renamings(smaller, names)
                yield _with_integers_renamed(smaller, names)


def _with_integers_renamed(case: Case, names: dict[int, int]) -> Case | None:
    instance = case.instance
    domains = [
        IntDomain([names.get(v, v) for v in var.dom], var.name)
        if type == "int" and isinstance(var, IntDomain)
        else var
        for var, type in zip(instance.domains, instance.types, strict=True)
    ]
    return rebuilt(case, domains, instance.layout)


def _try_fresh_cases(shrinker: _Shrinker, deadline: Deadline) -> None:
    rng = Random(0)
    while not shrinker.current.before and shrinker.first_of(smaller_cases(rng, shrinker.current, deadline)):
        _descend(shrinker)

"""Changes to a case: constants for variables, repeats, empty sets, sizes and extreme numbers.

Solvers treat each of these apart. A change gives None where the constraint does not take its result.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from random import Random

from propagators.model import Instance, Multiset, Range
from propagators.model.domains import SetDomain, is_empty, is_fixed, least_value, members
from propagators.model.layout import Place, Ref, all_places
from verify.engine.generation.case import Case
from verify.engine.generation.rebuilding import rebuilt, with_constants
from verify.engine.generation.room import admitting, has_room
from verify.oracles.enumeration import has_at_most

OWN_TABLE_UP_TO = 512  # assignments; a case that leaves its frame needs a table of its own
# The shares of the cases that get each change. Most get none, and keep what makes their family tight.
EMPTY_SETS, CONSTANTS, SIZES = 0.06, 0.22, 0.2
# The bits of the integers in which a sum of sizes may be kept. Most have 31 or 32, and a double has 52.
WIDTHS = (7, 8, 15, 16, 30, 31, 31, 31, 31, 31, 32, 32, 32, 32, 52)


def varied(rng: Random, case: Case) -> Case:
    for share, change in ((EMPTY_SETS, with_an_empty_set), (CONSTANTS, _with_some_constants)):
        if rng.random() < share and has_at_most(OWN_TABLE_UP_TO, case.instance):
            case = change(rng, case) or case
    return with_sizes(rng, case) if rng.random() < SIZES else case


def with_an_empty_set(rng: Random, case: Case, among: Sequence[Place] = ()) -> Case | None:
    instance, domains = case.instance, list(case.instance.domains)
    sets = among or [place for parameter, place in instance.places if parameter.holds_sets]
    if not sets:
        return None
    if isinstance(place := rng.choice(sets), Ref):
        domains[place.row] = replace(domains[place.row], lb=Multiset(), ub=Multiset(), card=None)
        return rebuilt(case, domains, instance.layout)
    return with_constants(case, {place: Multiset()})


def _with_some_constants(rng: Random, case: Case) -> Case | None:
    """Put constants in the places of some variables that are fixed, or else in those of any one."""
    domains = case.instance.domains
    constants: dict[Place, Place] = {
        Ref(row): least_value(x) for row, x in enumerate(domains) if is_fixed(x) and rng.random() < 0.6
    }
    if not constants and domains and case.planted is not None:
        row = rng.randrange(len(domains))
        constants[Ref(row)] = case.planted.values[row]
    return with_constants(case, constants)


def with_constants_alone(case: Case) -> Case | None:
    """A fixed case, with no variable at all."""
    return with_constants(case, {Ref(row): least_value(x) for row, x in enumerate(case.instance.domains)})


def with_a_constant_outside(rng: Random, case: Case, turn: int) -> Case | None:
    """One variable gives way to a constant that is, or holds, a value which no domain has.

    That value is above all others in one turn and below them in the next, as far as the constraint allows.
    """
    instance, values = case.instance, mentioned(case.instance) or [0]
    outside = (values[-1] + rng.choice((1, 1, 2)), values[0] - rng.choice((1, 1, 2)))
    places = [(p, x) for p, x in instance.places if isinstance(x, Ref) and p.type != "bool"]
    for v in outside[::-1] if turn % 2 else outside:
        for parameter, place in rng.sample(places, len(places)):
            constant = instance.domains[place.row].lb | {v} if parameter.holds_sets else v
            if parameter.allows(v) and (changed := with_constants(case, {place: constant})):
                return changed
    return None


def mentioned(instance: Instance) -> list[int]:
    """The values of the domains and of the constant sets, in rising order."""
    sets = [place for place in all_places(instance.layout) if isinstance(place, Multiset)]
    return sorted({*instance.values, *(v for each in sets for v in each.support)})


def with_a_repeat(case: Case, rows: Sequence[int], turn: int, limit: int) -> Case | None:
    """One variable takes the places of another too. The pairs take turns, with the earlier `rows` first.

    As far as `limit` assignments allow, it takes the other's values, and loses its lower bound, which suited
    two different variables.
    """
    instance, types = case.instance, case.instance.types
    pairs = sorted(combinations(rows, 2), key=lambda pair: rows.index(pair[1]))
    if not (alike := [(a, b) for a, b in pairs if types[a] == types[b]]):
        return None
    kept, gone = alike[turn % len(alike)]
    both, other = list(instance.domains), instance.domains[gone]
    both[kept] = admitting(
        both[kept], *((other.lb, other.ub) if isinstance(other, SetDomain) else members(other))
    )
    opened = [replace(x, lb=Multiset()) if isinstance(x, SetDomain) else x for x in both]
    for domains in (opened, both, instance.domains):
        merged = with_constants(replace(case, instance=instance.with_rows(domains)), {Ref(gone): Ref(kept)})
        if merged and has_room(merged.instance, limit):
            return merged
    return None


def with_sizes(rng: Random, case: Case) -> Case:
    """Give a size to some sets that have none, mostly that of the planted value. No domain is emptied."""
    domains = list(case.instance.domains)
    for row, (low, high) in case.instance.sizes.items():
        if domains[row].card is None and rng.random() < 0.6:
            size = rng.randint(low, high)
            if case.planted is not None and rng.random() < 0.7:
                size = len(case.planted.values[row])
            card = Range(max(0, size - rng.choice((0, 0, 1, 2))), size + rng.choice((0, 0, 1, 2)))
            if not is_empty(sized := replace(domains[row], card=card)):
                domains[row] = sized
    return replace(case, instance=case.instance.with_rows(domains))


def with_extreme_numbers(rng: Random, case: Case) -> Case:
    """Raise the high ends of sizes and intervals together, since an overflow often needs two large terms."""
    limit = 2 ** rng.choice(WIDTHS)
    instance = with_large_sizes(rng, case.instance, limit)
    top = limit - rng.choice((0, 1, 1)) if rng.random() < 0.75 or not instance.sizes else 0
    domains = [Range(x.low, max(x.high, top)) if isinstance(x, Range) else x for x in instance.domains]
    return replace(case, instance=instance.with_rows(domains))


def with_large_sizes(rng: Random, instance: Instance, limit: int) -> Instance:
    """The sizes' high ends are each at the limit, or share it between them, so that their sum just wraps."""
    domains, rows = list(instance.domains), list(instance.sizes)
    cards = {row: domains[row].card or Range(0, len(domains[row].ub)) for row in rows}
    highs = {row: card.high for row, card in cards.items()}
    chosen = rng.sample(rows, rng.choice((min(len(rows), 2), len(rows))))
    if rng.random() < 0.4:
        highs |= dict.fromkeys(chosen, limit - rng.choice((0, 1, 1)))
    elif chosen:
        highs |= dict.fromkeys(chosen, limit // len(chosen))
        highs[chosen[0]] += limit + rng.choice((0, 0, 0, 1, -1)) - sum(highs.values())
    for row, (low, high) in cards.items():
        domains[row] = replace(domains[row], card=Range(low, max(high, highs[row])))
    return instance.with_rows(domains)

"""From seeds to a frame: their hull, with further cells opened until it is as large as it may be."""

from collections.abc import Sequence
from random import Random

from propagators.model import Instance, IntDomain, Target, Var
from propagators.model.arguments import named
from propagators.model.domains import Domain, Value, fixed_to, member_count
from propagators.model.layout import Place, Ref, map_places
from propagators.model.meaning import meaning_of
from propagators.model.predicate import Reified
from verify.engine.generation.arguments import is_allowed
from verify.engine.generation.case import Case
from verify.engine.generation.room import admitting, has_room
from verify.engine.generation.searched.sketch import Sketch
from verify.engine.generation.variations import with_a_repeat

FAILURES_IN_A_ROW = 12  # to open a cell, after which the frame is taken to be full
SHARED_BOOLEAN = 0.1  # of the frames that have a Boolean, in which it also reifies the constraint


def widened(
    rng: Random, target: Target, sketch: Sketch, seeds: Sequence[Sequence[Value]], limit: int, repeat: bool
) -> Case:
    """The first seed is the planted assignment. With `repeat`, one variable takes another's places too."""
    origins = [row for row, each in enumerate(sketch.parameters) if each.is_variable]
    parameters, seed = [sketch.parameters[row] for row in origins], [seeds[0][row] for row in origins]
    domains = named(list(map(fixed_to, seed)), [each.type for each in parameters])

    def place(old: Ref) -> Place:
        return Ref(origins.index(old.row)) if old.row in origins else seeds[0][old.row]

    layout = [map_places(argument, place) for argument in sketch.layout]
    if isinstance(target.constraint, Reified):
        booleans = [row for row, each in enumerate(parameters) if (each.type, each.values) == ("bool", None)]
        is_shared = booleans and rng.random() < SHARED_BOOLEAN
        layout.append(Ref(rng.choice(booleans) if is_shared else len(domains)))
        domains += [] if is_shared else [IntDomain((0, 1), "r")]
    widening = _Widening(rng, sketch, Instance.unchecked(target, domains, tuple(layout)), limit)
    if len(domains) > len(seed):
        seed.append(int(meaning_of(widening.instance)([*seed, 1])))
    for other in seeds[1:]:
        widening.admit({row: other[origin] for row, origin in enumerate(origins)})
    case = Case(widening.instance, planted=widening.instance.assignment(seed))
    if repeat:
        case = with_a_repeat(case, rng.sample(range(len(origins)), len(origins)), 0, limit) or case
    widening.instance = case.instance
    widening.open_cells()
    return Case(widening.instance, planted=case.planted)


class _Widening:
    """`instance` is the frame so far."""

    def __init__(self, rng: Random, sketch: Sketch, instance: Instance, limit: int) -> None:
        self.rng, self.instance, self.limit, self.copies = rng, instance, limit, sketch.copies
        self.pools = dict(zip(sketch.parameters, sketch.pools, strict=True))

    def admit(self, values: dict[int, Value]) -> bool:
        """Let some rows take these values, if they are new, leave room, and meet the precondition."""
        old = self.instance.domains
        return self._take([admitting(x, values[row]) if row in values else x for row, x in enumerate(old)])

    def _take(self, domains: Sequence[Domain]) -> bool:
        if tuple(domains) == self.instance.domains:
            return False
        wider = self.instance.with_rows(domains)
        if not has_room(wider, self.limit) or wider.broken_precondition:
            return False
        self.instance = wider
        return True

    def open_cells(self) -> None:
        """Add one value or occurrence at a time, with a preference for values that are open elsewhere."""
        rng, failures, lb_first = self.rng, 0, self.rng.random() < 0.5
        places = [(x.row, p) for p, x in self.instance.places if isinstance(x, Ref) and p in self.pools]
        parameters = dict(reversed(places))
        if self.limit > 256 and rng.random() < 0.6:
            # An integer outside an array gets its neighbouring values. Among many sets it would get few.
            for row, each in places:
                if each.type == "int" and not each.is_array:
                    domains = list(self.instance.domains)
                    near = range(domains[row].low - 2, domains[row].low + 3)
                    domains[row] = admitting(domains[row], *filter(each.allows, near))
                    self._take(domains)
        while parameters and failures < FAILURES_IN_A_ROW:
            domains = list(self.instance.domains)
            row = min(rng.choices(list(parameters), k=2), key=lambda x: member_count(domains[x], self.limit))
            domain, parameter = domains[row], parameters[row]
            if isinstance(domain, IntDomain):
                value = rng.choice(sorted(domain.dom)) + rng.choice((-1, -1, 1, 1, -2, 2))
                if not (parameter.allows(value) and rng.random() < 0.6):
                    value = rng.choice(self.pools[parameter])
            else:
                copies = self.copies if parameter.type == "multiset" else 1
                addable = [v for v in self.pools[parameter] if domain.ub.count(v) < copies]
                value = self._just_outside(domain, addable, lb_first)
            is_stated = all(is_allowed(each, value) for at, each in places if at == row)
            failures = 0 if is_stated and self.admit({row: value}) else failures + 1

    def _just_outside(self, var: Var, addable: list[int], lb_first: bool) -> Value:
        """One of the variable's bounds, with one occurrence fewer or more."""
        choices = [(v, -1) for v in sorted(var.lb.support)]
        if not (lb_first and 0 < len(choices) < 3):
            choices += [(v, 1) for v in addable]
        if self.rng.random() < 0.5:
            sets = [each for each in self.instance.domains if isinstance(each, Var)]
            in_play = frozenset().union(*((each.ub - each.lb).support for each in sets))
            choices = [choice for choice in choices if choice[0] in in_play] or choices
        if not choices:
            return var.lb
        v, step = self.rng.choice(choices)
        bound = var.lb if step < 0 else var.ub
        return bound.with_counts({v: bound.count(v) + step})

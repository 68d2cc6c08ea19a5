"""From seeds to a frame: their hull, with further cells opened until it is as large as it may be."""

from collections.abc import Sequence
from random import Random
from typing import get_args

from propagators.model import Instance, IntDomain, Multiset, Target, Var
from propagators.model.domains import Value, fixed_to, member_count
from propagators.model.layout import Place, Ref, all_places, map_places
from propagators.model.meaning import meaning_of
from propagators.model.predicate import Reified
from propagators.model.signature import Type, fresh_names
from verify.engine.generation.searched.sketch import Sketch

# Completeness is judged with repeated variables taken apart and holes filled, which has to be enumerated too.
LOOSENED_FACTOR, LOOSENED_AT_LEAST = 2, 2048
FAILURES_IN_A_ROW = 12


class Widening:
    """Starts with every variable fixed to the first seed. `instance` is the frame so far."""

    def __init__(
        self, rng: Random, target: Target, sketch: Sketch, seed: Sequence[Value], limit: int
    ) -> None:
        self.rng, self.sketch, self.limit = rng, sketch, limit
        self.origins = [row for row, each in enumerate(sketch.parameters) if each.is_variable]
        names = {type: fresh_names(type) for type in get_args(Type)}
        domains = [fixed_to(seed[row], next(names[sketch.parameters[row].type])) for row in self.origins]

        def place(old: Ref) -> Place:
            return Ref(self.origins.index(old.row)) if old.row in self.origins else seed[old.row]

        layout = [map_places(argument, place) for argument in sketch.layout]
        if isinstance(target.constraint, Reified):
            booleans = [
                row
                for row, origin in enumerate(self.origins)
                if (sketch.parameters[origin].type, sketch.parameters[origin].values) == ("bool", None)
            ]
            if booleans and rng.random() < 0.1:
                layout.append(Ref(rng.choice(booleans)))
            else:
                layout.append(Ref(len(domains)))
                domains.append(IntDomain((0, 1), "r"))
        self.instance = Instance.unchecked(target, domains, tuple(layout))
        self.seed = [seed[row] for row in self.origins]
        if len(domains) > len(self.seed):
            self.seed.append(int(meaning_of(self.instance)([*self.seed, 1])))
        self.occurrences = [place.row for place in all_places(layout) if isinstance(place, Ref)]

    def _take(self, domains: Sequence[Var | IntDomain]) -> bool:
        """Make these the frame's domains, if they are new, few enough, and allowed by the precondition."""
        exact = loosened = 1
        counts = [member_count(domain, self.limit) for domain in domains]
        for each in counts:
            exact *= each
        for row in self.occurrences:
            domain = domains[row]
            loosened *= domain.high - domain.low + 1 if isinstance(domain, IntDomain) else counts[row]
        if exact > self.limit or loosened > max(LOOSENED_FACTOR * self.limit, LOOSENED_AT_LEAST):
            return False
        wider = self.instance.with_rows(domains)
        if wider == self.instance or (wider.broken_precondition):
            return False
        self.instance = wider
        return True

    def admit(self, seed: Sequence[Value]) -> None:
        domains = list(self.instance.vars)
        for row, origin in enumerate(self.origins):
            domains[row] = _admitting(domains[row], seed[origin])
        self._take(domains)

    def open_cells(self) -> None:
        """Add one value or occurrence at a time, with a preference for values that are open elsewhere."""
        rng, failures = self.rng, 0
        lb_first = rng.random() < 0.5
        if self.limit > 256 and rng.random() < 0.6:
            self._open_lone_integers()
        while self.origins and failures < FAILURES_IN_A_ROW:
            domains = list(self.instance.vars)
            rows = rng.choices(range(len(self.origins)), k=2)
            row = min(rows, key=lambda row: member_count(domains[row], self.limit))
            domain, pool = domains[row], self.sketch.pools[self.origins[row]]
            if isinstance(domain, IntDomain):
                near = rng.choice(sorted(domain.dom)) + rng.choice((-1, -1, 1, 1, -2, 2))
                is_allowed = self.sketch.parameters[self.origins[row]].allows(near)
                domains[row] = _admitting(
                    domain, near if is_allowed and rng.random() < 0.6 else rng.choice(pool)
                )
            else:
                domains[row] = self._with_another_cell(row, domain, lb_first)
            failures = 0 if self._take(domains) else failures + 1

    def _open_lone_integers(self) -> None:
        """Give each integer outside an array its neighbouring values. Among many sets it would get few."""
        for row, origin in enumerate(self.origins):
            parameter, domains = self.sketch.parameters[origin], list(self.instance.vars)
            if parameter.type == "int" and not parameter.is_array:
                near = filter(parameter.allows, range(self.seed[row] - 2, self.seed[row] + 3))
                domains[row] = IntDomain(domains[row].dom.union(near), domains[row].name)
                self._take(domains)

    def _with_another_cell(self, row: int, var: Var, lb_first: bool) -> Var:
        rng, parameter = self.rng, self.sketch.parameters[self.origins[row]]
        copies = self.sketch.copies if parameter.type == "multiset" else 1
        addable = [v for v in self.sketch.pools[self.origins[row]] if var.ub.count(v) < copies]
        choices = [(v, -1) for v in sorted(var.lb.support)]
        if not (lb_first and 0 < len(choices) < 3):
            choices += [(v, 1) for v in addable]
        if rng.random() < 0.5:
            sets = [each for each in self.instance.vars if isinstance(each, Var)]
            in_play = frozenset().union(*((each.ub - each.lb).support for each in sets))
            choices = [choice for choice in choices if choice[0] in in_play] or choices
        if not choices:
            return var
        v, step = rng.choice(choices)
        bound = var.lb if step < 0 else var.ub
        return _admitting(var, bound.with_counts({v: bound.count(v) + step}))  # type: ignore[return-value]


def _admitting(domain: Var | IntDomain, value: Multiset | int) -> Var | IntDomain:
    if isinstance(domain, IntDomain):
        assert isinstance(value, int)
        return IntDomain(domain.dom | {value}, domain.name)
    assert isinstance(value, Multiset)
    return Var(domain.lb & value, domain.ub | value, name=domain.name)

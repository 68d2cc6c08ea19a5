"""The narrowings that go with an instance."""

from collections.abc import Iterator, Sequence
from random import Random

from propagators.model import Array, Assignment, Instance, IntDomain, Multiset, Range
from propagators.model.cells import count_in, counts_at, open_cells
from propagators.model.domains import Domain, Value, is_fixed
from propagators.model.layout import Ref
from verify.engine.generation.case import POP, Case, Decision, Step, to_depth

Cell = tuple[int, int]  # a row and a value


def case_around(rng: Random, instance: Instance, planted: Assignment | None, dive: bool = False) -> Case:
    """A case with one narrowing; or, for a dive, with several descents and backtracking between them."""
    walk = _Walk(rng, instance, planted)
    return Case(instance, walk.dive() if dive else walk.one_narrowing(), dive, planted)


def towards(instance: Instance, goal: Sequence[Value]) -> list[Decision]:
    """The decisions that fix each row to its value in `goal`. An integer loses its values one by one."""
    rows = enumerate(zip(instance.domains, goal, strict=False))
    return [each for row, (domain, value) in rows for each in _towards(row, domain, value)]


def _open(domain: Domain) -> list[int]:
    """Most rows of a large instance are fixed, which is far quicker to see than which cells are open."""
    return [] if is_fixed(domain) else open_cells(domain)


def _towards(row: int, domain: Domain, value: Value) -> Iterator[Decision]:
    for v in _open(domain):
        (low, high), count = counts_at(domain, v), count_in(domain, value, v)
        if count > low and not isinstance(domain, IntDomain):
            yield Decision(row, v, "lb", count)
        if count < high:
            yield Decision(row, v, "ub", count)


def fixing(instance: Instance, goal: Sequence[Value]) -> Step:
    """One push that fixes each row to its value in `goal`. An integer takes one decision, however wide."""
    decisions: list[Decision] = []
    for row, (domain, value) in enumerate(zip(instance.domains, goal, strict=True)):
        if not isinstance(domain, IntDomain):
            decisions += _towards(row, domain, value)
        elif len(domain.dom) > 1:
            decisions.append(Decision(row, value, "lb", 1))
    return tuple(decisions)


def single_decisions(instance: Instance) -> tuple[Step, ...]:
    """Every narrowing that moves one bound by one. Any narrower domain is reached by a chain of these."""
    decisions = []
    for row, domain in enumerate(instance.domains):
        for v in open_cells(domain):
            low, high = counts_at(domain, v)
            decisions += [Decision(row, v, "lb", low + 1), Decision(row, v, "ub", high - 1)]
    return tuple((decision,) for decision in decisions)


class _Walk:
    """Random decisions on an instance's open cells."""

    def __init__(self, rng: Random, instance: Instance, planted: Assignment | None) -> None:
        self.rng, self.instance, self.domains = rng, instance, instance.domains
        self.planted = None if planted is None else planted.values
        self.cells = [(row, v) for row, domain in enumerate(self.domains) for v in _open(domain)]

    def decide(self, cells: Sequence[Cell], sides: str, guided: float) -> list[Decision]:
        """Head for the planted count in a share `guided` of the cells, and for any count in the others."""
        decisions = []
        for row, v in cells:
            low, high = counts_at(self.domains[row], v)
            if self.planted is not None and self.rng.random() < guided:
                goal = count_in(self.domains[row], self.planted[row], v)
            else:
                goal = self.rng.randint(low, min(high, low + 5))
            if goal > low and sides != "ub":
                decisions.append(Decision(row, v, "lb", goal))
            if goal < high and sides != "lb":
                decisions.append(Decision(row, v, "ub", goal))
        return decisions

    def one_narrowing(self) -> tuple[Step, ...]:
        chosen = self.rng.sample(self.cells, min(len(self.cells), self.rng.randint(1, 3)))
        return (tuple(self.decide(chosen, "both", 0.5)),) if chosen else ()

    def dive(self) -> tuple[Step, ...]:
        rng, steps = self.rng, self.leaps() + self.each_variable_last()
        style = rng.choice(("lb", "ub", "both", "both", "mixed"))
        for _ in range(rng.randint(2, 3)):
            steps += self.descent(rng.choice(("lb", "ub", "both")) if style == "mixed" else style)
        return (*steps, *self.resizings())

    def resizings(self) -> list[Step]:
        """Narrow a set's size so that it keeps the planted value, and so that it cuts that value off.

        The size moves alone, before the other decisions and after them. The last push has the planted value
        again, which a size that outlives its pop would lose.
        """
        rng, instance, steps = self.rng, self.instance, list[Step]()
        sizes = instance.sizes
        rows = [row for row, (low, high) in sizes.items() if low < high]
        if not rows or self.planted is None:
            return []
        row, everything = rng.choice(rows), fixing(instance, self.planted)
        (low, high), size = sizes[row], len(self.planted[row])
        own, others = (tuple(x for x in everything if (x.row == row) == mine) for mine in (True, False))
        keeping = [Decision(row, 0, "min size", size), Decision(row, 0, "max size", size)]
        cutting = [Decision(row, 0, "min size", rng.choice((size + 1, high)))] if size < high else []
        cutting += [Decision(row, 0, "max size", size - 1)] if size > low else []
        cut = (rng.choice(cutting),)
        descents: list[list[Step]] = [[*((each,) for each in rng.sample(keeping, 2)), everything]]
        for pushes in (*descents, [cut, others, own], [others, cut, own], [everything, cut], [everything]):
            steps += [to_depth(0), *filter(None, pushes)]
        return [*steps, to_depth(0)]

    def leaps(self) -> list[Step]:
        """After BC, one decision seldom fails. Many at once do, as when other constraints prune."""
        steps, derived = list[Step](), self.instance.constraint.derived_rows(self.instance.layout)
        for side in ("lb", "ub"):
            goal = self.any_assignment()
            leap = tuple(
                Decision(row, v, side, count_in(self.domains[row], goal[row], v))
                for row, v in self.cells
                if row not in derived and not isinstance(self.domains[row], Range)
            )
            steps += [leap, POP] if leap else []
        return steps

    def each_variable_last(self) -> list[Step]:
        """Fix all the variables but one, and then that one.

        A propagator that does not wake on its events then accepts an assignment that it must reject.
        """
        steps: list[Step] = []
        rows = sorted({row for row, _ in self.cells})
        arrays = [each.items for each in self.instance.layout if isinstance(each, Array)]
        # Loops go wrong at their ends.
        ends = {x.row for items in arrays for x in (*items[:1], *items[-1:]) if isinstance(x, Ref)}
        for last in sorted(rows, key=lambda row: self.rng.random() - (row in ends))[:3]:
            others = self.decide([cell for cell in self.cells if cell[0] != last], "both", 1)
            own = self.decide([cell for cell in self.cells if cell[0] == last], "both", 0)
            steps += [*filter(None, (tuple(others), tuple(own))), POP, POP]
        return steps

    def descent(self, sides: str) -> list[Step]:
        """A few small pushes, then the rest of the way, and then some backtracking."""
        rng, steps = self.rng, list[Step]()
        guided = rng.choice((0, 0.6, 0.9, 1))
        waiting = self.decide(rng.sample(self.cells, len(self.cells)), sides, guided)
        depth = rng.choice((2, 4, 6, 9))
        for _ in range(depth - 1):
            size = rng.choice((1, 1, 1, 2, 3))
            steps += [tuple(waiting[:size])] if waiting else []
            waiting = waiting[size:]
        return [*steps, *one_side_at_a_time(rng, waiting), *[POP] * rng.choice((1, 2, depth, depth + 4))]

    def any_assignment(self) -> list[Value]:
        """A value for each variable that suits its own domain and size, with no regard for the others."""
        rng, values = self.rng, list[Value]()
        for var in self.domains:
            if isinstance(var, IntDomain | Range):
                values.append(rng.choice(sorted(var.dom)) if isinstance(var, IntDomain) else var.low)
                continue
            optional = [v for v, count in (var.ub - var.lb).counts().items() for _ in range(min(count, 64))]
            low, high = (end - len(var.lb) for end in var.card or (len(var.lb), len(var.ub)))
            more = rng.randint(*(min(max(end, 0), len(optional)) for end in (low, high)))
            values.append(Multiset([*var.lb, *rng.sample(optional, more)]))
        return values


def one_side_at_a_time(rng: Random, decisions: Sequence[Decision]) -> list[Step]:
    """Up to two pushes, so that events of one sort alone complete the assignment."""
    halves = [tuple(each for each in decisions if each.side == side) for side in rng.sample(("lb", "ub"), 2)]
    return list(filter(None, halves))

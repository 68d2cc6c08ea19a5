"""Exact bound consistency by SMT: widen a box around the solutions until none lies outside it."""

from collections.abc import Iterable, Iterator, Sequence

import z3

from propagators.model import FAILED, Assignment, Bounds, Instance, Multiset, Range, Result
from propagators.model.hull import hull_of
from verify.oracles.smt.compiling import Compiled, name_of, one_of
from verify.oracles.smt.encoding import Script, any_of
from verify.oracles.smt.solver import context, decide, load
from verify.runtime.budget import NEVER, Deadline

Point = dict[str, int]


class _Points:
    """The models of a script, read on the integers that are named."""

    def __init__(self, lines: Sequence[str], names: Iterable[str], deadline: Deadline) -> None:
        self.deadline = deadline
        self.constants = {name: z3.Int(name, context()) for name in names}
        self.solver = z3.SimpleSolver(context())
        load(self.solver, lines, deadline)

    def point(self) -> Point | None:
        if not decide(self.solver, self.deadline):
            return None
        model = self.solver.model()
        return {name: model.eval(x, model_completion=True).as_long() for name, x in self.constants.items()}


class _Search(_Points):
    """For one of the paper's instances."""

    def __init__(self, instance: Instance, deadline: Deadline) -> None:
        self.script = Script(instance, deadline)
        super().__init__(self.script.lines, self.script.unknowns, deadline)

    def assignment(self, point: Point) -> Assignment:
        def value(term: str) -> int:
            return point[term] if term in point else int(term)

        script = self.script
        rows = [Multiset.from_counts({v: value(term) for v, term in row.items()}) for row in script.counts]
        union = None if script.instance.union is None else rows.pop()
        return Assignment(tuple(rows), union, None if script.instance.k is None else value(script.k))


def _supports(instance: Instance, deadline: Deadline) -> Iterator[Assignment]:
    """Solutions of a general instance. Each has a new value of an integer, or a new end of a count."""
    compiled = Compiled(instance, deadline)
    unknowns = {name_of(each): each for each in compiled.formula.unknowns}
    search = _Points(compiled.lines, unknowns, deadline)
    seen: dict[str, set[int]] = {name: set() for name in unknowns}
    while (point := search.point()) is not None:
        yield compiled.formula.solution(lambda unknown: point[name_of(unknown)])
        escapes = []
        for name, unknown in unknowns.items():
            seen[name].add(point[name])
            if unknown.cell is None:
                escapes.append(f"(not {one_of(name, sorted(seen[name]))})")
            else:
                escapes.append(f"(not (<= {min(seen[name])} {name} {max(seen[name])}))")
        search.solver.from_string(f"(assert {any_of(escapes)})")


def solution(instance: Instance, deadline: Deadline = NEVER) -> Assignment | None:
    if instance.args is not None:
        return next(_supports(instance, deadline), None)
    search = _Search(instance, deadline)
    point = search.point()
    return None if point is None else search.assignment(point)


def bounds(instance: Instance, deadline: Deadline = NEVER) -> Result:
    if instance.args is not None:
        return hull_of(instance, (each.values for each in _supports(instance, deadline)))
    search = _Search(instance, deadline)
    point = search.point()
    if point is None:
        return FAILED
    low, high = dict(point), dict(point)
    largest = max((len(var.ub) for var in instance.vars), default=0)
    while point is not None:
        escapes = []
        for name, (least, most) in search.script.unknowns.items():
            low[name], high[name] = min(low[name], point[name]), max(high[name], point[name])
            if name == "k" and point[name] > largest:
                # Every k beyond the largest variable is alike: do not climb through them one by one.
                low[name], high[name] = min(low[name], max(least, largest + 1)), most
            if low[name] > least:
                escapes.append(f"(< {name} {low[name]})")
            if high[name] < most:
                escapes.append(f"(> {name} {high[name]})")
        search.solver.from_string(f"(assert {any_of(escapes)})")
        point = search.point()
    bottom, top = search.assignment(low), search.assignment(high)
    union = None if bottom.union is None or top.union is None else Bounds(bottom.union, top.union)
    k = None if bottom.k is None or top.k is None else Range(bottom.k, top.k)
    return Result("consistent", tuple(map(Bounds, bottom.vars, top.vars)), union, k)

"""The supports that the proofs of Theorems 6, 7 and 9 construct, checked by Z3 over symbolic bounds.

Counts and K are unbounded integers; only the numbers of variables and of values are fixed. From "each
binary constraint has a support for this bound", the construction must give a solution with that bound.
By symmetry the bound is one of K's, or one of the first value in the first variable.
"""

from collections.abc import Callable, Iterator
from itertools import combinations, product
from typing import Any, NamedTuple

import z3

from propagators.model import Assignment, Instance, Result
from propagators.model.domains import members
from propagators.model.meaning import holds
from verify.claims.evidence import Effort, Evidence, Example, Topic, everywhere
from verify.oracles.smt.solver import decide

Term = Any
Row = list[Term]


class Goal(NamedTuple):
    """The bound to support: `copies` of the first variable's first value, or `k`."""

    copies: Term | None
    k: Term | None


class Symbols:
    def __init__(self, n: int, d: int) -> None:
        self.n, self.d = n, d
        self.lb, self.ub = ([self.fresh_row() for _ in range(n)] for _ in range(2))
        self.k_low, self.k_high = z3.Ints("k_low k_high")
        self.given = [self.k_low >= 0, *(count >= 0 for row in self.lb for count in row)]

    def fresh_row(self) -> Row:
        return [z3.FreshInt() for _ in range(self.d)]

    def inside(self, i: int, row: Row) -> Term:
        cells = zip(self.lb[i], row, self.ub[i], strict=True)
        return z3.And([z3.And(low <= x, x <= high) for low, x, high in cells])

    def some_row(self, i: int, goal: Goal) -> Row:
        """An unknown value of variable i, with the goal's count if it is the first variable."""
        row = self.fresh_row()
        self.given.append(self.inside(i, row))
        if i == 0 and goal.copies is not None:
            self.given.append(row[0] == goal.copies)
        return row


Construction = Callable[[Symbols, Goal], tuple[list[Row], Term]]


def _shared(x: Row, y: Row) -> Term:
    return z3.Sum([z3.If(a <= b, a, b) for a, b in zip(x, y, strict=True)])


def _start_from(bounds: list[Row], k: Term, goal: Goal) -> tuple[list[Row], Term]:
    rows = [list(row) for row in bounds]
    if goal.copies is not None:
        rows[0][0] = goal.copies
    return rows, k if goal.k is None else goal.k


def lower_bounds(s: Symbols, goal: Goal) -> tuple[list[Row], Term]:
    """Theorem 6: K takes its upper bound, and every other count its lower bound."""
    return _start_from(s.lb, s.k_high, goal)


def upper_bounds(s: Symbols, goal: Goal) -> tuple[list[Row], Term]:
    """Theorem 9: K takes its lower bound, and every other count its upper bound."""
    return _start_from(s.ub, s.k_low, goal)


def lower_bounds_or_one_value(s: Symbols, goal: Goal) -> tuple[list[Row], Term]:
    """Theorem 7: as Theorem 6, and a variable that would be empty takes any one value that it may."""
    rows, k = lower_bounds(s, goal)
    for i, row in enumerate(rows):
        choice, free = z3.FreshInt(), range(i == 0 and goal.copies is not None, s.d)
        is_possible = z3.Or([s.ub[i][v] > 0 for v in free])
        s.given.append(z3.Implies(is_possible, z3.Or([z3.And(choice == v, s.ub[i][v] > 0) for v in free])))
        rows[i] = [
            z3.If(z3.And(z3.Sum(row) == 0, choice == v), 1, row[v]) if v in free else row[v]
            for v in range(s.d)
        ]
    return rows, k


def _obligations(s: Symbols, goal: Goal, name: str, construct: Construction) -> Iterator[Term]:
    """Put the hypotheses into `s.given`, and give what must follow."""

    def related(x: Row, y: Row, k: Term) -> Term:
        meets_k = _shared(x, y) >= k if name.endswith("ge") else _shared(x, y) <= k
        return z3.And(s.k_low <= k, k <= s.k_high, meets_k)

    for i, j in combinations(range(s.n), 2):
        x, y = s.some_row(i, goal), s.some_row(j, goal)
        s.given.append(related(x, y, z3.FreshInt() if goal.k is None else goal.k))
    rows, k = construct(s, goal)
    if name.startswith("ne-"):
        s.given += [s.k_low > 0, *[z3.Sum(s.some_row(i, goal)) > 0 for i in range(s.n)]]
        yield from (z3.Sum(row) > 0 for row in rows)
    yield from (s.inside(i, row) for i, row in enumerate(rows))
    yield from (related(x, y, k) for x, y in combinations(rows, 2))


def construction_works(effort: Effort, name: str, construct: Construction) -> Evidence:
    n, d = (5, 6) if effort.deep else (4, 5)
    scope = f"the proof's supports, by Z3, for all bounds, counts and K at {n} variables and {d} values"
    s = Symbols(n, d)
    hypotheses = s.given
    for goal in (Goal(s.lb[0][0], None), Goal(s.ub[0][0], None), Goal(None, s.k_low), Goal(None, s.k_high)):
        s.given = list(hypotheses)
        obligations = list(_obligations(s, goal, name, construct))
        # The first query asks that the hypotheses can hold at all; otherwise everything would follow.
        for query, must_be_possible in ((True, True), *((z3.Not(each), False) for each in obligations)):
            solver = z3.Solver()
            solver.add(*s.given, query)
            if decide(solver, effort.deadline) == must_be_possible:
                continue
            if must_be_possible:
                return Evidence(None, "the hypotheses contradict each other")
            model = solver.model()
            notes = [
                (title, str([[model.eval(x, model_completion=True) for x in row] for row in rows]))
                for title, rows in (("lower counts", s.lb), ("upper counts", s.ub))
            ]
            return Evidence(False, scope, Example("The construction gives no support.", notes=notes))
    return Evidence(True, scope)


def any_pair_support_extends(effort: Effort, name: str) -> Evidence:
    """The proofs to the letter: *any* support of one pair, with all other variables at one bound."""

    def fault(instance: Instance, right: Result) -> Example | None:
        if right != instance.bounds:
            return None
        at_least, (*xs, ks) = name.endswith("ge"), instance.domains
        k, rest = (ks.low, [x.ub for x in xs]) if at_least else (ks.high, [x.lb for x in xs])
        for i, j in combinations(range(len(rest)), 2):
            for x, y in product(members(xs[i]), members(xs[j])):
                whole = Assignment(tuple({i: x, j: y}.get(p, value) for p, value in enumerate(rest)), None, k)
                if (len(x & y) >= k if at_least else len(x & y) <= k) and not holds(instance, whole):
                    pair = f"X{i + 1} and X{j + 1}"
                    description = (
                        f"The bounds are BC, and {pair} satisfy their pair, but this is no solution."
                    )
                    return Example(description, instance, notes=[("assignment", str(whole))])
        return None

    return everywhere(Topic(name, least_k=1).plans(effort), "every support of a pair extends", fault, effort)

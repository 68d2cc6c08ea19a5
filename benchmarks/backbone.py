"""The SAT oracle against one incremental call for each bound, on the same encoding and solver."""

from collections.abc import Iterator
from functools import partial
from random import Random

from benchmarks.measuring import Row, seconds, speed_up
from propagators import Instance, Var
from reductions import Formula, build
from verify.oracles import exact
from verify.oracles.sat.of_parts import PartsEncoding
from verify.oracles.sat.solver import solver_for
from verify.runtime.budget import NEVER


def one_call_a_bound(instance: Instance) -> int:
    """How many occurrences stay undecided."""
    encoding = PartsEncoding(instance)
    literals = [literal for extra in encoding.extra for copies in extra.values() for literal in copies]
    with solver_for(encoding.cnf.clauses, NEVER) as solver:

        def possible(literal: int) -> bool:
            return bool(solver.glucose.solve([literal]))

        return sum(possible(literal) & possible(-literal) for literal in literals)


def _planted_formula(n: int, m: int) -> Formula:
    rng = Random(0)
    clauses = ([rng.choice((x, -x)) for x in rng.sample(range(1, n + 1), 3)] for _ in range(m))
    return Formula(clause for clause in clauses if max(clause) > 0)


def instances() -> Iterator[tuple[str, Instance]]:
    rng = Random(0)
    yield "atmost1, 12 free sets of 4 in 40", Instance("atmost1", [Var(ub=range(40), card=4)] * 12)
    variables = [Var(ub=rng.sample(range(120), 50), card=6) for _ in range(30)]
    yield "atmost1, 30 random sets of 6 in 120", Instance("atmost1", variables)
    variables = [Var(ub=rng.sample(range(200), 40) * 2, card=7) for _ in range(30)]
    yield "fc-disjoint, 30 random multisets", Instance("fc-disjoint", variables, kind="multiset")
    yield "intersect-eq from a 3CNF of 15 variables", build("intersect-eq", _planted_formula(15, 60)).instance
    yield "cover-le from a 3CNF of 150 variables", build("cover-le", _planted_formula(150, 640)).instance


def run() -> Iterator[Row]:
    for label, instance in instances():
        counts: list[int] = []
        theirs = seconds(lambda instance=instance, counts=counts: counts.append(one_call_a_bound(instance)))  # type: ignore[misc]
        if counts != [sum(len(row.undecided) for row in exact(instance).rows)]:
            raise AssertionError(f"the two disagree on {label}")
        yield speed_up(
            f"SAT oracle, {label}", seconds(partial(exact, instance)), theirs, 5 if theirs > 1 else None
        )

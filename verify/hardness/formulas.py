"""The formulas of a default run, and deciding a formula apart from any instance."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations, combinations_with_replacement
from random import Random

from reductions.formula import Formula, Model, every_clause
from verify.runtime.budget import NEVER, Deadline

TRUTH_TABLE_LIMIT = 8  # variables; so few assignments are tried sooner than Z3 starts
_FULL_CLAUSES = every_clause(3)


def model_of(formula: Formula, deadline: Deadline = NEVER) -> Model | None:
    """By truth table or by Z3. Instances go to another solver, through another encoding."""
    variables = formula.variables
    if len(variables) <= TRUTH_TABLE_LIMIT:
        models = (set(true) for size in range(len(variables) + 1) for true in combinations(variables, size))
        return next(filter(formula.holds, models), None)

    import z3

    from verify.oracles.smt.solver import context, decide, load

    solver = z3.SolverFor("QF_FD", context())
    lines = [f"(declare-const x{x} Bool)" for x in variables]
    for clause in formula.clauses:
        lines.append(f"(assert (or false {' '.join(f'x{x}' if x > 0 else f'(not x{-x})' for x in clause)}))")
    load(solver, lines, deadline)
    if not decide(solver, deadline):
        return None
    value_of = partial(solver.model().eval, model_completion=True)
    return {x for x in variables if z3.is_true(value_of(z3.Bool(f"x{x}", solver.ctx)))}


def tiny_formulas() -> list[Formula]:
    """The full-clause formulas, with those of up to three clauses that repeat one; the smallest first."""
    repeating = (chosen for size in (2, 3) for chosen in combinations_with_replacement(_FULL_CLAUSES, size))
    return sorted({*full_clause_formulas(), *map(Formula, repeating)}, key=lambda f: (len(f.clauses), str(f)))


def full_clause_formulas() -> list[Formula]:
    """All 256 sets of clauses that each have the variables 1, 2 and 3, the smallest first."""
    return [Formula(chosen) for size in range(9) for chosen in combinations(_FULL_CLAUSES, size)]


def near_threshold(seed: int, number: int) -> Formula:
    """A random 3CNF, satisfiable if `number` is even. On so few variables the threshold is near 5n."""
    rng = Random(f"{seed} threshold {number}")
    while True:
        n = rng.randint(4, TRUTH_TABLE_LIMIT)
        clauses = [rng.sample(range(1, n + 1), 3) for _ in range(round(4.26 * n) + rng.randint(2, 8))]
        formula = Formula([rng.choice((x, -x)) for x in clause] for clause in clauses)
        if (model_of(formula) is None) == bool(number % 2):
            return formula


def minimal_unsatisfiable(seed: int, number: int) -> Formula:
    """A 3CNF on four or five variables that has no model, and has one as soon as any clause is dropped."""
    rng, n = Random(f"{seed} minimal {number}"), 4 + (number % 4 == 3)
    every = every_clause(n)
    kept = rng.sample(every, len(every))
    for clause in list(kept):
        if model_of(Formula(fewer := [each for each in kept if each != clause])) is None:
            kept = fewer
    return Formula(kept)


def irregular(seed: int, number: int) -> Formula:
    """Short, long and empty clauses, repeated literals, tautologies and unused variables."""
    rng = Random(f"{seed} irregular {number}")
    literals = [sign * x for x in rng.sample(range(1, 12), rng.randint(1, 6)) for sign in (1, -1)]
    widths = rng.choices((0, 1, 2, 3, 4, 6), (1, 20, 15, 5, 8, 8), k=rng.randint(1, 8))
    return Formula(rng.choices(literals, k=width) for width in widths)


def default_formulas(seed: int, count: int) -> Iterator[tuple[str, Formula]]:
    """`count` formulas near the threshold, half as many irregular ones, and every full-clause one.

    Each comes after its label, and is drawn only when it is asked for.
    """
    yield from ((f"random {number}", near_threshold(seed, number)) for number in range(count))
    yield from ((f"irregular {number}", irregular(seed, number)) for number in range(count // 2))
    yield from ((f"full {number}", formula) for number, formula in enumerate(full_clause_formulas()))

"""Comparing a user's formula and oracle with their predicate, before an answer rests on one of them alone."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import cycle, islice
from random import Random

from propagators.model import (
    Assignment,
    Instance,
    IntDomain,
    Multiset,
    Result,
    Target,
    Var,
    satisfies,
)
from propagators.model.catalogue import is_users_code
from propagators.model.cells import counts_at, open_cells
from propagators.model.domains import Value, fixed_to, is_empty
from propagators.model.formula import GroundFormula, disagreement
from propagators.model.predicate import predicate_in
from propagators.model.terms import TRUE
from verify.engine.generation.cases import generate
from verify.engine.generation.framed import quick_cases
from verify.engine.generation.rounds import ROUND
from verify.oracles import OWN, enumeration, own
from verify.runtime.budget import NEVER, Deadline, OutOfBudget

ROUNDS, ASSIGNMENTS = 5, 30  # of generated cases; on each side of each frame
# Each of these keeps the search for a lost solution to a few seconds.
MOST_LISTED = 100_000  # assignments of an instance, if all are to be tried
MOST_TRIES = 5_000  # assignments of a larger instance
MOST_MEMBERS = 4_000_000  # the size of the domains, times the number of assignments that are tried
FEWEST_TRIES = 20  # however wide the domains are


def check_extras(target: Target, deadline: Deadline = NEVER) -> None:
    """Raise an input error if the formula or the oracle differs from the predicate on some small cases."""
    rng, extras = Random(0), target.constraint.extras
    if not is_users_code(target.constraint) or not (extras.formula or extras.oracle):
        return
    cases = [generate(0, target, number, deadline) for number in range(ROUNDS * ROUND)]
    for frame in filter(None, dict.fromkeys(each.frame for each in cases)):
        for truth, table in ((True, frame.solutions), (False, frame.non_solutions)):
            for values in rng.sample(table.assignments, min(ASSIGNMENTS, len(table.assignments))):
                # On fixed variables a formula folds to true or false, so no solver is needed.
                fixed = frame.instance.with_rows(map(fixed_to, values, frame.instance.labels))
                if extras.formula and (GroundFormula(fixed).condition is TRUE) != truth:
                    raise disagreement(fixed, fixed.assignment(values), by_formula=not truth)
        for instance in filter(
            own.takes, islice(quick_cases(rng, frame), ASSIGNMENTS if extras.oracle else 0)
        ):
            with suppress(OutOfBudget):
                if (result := own.bounds(instance, deadline)) != frame.exact(instance):
                    raise own.refuted(
                        instance, f"gave {result}, and the predicate gives {frame.exact(instance)}"
                    )


def users_formula(instance: Instance) -> str | None:
    """Words for the formula that the instance's encodings come from, if it is a user's."""
    constraint = instance.constraint
    return f"the user's formula for {predicate_in(constraint)}" if is_users_code(constraint) else None


def trusted_by(oracle: str, instance: Instance) -> str | None:
    """Words for the user's code on which an answer of this oracle rests, beside their predicate."""
    if oracle == OWN:
        return f"the user's oracle for {instance.constraint}" if is_users_code(instance.constraint) else None
    return users_formula(instance) if oracle in ("sat", "smt") else None


def lost_solution(
    instance: Instance, result: Result, supports: Sequence[Assignment] = (), deadline: Deadline = NEVER
) -> Assignment | None:
    """A solution by a user's predicate that lies outside the `result` of their formula, if one is near.

    A small instance is enumerated. On a larger one, None shows nothing.
    """
    if not (users_formula(instance) and result.decided) or any(map(is_empty, instance.domains)):
        return None
    if result.without_sizes() == instance.bounds:
        return None
    size = sum(len(var.ub if isinstance(var, Var) else var.dom) for var in instance.domains)
    affordable = max(MOST_MEMBERS // (size + 1), FEWEST_TRIES)
    if enumeration.assignments(instance) <= min(MOST_LISTED, affordable):
        return next((x for x in enumeration.solutions(instance, deadline) if not result.admits(x)), None)
    for values in islice(_just_outside(instance, result, supports), min(MOST_TRIES, affordable)):
        deadline.check()
        if not result.admits(found := instance.assignment(values)) and satisfies(instance, found):
            return found
    return None


def refuse_if_refuted(
    instance: Instance, result: Result, supports: Sequence[Assignment] = (), deadline: Deadline = NEVER
) -> None:
    if (lost := lost_solution(instance, result, supports, deadline)) is not None:
        raise disagreement(instance, lost, by_formula=False)


def _cuts(instance: Instance, result: Result) -> Iterator[tuple[int, int, int]]:
    """The least steps past the bounds that the result has moved: a row, a cell, and its count."""
    for row, (old, kept) in enumerate(zip(instance.domains, result.domains, strict=False)):
        for v in open_cells(old):
            (least, most), (low, high) = counts_at(old, v), counts_at(kept, v)
            counts = [high + 1] * (high < most) + [low - 1] * (low > least and isinstance(old, Var))
            yield from ((row, v, count) for count in counts)


def _just_outside(
    instance: Instance, result: Result, supports: Sequence[Assignment]
) -> Iterator[tuple[Value, ...]]:
    """Without end: a support or a random assignment, moved past one bound of the result."""
    rng, cuts = Random(0), list(_cuts(instance, result))
    rng.shuffle(cuts)
    for cut in cycle(cuts or [None]):
        values = list(rng.choice(supports).values) if supports else []
        redrawn = rng.choice((0, 0.3, 1))
        values = [
            values[row] if values and rng.random() >= redrawn else _drawn(var, rng)
            for row, var in enumerate(instance.domains)
        ]
        if cut is not None:
            row, v, copies = cut
            var = instance.domains[row]
            values[row] = _moved(var, values[row], v, copies, rng) if isinstance(var, Var) else v
        yield tuple(values)


def _drawn(var: Var | IntDomain, rng: Random) -> Value:
    """The ends of a domain are as likely as all that lies between them."""
    if isinstance(var, IntDomain):
        return rng.choice((var.low, var.high, *rng.choices(tuple(var.dom), k=2)))
    low, high = var.card or (0, len(var.ub))
    low, high = max(low, len(var.lb)), min(high, len(var.ub))
    size = rng.choice((low, high, rng.randint(low, high), rng.randint(low, high)))
    return Multiset([*var.lb, *rng.sample(list(var.ub - var.lb), size - len(var.lb))])


def _moved(var: Var, value: Multiset, v: int, copies: int, rng: Random) -> Multiset:
    """`value` with so many copies of v. Other members make up for it: at random, or if `card` demands it."""
    members = [*(x for x in value if x != v), *[v] * copies]
    if (var.card is None or len(members) in var.card) and rng.random() < 0.5:
        return Multiset(members)
    excess = len(members) - len(value)
    spare = [x for x in (value - var.lb if excess > 0 else var.ub - value) if x != v]
    others = Multiset(rng.sample(spare, min(abs(excess), len(spare))))
    return Multiset(members) - others if excess > 0 else Multiset([*members, *others])

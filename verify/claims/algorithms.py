"""Checks that an algorithm reaches bound consistency, and that the dual view has the same solutions."""

from collections.abc import Callable
from functools import partial

from propagators import propagate
from propagators.model import Assignment, Instance, Multiset, Result
from propagators.model.multiset import union_of
from verify.claims import printed
from verify.claims.evidence import Effort, Evidence, Example, Topic, everywhere
from verify.claims.printed import Algorithm, Repairs
from verify.oracles.enumeration import solutions


def differs_from_bc(
    title: str, function: Callable[[Instance], Result], instance: Instance, right: Result
) -> Example | None:
    got = function(instance)
    if got == right:
        return None
    if got.within(instance.bounds):
        how = "prunes less than BC" if right.within(got) else "loses a solution"
    else:
        how = "widens a bound"
    return Example(f"The {title} {how}.", instance, [(title, got), ("BC", right)])


def printed_is_bc(effort: Effort, topic: Topic, algorithm: Algorithm, repairs: Repairs) -> Evidence:
    fault = partial(differs_from_bc, "algorithm", partial(printed.run, algorithm, repairs))
    return everywhere(topic.plans(effort), "the transcription equals BC", fault, effort)


def reference_is_bc(effort: Effort, topic: Topic) -> Evidence:
    """This cannot tell how long the reference takes. Its file and docs/proofs.md argue for that."""
    fault = partial(differs_from_bc, "reference", propagate)
    return everywhere(topic.plans(effort), "the reference propagator equals BC", fault, effort)


def _dual_solutions(instance: Instance, repairs: Repairs) -> list[Assignment]:
    domains = printed.Variables.of(instance)
    try:
        dom = printed.dual_domains(domains, repairs)
    except printed.Fail:
        return []
    found = []
    for owners in printed.gcc_solutions(tuple(dom.values()), domains.sizes):
        owner_of = dict(zip(dom, owners, strict=True))
        xs = tuple(Multiset(v for v in dom if owner_of[v] == i) for i in range(len(domains.lb)))
        found.append(Assignment(xs, union_of(xs) if domains.partition else None))
    return found


def views_correspond(effort: Effort, topic: Topic, repairs: Repairs) -> Evidence:
    def fault(instance: Instance, _: Result) -> Example | None:
        dual, primal = _dual_solutions(instance, repairs), set(solutions(instance))
        if len(dual) == len(primal) and set(dual) == primal:
            return None
        odd = min(set(dual) ^ primal or dual, key=str)
        how = "misses a solution" if odd in primal else "has an assignment that is no solution"
        return Example(f"The dual view {how}.", instance, notes=[("assignment", str(odd))])

    return everywhere(topic.plans(effort, small=True), "both views have the same solutions", fault, effort)

"""Checks that a constraint decomposes without loss, or that it does not."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations

from propagators import decomposition, propagate
from propagators.model import CONSTRAINTS, FAILED, Bounds, Instance, Range, Result, Var
from verify.claims.algorithms import differs_from_bc
from verify.claims.evidence import Effort, Evidence, Example, Topic, describe, everywhere, smallest
from verify.oracles import enumeration

_PAIRS = {"empty": "disjoint", "<=": "intersect-le", ">=": "intersect-ge", "=": "intersect-eq"}


def _parts(instance: Instance) -> Iterator[Instance]:
    """The constraints of the decomposition, each as an instance of its own."""
    constraint, kind = CONSTRAINTS[instance.constraint.name], instance.kind
    plain = [Var(var.lb, var.ub) for var in instance.vars]
    if constraint.size != "free":
        for var in instance.vars:
            yield Instance("fc-disjoint" if var.card else "ne-disjoint", [var], kind=kind)
    for pair in combinations(plain, 2):
        yield Instance(_PAIRS[constraint.pair], pair, kind=kind, k=instance.k)
    if constraint.cover:
        yield Instance("cover-ge", plain, kind=kind, union=instance.union, k=0)


def _stuck(instance: Instance, right: Result) -> Example | None:
    """BC prunes, and no part does. The parts are asked by enumeration, so a weak filter cannot fake it."""
    if right == instance.bounds or decomposition(instance) != instance.bounds:
        return None
    if any(enumeration.bounds(part) != part.bounds for part in _parts(instance)):
        return None
    description = f"{instance.target}: every part is bound consistent, and the whole is not."
    return Example(description, instance, [("decomposition", instance.bounds), ("BC", right)])


def decomposes(effort: Effort, topic: Topic, small: bool = False) -> Evidence:
    plans, fault = topic.plans(effort, small), partial(differs_from_bc, "decomposition", decomposition)
    evidence = everywhere(plans, "the decomposition equals BC", fault, effort)
    if evidence.holds:
        return evidence
    # With no domain on which all the parts are stuck, the fault is ours and says nothing of the paper.
    example = smallest(plans, _stuck, effort)
    return evidence._replace(example=example) if example else Evidence(None, "our decomposition is faulty")


def does_not_decompose(effort: Effort, topic: Topic) -> Evidence:
    """As in the paper, k is a positive constant, and intersecting variables have one size, above k."""
    [plan, *_] = Topic(topic.name, topic.kind).plans(Effort(deep=True))
    plan = replace(plan, ks=(Range(1, 1),), cards=(Range(1, 1), Range(2, 2)))
    plans = [plan]
    if plan.takes_cards and plan.takes_ks:
        plans = [replace(plan, cards=(Range(size, size),)) for size in (2, 3)]
    witness = smallest(plans, _stuck, effort)
    if witness is None:
        return Evidence(None, f"no witness in {describe(plans)}")
    return Evidence(True, f"smallest witness against the usual decomposition in {describe(plans)}", witness)


def _with_counts(instance: Instance) -> Result:
    """The fixpoint of the usual parts, and of one more for each Xi: each of its counts is zero or that of X.

    That part is a partition of X into Xi and a free rest, and enumeration filters it.
    """
    while not (result := decomposition(instance)).failed:
        *rows, union = result.rows
        for i, row in enumerate(rows):
            both = [Var(row.lb, row.ub), Var(ub=union.ub)]
            part = enumeration.bounds(Instance("partition", both, kind=instance.kind, union=union))
            if part.failed:
                return FAILED
            rows[i], _, union = part.rows
        if (narrower := Result.consistent(rows, union)) == instance.bounds:
            break
        instance = instance.narrowed(narrower)
    return result


def partition_decomposes_with_counts(effort: Effort) -> Evidence:
    plans = Topic("partition", "multiset").plans(effort, small=True)
    fault = partial(differs_from_bc, "decomposition", _with_counts)
    return everywhere(plans, "the decomposition with a part for the counts equals BC", fault, effort)


def _through_fc_disjoint(instance: Instance) -> Result:
    """For a fixed X: the variables lie inside it, their sizes add up to its size, and they are disjoint."""
    *xs, union = instance.domains
    whole = union.ub
    if sum(x.card.low for x in xs) != len(whole) or not all(x.lb <= whole for x in xs):
        return FAILED
    inside = propagate(Instance("fc-disjoint", [Var(x.lb, x.ub & whole, x.card) for x in xs]))
    return inside if inside.failed else replace(inside, union=Bounds(whole, whole))


def fixed_partition_decomposes(effort: Effort) -> Evidence:
    def fault(instance: Instance, right: Result) -> Example | None:
        if instance.domains[-1].undecided:
            return None
        return differs_from_bc("decomposition", _through_fc_disjoint, instance, right)

    plans = Topic("fc-partition").plans(effort)
    return everywhere(plans, "the decomposition equals BC wherever X is fixed,", fault, effort)

"""Instances so simple that a subject which answers none of them is taken to answer nothing."""

from collections.abc import Sequence

from propagators.model import Bounds, Instance, PaperConstraint, Target, Var
from verify.engine.generation.cases import generate
from verify.engine.generation.features import features_of
from verify.engine.generation.rounds import ROUND
from verify.runtime.budget import Deadline

MOST_OTHER_TARGETS = 8


def _simple(target: Target, deadline: Deadline) -> list[Instance]:
    constraint = target.constraint
    if not isinstance(constraint, PaperConstraint):
        # The first cases of a round are tiny.
        numbers = [start + turn for start in range(0, 3 * ROUND, ROUND) for turn in (0, 3, 6)]
        cases = [generate(0, target, number, deadline).case for number in numbers]
        return sorted((case.instance for case in cases), key=lambda instance: len(features_of(instance)))
    var = Var(ub=[1, 2, 3], card=1 if constraint.has_card else None)
    union, k = Bounds(ub=[1, 2, 3]) if constraint.cover else None, 1 if constraint.has_k else None
    return [Instance(constraint, [var] * count, kind=target.kind, union=union, k=k) for count in (1, 2, 3, 0)]


def simple_instances(troubled: Instance, others: Sequence[Target], deadline: Deadline) -> list[Instance]:
    """Some for the target that gave trouble, then a sample for the `others` of the run.

    The first has another number of variables than `troubled`, so it is less likely to give the same trouble.
    """
    own = sorted(_simple(troubled.target, deadline), key=lambda each: len(each.vars) == len(troubled.vars))
    rest = [each for each in others if each != troubled.target]
    # An odd stride reaches both kinds, which alternate.
    sample = rest[:: len(rest) // MOST_OTHER_TARGETS | 1]
    return [*own, *(_simple(target, deadline)[1] for target in sample)]

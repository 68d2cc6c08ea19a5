"""Instances so simple that a subject which answers none of them is taken to answer nothing."""

from collections.abc import Sequence

from propagators.model import Bounds, Constraint, Instance, Kind, Var

MOST_OTHER_CONSTRAINTS = 8


def _with_variables(constraint: Constraint, kind: Kind, count: int) -> Instance:
    card = 1 if constraint.has_card else None
    variables = [Var(ub=[1, 2, 3], card=card) for _ in range(count)]
    union = Bounds(ub=[1, 2, 3]) if constraint.cover else None
    return Instance(constraint, variables, kind=kind, union=union, k=1 if constraint.has_k else None)


def simple_instances(troubled: Instance, others: Sequence[tuple[Constraint, Kind]]) -> list[Instance]:
    """Some for the constraint that gave trouble, then a sample for the `others` of the run.

    The first has another number of variables than `troubled`, so it is less likely to give the same trouble.
    """
    own = (troubled.constraint, troubled.kind)
    counts = sorted((1, 2, 3, 0), key=lambda count: count == len(troubled.vars))
    rest = [each for each in others if each != own]
    # An odd stride reaches both kinds, which alternate.
    sample = rest[:: len(rest) // MOST_OTHER_CONSTRAINTS | 1]
    return [*(_with_variables(*own, count) for count in counts), *(_with_variables(*x, 2) for x in sample)]

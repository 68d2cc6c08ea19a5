"""Instances so simple that a subject which answers none of them is taken to answer nothing."""

from collections.abc import Sequence

from propagators.model import Instance, Target
from verify.engine.generation.simple import simplest
from verify.runtime.budget import Deadline

MOST_OTHER_TARGETS = 8


def simple_instances(troubled: Instance, others: Sequence[Target], deadline: Deadline) -> list[Instance]:
    """Some for the target that gave trouble, then a sample for the `others` of the run.

    The first has another number of variables than `troubled`, so it is less likely to give the same trouble.
    """
    rows = len(troubled.domains)
    own = sorted(simplest(troubled.target, deadline), key=lambda each: len(each.domains) == rows)
    rest = [each for each in others if each != troubled.target]
    # An odd stride reaches both kinds, which alternate.
    sample = rest[:: len(rest) // MOST_OTHER_TARGETS | 1]
    return [*own, *(simplest(target, deadline)[1] for target in sample)]

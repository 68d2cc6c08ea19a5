"""Instances so simple that a subject which answers none of them is taken to answer nothing."""

from collections.abc import Sequence

from propagators.model import Array, Instance, IntDomain, Multiset, Target, Var
from propagators.model.domains import Domain
from propagators.model.layout import Place, Ref
from propagators.model.signature import Parameter
from verify.engine.generation.cases import generate
from verify.engine.generation.features import features_of
from verify.engine.generation.rounds import ROUND
from verify.runtime.budget import Deadline

LENGTHS = (1, 2, 3, 0)  # The empty array comes last, since it is the likeliest to give trouble.
MOST_OTHER_TARGETS = 8  # that a subject is tried on, before it is given up
TINY_TURNS = (0, 3, 6)  # of a round, one from each of its tiny frames


def simplest(target: Target, deadline: Deadline) -> list[Instance]:
    """At least four, with the plainest first.

    Generated ones make up for a constraint that has no array, or whose terms rule the plain ones out.
    """
    plain = list(dict.fromkeys(filter(None, (_plain(target, length) for length in LENGTHS))))
    if len(plain) == len(LENGTHS):
        return plain
    numbers = [round * ROUND + turn for round in range(3) for turn in TINY_TURNS]
    generated = [generate(0, target, number, deadline).case.instance for number in numbers]
    return plain + sorted(generated, key=lambda instance: len(features_of(instance)))


def _plain(target: Target, length: int) -> Instance | None:
    domains: list[Domain] = []

    def place(parameter: Parameter) -> Place:
        if not parameter.is_variable:
            return Multiset([1]) if parameter.holds_sets else 1
        domains.append(Var(ub=[1, 2, 3]) if parameter.holds_sets else IntDomain([1]))
        return Ref(len(domains) - 1)

    layout = tuple(
        Array([place(x) for _ in range(length)]) if x.is_array else place(x) for x in target.signature
    )
    return Instance.fitted(target, domains, layout)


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

"""The references of the paper's constraints in their reified forms, against enumeration."""

from random import Random

import pytest

from propagators import CONSTRAINTS, FAILED, Instance, IntDomain, Multiset, Var, propagate, strength
from propagators.model import implied, reified
from propagators.model.domains import is_fixed
from tests.support import audit_of, every_paper_target
from verify.oracles import exact


def drawn(rng, name, kind):
    """An instance that may have constants, repeated variables, sizes, and a k with holes or below zero."""
    parts, variables = CONSTRAINTS[name], []
    occurrences, certainty = [1, 2, 3] if kind == "set" else [1, 1, 2], rng.choice((0.2, 0.6, 1))

    def a_set():
        ub = [v for v in occurrences if rng.random() < 0.6]
        if rng.random() < 0.15:
            return rng.choice(variables).name if variables else Multiset(ub)
        card = (low := rng.randint(0, 2), low + rng.randint(0, 1)) if rng.random() < 0.2 else None
        variables.append(Var([v for v in ub if rng.random() < certainty], ub, card, f"S{len(variables)}"))
        return variables[-1].name

    args = [[a_set() for _ in range(rng.choice((0, 1, 2, 2, 3, 3)))], *([a_set()] if parts.cover else [])]
    if parts.has_k:
        variables.append(IntDomain(rng.sample(range(-1, 4), rng.choice((1, 1, 2, 3))), "k"))
        args.append("k")
    variables.append(IntDomain(rng.choice(([0], [1], [0, 1])), "r"))
    return Instance(rng.choice((reified, implied))(name), variables, kind=kind, args=[*args, "r"])


@every_paper_target
@pytest.mark.parametrize("count", [40, pytest.param(600, marks=pytest.mark.slow)])
def test_no_solution_is_lost_and_fixed_variables_are_checked(name, kind, count):
    rng = Random(count)
    for instance in (drawn(rng, name, kind) for _ in range(count)):
        got, right = propagate(instance), exact(instance, "enum")
        assert strength(instance.constraint, kind) == "sound"
        assert right.within(got) and got.within(instance.bounds), instance
        if all(map(is_fixed, instance.domains[:-1])):
            assert got == right, instance


def on_two(name, first, second, r):
    return propagate(Instance(name, [first, second, IntDomain(r, "r")], args=[["A", "B"], "r"]))


def test_truth_and_pruning_follow_from_each_other():
    one, maybe, other = Var([1], [1], name="A"), Var(ub=[1, 2], name="B"), Var(ub=[2], name="B")
    assert str(on_two("disjoint_reif", one, maybe, [1]).vars[1]) == "{}..{2}"
    assert str(on_two("disjoint_reif", one, maybe, [0]).vars[1]) == "{1}..{1, 2}"
    assert on_two("disjoint_reif", one, other, [0, 1]).vars[2] == IntDomain([1])
    assert on_two("disjoint_imp", one, other, [0, 1]).vars[2] == IntDomain([0, 1])
    assert on_two("disjoint_imp", one, Var([1], [1, 2], name="B"), [0, 1]).vars[2] == IntDomain([0])


def test_a_size_holds_even_where_the_constraint_does_not():
    assert on_two("fc-disjoint_reif", Var([1], [1], 2, "A"), Var([1], [1], 1, "B"), [0]) == FAILED


def test_an_audit_passes():
    assert audit_of("reference", "disjoint_reif", instances=60).verdict == "pass"

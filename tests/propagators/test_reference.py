import pytest
from hypothesis import given
from hypothesis import strategies as st

from propagators import CONSTRAINTS, FAILED, Bounds, Instance, Var, decomposition, propagate, strength
from propagators.filters import fixpoint
from tests.support import PAPER_TARGETS, ROOT, every_paper_target, known_cases, target
from verify.engine.generation.cases import generate
from verify.engine.judging.judge import Judge
from verify.oracles import exact
from verify.testing import instances


def check(instance, right):
    got, weak = propagate(instance), decomposition(instance)
    assert right.within(got) and got.within(weak) and weak.within(instance.bounds)
    if strength(instance.constraint, instance.kind) == "bc" or instance.is_fixed:
        assert got == right
    if instance.is_fixed:
        assert weak == right
    if not weak.failed:
        assert decomposition(instance.narrowed(weak)) == weak
    # With two variables and no other part, the decomposition is the constraint itself.
    constraint = instance.constraint
    parts = (
        constraint.size != "free",
        constraint.pair != "none",
        constraint.cover,
        constraint.order != "none",
    )
    if len(instance.vars) == 2 and sum(parts) == 1:
        assert weak == right


def test_the_readme_counts_the_references_that_claim_bound_consistency():
    claimed = sum(strength(*each) == "bc" for each in PAPER_TARGETS)
    assert f"All {claimed} bound-consistent references" in (ROOT / "README.md").read_text()


def test_known_results_are_given_at_bc_and_contained_elsewhere():
    for instance, right in known_cases():
        check(instance, right)


@every_paper_target
@given(data=st.data())
def test_reference_has_the_strength_it_claims(name, kind, data):
    instance = data.draw(instances(name, kind))
    check(instance, exact(instance))


@every_paper_target
def test_reference_has_its_strength_on_tight_instances(name, kind):
    for number in range(120):
        instance = generate(1, target(name, kind), number)[1].instance
        if Judge().reaches(instance):
            check(instance, exact(instance))


@pytest.mark.parametrize(
    ("name", "given", "k", "expected"),
    [
        ("distinct", [Var([1], [1], 1), Var([], [1], (0, 1))], None, "X1 = {1}, X2 = {}"),
        ("distinct", [Var([], [], 0), Var([], [1, 1], (0, 2))], None, "X1 = {}, X2 = {1}..{1, 1}"),
        ("distinct", [Var([], [1, 1], (0, 2)), Var([1, 1], [1, 1], 2)], None, "X1 = {}..{1}, X2 = {1, 1}"),
        ("distinct", [Var([], [1], (0, 1))] * 3, None, "X1 = {}..{1}, X2 = {}..{1}, X3 = {}..{1}"),
        ("distinct", [Var([1], [1], 1), Var([1], [1, 1], (1, 2))], None, "X1 = {1}, X2 = {1, 1}"),
        ("chain-lt", [Var([], [1])] * 3, None, "failed"),
        # The order is propagated on neighbouring pairs. One pass over the whole chain would prune these.
        (
            "chain-lt",
            [Var([2], [2, 4]), Var([], [2, 3, 4]), Var([], [3, 4])],
            None,
            "X1 = {2}..{2, 4}, X2 = {}..{2, 3, 4}, X3 = {}..{3, 4}",
        ),
        (
            "ordered-intersect-ge",
            [Var([2, 4, 5], [2, 4, 5]), *[Var([], range(1, 6))] * 3],
            (2, 3),
            "X1 = {2, 4, 5}, "
            + "".join(f"X{i} = {{4, 5}}..{{1, 2, 3, 4, 5}}, " for i in (2, 3, 4))
            + "k = 2..3",
        ),
        (
            "ordered-disjoint",
            [Var([], [1, 3]), Var([], [2]), Var([], [1, 3])],
            None,
            "X1 = {}..{1}, X2 = {2}, X3 = {3}..{1, 3}",
        ),
        (
            "intersect-eq",
            [Var([1], [1]), Var([], [1]), Var([1], [1])],
            (0, 1),
            "X1 = {1}, X2 = {1}, X3 = {1}, k = 1",
        ),
        (
            "intersect-ge",
            [Var([], [1]), Var([], [1]), Var([], [2])],
            (0, 1),
            "X1 = {}..{1}, X2 = {}..{1}, X3 = {}..{2}, k = 0",
        ),
    ],
)
def test_what_the_decomposition_prunes(name, given, k, expected):
    assert str(decomposition(Instance(name, given, kind="multiset", k=k))) == expected


def test_the_union_grows_though_no_variable_does():
    instance = Instance("ne-partition", [Var(ub=[1, 2])] * 2, kind="multiset", union=Bounds(ub=[1, 2]))
    assert propagate(instance).union == Bounds([1, 2], [1, 2])


def test_a_path_longer_than_the_recursion_limit():
    n = 3000
    variables = [Var(ub=[i, i + 1], card=1) for i in range(n)]
    result = propagate(Instance("fc-disjoint", [*variables, Var(ub=[0, 1, -1], card=2)]))
    assert result.vars[1:-1] == tuple(Bounds([i + 1], [i + 1]) for i in range(1, n))
    assert propagate(Instance("fc-disjoint", [*variables, Var(ub=[0, n], card=2)])) == FAILED


@every_paper_target
def test_huge_numbers_cost_nothing(name, kind):
    row, big = CONSTRAINTS[name], 10**30
    variables = [Var(ub=[-big, 0, big], card=(1, big) if row.has_card else None)] * 2
    union, k = Bounds(ub=[-big, big]) if row.cover else None, (0, big) if row.has_k else None
    instance = Instance(name, variables, kind=kind, union=union, k=k)
    right = exact(instance, "enum")
    assert exact(instance, "sat") == exact(instance, "smt") == right
    check(instance, right)


@pytest.mark.parametrize("kind", ["set", "multiset"])
def test_a_ripple_through_a_cover_does_not_revisit_every_variable_at_each_step(monkeypatch, kind):
    calls, union_bc = [], fixpoint.union_bc
    monkeypatch.setattr(fixpoint, "union_bc", lambda *rows: calls.append(union_bc(*rows)))
    variables = [Var([], [i, i + 1], 1) for i in range(30)]
    chain = Instance("fc-cover-le", variables, kind=kind, union=Bounds(range(30), range(31)), k=1)
    assert list(decomposition(chain).vars) == [Bounds([i], [i]) for i in range(30)]
    assert len(calls) <= 2

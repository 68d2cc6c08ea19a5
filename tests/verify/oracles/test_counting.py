"""The counting oracle, against enumeration, and its checker against forged evidence."""

from itertools import product
from random import Random

import pytest

from propagators import CONSTRAINTS, UNDECIDED, Bounds, InputError, Instance, Range, Var, propagate, satisfies
from propagators.model import Target
from propagators.model.catalogue import as_constraint, reified
from propagators.model.scope import Scope
from tests.support import PAPER_TARGETS, known_cases
from verify.engine.judging.judge import Judge
from verify.engine.sweep.plan import Plan
from verify.oracles import exact
from verify.oracles.counting import checker, finder, oracle
from verify.oracles.counting.checker import Allocation, Exchanges, Group, Overflow, Refused, Shortage
from verify.runtime.budget import NEVER
from verify.testing import assert_sound

FREE = ("disjoint", "ne-disjoint", "partition", "ne-partition")
TARGETS = [*product(FREE, ("set", "multiset")), ("fc-disjoint", "set"), ("fc-partition", "set")]
# Twenty sets of two use up forty values, which leaves the last set just two.
HALL = Instance("fc-disjoint", [*[Var(ub=range(40), card=2)] * 20, Var(ub=range(42), card=(1, 3))])


def test_it_takes_the_polynomial_forms_and_no_other():
    forms = [
        (form(CONSTRAINTS[name]), kind) for name, kind in PAPER_TARGETS for form in (as_constraint, reified)
    ]
    taken = {(constraint.name, kind) for constraint, kind in forms if oracle.takes(Target(constraint, kind))}
    assert taken == {*TARGETS, ("distinct", "set"), ("distinct", "multiset")}
    with pytest.raises(InputError, match="counting cannot decide fc-disjoint on multisets"):
        exact(Instance("fc-disjoint", [Var(ub=[1, 1], card=1)], kind="multiset"), "counting")


def test_every_known_result():
    cases = [(instance, right) for instance, right in known_cases() if oracle.takes(instance)]
    assert len(cases) > 20
    for instance, right in cases:
        assert exact(instance, "counting") == right
        found = oracle.solution(instance)
        assert right.failed if found is None else satisfies(instance, found)


@pytest.mark.parametrize(("name", "kind"), TARGETS)
@pytest.mark.slow
def test_whole_scopes(name, kind):
    scope = Scope(2, 2, 2) if kind == "multiset" else Scope(3, 2 if "partition" in name else 3)
    for chunk in Plan(Target(CONSTRAINTS[name], kind), scope).chunks():
        domains = chunk.domains()
        assert list(map(oracle.bounds, domains.instances)) == list(domains.right)


def allocations(rng, count):
    for _ in range(count):
        items = frozenset(range(rng.randint(0, 5)))
        some = [frozenset(v for v in items if rng.random() < 0.6) for _ in range(rng.randint(1, 4))]
        lows = [rng.choice((0, 1, 1, 2)) for _ in some]
        owners = [(x, low, low + rng.choice((0, 0, 1, 3))) for x, low in zip(some[1:], lows, strict=False)]
        yield Allocation.of(items, some[0], owners)


def solutions_of(problem):
    items, owners = sorted(problem.items), range(len(problem.allowed))
    for chosen in product(*([j for j in owners if v in problem.allowed[j]] for v in items)):
        if all(problem.low[j] <= chosen.count(j) <= problem.high[j] for j in owners):
            yield [[v for v, k in zip(items, chosen, strict=True) if k == j] for j in owners]


def forgeries(problem, rng):
    """Every set of owners as a reason to fail, and true and spoilt solutions with groups at random."""
    owners, solutions = list(range(len(problem.allowed))), list(solutions_of(problem))
    for flags in product((0, 1), repeat=len(owners)):
        chosen = [j for j in owners if flags[j]]
        yield from (Shortage(chosen), Overflow(chosen), Shortage(chosen * 2), Shortage([*chosen, -1]))
    for _ in range(30):
        taken = [list(own) for own in (rng.choice(solutions) if solutions else [[]] * len(owners))]
        for v in problem.items:
            if not solutions or rng.random() < 0.1:
                taken = [[x for x in own if x != v or rng.random() < 0.2] for own in taken]
                rng.choice(taken).append(v)
        rank = [rng.choice(owners) for _ in owners]
        members = [[j for j in rng.sample(owners, len(owners)) if rank[j] == r] for r in set(rank)]
        members = members[: len(members) - (rng.random() < 0.1)]
        orders = [(x, [*x[:1], *rng.sample(x[1:], len(x) - 1)]) for x in members]
        slips = [lambda x: x] * 8 + [lambda x: x[::-1], lambda x: x[:1]]
        yield Exchanges(taken, [Group(x, rng.choice(slips)(y)) for x, y in orders])


def verdicts(count):
    """For each piece of evidence that is accepted, the reason why each other one was refused."""
    rng = Random(0)
    for problem in allocations(rng, count):
        solutions = list(solutions_of(problem))
        right = [frozenset().union(*column) for column in zip(*solutions, strict=True)] or None
        yield checker.possible_items(problem, finder.evidence_for(problem, NEVER)) == right
        for evidence in forgeries(problem, rng):
            try:
                yield checker.possible_items(problem, evidence) == right
            except Refused:
                continue


def test_whatever_is_accepted_gives_the_true_result():
    found = list(verdicts(150))
    assert all(found) and len(found) > 600


@pytest.mark.parametrize(
    "words",
    [
        "there is not",
        "and are allowed",
        "have room for",
        "each item to one owner",
        "cannot have what it takes",
        "each owner once",
        "differ in their owners",
        "cannot all trade",
        "not tight",
    ],
)
@pytest.mark.slow
def test_each_check_is_needed(monkeypatch, words):
    insist = checker._insist
    monkeypatch.setattr(checker, "_insist", lambda holds, reason: insist(holds or words in reason, reason))
    if words == "there is not":  # Owner -1 would be the last one over again.
        problem = Allocation(frozenset([0]), [frozenset([0])], [1], [1])
        assert checker.possible_items(problem, Shortage([0, -1])) is None
    else:
        assert not all(verdicts(3000))


def test_evidence_that_does_not_check_leaves_the_instance_undecided(monkeypatch):
    monkeypatch.setattr(finder, "evidence_for", lambda problem, deadline: Shortage([0]))
    assert exact(HALL) == UNDECIDED
    assert not Judge(subject="reference").about(HALL, NEVER).can_judge


def test_a_large_hall_set_is_judged_exactly():
    truth = Judge(subject="reference").about(HALL, NEVER)
    assert truth.oracle == "counting" and truth.exact.vars[-1] == Bounds([], [40, 41])
    assert truth.exact == propagate(HALL)


@pytest.mark.parametrize(("size", "loses"), [((1, 2), False), ((1, 1), True), ((2, 3), True)])
def test_so_is_a_size_that_the_subject_states(size, loses):
    right = exact(HALL)
    got = right.with_domains([*right.vars[:-1], Bounds([], [40, 41], Range(*size))])
    truth = Judge().truth(HALL, got, "bc", NEVER)
    assert truth.sizes_are_settled and (truth.lost is not None) == loses


def test_an_audit_sees_a_fault_in_the_view(monkeypatch):
    """The other oracles check counting on small cases, so a slip in what is trusted does not pass."""
    monkeypatch.setattr("verify.oracles.counting.disjoint.Disjointness._least", lambda self, lb, certain: lb)
    instance = Instance("fc-disjoint", [Var(ub=[1], card=1)])
    with pytest.raises(AssertionError, match="disagree"):
        assert_sound(lambda given: exact(given, "counting"), instance, require=["monotone"])

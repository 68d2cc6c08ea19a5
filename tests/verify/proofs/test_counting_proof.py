"""The ties of the counting checker catch planted differences. test_claims.py runs them whole."""

import pytest

from propagators.model import CONSTRAINTS
from propagators.model import parts_definition as definition
from propagators.model.scope import Scope
from verify.oracles.counting import candidates, checker, disjoint, distinct
from verify.proofs import counting

pytestmark = pytest.mark.slow


def test_the_tie_on_allocations_holds_without_a_plant(coq):
    assert not counting.allocations(coq).difference


@pytest.mark.parametrize(
    "words",
    [
        "and are allowed",
        "have room for",
        "cannot have what it takes",
        "each owner once",
        "differ in their owners",
        "cannot all trade",
        "not tight",
    ],
)
def test_a_check_that_python_drops_is_seen(coq, monkeypatch, words):
    insist = checker._insist
    monkeypatch.setattr(checker, "_insist", lambda holds, reason: insist(holds or words in reason, reason))
    assert "Allocation(" in counting.allocations(coq).difference


def test_so_is_an_item_that_is_given_twice(coq, monkeypatch):
    monkeypatch.setattr(checker, "chain", lambda *taken: set().union(*taken))
    assert "Allocation(" in counting.allocations(coq).difference


def test_a_bound_that_python_does_not_raise_is_seen(coq, monkeypatch):
    monkeypatch.setattr(counting, "INSTANCES", [("partition", Scope(2, 1, 2), ())])
    assert not counting.instances(coq).difference
    monkeypatch.setattr(
        disjoint.Disjointness, "_least", lambda self, lb, certain: lb | disjoint.set_of(certain)
    )
    assert "X1 = " in counting.instances(coq).difference


def test_so_is_a_size_that_counts_for_nothing(coq, monkeypatch):
    def unlimited(items, spare, owners, right=checker.Allocation.of):
        return right(items, spare, [(allowed, low, len(items)) for allowed, low, _ in owners])

    monkeypatch.setattr(counting, "INSTANCES", [("fc-partition", Scope(1, 3), [(1, 2)])])
    assert not counting.instances(coq).difference
    monkeypatch.setattr(checker.Allocation, "of", unlimited)
    assert "X1 = " in counting.instances(coq).difference


@pytest.mark.parametrize(
    ("owner", "name", "wrong"),
    [
        (
            candidates.Candidates,
            "bounds_without",
            lambda right: lambda self, lost, having: right(self, 0, lambda v, count: 0),
        ),
        (
            candidates.Candidates,
            "count",
            lambda right: lambda self, cap, *rest: right(self, min(cap, 2), *rest),
        ),
        (
            distinct.Distinctness,
            "_read",
            lambda right: lambda self, written: right(self, written[: len(self.xs)]),
        ),
    ],
)
def test_so_is_a_slip_in_distinct(coq, monkeypatch, owner, name, wrong):
    monkeypatch.setattr(counting, "DISTINCT", [(Scope(3, 1, 2), [(0, 2), (1, 2), (0, 1)])])
    assert not counting.distinct(coq).difference
    monkeypatch.setattr(owner, name, wrong(getattr(owner, name)))
    assert "X1 = " in counting.distinct(coq).difference


@pytest.mark.parametrize("name", counting.DEFINED)
def test_so_is_another_definition(coq, monkeypatch, name):
    monkeypatch.setattr(counting, "DEFINED", {name: counting.DEFINED[name]})
    assert not counting.definitions(coq).difference
    monkeypatch.setitem(definition.PAIR, CONSTRAINTS[name].pair, lambda x, y, k: len(x & y) <= 1)
    assert "X1 = " in counting.definitions(coq).difference

from collections import Counter

import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

from propagators import UNSUPPORTED, Instance, Var, decomposition, propagate
from tests import faults
from tests.support import DATA, unruly
from verify.oracles import exact
from verify.testing import (
    assert_bound_consistent,
    assert_equivalent,
    assert_mended,
    assert_sound,
    assert_stronger,
    assert_weaker,
    instances,
)

PIGEONS = Instance("ne-disjoint", [Var(ub=[1, 2])] * 3)
FEW = {"instances": 150}


def test_true_statements_pass():
    assert_sound(decomposition, "ne-disjoint", **FEW)
    assert_bound_consistent(faults.Trailed, "ne-partition", kind="multiset", **FEW)
    assert_equivalent(decomposition, "reference", "intersect-le", **FEW)
    assert_weaker(decomposition, propagate, "ne-disjoint", strictly=True, **FEW)
    assert_stronger("sat", decomposition, PIGEONS, strictly=True)


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        (lambda: assert_sound(faults.size_zero_fails, "fc-partition", **FEW), "lost solution: X1 = {}"),
        (
            lambda: assert_bound_consistent(decomposition, PIGEONS),
            "did not fail, though there is no solution",
        ),
        (lambda: assert_equivalent(decomposition, propagate, "ne-disjoint", **FEW), "propagate prunes more"),
        (lambda: assert_weaker(propagate, decomposition, PIGEONS), "propagate prunes more"),
        (lambda: assert_stronger(decomposition, "enum", "ne-disjoint", **FEW), "enum prunes more"),
        (lambda: assert_weaker(decomposition, propagate, "disjoint", strictly=True, **FEW), "not strictly"),
        (lambda: assert_sound(lambda i: UNSUPPORTED, "disjoint"), "nothing was shown"),
        (lambda: assert_sound(lambda i: UNSUPPORTED, PIGEONS), "nothing was shown"),
        (lambda: assert_equivalent(lambda i: UNSUPPORTED, propagate, "disjoint"), "nothing was shown"),
        (lambda: assert_sound(lambda i: None, PIGEONS), "returns a Result"),
        (lambda: assert_equivalent(unruly("crash").split(), propagate, PIGEONS), "last words"),
        (lambda: assert_mended(decomposition, DATA / "finding-v1.json"), "not complete"),
    ],
)
def test_false_statements_fail_and_say_why(statement, message):
    with pytest.raises(AssertionError) as caught:
        statement()
    assert message in str(caught.value)


def test_a_finding_of_version_1_still_opens():
    assert_mended(propagate, DATA / "finding-v1.json")


@pytest.mark.slow
def test_the_strategy_reaches_a_hall_set_and_shrinks_it():
    found = find(
        instances("fc-disjoint", "set"),
        lambda i: propagate(i) != decomposition(i),
        settings=settings(max_examples=3000),
    )
    assert len(found.vars) <= 3


@pytest.mark.parametrize("name", ["fc-cover-le", "set_union", "partition_reif"])
@pytest.mark.parametrize("kind", ["set", "multiset"])
@settings(max_examples=20)
@given(data=st.data())
def test_the_strategy_keeps_to_its_kind_and_its_limits(name, kind, data):
    instance = data.draw(instances(name, kind, max_vars=3, max_values=4, max_count=2))
    bounds = [row.ub for row in instance.domains if hasattr(row, "ub")]
    assert instance.kind == kind and all(len(each) <= 3 for each in instance.arguments if type(each) is list)
    assert len({v for ub in bounds for v in ub}) <= 4
    assert all(ub.count(v) <= (1 if kind == "set" else 2) for ub in bounds for v in ub)


@pytest.mark.parametrize("name", ["fc-disjoint", "cover-ge", "ne-intersect-eq"])
@pytest.mark.slow
def test_the_strategy_mixes_failed_pruned_and_consistent_instances(name):
    outcomes = Counter()

    @settings(max_examples=200, derandomize=True)
    @given(instances(name, "set"))
    def count(instance):
        right = exact(instance)
        outcomes["failed" if right.failed else right == instance.bounds] += 1

    count()
    assert len(outcomes) == 3 and min(outcomes.values()) >= 20

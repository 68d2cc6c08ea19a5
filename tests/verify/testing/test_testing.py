import pytest
from hypothesis import find, settings

from propagators import UNSUPPORTED, Instance, Var, decomposition, propagate
from tests import faults
from tests.support import DATA, unruly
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

"""Checking a propagator from your own test suite. Try: pytest examples"""

from hypothesis import given
from my_propagator import Trailed, disjoint

from verify.testing import assert_bound_consistent, assert_equivalent, assert_sound, instances


def test_is_bound_consistent():
    assert_bound_consistent(disjoint, "disjoint")


def test_keeps_its_state_right():
    assert_sound(Trailed, "disjoint")


@given(instances("disjoint", "set"))
def test_agrees_with_the_reference(instance):
    assert_equivalent(disjoint, "reference", instance)

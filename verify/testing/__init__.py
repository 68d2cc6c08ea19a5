"""What users call from their own pytest suite: instance strategies, and one-line assertions."""

from verify.testing.assertions import (
    assert_bound_consistent,
    assert_equivalent,
    assert_hybrid_consistent,
    assert_mended,
    assert_sound,
    assert_stronger,
    assert_weaker,
)
from verify.testing.strategies import instances

__all__ = [
    "assert_bound_consistent",
    "assert_equivalent",
    "assert_hybrid_consistent",
    "assert_mended",
    "assert_sound",
    "assert_stronger",
    "assert_weaker",
    "instances",
]

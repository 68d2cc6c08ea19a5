"""The ties of the dual model agree with the paper's steps in Python, and each sees a planted difference."""

from functools import partial

import pytest

from propagators import decomposition
from verify.claims import printed
from verify.claims.algorithms import _dual_solutions
from verify.claims.theorems import CHARITABLY, LITERALLY
from verify.proofs import dual

pytestmark = pytest.mark.slow


def steps(algorithm, repairs):
    return partial(printed.run, algorithm, frozenset(repairs))


def views(repairs):
    return partial(_dual_solutions, repairs=repairs)


MENDED_5 = steps(printed.bc_ne_partition_msets, CHARITABLY | {"step 2", "step 5"})
# For each tie: the function that it calls, a right one to put in its place, and some wrong ones.
PLANTS = {
    "dual-fc-disjoint": (dual, "solutions", views(LITERALLY), [lambda x: views(LITERALLY)(x)[:2]]),
    "dual-fc-partition": (
        dual,
        "solutions",
        views(CHARITABLY),
        [views(CHARITABLY - {repair}) for repair in sorted(CHARITABLY)],
    ),
    "BC-FCDisjoint-sets": (dual, "propagate", steps(printed.bc_sets, LITERALLY), [decomposition]),
    "BC-FCPartition-sets": (
        dual,
        "propagate",
        steps(printed.bc_sets, {"no variable"}),
        [decomposition, steps(printed.bc_sets, LITERALLY)],
    ),
    "BC-NEDisjoint-sets": (dual, "propagate", steps(printed.bc_sets, LITERALLY), [lambda x: x.bounds]),
    "BC-NEPartition-sets": (dual, "propagate", steps(printed.bc_sets, CHARITABLY), [decomposition]),
    "BC-NEDisjoint-msets": (
        dual,
        "propagate",
        steps(printed.bc_ne_disjoint_msets, LITERALLY),
        [steps(printed.bc_sets, LITERALLY)],
    ),
    "BC-NEPartition-msets": (
        dual,
        "propagate",
        MENDED_5,
        [steps(printed.bc_ne_partition_msets, CHARITABLY | {step}) for step in ("step 2", "step 5")],
    ),
}


@pytest.mark.parametrize("name", dual.TIES)
def test_a_tie_agrees_with_the_printed_steps_and_sees_a_planted_difference(coq, monkeypatch, name):
    module, function, right, wrong = PLANTS[name]
    monkeypatch.setattr(module, function, right)
    assert dual.TIES[name](coq).difference == ""
    for each in wrong:
        monkeypatch.setattr(module, function, each)
        assert "X1 = " in dual.TIES[name](coq).difference

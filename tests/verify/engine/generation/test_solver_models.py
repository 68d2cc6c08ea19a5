"""The models that a solver is given have no blind spot."""

import pytest

from propagators import CONSTRAINTS, Array, IntDomain
from tests.support import LIBRARY_TARGETS, target
from verify.engine.findings.fingerprint import measures_of
from verify.engine.generation.cases import generate
from verify.engine.generation.models import Models
from verify.engine.judging.listing import is_listable
from verify.oracles.frame import Frame

TARGETS = [*(each for each in LIBRARY_TARGETS if each.kind == "set"), *map(target, CONSTRAINTS)]
SOURCE = Models(offsets=True)
WHOLE_ROUND = range(len(SOURCE.turns))
TELLING = [i for i, family in enumerate(SOURCE.turns) if i < 5 or family.startswith("constants that")]


def cases_of(each, numbers=WHOLE_ROUND):
    return [generate(0, each, number, source=SOURCE).case for number in numbers]


@pytest.mark.parametrize("each", TARGETS, ids=str)
@pytest.mark.thorough(keep_every=16)
def test_one_round_has_every_sort_of_evidence_and_constants_alone(each):
    """An `_imp` form is made just as the `_reif` one is, so it takes only the turns that matter here."""
    cases = cases_of(each, TELLING if each.constraint.name.endswith("_imp") else WHOLE_ROUND)
    frames = [Frame(case.instance) for case in cases if is_listable(case.instance)]
    assert any(frame.richness for frame in frames)
    assert any(not frame.solutions.assignments for frame in frames[:5])
    fixed = [
        frame
        for frame in frames
        if not frame.instance.vars or (frame.instance.is_fixed and not frame.instance.args)
    ]
    assert {bool(frame.solutions.assignments) for frame in fixed} == {True, False}


def test_one_round_has_long_arrays_wide_integers_and_large_numbers():
    cases = cases_of(target("array_var_set_element"))
    assert any(len(x) > 64 for case in cases for x in case.instance.layout if isinstance(x, Array))
    assert any(len(x.dom) > 2**16 for case in cases for x in case.instance.vars if isinstance(x, IntDomain))
    bits = {measures_of(case)[-1] for case in cases_of(target("sum_set"))}
    assert bits & set(range(21, 30)) and max(bits) >= 31

"""The drawn MiniZinc models are valid, varied and the same each time."""

import re
import shutil
import subprocess
from functools import cache

import pytest

from propagators.formats.minizinc.language.parsing import parse
from propagators.formats.minizinc.language.printing import text_of
from propagators.formats.minizinc.language.validity import verdict_on
from propagators.model.orders import DEFAULT_ORDER
from tests.support import need
from verify.engine.generation.expressions import drawing
from verify.engine.generation.expressions.constructs import CONSTRUCTS
from verify.engine.generation.expressions.drawing import MOST_SOLUTIONS, drawn
from verify.oracles.models.evaluated import EvaluatedOracle
from verify.runtime.budget import NEVER, Deadline, OutOfBudget

EARLY = [
    r"not ",
    r" xor ",
    r"<->",
    r" symdiff ",
    r"(min|max)\(s\d",
    r"\{x\d",
    r" where ",
    r"(forall|exists)\(i\d in ",
    r"\bif ",
    r"\[at\d",
    r"\blet ",
    r"^predicate ",
    r"^function ",
    r"^var .* = ",
    r"^include ",
    r"^enum ",
    r"^array\[(0|-1|3)\.\.",
    r"array_(union|intersect)",
    r"70000",
    r"m..imize",
    r"set_search",
    r"int_search",
    r"seq_search",
]


@cache
def model(number, seed=0):
    return drawn(seed, number, DEFAULT_ORDER, NEVER)


def solutions(program):
    return EvaluatedOracle(program).solutions(NEVER, MOST_SOLUTIONS)


@pytest.mark.parametrize("number", range(len(CONSTRUCTS)))
def test_a_model_is_valid_and_settled_and_reads_back(number):
    program = model(number)
    assert verdict_on(program) == "valid"
    assert isinstance(solutions(program), list)
    assert parse(text_of(program), "") == program


def test_a_model_depends_on_its_seed_and_number_alone():
    assert drawn(0, 3, DEFAULT_ORDER, Deadline.after(1000)) == model(3)
    assert len({model(3), model(4), model(3, seed=1)}) == 3


def test_drawing_stops_at_the_deadline():
    with pytest.raises(OutOfBudget):
        drawn(0, 0, DEFAULT_ORDER, Deadline.after(0))


@pytest.mark.slow
def test_the_first_hundred_are_varied():
    texts = [text_of(model(number)) for number in range(100)]
    assert len(set(texts)) == len(texts)
    assert [each for each in EARLY if not re.search(each, "".join(texts), re.MULTILINE)] == []
    assert 4 <= sum(not solutions(model(number)) for number in range(100)) <= 25


@pytest.mark.slow
def test_every_form_is_in_some_model(monkeypatch):
    """A form that is never valid would be passed over in silence."""
    turns = []
    monkeypatch.setattr(drawing, "_featured", lambda *_: turns.pop() if turns else pytest.fail(str(form)))
    for name, construct in CONSTRUCTS.items():
        for form in construct.forms:
            turns[:] = [(name, form)] * 8
            drawn(0, len(form.text), DEFAULT_ORDER, NEVER)


@pytest.mark.slow
def test_minizinc_finds_no_type_error(tmp_path):
    need(shutil.which("minizinc"), "minizinc")
    for number in range(len(CONSTRUCTS)):
        (path := tmp_path / "model.mzn").write_text(text_of(model(number)))
        command = ["minizinc", "--solver", "gecode", "--model-check-only", path]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
        assert done.returncode == 0, text_of(model(number)) + done.stderr

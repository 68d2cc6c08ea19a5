"""The models of examples/faults/models: each states the right answer, and those that can run here fail."""

import re
import shlex
import shutil
import subprocess

import pytest

from propagators.formats.flatzinc import parsing
from propagators.formats.flatzinc.resolving import model_of
from propagators.formats.minizinc.language.loading import parse
from tests.support import EXAMPLES, need
from verify.oracles.models.evaluated import EvaluatedOracle
from verify.oracles.models.flat import FlatOracle
from verify.oracles.models.question import Found, Question, Refuted
from verify.runtime.budget import NEVER

MODELS = sorted((EXAMPLES / "faults" / "models").iterdir())
DEBIANS = [each for each in MODELS if re.search(r"% Solver: .*Gecode 6\.2\.0", each.read_text())]


def stated(title, text):
    found = re.search(rf"% {title}: (\d+) solutions?\n((?:%   .*\n)*)", text)
    lines = re.findall("%   (.*)", found[2]) if found else []
    assert not found or len(lines) == int(found[1])
    return lines


def solutions_of(text):
    found = EvaluatedOracle(parse(text, "model.mzn")).solutions(NEVER, 100)
    assert isinstance(found, list)
    return found


def values_in(line):
    """For a FlatZinc model, whose variables here are numbers and Booleans."""
    truths = {"true": True, "false": False}
    return {name: truths[x] if x in truths else int(x) for name, x in re.findall(r"(\w+) = (\S+);", line)}


@pytest.mark.parametrize("file", MODELS, ids=lambda file: file.name)
def test_our_oracle_gives_the_answer_that_a_model_states(file):
    text = file.read_text()
    right = stated("The right answer", text)
    assert "% The right answer" in text and len(set(right)) == len(right)
    assert set(stated("Lost", text)) <= set(right) and not set(stated("Invented", text)) & set(right)
    if file.suffix == ".mzn":
        assert len(solutions_of(text)) == len(right)
        for line in right:
            assert len(solutions_of(text + re.sub(r"(\w+) =", r"constraint \1 =", line))) == 1
    else:
        oracle = FlatOracle(model_of(parsing.parse(text, file.name), file.name), lambda _: ("", ""))
        listed = list(map(values_in, right))
        assert all(isinstance(oracle.ask(Question(each), NEVER), Found) for each in listed)
        assert isinstance(oracle.ask(Question(avoided=listed), NEVER), Refuted)


@pytest.mark.slow
@pytest.mark.parametrize("file", DEBIANS, ids=lambda file: file.name)
def test_a_model_shows_its_fault_in_debians_solvers(file):
    need(shutil.which("minizinc") and shutil.which("fzn-gecode"), "MiniZinc and fzn-gecode")
    need(b"2.6.4" in subprocess.check_output(["minizinc", "--version"]), "version 2.6.4, which has the fault")
    text = file.read_text()
    command = shlex.split(re.search("% Run: (.*)", text)[1])
    done = subprocess.run(command, cwd=file.parent, capture_output=True, text=True, timeout=300)
    if said := re.search("% It printed:\n%   (.*)", text):
        assert done.returncode and said[1] in done.stderr
    else:
        right, lost, invented = (len(stated(each, text)) for each in ("The right answer", "Lost", "Invented"))
        assert lost + invented and done.stdout.count("-" * 10) == right - lost + invented

"""Eighty public models, with the outputs that JaCoP's authors recorded for them."""

import subprocess
from random import Random

import pytest

from propagators.formats.flatzinc.parsing import read_model
from propagators.formats.flatzinc.printing import text_of
from tests.support import ROOT
from tests.verify.model.support import need_minizinc
from verify.engine.findings.models import flatzinc_cuts as cuts
from verify.engine.subjects.blackbox.output import answer_of
from verify.engine.subjects.one_shot import Transcript
from verify.oracles.models.question import assignments_of

pytestmark = pytest.mark.slow
FILES = sorted((ROOT.parent / "shared" / "data" / "fzn").glob("*.fzn"))
ORDERING_SETS = {"07", "09", "steiner"}  # Gecode has another order than FlatZinc, and these models show it.
HARD = {"concert"}  # Its optimum takes our oracles longer than a test may.


@pytest.fixture(autouse=True)
def _unshrunk(monkeypatch):
    if not FILES:
        pytest.skip("needs ../shared/data/fzn")
    monkeypatch.setattr("verify.model.__main__._refine", lambda *_: None)


def test_each_recorded_output_is_confirmed_or_says_what_is_missing(judge):
    not_passed = {}
    for file in FILES:
        budget = 3 if file.stem in HARD else 120
        report = judge(file, "--solution", file.with_suffix(".out"), "--budget", budget, status=None)
        assert report["findings"] == [], file
        printed, confirmed = report["solutions"].values()
        assert confirmed == printed or "jacop_geost" in report["unchecked"][0], file
        if report["verdict"] != "pass" and file.stem not in HARD:
            not_passed[file.stem] = report["unchecked"][0]
    assert len(FILES) == 80 and len(not_passed) == 9
    assert all("UNKNOWN" in why or "jacop_geost" in why for why in not_passed.values())


def spoilt(rng, value):
    if isinstance(value, tuple):
        at = rng.randrange(len(value))
        return (*value[:at], spoilt(rng, value[at]), *value[at + 1 :])
    if isinstance(value, frozenset):
        return value ^ {rng.choice([*value, min(value, default=0) + 1])}
    return not value if isinstance(value, bool) else value + rng.choice((-1, 1))


def test_a_spoilt_solution_is_caught_exactly_if_gecode_cannot_extend_it(judge):
    need_minizinc()
    caught = 0
    for file in FILES:
        (model, text), rng = read_model(file), Random(file.stem)
        answer = answer_of(
            Transcript(file.with_suffix(".out").read_text().splitlines()), text, model.solve.method
        )
        if not answer.solutions or "jacop_" in text or "set_l" in text:
            continue
        values = dict(answer.solutions[-1].values)
        name = rng.choice([name for name, value in values.items() if value != ()])
        values[name] = spoilt(rng, values[name])
        report = judge(file, output="\n".join(assignments_of(values)), status=None)
        spread = cuts.by_variable(model, values)
        fixed = cuts.without_objective(cuts.fixed(model, {x: spread[x] for x in cuts.fixable(model, spread)}))
        run = subprocess.run(
            ["fzn-gecode", "-"], input=text_of(fixed), capture_output=True, text=True, check=True
        )
        extended = answer_of(Transcript(run.stdout.splitlines()), text, "satisfy").solutions
        assert report["verdict"] == ("pass" if extended and extended[0].values == values else "fail"), file
        caught += report["verdict"] == "fail"
    assert caught >= 40


def test_gecodes_answers_raise_no_false_alarm(judge):
    need_minizinc()
    passed = 0
    for file in FILES:
        gecode = ("--flatzinc", "fzn-gecode", "--timeout", 1, "--budget", 4)
        order = ["--set-order", "characteristic"] * (file.stem in ORDERING_SETS)
        report = judge(file, *gecode, *order, status=None)
        assert report["findings"] == [], file
        passed += report["verdict"] == "pass"
        if order:
            assert judge(file, *gecode, status=1)["findings"][0]["right_in"] == ["characteristic"]
    assert passed >= 50

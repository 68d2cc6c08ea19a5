"""The oracle of a MiniZinc model, with each of its opinions silenced or made wrong in turn."""

import os
import re
import shutil
import sys

import pytest

from propagators.formats.minizinc.language.loading import load
from tests.support import ROOT, need
from verify.engine.judging.minizinc import opinions
from verify.engine.judging.minizinc.oracle import MiniZincOracle
from verify.oracles.models.evaluated import EvaluatedOracle
from verify.oracles.models.question import Found, Open, Question, Refuted
from verify.runtime.budget import Deadline

FAULTS = ROOT / "examples" / "faults" / "minizinc"
ORDERED = "var 1..3: x;\nvar 1..3: y;\nconstraint x + 1 < y;\n"  # Its one solution is x = 1, y = 3.
RIGHT, WRONG = {"x": 1, "y": 3}, {"x": 2, "y": 3}
GOLFERS = """include "globals.mzn";
enum Player = {ada, bob} ++ Guest(1..2);
enum Day;
array[Day, 0..1] of var set of Player: golfers;
var Player: captain;
var int: score = 10 * captain;
constraint forall(d in Day, g in 0..1)(card(golfers[d, g]) = 2);
constraint forall(d in Day)(
    partition_set([golfers[d, g] | g in 0..1], Player));
constraint captain > bob;
solve maximize score;
"""
DAYS = {"days.json": '{"Day": ["mon", "tue"]}'}
# It stands for `minizinc`, and edits our model if that has a solution as data, or if it has none.
WRAPPER = """#!{python}
import os, pathlib, re, sys
model = pathlib.Path("setverify_model.mzn")
if model.exists() and bool(re.search("^x = ", model.read_text(), re.M)) in {with_data}:
    model.write_text(model.read_text().replace("x + 1 < y", {instead!r}))
os.execv({real!r}, sys.argv)
"""


class Silent(EvaluatedOracle):
    """As it is on a model that it does not understand."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.is_whole, self.enums = False, {}

    def ask(self, question, deadline, searches=True):
        return Open(["it is silent"])


class OnlyChecks(EvaluatedOracle):
    """As it is on a model that is too large for its search."""

    def ask(self, question, deadline, searches=True):
        return super().ask(question, deadline, False) if question.fixed else Open(["it is too large"])


@pytest.fixture
def oracle_of(tmp_path, monkeypatch):
    need(shutil.which("minizinc"), "MiniZinc")

    def made(text, evaluator=Silent, data=None):
        monkeypatch.setattr(opinions, "EvaluatedOracle", evaluator)
        texts = {"model.mzn": text, **(data or {})}
        for name, each in texts.items():
            (tmp_path / name).write_text(each)
        files = [tmp_path / name for name in texts]
        return MiniZincOracle(files, load(files[0], files[1:]), "sorted")

    return made


@pytest.fixture
def plant(tmp_path, monkeypatch):
    def planted(instead, with_data):
        script = tmp_path / "bin" / "minizinc"
        script.parent.mkdir()
        real = shutil.which("minizinc")
        script.write_text(
            WRAPPER.format(python=sys.executable, instead=instead, with_data=with_data, real=real)
        )
        script.chmod(0o755)
        monkeypatch.setenv("PATH", f"{script.parent}{os.pathsep}{os.environ['PATH']}")

    return planted


def ask(oracle, **question):
    return oracle.ask(Question(**question), Deadline.after(120))


def test_what_our_evaluator_settles_needs_no_minizinc(oracle_of, monkeypatch):
    oracle = oracle_of(ORDERED, EvaluatedOracle)
    monkeypatch.setenv("PATH", "")
    assert ask(oracle).values == RIGHT
    assert isinstance(ask(oracle, fixed=WRONG), Refuted)
    assert ask(oracle, avoided=[RIGHT]) == Refuted()
    assert oracle.enums(Deadline()) == {}


def test_a_witness_is_given_back_as_data(oracle_of):
    found = ask(oracle_of(ORDERED + "var 1..3: z;\nconstraint z = y;\nvar bool: b = true;\n"))
    assert found.values == {**RIGHT, "z": 3, "b": True}
    assert "flattening" in found.trusted and "as data" in found.trusted


@pytest.mark.slow
def test_a_breach_is_in_the_users_words(oracle_of, tmp_path):
    oracle = oracle_of(GOLFERS, data=DAYS)
    assert oracle.enums(Deadline()) == {"ada": 1, "bob": 2, "Guest(1)": 3, "Guest(2)": 4, "mon": 1, "tue": 2}
    best = ask(oracle, reach=40)
    assert (best.objective, best.values["score"]) == (40, 40)
    assert "flattening" in ask(oracle, reach=41).trusted
    golfers = tuple(map(frozenset, ({1, 2}, {3, 4}, {1, 3}, {3, 4})))
    (breach,) = ask(oracle, fixed={"golfers": golfers, "captain": 3}).breaches
    assert breach.place.endswith("model.mzn, line 8") and breach.constraint.startswith(
        "forall(d in Day)(part"
    )
    assert (
        breach.values == "d = tue, golfers[tue, 0] = {ada, Guest(1)}, golfers[tue, 1] = {Guest(1), Guest(2)}"
    )
    (breach,) = ask(oracle, fixed={"golfers": golfers[:2] * 2, "captain": 1}).breaches
    assert breach[1:3] == ("captain > bob", "captain = ada")
    assert sorted(each.name for each in tmp_path.iterdir()) == ["days.json", "model.mzn"]


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(FAULTS.glob("*.mzn")), ids=lambda path: path.stem)
def test_the_compilers_faults_hide_no_solution(oracle_of, path):
    """The evaluator only checks here, so each solution has to come from some flattening."""
    oracle, found = oracle_of(path.read_text(), OnlyChecks), []
    assert oracle.invalidity(Deadline()) is None
    while isinstance(reply := ask(oracle, avoided=found), Found):
        found.append(reply.values)
    assert len(found) == int(re.search(r"The right answer: (\d+)", path.read_text())[1])


@pytest.mark.slow
def test_every_global_stays_a_call(oracle_of):
    """`lex_greater` and `alldifferent` reach ours through the standard library, and floats do not."""
    oracle = oracle_of(
        'include "globals.mzn";\nvar set of 0..1: A;\nvar set of 0..1: B;\narray[0..1] of var 0..1: x;\n'
        "var bool: r;\nconstraint r <-> roots(x, A, B);\nconstraint lex_greater([A, B], [B, A]);\n"
        "constraint alldifferent(x) /\\ increasing([1.0, 2.0]) /\\ increasing([B, A]);\n"
        "constraint table(x, [| 0, 1 | 1, 1 |]);\n"
    )
    values = {"A": frozenset({1}), "B": frozenset({0}), "x": (0, 1), "r": False}
    assert isinstance(ask(oracle, fixed=values), Found)
    assert isinstance(ask(oracle, fixed={**values, "r": True}), Refuted)
    calls = {
        each.name.removeprefix("setverify_") for each in oracle._opinions.second(Deadline()).model.constraints
    }
    assert calls == {"roots_reif", "lex_less_set", "all_different", "increasing_set", "table_int"}


@pytest.mark.slow
@pytest.mark.parametrize("evaluator", [Silent, OnlyChecks])
def test_a_flattening_that_invents_solutions(oracle_of, plant, evaluator):
    plant("x < y", with_data=[False])
    oracle = oracle_of(ORDERED, evaluator)
    assert not isinstance(ask(oracle, fixed=WRONG), Found)
    assert ask(oracle).values == RIGHT
    assert isinstance(ask(oracle, avoided=[RIGHT]), Open)
    assert isinstance(ask(oracle, avoided=[RIGHT, WRONG, {"x": 1, "y": 2}]), Open)


@pytest.mark.slow
@pytest.mark.parametrize("evaluator", [Silent, OnlyChecks])
@pytest.mark.parametrize("instead", ["false", "x < y /\\ y < x"])
def test_a_flattening_that_loses_solutions(oracle_of, plant, evaluator, instead):
    plant(instead, with_data=[False])
    oracle = oracle_of(ORDERED, evaluator)
    assert isinstance(ask(oracle, fixed=RIGHT), Found)
    assert not isinstance(ask(oracle), Refuted)


@pytest.mark.slow
@pytest.mark.parametrize(("instead", "fixed"), [("false", RIGHT), ("true", WRONG)])
def test_wrong_data_alone_makes_no_finding(oracle_of, plant, instead, fixed):
    plant(instead, with_data=[True])
    oracle = oracle_of(ORDERED)
    assert not isinstance(ask(oracle, fixed=fixed), Refuted)
    assert isinstance(ask(oracle, avoided=[RIGHT] * (fixed is WRONG)), Open)


@pytest.mark.slow
@pytest.mark.parametrize("instead", ["false", 'abort("a planted crash")'])
def test_a_compiler_that_is_always_wrong_on_an_item(oracle_of, plant, instead):
    plant(instead, with_data=[False, True])
    assert ask(oracle_of(ORDERED, OnlyChecks)).values == RIGHT
    assert isinstance(ask(oracle_of(ORDERED)), Open)


@pytest.mark.slow
def test_an_inconsistency_needs_a_proof(oracle_of):
    text = "var 1..3: x;\nconstraint x > 2;\nconstraint x < 2;\n"
    assert isinstance(ask(oracle_of(text)), Refuted)  # The relaxed flattening leaves the proof to us.
    assert "by itself" in ask(oracle_of("var 1..1: x;\nconstraint 1 > 2;\n")).reasons[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("more", "reason"),
    [
        ("var 0.0..1.0: f;\nconstraint f * 3.0 <= x;", "float"),
        ("var opt 1..2: o;", "o is not checked"),
        ("predicate lacking(var int: v);\nconstraint lacking(x);", "lacking"),
    ],
)
def test_what_we_lack_is_open_and_the_rest_is_refuted(oracle_of, more, reason):
    oracle = oracle_of(ORDERED + more)
    extra = {name: value for name, value in {"f": 0.1, "o": None}.items() if name in oracle.printed}
    assert reason in " ".join(ask(oracle, fixed={**RIGHT, **extra}).reasons)
    assert isinstance(ask(oracle, fixed={**WRONG, **extra}), Refuted)


@pytest.mark.slow
def test_search_and_output_do_not_matter(oracle_of):
    search = "ann: how = int_search([x], afc_max, indomain_min);\nsolve :: how satisfy;\n"
    output = 'int: shown :: output_only = fix(x);\noutput ["\\(shown)"];\n'
    oracle = oracle_of(f'include "gecode.mzn";\n{ORDERED}{search}{output}')
    assert ask(oracle).values == RIGHT
    assert oracle.invalidity(Deadline()) is None


@pytest.mark.slow
def test_a_float_does_not_hide_the_enums(oracle_of):
    oracle = oracle_of("enum E = {a, b, c};\nvar 0.0..1.0: f;\nvar b..c: e;\nconstraint e != c;\n")
    assert ask(oracle, fixed={"f": 0.5, "e": 3}).breaches[0].values == "e = c"


@pytest.mark.slow
def test_data_alone_settles_nothing_on_a_model_that_reflects(oracle_of):
    """With a value for the set, its upper bound is that value, and the first constraint is always true."""
    text = "var set of 1..2: s;\nconstraint forall(i in ub(s))(i in s);\nconstraint 1 in s -> 1 > 2;\n"
    assert not isinstance(ask(oracle_of(text)), Found)
    assert not isinstance(ask(oracle_of(text), fixed={"s": frozenset()}), Found)


@pytest.mark.slow
def test_a_solver_may_drop_a_symmetry_breaking_constraint(oracle_of):
    oracle = oracle_of(ORDERED + "constraint symmetry_breaking_constraint(x > 1);\n")
    assert "symmetry" in ask(oracle, fixed=RIGHT).reasons[0]
    assert isinstance(ask(oracle, fixed=WRONG), Refuted)


def test_a_random_model_is_open(oracle_of):
    assert "uniform" in ask(oracle_of("var 1..uniform(1, 9): x;")).reasons[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        ("var 1..3 z;", "syntax error"),
        ("int: n;", "must be defined"),
        ('include "absent.mzn";', "absent.mzn"),
        ("constraint x = {1};", "type error"),
        ('constraint assert(false, "too few");', "too few"),
        ('include "roots.mzn"; var set of 1..2: s; constraint roots([x], s, {1});', "upper bound"),
        ("int: n = [1, 2][3];", "out of bounds"),
    ],
)
def test_the_users_mistake(oracle_of, mistake, words):
    said = oracle_of(ORDERED + mistake).invalidity(Deadline())
    assert "model.mzn, line 4: " in said and words in said


def test_the_solvers_flatzinc(oracle_of, tmp_path):
    argv = ["minizinc", "--solver", "gecode", "-G", "std"]
    assert "output_var" in oracle_of(ORDERED).flattened_for(argv, Deadline())
    assert [each.name for each in tmp_path.iterdir()] == ["model.mzn"]

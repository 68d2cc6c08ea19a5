"""An answer that rests on a user's formula says so, and is refused where the predicate refutes it."""

import json

import pytest

from propagators import FAILED, Instance, IntDomain, IntVar, MultisetVar, SetVar, Var, reified, satisfies
from propagators.formulas import with_formula
from verify.engine.judging.extras_check import lost_solution
from verify.oracles import exact
from verify.proofs.certificates import making
from verify.proofs.certificates.checking import objection

SUBJECTS = """
from propagators import IntVar, SetVar
from propagators.formulas import with_formula

@with_formula(lambda s, n: (s.size <= n) & (s.size <= 100))
def at_most(s: SetVar, n: IntVar) -> bool:
    return len(s) <= n
"""
OWN = ("--constraint", "subjects.py:at_most")
TRUSTED = "the user's formula for at_most"


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "subjects.py").write_text(SUBJECTS)
    for name, lb, n in (("wide", 100, 200), ("full", 101, 200), ("right", 3, 3), ("none", 3, 2)):
        variables = [{"name": "S", "lb": f"1..{lb}", "ub": "1..101"}, {"name": "n", "dom": [n]}]
        instance = {"constraint": "at_most", "vars": variables, "args": ["S", "n"]}
        (tmp_path / f"{name}.json").write_text(json.dumps(instance))


@pytest.mark.parametrize(
    "words",
    [
        ("certify", "wide.json", "-o", "c.json"),
        ("propagate", "wide.json", "--with", "sat"),
        ("solve", "full.json"),
        ("propagate", "wide.json", "--with", "smt"),
    ],
)
@pytest.mark.thorough(keep_every=2)
def test_a_result_that_the_predicate_refutes_is_refused(run, tmp_path, words):
    done = run("bc", *words, *OWN, status=2)
    assert "only the predicate is true" in done.stderr
    assert not done.stdout and not (tmp_path / "c.json").exists()


@pytest.mark.slow
def test_a_certificate_names_the_formula_and_check_does_not_take_its_word(run, tmp_path):
    made = run("bc", "certify", "right.json", *OWN, "-o", "c.json", "--json").json
    document = json.loads((tmp_path / "c.json").read_text())
    assert made["trusted"] == document.pop("trusted") == ["the CNF encoding", TRUSTED]
    checked = run("bc", "check", "-", *OWN, "--json", stdin=json.dumps(document)).json
    assert checked["trusted"] == made["trusted"]
    assert TRUSTED in checked["message"] and TRUSTED in made["message"]


@pytest.mark.parametrize(
    "words",
    [
        ("solve", "none.json"),
        ("export", "right.json", "--to", "minizinc"),
        ("propagate", "right.json", "--with", "sat"),
        ("solve", "none.json", "--json"),
        ("export", "right.json", "--to", "dimacs"),
        ("export", "right.json", "--to", "smtlib"),
    ],
)
@pytest.mark.thorough(keep_every=2)
@pytest.mark.slow
def test_other_output_names_it_too(run, words):
    done = run("bc", *words, *OWN)
    assert TRUSTED in done.stdout + done.stderr


def test_a_solution_needs_no_trust(run):
    assert "formula" not in run("bc", "solve", "right.json", *OWN).stdout


def at_most_with(extra, kind=SetVar):
    @with_formula(lambda s, n: (s.size <= n) & extra(s, n))
    def at_most(s: kind, n: IntVar) -> bool:
        return len(s) <= n

    return at_most


def instance_of(constraint, var, numbers):
    return Instance(constraint, [var, IntDomain(numbers, "n")], args=["S", "n"])


WIDE = Var(ub=range(60), name="S")
TOO_STRICT = {
    "a member left out": instance_of(at_most_with(lambda s, n: ~s.has(41)), WIDE, [1]),
    "a member forced in": instance_of(at_most_with(lambda s, n: s.has(41)), WIDE, [1]),
    "a number left out": instance_of(at_most_with(lambda s, n: n != 17), WIDE, range(40)),
    "a fixed size": instance_of(at_most_with(lambda s, n: ~s.has(41)), Var([], range(60), 20, "S"), [20]),
    "no solution": instance_of(at_most_with(lambda s, n: s.size > 70), WIDE, [0]),
    "copies": instance_of(
        at_most_with(lambda s, n: s.count(3) <= 2, MultisetVar), Var(ub=[*range(20)] * 4, name="S"), [3]
    ),
    "reified": Instance(reified(at_most_with(lambda s, n: ~s.has(41))), [WIDE], args=["S", 1, True]),
}


@pytest.mark.parametrize("name", TOO_STRICT)
def test_the_predicate_finds_what_a_formula_lost_on_wide_domains(monkeypatch, name):
    instance = TOO_STRICT[name]
    result = exact(instance, "sat")
    lost = lost_solution(instance, result)
    assert satisfies(instance, lost) and not result.admits(lost)
    monkeypatch.setattr(making, "refuse_if_refuted", lambda *arguments: None)
    stored = making.certify(instance).to_json()
    assert "has lost the solution" in objection(stored, own=[instance.constraint])


def test_a_small_instance_is_tried_whole():
    def needle(s: SetVar) -> bool:
        return s == {1, 4, 5, 8, 9, 12, 14}

    instance = Instance(needle, [Var(ub=range(15), name="S")], args=["S"])
    assert set(lost_solution(instance, FAILED).vars[0]) == {1, 4, 5, 8, 9, 12, 14}


def test_a_right_formula_is_not_refused():
    instance = instance_of(at_most_with(lambda s, n: n >= 0), Var([1, 2], range(60), name="S"), [1, 2])
    assert objection(making.certify(instance).to_json(), own=[instance.constraint]) is None

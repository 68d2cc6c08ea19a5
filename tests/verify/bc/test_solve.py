"""`setverify bc solve`."""

import json

import pytest
from typer.testing import CliRunner

from propagators import Assignment, satisfies, to_json
from propagators.formats.result_json import assignment_from_json
from tests.support import EXAMPLES, known_cases
from verify.bc.__main__ import app


@pytest.mark.parametrize("oracle", ["enum", "sat", "smt"])
def test_it_finds_a_solution_just_where_the_brute_force_has_one(run, oracle):
    cases = list(known_cases())
    text = "\n".join(json.dumps(to_json(instance)) for instance, _ in cases)
    answers = run("bc", "solve", "-", "--oracle", oracle, "--json", stdin=text).lines
    assert [each["status"] for each in answers] == ["infeasible" if r.failed else "solved" for _, r in cases]
    for (instance, right), answer in zip(cases, answers, strict=True):
        assert right.failed or satisfies(instance, assignment_from_json(answer["solution"]))


def test_it_solves_a_predicates_instance_and_says_which_oracle_cannot(run):
    words = ("solve", EXAMPLES / "least.json", "--constraint", f"{EXAMPLES / 'my_constraint.py'}:least")
    assert ": solved\n  " in run("bc", *words).stdout
    assert "has only a predicate" in run("bc", *words, "--oracle", "sat", status=2).stderr


def test_running_out_of_time_is_undecided_and_never_infeasible(run):
    pigeons = {"constraint": "fc-disjoint", "vars": [{"ub": "1..59", "card": 2}] * 30}
    done = run(
        "bc", "solve", "-", "--oracle", "sat", "--budget", 0.5, "--json", stdin=json.dumps(pigeons), status=3
    )
    assert done.lines == [{"status": "undecided"}]


def test_an_oracles_wrong_solution_is_never_printed(monkeypatch):
    monkeypatch.setattr(
        "verify.oracles.sat.oracle.solution", lambda each, _: Assignment([[]] * len(each.vars))
    )
    done = CliRunner().invoke(app, ["solve", str(EXAMPLES / "hall.json"), "--oracle", "sat"])
    assert "no solution" in str(done.exception) and not done.output

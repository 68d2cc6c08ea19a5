import json
from dataclasses import replace

import pytest

from propagators import instance_from_json
from reductions import REDUCTIONS, Formula, build, catalogue
from reductions.fc_disjoint import fc_disjoint
from tests.support import EXAMPLES, ROOT
from verify.hardness.checking import Trial, check, shrink
from verify.hardness.formulas import near_threshold
from verify.runtime.budget import NEVER

CNF = ROOT.parent / "shared" / "data" / "cnf"
needs_files = pytest.mark.skipif(not CNF.is_dir(), reason="needs the SATLIB files beside the checkout")


def test_the_default_run_meets_both_answers_often(run):
    report = run("hardness", "ordered-intersect-le", "--json").json
    answers = [each["formula_sat"] for each in report["runs"] if each["formula"].startswith("random")]
    assert report["verdict"] == "pass" and answers.count(True) == answers.count(False) == 20
    assert sum(each["formula"].startswith("full") for each in report["runs"]) == 256
    assert {each["k"] for each in report["runs"]} == {1, 2, 3}


@pytest.mark.slow
def test_the_printed_constructions_are_refuted_by_smallest_formulas(run):
    report = run("hardness", "--as-printed", "--formulas", 2, "--json", status=1).json
    sizes = {each["reduction"]: len(each["clauses"]) for each in report["counterexamples"]}
    assert sizes == {"fc-disjoint": 3, "fc-intersect-ge": 2, "ordered-intersect-le": 2}


def without_clauses(c):
    del c.rows[-1]


def with_a_wrong_way_back(c):
    c.is_true = lambda x, xs, real=c.is_true: not real(x, xs)


def with_a_wrong_way_there(c):
    c.rows[-1].choose = lambda model: ()


def bloated(c):
    c.rows[-1].optional *= 1000


@pytest.mark.parametrize(
    ("damage", "number", "fault"),
    [
        (without_clauses, None, "the formula is not"),
        (with_a_wrong_way_back, 0, "does not map back"),
        (with_a_wrong_way_there, 0, "does not map to a solution"),
        (bloated, 0, "past the stated"),
    ],
)
def test_each_check_catches_a_planted_fault(monkeypatch, damage, number, fault):
    def construct(cnf):
        damage(c := fc_disjoint(cnf))
        return c

    monkeypatch.setitem(
        catalogue.MENDED, "fc-disjoint", replace(catalogue.MENDED["fc-disjoint"], construct=construct)
    )
    formula = Formula([[1], [-1]]) if number is None else near_threshold(0, number)
    found = check(Trial("fc-disjoint", "planted", formula))
    assert fault in found.fault
    assert number is None or len(shrink(found, NEVER).trial.formula.clauses) <= 1


def test_build_prints_an_instance_that_the_other_commands_read(run):
    text = run("hardness", "build", "cover-le", "--cnf", "-", "--k", 2, stdin="p cnf 1 1\n1 0\n").stdout
    assert instance_from_json(json.loads(text)) == build("cover-le", Formula([[1]]), 2).instance
    assert run("bc", "propagate", "-", "--with", "sat", "--json", stdin=text).json["status"] == "consistent"
    assert (
        "the literal ¬x4"
        in run("hardness", "build", "atmost1", "--cnf", EXAMPLES / "small.cnf", "--explain").stdout
    )


def test_z3_can_decide_the_instances(run):
    assert (
        run("hardness", "--cnf", EXAMPLES / "small.cnf", "--oracle", "smt", "--json").json["verdict"]
        == "pass"
    )


def test_out_of_budget_is_undecided(run):
    assert (
        run("hardness", "atmost1", "--budget", 0, "--json", status=3).json["runs"][0]["instance_sat"] is None
    )


@pytest.mark.parametrize(
    "arguments", [["atmost2"], ["atmost1", "--k", 2], ["atmost1", "--as-printed"], ["--cnf", "missing"]]
)
def test_bad_usage(run, arguments):
    assert "error" in run("hardness", *arguments, status=2).stderr


@needs_files
@pytest.mark.slow
def test_real_files_give_their_known_answers(run):
    rows = [line.split("\t") for line in (CNF / "SOURCES.txt").read_text().splitlines() if line[0] != "#"]
    done = run(
        "hardness", "fc-disjoint", *(word for row in rows for word in ("--cnf", CNF / row[0])), "--json"
    )
    assert [each["instance_sat"] for each in done.json["runs"]] == [row[1] == "SAT" for row in rows]
    [warning] = done.stderr.splitlines()
    assert "dubois100.cnf: ambiguous" in warning and "202 lines" in warning


@needs_files
@pytest.mark.thorough
def test_all_reductions_decide_two_satlib_files(run):
    runs = run("hardness", "--cnf", CNF / "uf20-01.cnf", "--cnf", CNF / "uuf50-01.cnf", "--json").json["runs"]
    assert [each["instance_sat"] for each in runs] == [True, False] * len(REDUCTIONS)

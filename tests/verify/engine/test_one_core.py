"""There is one engine. A new constraint takes one file, and the engine does not ask which sort it has."""

import ast
import json
import shutil
import subprocess

import pytest
import z3
from hypothesis import given

from propagators import FAILED, Instance, Var, to_json
from tests.support import EXAMPLES, ROOT, need, replayed
from verify.oracles import exact
from verify.runtime.predicates import constraint_from
from verify.testing import assert_bound_consistent, instances

FILE = EXAMPLES / "at_most_twice.py"
NAME, CAREFUL, CRAMPED = (f"{FILE}:{name}" for name in ("at_most_twice", "careful", "cramped"))
OURS = ("--constraint", NAME)
CONSTRAINT = constraint_from(NAME)


def instance_file(folder, sets, values):
    """The first two sets hold 0, so the others lose it and `doubled` gains it."""
    rows = [Var([0] if i < 2 else [], range(values), name=f"S{i}") for i in range(sets)]
    args = [[row.name for row in rows], "D"]
    instance = Instance(CONSTRAINT, [*rows, Var(ub=range(values), name="D")], args=args)
    (folder / "instance.json").write_text(json.dumps(to_json(instance)))
    return "instance.json"


@pytest.mark.slow
def test_an_audit_grows_large_cases_from_its_solutions_and_judges_them_by_its_oracle(run):
    done = run("bc", "audit", *OURS, "--with", CAREFUL, "--expect", "bc", "--instances", 300, "--json")
    [audit] = done.json["audits"]
    assert audit["families"]["large"] and audit["oracles"].keys() >= {"own", "table", "sat"}
    assert "trusts the user's oracle for at_most_twice" in done.json["summary"]


@pytest.mark.slow
def test_a_fault_beyond_our_oracles_is_found_shrunk_and_replayed(run, tmp_path):
    flags = ("--with", CRAMPED, "--expect", "bc", "--instances", 400, "--json")
    findings = run("bc", "audit", *OURS, *flags, status=1).json["audits"][0]["findings"]
    [finding] = [each for each in findings if each["property"] == "complete"]
    assert 100 < sum(len(var["ub"]) - len(var["lb"]) for var in finding["instance"]["vars"]) < 130
    replayed(finding, tmp_path)
    run("bc", "replay", finding["file"], *OURS, "--with", CAREFUL)


@pytest.mark.slow
def test_a_sweep_uses_its_symmetry(run):
    flags = ("--scope", "3x2", "--with", CAREFUL, "--expect", "bc", "--json")
    [some], [every] = (run("bc", "sweep", *OURS, *flags, *x).json["audits"] for x in ([], ["--no-symmetry"]))
    assert some["domains"] == every["domains"] == 3**8 and some["instances"] < every["instances"] / 5


@pytest.mark.slow
def test_it_is_compared_and_reified(run):
    run("bc", "compare", CAREFUL, "own", *OURS, "--expect", "equivalent", "--instances", 100)
    run("bc", "audit", "--constraint", f"{NAME}_reif", "--with", "sat", "--instances", 60)


@pytest.mark.slow
def test_a_large_instance_is_propagated_and_solved_by_its_oracle(run, tmp_path):
    file = instance_file(tmp_path, 6, 30)
    done = run("bc", "propagate", file, *OURS, "--json")
    assert [0 in row["ub"] for row in done.json["vars"]] == [True, True, *[False] * 4, True]
    assert done.json["vars"][-1]["lb"] == [0] and "trusts the user's oracle" in done.stderr
    assert run("bc", "solve", file, *OURS, "--json").json["status"] == "solved"
    run("bc", "audit", file, *OURS, "--with", CRAMPED, "--expect", "bc", "--budget", 5, status=1)


@pytest.mark.slow
def test_it_is_certified_and_exported(run, tmp_path):
    file = instance_file(tmp_path, 3, 2)
    run("bc", "certify", file, *OURS, "-o", "certificate.json")
    run("bc", "check", "certificate.json", *OURS)
    assert "p cnf" in run("bc", "export", file, *OURS, "--to", "dimacs").stdout
    solver = z3.Solver()
    solver.from_string(run("bc", "export", file, *OURS, "--to", "smtlib").stdout)
    assert solver.check() == z3.sat
    need(shutil.which("minizinc"), "MiniZinc")
    run("bc", "export", file, *OURS, "--to", "minizinc", "-o", "model.mzn")
    solved = subprocess.run(["minizinc", "-a", "model.mzn"], cwd=tmp_path, capture_output=True, text=True)
    assert solved.stdout.count("----------") == 7  # The value 1 may be in any of the sets but all three.


@pytest.mark.slow
def test_a_solver_is_asked_for_it(run):
    need(shutil.which("fzn-gecode"), "fzn-gecode")
    done = run("solver", "--flatzinc", "fzn-gecode", *OURS, "--instances", 10, "--json", status=3)
    assert done.json["audits"][0]["reasons"][0]["status"] == "lacking"


@given(instances(NAME))
def test_it_has_a_strategy_on_whose_instances_all_the_oracles_agree(instance):
    names = ["sat", "smt"] if instance.has_repeats_or_sizes else ["sat", "smt", "own"]
    assert {exact(instance, name) for name in names} == {exact(instance, "enum")}


@pytest.mark.slow
def test_it_has_the_assertions():
    assert_bound_consistent(CAREFUL, NAME, instances=100)
    assert exact(Instance(CONSTRAINT, [Var([1], [1], name="A")], args=[["A"], {1}]), "sat") == FAILED


# Each changes the example's oracle. The subject is that oracle too, so it never differs from its judge.
WRONG_ORACLES = {
    "lazy": ("return instance.bounds", "and the predicate gives"),
    "fails when large": (
        "return FAILED if len(instance.values) > 20 else right(instance)",
        "lost the solution",
    ),
    "wrong shape": ("return 7", "no Result of the instance's shape"),
    "raises": ("raise KeyError(5)", "the oracle of at_most_twice raised KeyError"),
}


@pytest.mark.slow
@pytest.mark.parametrize(("body", "words"), WRONG_ORACLES.values(), ids=WRONG_ORACLES)
def test_a_wrong_oracle_cannot_pass_a_subject_that_shares_its_fault(run, tmp_path, body, words):
    wrong = f"right = exact\n\ndef exact(instance):\n    {body}\n\n@symmetric"
    (tmp_path / "wrong.py").write_text(FILE.read_text().replace("@symmetric", wrong))
    flags = ("--constraint", "wrong.py:at_most_twice", "--with", "wrong.py:exact", "--expect", "bc")
    assert words in run("bc", "audit", *flags, "--instances", 300, status=2).stderr


# What tells the paper's instances and constraints from the others.
TELLING = {"PaperConstraint", "parts_in", "takes_args", "args", "has_card", "has_k", "cover", "built_in_k"}
# Code that is written for the paper's four parts alone, and that the engine reaches through one such line.
FOR_THE_PAPER = (
    "verify/claims/",
    "verify/proofs/",
    "of_parts.py",
    "presolve.py",
    "choco/paper.py",
    "counting/dis",
)


def lines_that_ask(source):
    nodes = [x for x in ast.walk(ast.parse(source)) if isinstance(x, ast.Name | ast.Attribute)]
    names = {x: x.attr if isinstance(x, ast.Attribute) else x.id for x in nodes}
    return {
        x.lineno
        for x, name in names.items()
        if name in TELLING and (name != "args" or isinstance(x, ast.Attribute))
    }


def test_at_most_ten_lines_ask_which_sort_they_have():
    assert lines_that_ask("x = 1\nif instance.args is None: pass\nisinstance(c, PaperConstraint)") == {2, 3}
    files = {str(file.relative_to(ROOT)): file for file in (ROOT / "verify").rglob("*.py")}
    engine = [name for name in files if "certificates" in name or not any(x in name for x in FOR_THE_PAPER)]
    asking = [f"{name}:{line}" for name in engine for line in lines_that_ask(files[name].read_text())]
    assert len(asking) <= 10, asking

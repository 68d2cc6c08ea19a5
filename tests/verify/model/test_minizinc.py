"""Whole MiniZinc models: real ones, real faults, and telling the compiler's fault from the solver's."""

import json
import re
import shlex
from pathlib import Path

import pytest

from tests.support import EXAMPLES
from tests.verify.model.support import constraints_in, need_minizinc, wrong

pytestmark = pytest.mark.slow
MODELS = EXAMPLES / "models"
GECODE = ("--minizinc", "gecode")


@pytest.fixture(autouse=True)
def _minizinc():
    need_minizinc()


@pytest.mark.parametrize(
    ("name", "data", "flags", "claim"),
    [
        ("golfers", "golfers.dzn", [], "its solution is valid"),
        ("triples", "triples.json", ["--all"], "there is no other solution"),
        ("depots", "depots.dzn", [], "its last solution is optimal"),
    ],
)
def test_right_answers_to_real_models_pass(judge, name, data, flags, claim):
    assert claim in judge(MODELS / f"{name}.mzn", MODELS / data, *GECODE, *flags)["confirmed"]


def test_a_real_fault_in_a_real_model_is_the_compilers_and_shrinks_to_a_line(judge):
    before = sorted(MODELS.iterdir())
    [finding] = judge(MODELS / "vans.mzn", MODELS / "vans.dzn", *GECODE, status=1)["findings"]
    assert (finding["property"], finding["blame"]) == ("sound", "compiler") and sorted(
        MODELS.iterdir()
    ) == before
    assert "seq_precede_chain" in constraints_in(finding)[0] and len(constraints_in(finding)) <= 2
    judge(Path(finding["reproducer"]), *GECODE, status=1)


@pytest.mark.parametrize(
    "file", sorted((EXAMPLES / "faults" / "minizinc").glob("*.mzn")), ids=lambda x: x.stem
)
def test_no_known_fault_of_debians_minizinc_passes(judge, file, monkeypatch):
    monkeypatch.setattr("verify.model.__main__._refine", lambda *_: None)
    said = re.search(r"solver (lost|invented)", file.read_text())
    findings = judge(file, *GECODE, "--all", status=1)["findings"]
    assert {"lost": "sound", "invented": "checking", None: "responsive"}[said and said[1]] in [
        x["property"] for x in findings
    ]


def test_a_fault_of_the_solver_is_told_from_the_compilers_and_shrunk_as_flatzinc(judge, tmp_path):
    (script := tmp_path / "solver.sh").write_text(f'#!/bin/sh\nexec {wrong("ignores=set_card")} "$@"\n')
    script.chmod(0o755)
    configuration = {
        "id": "wrong",
        "name": "wrong",
        "version": "1.0",
        "executable": str(script),
        "stdFlags": ["-a"],
    }
    Path("wrong.msc").write_text(json.dumps(configuration))
    files = (MODELS / "triples.mzn", MODELS / "triples.json")
    [finding] = judge(*files, "--minizinc", "wrong.msc", status=1)["findings"]
    assert (finding["property"], finding["blame"]) == ("checking", "solver")
    assert re.search(r"triples\.mzn, line [78]$", finding["broken"][0]["place"])
    assert "triple[" in finding["broken"][0]["values"]
    assert finding["reproducer"].endswith(".fzn") and len(constraints_in(finding)) == 1
    assert "wrong.msc" in shlex.split(finding["replay"])


def test_a_breach_is_told_in_the_users_own_names(judge):
    week = "{amy, bob, cat}, {dan, eve, fay}, {gus, hal, ivy}"
    Path("two.dzn").write_text((MODELS / "golfers.dzn").read_text().replace("weeks = 4", "weeks = 2"))
    output = f"group = [| {week} | {week} |];\n----------\n"
    [finding] = judge(MODELS / "golfers.mzn", "two.dzn", output=output, status=1)["findings"]
    assert re.search(r"golfers\.mzn, line 1[34]$", finding["broken"][0]["place"])
    assert (
        "group[2, 1] = {amy, bob, cat}" in finding["broken"][0]["values"] and week in finding["solution"][0]
    )


def test_a_saved_output_in_the_users_names_is_judged(judge):
    files = (MODELS / "depots.mzn", MODELS / "depots.dzn")
    best = (
        "open = {2,4};\nsource = [4, 2, 2, 4, 2, 2, 4];\nserved = [{}, {2,3,5,6}, {}, {1,4,7}];\n----------\n"
    )
    judge(*files, output=best + "==========\n")
    [worse] = judge(*files, output=best.replace("{2,4}", "{1,2,4}") + "==========\n", status=1)["findings"]
    [invented] = judge(*files, output=best.replace("{2,4}", "{2}"), status=1)["findings"]
    assert worse["property"] == "optimal" and invented["broken"][0]["place"].endswith("depots.mzn, line 12")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("var 1..n: x;\nint: n;\n", "line 2"),
        ("var 1..3: x;\nconstraint x in y;\n", "line 2"),
        ("var 1..3 x;\n", "line 1"),
        ("array[0..2] of int: a = [1, 2];\n", "line 1"),
        ("array[1..3] of var 1..3: x;\nconstraint all_different(x);\n", "line 2"),
    ],
)
def test_a_mistake_in_the_model_is_the_users_and_no_finding(judge, text, words):
    Path("m.mzn").write_text(text + "solve satisfy;\n")
    assert f"m.mzn, {words}" in judge(Path("m.mzn"), *GECODE, status=2)


def test_a_valid_model_that_minizinc_blames_on_the_user_is_a_finding(judge, monkeypatch):
    monkeypatch.setattr("verify.model.__main__._refine", lambda *_: None)
    local = "let { var set of 1..6: s = A intersect B } in card(s) > 1"
    Path("m.mzn").write_text(
        f"var set of 1..7: A;\nvar set of 1..7: B;\nconstraint {local};\nsolve satisfy;\n"
    )
    assert judge(Path("m.mzn"), *GECODE, status=1)["findings"][0]["property"] == "responsive"


def test_a_misnamed_solver_or_data_with_no_model_is_no_finding(judge):
    files = (MODELS / "triples.mzn", MODELS / "triples.json")
    assert "--minizinc nosuch" in judge(*files, "--minizinc", "nosuch", status=2)
    assert "this is data" in judge(files[1], *GECODE, status=2) and not Path("setverify-findings").exists()


def test_a_model_as_people_save_it_reads_like_a_clean_one(judge):
    Path("m.mzn").write_text((MODELS / "triples.mzn").read_text().replace("\n", "\r\n"), encoding="utf-16")
    Path("d.dzn").write_text("n = 7", encoding="utf-8-sig")
    judge(Path("d.dzn"), "m.mzn", *GECODE)

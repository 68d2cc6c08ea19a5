"""`setverify solver` on solvers that give one solution, or never close their list."""

import json
import shlex
import shutil
import subprocess

import pytest

from tests.support import ROOT, need, replayed
from verify.engine.judging.solving import CLAUSES_ARE_RIGHT, CLAUSES_ARE_WRONG

pytestmark = pytest.mark.slow

# It has eight solutions, so each of them is asked about.
UNION = {
    "constraint": "set_union",
    "vars": [{"name": name, "lb": [], "ub": ub} for name, ub in (("A", [1]), ("B", [1, 2]), ("C", [1, 2]))],
    "args": ["A", "B", "C"],
}


def solver(sort, fault="none"):
    need(shutil.which("fzn-gecode"), "fzn-gecode")
    return shlex.join(["sh", str(ROOT / "tests" / "verify" / "single_gecode.sh"), sort, fault])


@pytest.fixture
def audited(run, tmp_path):
    (tmp_path / "union.json").write_text(json.dumps(UNION))

    def report(sort, fault, *flags, status):
        words = ("union.json", "--flatzinc", solver(sort, fault), "--jobs", 1, "--json", *flags)
        document = run("solver", *words, status=status).json
        [audit] = document["audits"]
        return document["sort"], audit

    return report


@pytest.mark.parametrize("sort", ["all", "unclosed", "one", "bare"])
def test_a_right_solver_of_each_sort_is_recognised_and_passes(audited, sort):
    assert audited(sort, "none", status=0)[0] == sort


def test_generated_models_get_a_verdict_and_the_report_states_the_sort(run):
    flags = ("--constraint", "set_card", "--constraint", "set_in_reif", "--instances", 6, "--jobs", 1)
    report = " ".join(run("solver", "--flatzinc", solver("one"), *flags).stdout.split())
    assert "PASS" in report and "The solver gives one solution" in report


@pytest.mark.parametrize(
    ("sort", "fault", "broken", "words"),
    [
        ("one", "invents", "checking", ""),
        ("one", "loses-one", "sound", ""),
        ("unclosed", "loses-one", "sound", ""),
        ("bare", "always-unsatisfiable", "sound", ""),
        ("one", "never-unsatisfiable", "checking", ""),
        ("bare", "invents-under-clauses", "checking", CLAUSES_ARE_RIGHT),
        ("one", "ignores-clauses", "checking", CLAUSES_ARE_WRONG),
        pytest.param("bare", "loses-under-clauses", "sound", CLAUSES_ARE_RIGHT, marks=pytest.mark.thorough),
        pytest.param("one", "rejects-clauses", "sound", CLAUSES_ARE_WRONG, marks=pytest.mark.thorough),
    ],
)
def test_a_wrong_solver_fails_and_its_reproducer_shows_why(
    audited, run, tmp_path, sort, fault, broken, words
):
    [finding] = audited(sort, fault, status=1)[1]["findings"]
    assert finding["property"] == broken and finding["shrunk"] and words in finding["message"]
    assert finding["subject"]["route"]["sort"] == sort
    model = (tmp_path / finding["reproducer"]).read_text()
    assert ("constraint set_union" in model) == (words != CLAUSES_ARE_WRONG)
    command = shlex.split(model.partition("% Run: ")[2].splitlines()[0])
    folder = (tmp_path / finding["reproducer"]).parent
    wrong, right = (
        subprocess.run(each, cwd=folder, capture_output=True, text=True).stdout
        for each in (command, ["fzn-gecode", "-a", command[-1]])
    )
    assert f"% The right answer: {right.count('----------')} solution" in model
    if broken == "sound":
        assert "UNSATISFIABLE" in wrong and "----------" in right
    else:
        assert "----------" in wrong and wrong not in right
    if words == CLAUSES_ARE_RIGHT:
        replayed(finding, tmp_path)
        run("bc", "replay", finding["file"], "--flatzinc", solver(sort))


@pytest.mark.parametrize("fault", ["unknown-if-unsatisfiable", "unknown-on-clauses", "lacks-clauses"])
def test_a_solver_that_dodges_the_hard_questions_stays_undecided(audited, fault):
    _, audit = audited("one", fault, status=3)
    assert audit["verdict"] == "undecided" and not audit["findings"]
    assert {each["status"] for each in audit["reasons"]} == {"unfinished"}


@pytest.mark.parametrize(("sort", "fault"), [("all", "stops-early"), ("closes", "none")])
def test_a_list_that_is_closed_too_early_is_still_a_finding(audited, sort, fault):
    taken_for, audit = audited(sort, fault, status=1)
    assert taken_for == "all" and [each["property"] for each in audit["findings"]] == ["sound"]


@pytest.mark.thorough
def test_a_known_finding_is_passed_over_until_it_goes(audited):
    audited("bare", "invents-under-clauses", "--write-known", "known.json", status=1)
    assert audited("bare", "invents-under-clauses", "--known", "known.json", status=0)[1]["known"] == [
        "checking"
    ]
    assert "known" not in audited("bare", "none", "--known", "known.json", status=0)[1]

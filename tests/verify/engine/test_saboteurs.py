"""Wrong subjects of each kind, and harmless odd ones, against each command that gives a verdict."""

import json

import pytest

from tests.support import EXAMPLES, awkward, sabotaged

pytestmark = pytest.mark.slow

PASS, FAIL, UNDECIDED = 0, 1, 3
VERDICTS = {PASS: "pass", FAIL: "fail", UNDECIDED: "undecided"}

# The exit status that is due from an audit, an audit of given instances, a sweep, a comparison and a replay.
PROPAGATORS = {
    "Stacked": (PASS, PASS, PASS, PASS, PASS),
    "declines_large": (PASS, PASS, PASS, PASS, PASS),
    "never_fails": (FAIL, FAIL, FAIL, FAIL, FAIL),
    "always_fails": (FAIL, FAIL, FAIL, FAIL, PASS),
    "crashes_where_there_is_no_solution": (FAIL, FAIL, FAIL, FAIL, FAIL),
    "declines_failure": (UNDECIDED,) * 5,
    "declines_everything": (UNDECIDED,) * 5,
    "leaves_everything_undecided": (UNDECIDED,) * 5,
}
CLASH = {"constraint": "disjoint", "vars": [{"lb": [1], "ub": [1]}] * 2}
ROOMY = {"constraint": "disjoint", "vars": [{"lb": [1], "ub": [1]}, {"ub": [1, 2]}]}


@pytest.mark.parametrize("column", range(5), ids=["audit", "given", "sweep", "compare", "replay"])
@pytest.mark.parametrize("name", PROPAGATORS)
def test_a_propagator_gets_the_status_that_is_due(run, tmp_path, name, column):
    (tmp_path / "given.jsonl").write_text(f"{json.dumps(ROOMY)}\n{json.dumps(CLASH)}\n")
    saved = json.loads((EXAMPLES / "finding.json").read_text()) | {"property": "checking", "instance": CLASH}
    (tmp_path / "saved.json").write_text(json.dumps(saved))
    subject, disjoint = ("--propagator", awkward(name)), ("--constraint", "disjoint", "--kind", "set")
    command = [
        ("audit", *subject, *disjoint, "--instances", 40),
        ("audit", "given.jsonl", *subject),
        ("sweep", *subject, *disjoint, "--scope", "2x2"),
        ("compare", subject[1], "reference", *disjoint, "--instances", 40, "--expect", "equivalent"),
        ("replay", "saved.json", *subject),
    ][column]
    status = PROPAGATORS[name][column]
    assert run("bc", *command, "--json", status=status).json["verdict"] == VERDICTS[status]


# What becomes of set_union: a property that it breaks, or its verdict. Then words that the report must have.
SOLVERS = {
    "never-fails": ("checking", ""),
    "trusts-constants": ("checking", ""),
    "rejects-constants": ("sound", ""),
    "wrong-on-millions": ("sound", ""),
    "crash-on-millions": ("responsive", "signal 11"),
    "go-panic": ("responsive", "invalid memory address"),
    "catch-all": ("responsive", "UNKNOWN EXCEPTION"),
    "compile-error": ("responsive", "an integer was expected"),
    "crash-in-comment": ("responsive", "ArrayIndexOutOfBoundsException"),
    "strange-comment": ("responsive", "giving up"),
    "unsat-first": ("responsive", "after =====UNSATISFIABLE"),
    "twice": ("responsive", "printed a solution twice"),
    "hangs-after-one": ("responsive", "did not end within"),
    "endless-and-wrong": ("checking", ""),
    "endless": ("undecided", "still printing"),
    "unknown-if-unsatisfiable": ("undecided", "did not finish"),
    "limit-if-unsatisfiable": ("undecided", "models that have no solution"),
    "lacks-if-unsatisfiable": ("undecided", "models that have no solution"),
    "limit-always": ("undecided", "too large"),
    "lacks-in-comment": ("unsupported", "set_union is not available"),
    "lacks-aborted": ("unsupported", "solving aborted"),
    "refuses-millions": ("pass", "Fehler in Zeile 1"),
    "refuses-negatives": ("pass", "negative values are not supported"),
    "warns": ("pass", ""),
    "slow-first": ("pass", ""),
}
BOTH = ("--constraint", "set_union", "--constraint", "set_subset", "--instances", 30)
SLOW = {"hangs-after-one": 1, "endless": 1, "endless-and-wrong": 1, "slow-first": 2}


@pytest.mark.parametrize("quirk", SOLVERS)
def test_a_solver_gets_the_status_that_is_due_and_a_replay_agrees(run, tmp_path, quirk):
    due, words = SOLVERS[quirk]
    status = {"pass": PASS, "unsupported": PASS, "undecided": UNDECIDED}.get(due, FAIL)
    solver = ("--flatzinc", sabotaged(quirk), "--timeout", SLOW.get(quirk, 10))
    budget = ("--budget", 15) if quirk in SLOW and status == FAIL else ()
    report = run("solver", *solver, *BOTH, *budget, "--json", status=status)
    union, subset = report.json["audits"]
    assert words in report.stdout and (budget or subset["verdict"] == "pass")
    if status != FAIL:
        assert union["verdict"] == due
        return
    [finding] = [each for each in union["findings"] if each["property"] == due]
    assert words in (tmp_path / finding["reproducer"]).read_text()
    run("bc", "replay", finding["file"], *solver, status=FAIL)
    run("bc", "replay", finding["file"], "--flatzinc", sabotaged("refuses-negatives,warns"))


@pytest.mark.parametrize("quirk", ["wrong-when-long", "wrong-when-wide"])
def test_a_solver_that_is_wrong_only_on_large_models_is_caught(run, quirk):
    flags = ("--constraint", "array_var_set_element", "--instances", 30, "--budget", 20, "--json")
    [audit] = run("solver", "--flatzinc", sabotaged(quirk), *flags, status=FAIL).json["audits"]
    assert "checking" in [each["property"] for each in audit["findings"]]


def test_a_crash_on_the_first_call_is_a_finding_and_drops_no_constraint(run):
    audits = run("solver", "--flatzinc", sabotaged("crash-first"), *BOTH, "--json", status=FAIL).json[
        "audits"
    ]
    assert [each["instances"] for each in audits[:2]] == [30, 30]
    assert [each["property"] for each in audits[2]["findings"]] == ["responsive"]  # It was on a probe.


@pytest.mark.parametrize(
    ("quirk", "status"),
    [
        ("warns", PASS),
        ("compile-error", FAIL),
        ("catch-all", FAIL),
        ("lacks-aborted", UNDECIDED),
        ("limit-always", UNDECIDED),
    ],
)
def test_a_folder_replays_as_the_worst_of_its_findings_does(run, tmp_path, quirk, status):
    run("solver", "--flatzinc", sabotaged("compile-error"), *BOTH, "--findings", "both", status=FAIL)
    [file] = (tmp_path / "both").glob("*.json")
    mended = json.loads(file.read_text())
    mended["instance"] = {"constraint": "set_subset", "vars": [], "args": [{"set": []}, {"set": [1]}]}
    (tmp_path / "both" / "mended.json").write_text(json.dumps(mended))
    for what in (file, "both"):
        run("bc", "replay", what, "--flatzinc", sabotaged(quirk), status=status)


UNION = {"constraint": "set_union", "vars": [{"name": "A", "ub": [1]}], "args": ["A", {"set": [2]}, "A"]}


@pytest.mark.parametrize(
    ("quirk", "status"),
    [
        ("warns", PASS),
        ("never-fails", FAIL),
        ("go-panic", FAIL),
        ("unknown-if-unsatisfiable", UNDECIDED),
        ("lacks-aborted", UNDECIDED),
    ],
)
def test_a_given_instance_passes_on_its_own_answer(run, tmp_path, quirk, status):
    (tmp_path / "given.json").write_text(json.dumps(UNION))
    run("solver", "given.json", "--flatzinc", sabotaged(quirk), status=status)
